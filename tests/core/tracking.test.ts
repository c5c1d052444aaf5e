// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { pictureOfYuv } from "../../scripts/core/codec.ts";
import { detectMarkers, Detector } from "../../scripts/core/detector.ts";
import { apart, exposed, marker, view } from "../support/marker-views.ts";
import { seededRandom } from "../support/random.ts";
import { rectanglePattern, simpleOptics } from "../support/render.ts";

const optics = simpleOptics(320, 160, 600);
const shot = (patterns, options) => view(patterns, { optics, ...options }).picture;
const pixel = ([x, y]) => [x + 159.5, y + 79.5];
const ids = (markers) => markers.map(({ id }) => id);

Deno.test("a covered marker is dropped at once, and found again at once", () => {
  using detector = new Detector({ expectedIds: [8] });
  for (let frame = 0; frame < 12; frame++) {
    const x = 3 * frame, hidden = frame >= 4 && frame < 8;
    // First by half, then wholly.
    const hand = rectanglePattern([frame < 6 ? x : x - 40, -40, x + 40, 40], 0.3);
    const found = detector.track(
      shot([marker(8, 36, [x, 0]), ...hidden ? [hand] : []], { seed: frame }),
    );
    assert.deepEqual(ids(found), hidden ? [] : [8], `frame ${frame}`);
  }
});

Deno.test("a marker is dropped as it leaves the picture, with a true place until then", () => {
  using detector = new Detector({ expectedIds: [8] });
  for (let x = 100; x < 200; x += 7) {
    const found = detector.track(shot([marker(8, 36, [x, 0])]));
    assert.equal(found.length, Number(x + 18 < 160), `x ${x}`);
    if (found.length > 0) assert.ok(apart(found[0].center, pixel([x, 0])) < 0.1);
  }
});

Deno.test("at a cut nothing is carried over, not even onto another id in the same place", () => {
  using detector = new Detector({ expectedIds: [8] });
  for (let id = 0; id < 50; id++) {
    assert.deepEqual(ids(detector.track(shot([marker(8, 16, [0, 0])]))).includes(8), true);
    assert.deepEqual(ids(detector.track(shot([marker(id, 16, [0, 0])]))), [id]);
  }
  assert.deepEqual(detector.track(shot([])), []);
});

Deno.test("a marker never jumps to its neighbour when the picture moves by their spacing", () => {
  using detector = new Detector({ expectedIds: [8, 8, 9] });
  for (const shift of [0, 0, 40, 80, 80, 40, -40]) {
    const row = [8, 8, 9].map((id, i) => marker(id, 30, [shift + 40 * (i - 1), 0]));
    const found = detector.track(shot(row)).sort((a, b) => a.center[0] - b.center[0]);
    assert.deepEqual(ids(found), [8, 8, 9]);
    found.forEach(({ center }, i) => assert.ok(apart(center, pixel(row[i].center)) < 0.1));
  }
});

/** A still id 9, and another marker that moves `speed` pixels a frame, exposed for half of it. */
function moving(id, x, speed) {
  const at = (
    time,
  ) => [marker(9, 36, [-120, -40]), marker(id, 36, [x + time * speed / 2, 25], { turnDeg: 30 })];
  return exposed((time) => shot(at(time), { samples: 8 }));
}

Deno.test("a marker is followed into a smear that no search could read", () => {
  using detector = new Detector();
  for (let frame = 0; frame <= 6; frame++) {
    const x = -60 + 3 * frame ** 2, picture = moving(8, x, 6 * frame);
    const found = detector.track(picture).find(({ id }) => id === 8);
    assert.ok(apart(found.center, pixel([x, 25])) < 0.15, `frame ${frame}`);
    if (frame === 6) assert.deepEqual(ids(detectMarkers(picture)), [9]);
  }
});

Deno.test("an expected marker is recovered from its smear, and another id is not taken for it", () => {
  const expectedIds = [8, 9];
  const [found] = detectMarkers(moving(8, 20, 36), { expectedIds });
  assert.equal(found.id, 8);
  assert.ok(apart(found.center, pixel([20, 25])) < 0.15);
  for (const other of [0, 3, 11, 23, 42]) {
    assert.ok(
      !ids(detectMarkers(moving(other, 20, 36), { expectedIds })).includes(8),
      `id ${other}`,
    );
  }
});

Deno.test("a marker at rest in fading light has the place and sigma that a search gives it", () => {
  using detector = new Detector({ expectedIds: [8] });
  for (let frame = 0; frame < 14; frame++) {
    const lit = shot([marker(8, 50, [0.03 * frame, 0], { turnDeg: 10 })], {
      seed: frame,
      noise: 0,
    });
    const noise = seededRandom(frame);
    const luma = lit.luma.map((value) => value * 0.93 ** frame + noise.uniform(0, 8));
    const picture = { ...lit, luma };
    const [[followed], [found]] = [detector.track(picture), detectMarkers(picture)];
    // The two fits take slightly different pixels, and so different noise.
    assert.ok(apart(followed.center, found.center) < 0.75 * found.sigmaPx, `frame ${frame}`);
    assert.ok(Math.abs(followed.sigmaPx / found.sigmaPx - 1) < 0.2, `frame ${frame}`);
  }
});

Deno.test("a marker that creeps by hundredths of a pixel is located as truly as by a search", () => {
  using detector = new Detector({ expectedIds: [8] });
  const errors = Array.from({ length: 20 }, (_, frame) => {
    const x = 0.02 * frame,
      picture = shot([marker(8, 50, [x, 0], { turnDeg: 10 })], { seed: frame });
    return [detector.track(picture), detectMarkers(picture)].map(([{ center }]) =>
      apart(center, pixel([x, 0]))
    );
  });
  const [followed, found] = [0, 1].map((i) => Math.hypot(...errors.map((pair) => pair[i])));
  assert.ok(followed < 1.3 * found, `${followed} against ${found}`);
});

Deno.test("video's levels give the same markers, stretched by the detector or beforehand", () => {
  // The larger marker is fitted on a halved picture.
  for (const [size, inverted] of [[36, false], [36, true], [100, false]]) {
    using lazy = new Detector({ expectedIds: [8], inverted });
    using eager = new Detector({ expectedIds: [8], inverted });
    for (let frame = 0; frame < 3; frame++) {
      const picture = shot([marker(8, size, [frame, 0])], { seed: frame });
      const levels = picture.luma.map((value) => 16 + (inverted ? 255 - value : value) * 219 / 255);
      const video = () =>
        pictureOfYuv(levels.slice(), { ...picture, sampling: "gray", limitedRange: true });
      const found = lazy.track(video());
      assert.deepEqual(ids(found), [8]);
      assert.deepEqual(found, eager.track({ ...video() }));
    }
  }
});

Deno.test("a marker that was not expected is still noticed", () => {
  using detector = new Detector({ expectedIds: [8] });
  detector.track(shot([marker(8, 36, [0, 0])]));
  const both = shot([marker(8, 36, [0, 0]), marker(20, 36, [80, 0])]);
  assert.deepEqual(Array.from({ length: 16 }, () => ids(detector.track(both))).at(-1), [8, 20]);
});
