// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { checkMarkerConsistency } from "../../scripts/scene/consistency.ts";
import {
  poseFromAxisMarkers,
  poseFromMarker,
  poseFromMarkers,
} from "../../scripts/scene/pose-formulas.ts";
import { estimateScenePose } from "../../scripts/scene/scene-tracker.ts";
import { seededRandom } from "../support/random.ts";
import {
  asPose,
  assertNear,
  assertPose,
  at,
  facing,
  FLAT,
  markerPose,
  OPTICS,
  poseError,
  randomView,
  sceneOf,
  seen,
  SOLID,
  withMoved,
} from "./stage.ts";

const VIEW = facing([3, -2, 80], [20, -25, 5]);
const posed = (layout, view) =>
  layout.map((place) => ({ id: place.id, pose: asPose(markerPose(view, place)) }));
const ids = (markers) => markers.map(({ id }) => id);
const estimate = (layout, real, options) =>
  estimateScenePose(sceneOf(layout), seen(real, VIEW), OPTICS, options);

Deno.test("every formula and estimator recovers the pose of turned places", () => {
  const random = seededRandom(1), scene = sceneOf(SOLID);
  for (let round = 0; round < 30; round++) {
    const view = randomView(random), markers = random.shuffled(posed(SOLID, view));
    assertPose(poseFromMarker(scene, markers[0]), view);
    assertPose(poseFromMarkers(scene, markers), view);
    assertPose(poseFromAxisMarkers(scene, ...markers.slice(0, 3)), view);
    assert.deepEqual(
      checkMarkerConsistency(scene, markers, { angleToleranceDeg: 1e-4 }).failures,
      [],
    );
    for (const [estimator, count] of [["single", 1], ["average", 5], ["axis", 3]]) {
      const found = estimateScenePose(scene, seen(SOLID, view), OPTICS, { estimator });
      assertPose(found.pose, view, 1e-3);
      assert.ok(found.rmsPx < 1e-3 && found.usedIds.length === count, estimator);
    }
  }
});

Deno.test("the average of two rotations is the true rotation halfway between", () => {
  const markers = [[0, -40], [1, 40]].map(([id, deg]) =>
    posed([FLAT[id]], facing([0, 0, 80], [10, deg + 5, 0]))[0]
  );
  assertPose(poseFromMarkers(sceneOf(FLAT), markers), facing([0, 0, 80], [10, 5, 0]));
});

Deno.test("the axis formula ignores the markers' own rotations, and refuses a line", () => {
  const flipped = posed(FLAT.map((place) => ({ ...place, rotation: [40, 0, 0] })), VIEW);
  assertPose(poseFromAxisMarkers(sceneOf(FLAT), flipped[2], flipped[3], flipped[0]), VIEW);
  const row = [0, 1, 2].map((id) => at(id, [10 * id, 0, 0]));
  assert.throws(() => poseFromAxisMarkers(sceneOf(row), ...posed(row, VIEW)), /one line/);
  assert.equal(estimate(row, row, { estimator: "axis" }).status, "too-few-markers");
});

Deno.test("the consistency check says what each failing pair should be, and what it is", () => {
  const real = withMoved(FLAT, 1, [10, 0, 0]).with(3, { ...FLAT[3], rotation: [0, 12, 0] });
  const scene = sceneOf(FLAT), markers = posed(real, VIEW);
  const { consistent, inconsistent, failures } = checkMarkerConsistency(scene, markers);
  assert.deepEqual([ids(consistent), ids(inconsistent)], [[0, 2], [1, 3]]);
  assert.deepEqual(failures.map((pair) => pair.ids.join("/")), ["0/1", "0/3", "1/2", "1/3", "2/3"]);
  const [{ distance, rotation }, turned] = failures;
  assertNear([distance.expectedCm, distance.seenCm], [30, 40]);
  assertNear(Object.values(turned.rotation), [[0, 0, 0], [0, 12, 0], 12]);
  assert.deepEqual([rotation, turned.distance], [undefined, undefined]);

  const loose = { angleToleranceDeg: 12.1, distanceToleranceCm: 10.1 };
  assert.deepEqual(checkMarkerConsistency(scene, markers, loose).failures, []);
  assert.deepEqual(ids(checkMarkerConsistency(scene, markers.slice(0, 1)).inconsistent), [0]);
  assert.throws(
    () => checkMarkerConsistency(scene, posed([at(9, [0, 0, 0])], VIEW)),
    /no marker 9/,
  );
});

