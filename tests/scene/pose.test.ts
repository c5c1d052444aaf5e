// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { estimateMarkerPose } from "../../scripts/scene/marker-pose.ts";
import { estimateScenePose, SceneTracker } from "../../scripts/scene/scene-tracker.ts";
import { seededRandom } from "../support/random.ts";
import { simpleOptics, truePixel } from "../support/render.ts";
import { solvePnP, squareOf } from "./solve-pnp.ts";
import {
  assertNear,
  assertPose,
  at,
  distance,
  facing,
  FLAT,
  OPTICS,
  poseError,
  randomView,
  sceneOf,
  seen,
  SOLID,
  TEN,
  withMoved,
} from "./stage.ts";

const ONE = [at(0, [0, 0, 0])];
const VIEW = facing([3, -2, 80], [20, -25, 5]);
const estimate = (layout, markers, options?) =>
  estimateScenePose(sceneOf(layout), markers, OPTICS, options);

function assertGap(found, status) {
  assert.equal(found.status, status);
  assert.deepEqual([found.pose, found.rmsPx, found.sigmaDeg, found.sigmaCm], Array(4).fill(null));
  assert.notEqual(found.reason, "");
}

Deno.test("a scene's pose is OpenCV's on the same noisy, distorted corners", () => {
  const random = seededRandom(1);
  const rational = simpleOptics(1920, 1080, 900, [-0.13, 0.11, 3e-4, -2e-4, 0, 0.17, 0.05, 0.026]);
  for (let round = 0; round < 120; round++) {
    const layout = [FLAT, SOLID, TEN][round % 3], optics = round % 2 ? OPTICS : rational;
    const scene = sceneOf(layout);
    const markers = seen(layout, randomView(random), { noisePx: 0.3, random, optics });
    const points = markers.flatMap(({ id }) => scene.places.get(id).cornersCm);
    const reference = solvePnP(points, markers.flatMap(({ corners }) => corners), optics);
    assertPose(estimateScenePose(scene, markers, optics).pose, reference, 1e-3, 1e-5);
  }
});

Deno.test("one of a marker's two poses is OpenCV's, and the errors are what they say", () => {
  const random = seededRandom(2);
  for (let round = 0; round < 200; round++) {
    const [marker] = seen(ONE, randomView(random, random.uniform(20, 150), 50), {
      noisePx: 0.1,
      random,
    });
    const found = estimateMarkerPose(marker, 5, OPTICS);
    const reference = solvePnP(squareOf(5), marker.corners, OPTICS, "SOLVEPNP_IPPE_SQUARE");
    const gaps = [found, found.alternative].map(({ pose }) => poseError(pose, reference).deg);
    assert.ok((found.isAmbiguous ? Math.min(...gaps) : gaps[0]) < 0.02, `${round}: ${gaps}`);
    for (const { pose: { rotation: R, translationCm: t }, rmsPx } of [found, found.alternative]) {
      const pixels = squareOf(5).map((corner) => truePixel(OPTICS, { R, t }, corner));
      assertNear(rmsPx, distance(pixels.flat(), marker.corners.flat()) / 2);
    }
    assert.ok(found.rmsPx <= found.alternative.rmsPx);
  }
});

Deno.test("a far marker's other pose is tilted the other way, and noise makes it ambiguous", () => {
  const view = facing([0, 0, 300], [0, 30, 0]);
  const [marker] = seen(ONE, view);
  const found = estimateMarkerPose({ ...marker, sigmaPx: 0.1 }, 5, OPTICS);
  assertPose(found.pose, view);
  assertPose(found.alternative.pose, facing([0, 0, 300], [0, -30, 0]), 0.5, 0.01);
  assert.ok(found.isAmbiguous);
  assertGap(estimate(ONE, [{ ...marker, sigmaPx: 0.1 }]), "ambiguous");
});

