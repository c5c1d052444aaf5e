// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { detectMarkers, Detector } from "../../scripts/core/detector.ts";
import { cornerError, marker, view } from "../support/marker-views.ts";
import { seededRandom } from "../support/random.ts";
import { simpleOptics } from "../support/render.ts";

const optics = simpleOptics(128, 128, 600);
const bounds = [-64, -64, 64, 64];
const TRIALS = 20;
/** Codes that are too plain to be found afresh under a cover, or bent. */
const PLAIN_IDS = [10, 17, 34, 37];
const IDS = [...Array(50).keys()].filter((id) => !PLAIN_IDS.includes(id));

/** Something of one shade that lies wherever `covers(x, y)`. */
function cover(level, covers) {
  return { bounds, shade: (x, y) => covers(x, y) ? level : undefined };
}

/** Seeded markers, each with covers of any shade and direction. */
function* trials(seed) {
  const random = seededRandom(seed);
  for (let trial = 0; trial < TRIALS; trial++) {
    const side = random.uniform(44, 72), turnDeg = random.uniform(0, 360);
    const pattern = marker(random.pick(IDS), side, [0.3, -0.2], { turnDeg });
    const level = random.pick([0, random.uniform(0.1, 0.6), 1]);
    const [cx, cy] = random.pick(pattern.corners), angle = random.uniform(0, 2 * Math.PI);
    const along = (x, y) => (x * Math.cos(angle) + y * Math.sin(angle)) / side;
    const offset = random.uniform(-0.4, 0.4);
    const band = (width) => cover(level, (x, y) => Math.abs(along(x, y) - offset) < width / 2);
    const blot = (radius) => cover(level, (x, y) => Math.hypot(x - cx, y - cy) < radius * side);
    const beyond = (line) => cover(level, (x, y) => along(x, y) > line);
    const shot = (...patterns) => view(patterns, { optics, seed: trial, samples: 8 });
    yield { pattern, side, band, blot, beyond, shot, random };
  }
}

/** Checks what was found against the truth, and gives how many that is. */
function countTrue(found, pattern, pixel, tolerancePx) {
  for (const one of found) {
    assert.equal(one.id, pattern.id);
    const errorPx = cornerError(one, pattern, pixel);
    assert.ok(errorPx < tolerancePx, `id ${one.id}: a corner is ${errorPx} px off`);
  }
  return found.length;
}

Deno.test("a marker is found afresh under a thread, or without a corner", () => {
  for (const coverOf of [({ band }) => band(1 / 30), ({ blot }) => blot(0.15)]) {
    let count = 0;
    for (const trial of trials(1)) {
      const { picture, pixel } = trial.shot(trial.pattern, coverOf(trial));
      count += countTrue(detectMarkers(picture), trial.pattern, pixel, 0.35);
    }
    assert.ok(count >= 0.9 * TRIALS, `${coverOf}: ${count}`);
  }
});

Deno.test("a marker is found afresh though a bridge joins it to something large and dark", () => {
  let count = 0;
  for (const { pattern, side, shot, random } of trials(5)) {
    const first = random.pick([0, 1, 2, 3]), share = random.uniform(0.2, 0.8);
    const [[ax, ay], [bx, by]] = [first, (first + 1) % 4].map((i) => pattern.corners[i]);
    // In cells, from a point of one side.
    const joined = cover(0, (x, y) => {
      const along = 6 * (((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / side ** 2 - share);
      const outward = 6 * ((x - ax) * (by - ay) - (y - ay) * (bx - ax)) / side ** 2;
      return outward > 1 || (outward > -0.5 && Math.abs(along) < 0.6);
    });
    const { picture, pixel } = shot(pattern, joined);
    count += countTrue(detectMarkers(picture), pattern, pixel, 0.35);
  }
  assert.ok(count >= 0.9 * TRIALS, `${count}`);
});

Deno.test("a followed marker survives a tube, a finger or the loss of a third, and is less sure", () => {
  const covers = [
    ({ band }) => band(1 / 6),
    ({ blot }) => blot(0.55),
    ({ beyond }) => beyond(1 / 6),
  ];
  for (const coverOf of covers) {
    let count = 0, growth = 0;
    for (const trial of trials(2)) {
      using detector = new Detector();
      const [before] = detector.track(trial.shot(trial.pattern).picture);
      const { picture, pixel } = trial.shot(trial.pattern, coverOf(trial));
      const found = detector.track(picture);
      count += countTrue(found, trial.pattern, pixel, 0.6);
      for (const { sigmaPx } of found) growth += sigmaPx / before.sigmaPx;
    }
    assert.ok(count >= 0.9 * TRIALS, `${coverOf}: ${count}`);
    assert.ok(growth > 1.05 * count, `${coverOf}: sigma grew by ${growth / count}`);
  }
});

Deno.test("a cover does not let one id pass for the one that was followed there", () => {
  for (const { pattern, side, band, blot, beyond, shot, random } of trials(3)) {
    using detector = new Detector({ expectedIds: [pattern.id, (pattern.id + 1) % 50] });
    const [[x0, y0], [x1, y1]] = pattern.corners;
    const turnDeg = Math.atan2(y1 - y0, x1 - x0) * 180 / Math.PI;
    const other = marker((pattern.id + 1) % 50, side, pattern.center, { turnDeg });
    assert.equal(detector.track(shot(pattern).picture).length, 1);
    const { picture, pixel } = shot(other, random.pick([band(1 / 6), blot(0.55), beyond(0)]));
    countTrue(detector.track(picture), other, pixel, 0.6);
  }
});

Deno.test("a marker that is bent by up to half a cell keeps its corners, and says that it is bent", () => {
  for (const { pattern, side, shot, random } of trials(4)) {
    const [a, b, , d] = pattern.corners, [end, angle] = [random.pick([b, d]), random.uniform(0, 7)];
    const depthPx = random.uniform(0.2, 0.5) * side / 6;
    const shade = (x, y) => {
      const across = ((x - a[0]) * (end[0] - a[0]) + (y - a[1]) * (end[1] - a[1])) / side ** 2;
      const shift = depthPx * Math.sin(Math.PI * across);
      return pattern.shade(x + shift * Math.cos(angle), y + shift * Math.sin(angle));
    };
    const { picture, pixel } = shot({ bounds, shade });
    const found = detectMarkers(picture);
    assert.equal(countTrue(found, pattern, pixel, 0.2 * depthPx + 0.1), 1);
    assert.ok(found[0].sigmaPx > 0.15 * depthPx && found[0].sigmaPx < depthPx);
  }
});

Deno.test("what is rejected says why", () => {
  const square = (half) => cover(0, (x, y) => Math.max(Math.abs(x), Math.abs(y)) < half);
  const cases = {
    "shape": [cover(1, () => true), cover(0, (x, y) => Math.hypot(x, y) < 20)],
    "solid": [cover(1, () => true), square(7)],
    "unknown-code": [marker(3, 70, [0, 0], { dictionary: "7x7_50" })],
    "outside-picture": [marker(3, 50, [31, 0], { turnDeg: 40 })],
  };
  using detector = new Detector();
  for (const [reason, patterns] of Object.entries(cases)) {
    assert.deepEqual(detector.detect(view(patterns, { optics }).picture), [], reason);
    assert.equal(detector.rejections()[0].reason, reason);
  }
  assert.equal(detector.detect(view([marker(3, 50, [0, 0])], { optics }).picture).length, 1);
  assert.deepEqual(detector.rejections(), []);
});