Deno.test("single and average leave out an inconsistent marker, and decline a split scene", () => {
  const halves = [2, 3].reduce((layout, id) => withMoved(layout, id, [0, -9, 0]), FLAT);
  for (const estimator of ["single", "average"]) {
    const found = estimate(FLAT, withMoved(FLAT, 1, [6, 6, 0]), { estimator });
    assert.deepEqual(found.movedIds, [1]);
    assertPose(found.pose, VIEW, 1e-3);
    const split = estimate(FLAT, halves, { estimator });
    assert.match(`${split.status} ${split.reason}`, /^poor-fit .*cm apart instead of/);
  }
});

Deno.test("no formula uses a marker that was moved, though its distance to another holds", () => {
  const real = withMoved(SOLID, 1, [0, 3, 0]);
  for (const estimator of ["single", "average", "axis"]) {
    const found = estimate(SOLID, real, { estimator });
    assert.deepEqual([found.movedIds, found.reason], [[1], "left out as moved: marker 1"]);
    assertPose(found.pose, VIEW, 1e-3);
    assert.deepEqual(estimate(SOLID, real, { estimator, distanceToleranceCm: 20 }).movedIds, []);
  }
  const needed = estimate(SOLID, real, { estimator: "axis", axisIds: [0, 1, 2] });
  assert.match(`${needed.status} ${needed.reason}`, /^too-few-markers .*moved: marker 1/);
});

Deno.test("the axis estimator keeps to the markers that it is given", () => {
  const options = { estimator: "axis", axisIds: [2, 3, 0] };
  assert.deepEqual(estimate(FLAT, FLAT, options).usedIds, [0, 2, 3]);
  assert.equal(estimate(FLAT, FLAT.slice(1), options).status, "too-few-markers");
  assert.equal(estimate(FLAT, withMoved(FLAT, 3, [5, 0, 0]), options).pose, null);
  for (const axisIds of [[0, 1], [0, 1, 9], [0, 1, 1]]) {
    assert.throws(() => estimate(FLAT, FLAT, { ...options, axisIds }), { name: "UsageError" });
  }
  assert.throws(() => estimate(FLAT, FLAT, { estimator: "best" }), { name: "UsageError" });
});

Deno.test("markers that are each ambiguous get their side from the scene as a whole", () => {
  const random = seededRandom(2), scene = sceneOf(FLAT), view = facing([0, 0, 260], [25, 20, 0]);
  for (let round = 0; round < 40; round++) {
    const markers = seen(FLAT, view, { noisePx: 0.15, random });
    for (const estimator of ["single", "average"]) {
      const options = { estimator, distanceToleranceCm: 5 };
      assert.equal(estimateScenePose(scene, markers.slice(0, 1), OPTICS, options).pose, null);
      assertPose(estimateScenePose(scene, markers, OPTICS, options).pose, view, 4, 0.03);
    }
  }
});

Deno.test("each formula's sigmas are the size of its errors", () => {
  const random = seededRandom(11), scene = sceneOf(SOLID);
  for (const estimator of ["single", "average", "axis"]) {
    const ratios = Array.from({ length: 60 }, () => {
      const view = randomView(random), markers = seen(SOLID, view, { noisePx: 0.15, random });
      const { pose, sigmaDeg, sigmaCm } = estimateScenePose(scene, markers, OPTICS, { estimator });
      const { deg, share } = poseError(pose, view);
      return [deg / sigmaDeg, share * Math.hypot(...view.t) / sigmaCm];
    });
    const rms = [0, 1].map((i) => Math.hypot(...ratios.map((pair) => pair[i])) / Math.sqrt(60));
    assertNear(rms, [0.95, 0.95], 0.25);
  }
});