Deno.test("a lone marker is never flipped, and its errors fit its sigma on a poor print", () => {
  const random = seededRandom(3), scene = sceneOf(ONE);
  const ratios = [];
  for (let round = 0; round < 1500; round++) {
    const view = randomView(random, random.uniform(50, 200), 45);
    // Out of square by 0.54% in stretch and as much in shear.
    const [a, b] = [random.normal(0, 0.0027), random.normal(0, 0.0027)];
    const corners = squareOf(5).map(([x, y]) =>
      truePixel(OPTICS, view, [x + a * x + b * y, y - a * y + b * x])
        .map((value) => value + random.normal(0, 0.1))
    );
    const found = estimateScenePose(scene, [{ id: 0, sigmaPx: 0.05, corners }], OPTICS);
    if (found.pose) ratios.push(poseError(found.pose, view).deg / found.sigmaDeg);
  }
  const rms = Math.hypot(...ratios) / Math.sqrt(ratios.length);
  assert.ok(ratios.length > 1000 && ratios.length < 1500, `${ratios.length} poses`);
  assert.ok(Math.max(...ratios) < 5 && rms > 0.8 && rms < 1.2, `${Math.max(...ratios)}, ${rms}`);
});

Deno.test("the sigma of the translation holds for an origin far from the markers", () => {
  const random = seededRandom(4);
  const layout = SOLID.map((p) => withMoved([p], p.id, [0, 300, 0])[0]);
  const view = facing([0, 300, 80]);
  const ratios = Array.from({ length: 300 }, () => {
    const { pose, sigmaCm } = estimate(layout, seen(layout, view, { noisePx: 0.2, random }));
    return distance(pose.translationCm, view.t) / sigmaCm;
  });
  assertNear(Math.hypot(...ratios) / Math.sqrt(300), 0.95, 0.15);
});

Deno.test("moved markers are named and left out, in any direction and however far", () => {
  const random = seededRandom(5);
  for (let round = 0; round < 240; round++) {
    const layout = [FLAT, SOLID, TEN][round % 3], view = randomView(random);
    const ids = random.shuffled([...layout.keys()]).slice(0, layout === TEN ? 3 : 1).sort();
    const shift = () => {
      const [angle, length] = [random.uniform(0, 7), random.pick([0.6, 1, 4, 12])];
      return [Math.cos(angle) * length, Math.sin(angle) * length, random.normal(0, length / 3)];
    };
    const real = ids.reduce((moved, id) => withMoved(moved, id, shift()), layout);
    const found = estimate(layout, seen(real, view, { noisePx: 0.05, random }));
    assert.deepEqual(found.movedIds, ids, `round ${round}`);
    assertPose(found.pose, view, 0.25);
  }
});

Deno.test("a marker stuck on turned, or printed too small, counts as moved", () => {
  for (const change of [{ rotation: [0, 0, 90] }, { rotation: [0, 0, 4] }, { sizeCm: 4.7 }]) {
    const found = estimate(FLAT, seen(FLAT.with(2, { ...FLAT[2], ...change }), VIEW));
    assert.deepEqual([found.usedIds, found.movedIds], [[0, 1, 3], [2]]);
    assertPose(found.pose, VIEW);
  }
});

Deno.test("a scene measured with a tape keeps its markers, given the tolerance it needs", () => {
  const random = seededRandom(6);
  const taped = (cm) =>
    TEN.map((p) => withMoved([p], p.id, [0, 0, 0].map(() => random.uniform(-cm, cm)))[0]);
  for (let round = 0; round < 30; round++) {
    assert.equal(estimate(TEN, seen(taped(0.08), VIEW)).usedIds.length, 10);
    const rough = seen(taped(0.8), VIEW);
    assert.ok(estimate(TEN, rough).usedIds.length < 10);
    assert.equal(estimate(TEN, rough, { placeToleranceCm: 2 }).usedIds.length, 10);
  }
});

Deno.test("without a majority there is no pose", () => {
  const pair = FLAT.slice(0, 2);
  assertGap(estimate(pair, seen(withMoved(pair, 1, [1.5, 0, 0]), VIEW)), "poor-fit");
  const halves = [2, 3].reduce((layout, id) => withMoved(layout, id, [6, 0, 0]), FLAT);
  assertGap(estimate(FLAT, seen(halves, VIEW)), "poor-fit");
  assertGap(estimate(FLAT, seen([at(9, [0, 0, 0])], VIEW)), "no-markers");
});

Deno.test("a stray copy of a marker is ignored, unless nothing tells it from the real one", () => {
  const stray = at(1, [0, 0, 10], [0, 0, 0], 9);
  const found = estimate(FLAT, seen([stray, ...FLAT], VIEW));
  assert.deepEqual([found.usedIds, found.movedIds], [[0, 1, 2, 3], []]);
  assertPose(found.pose, VIEW);
  assertGap(estimate(FLAT, seen([stray, FLAT[1]], VIEW)), "ambiguous");
});

Deno.test("a marker beyond the fold of the lens curve is neither used nor blamed", () => {
  const optics = simpleOptics(1920, 1080, 1100, [0, 0.2, 0, 0, -0.58]);
  const outside = { id: 4, corners: [[20, 20], [90, 20], [90, 90], [20, 90]] };
  const markers = [outside, ...seen(SOLID.slice(0, 4), VIEW, { optics })];
  const found = estimateScenePose(sceneOf(SOLID), markers, optics);
  assert.deepEqual([found.usedIds, found.movedIds], [[0, 1, 2, 3], []]);
  assert.equal(estimateMarkerPose(outside, 5, optics), null);
});

Deno.test("a marker that recedes until it is ambiguous keeps its side, but not over a gap", () => {
  const random = seededRandom(7), tracker = new SceneTracker(sceneOf(ONE));
  let markers, flipsAlone = 0;
  for (let frame = 0; frame < 200; frame++) {
    const view = facing([0, 0, Math.min(300, 60 + 4 * frame)], [25, 20 + frame / 10, 0]);
    markers = seen(ONE, view, { noisePx: 0.15, random });
    assertPose(tracker.locate(markers, OPTICS, frame / 30).pose, view, 6, 0.05);
    if (poseError(estimateMarkerPose(markers[0], 5, OPTICS).pose, view).deg > 30) flipsAlone++;
  }
  assert.ok(flipsAlone > 5, "the frames by themselves should flip");
  assertGap(tracker.locate(markers, OPTICS, 9), "ambiguous");
});

Deno.test("a marker that swings through face-on never comes out on the wrong side", () => {
  const random = seededRandom(8);
  for (const distanceCm of [60, 100, 140, 200, 200, 200]) {
    const tracker = new SceneTracker(sceneOf(ONE));
    let poses = 0;
    for (let frame = 0; frame < 600; frame++) {
      const view = facing([0, 0, distanceCm], [1, 50 * Math.cos(frame / 40), 0]);
      const found = tracker.locate(seen(ONE, view, { noisePx: 0.08, random }), OPTICS, frame / 30);
      if (found.pose) assertPose(found.pose, view, 5 * found.sigmaDeg, 0.02), poses++;
    }
    assert.ok(poses > 300, `${poses} poses at ${distanceCm} cm`);
  }
});

Deno.test("a moved marker stays out while too few others are in view, until it is put back", () => {
  const tracker = new SceneTracker(sceneOf(FLAT)), real = withMoved(FLAT, 0, [4, 0, 0]);
  const locate = (layout) => tracker.locate(seen(layout, VIEW), OPTICS, 0);
  assert.deepEqual(locate(real).movedIds, [0]);
  const withOne = locate(real.slice(0, 2));
  assert.deepEqual([withOne.usedIds, withOne.movedIds], [[1], [0]]);
  assertPose(withOne.pose, VIEW);
  assertGap(locate(real.slice(0, 1)), "no-markers");
  assert.deepEqual(locate(FLAT).usedIds, [0, 1, 2, 3]);
  assertPose(locate(FLAT.slice(0, 1)).pose, VIEW);
});

Deno.test("arbitrary corners never trap the core or give numbers that are not finite", () => {
  const random = seededRandom(9), scene = sceneOf(TEN);
  const odd = [NaN, Infinity, -1e300, 1e9, 0, 500, 1e-300];
  for (let round = 0; round < 1500; round++) {
    const spoil = (value) =>
      random.next() < 0.9 ? value : random.pick([random.pick(odd), value + random.normal(0, 60)]);
    const markers = seen(TEN, randomView(random, random.uniform(1, 300), 120))
      .slice(0, random.integer(1, 10))
      .map(({ id, corners }) => ({ id: id % 7, corners: corners.map((p) => p.map(spoil)) }));
    const estimator = random.pick(["corners", "corners", "single", "average", "axis"]);
    const { status, pose, rmsPx } = estimateScenePose(scene, markers, OPTICS, { estimator });
    assert.equal(status === "ok", pose !== null);
    if (pose) assert.ok([pose.rotation, pose.translationCm, rmsPx].flat(2).every(Number.isFinite));
  }
  assertPose(estimate(TEN, seen(TEN, VIEW)).pose, VIEW);
});
