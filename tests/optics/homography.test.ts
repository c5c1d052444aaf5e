// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import {
  applyHomography,
  composeHomographies,
  findHomography,
  invertHomography,
  tryHomography,
} from "../../scripts/core/homography.ts";
import { loadOpenCv5, loadOpenCvWasm } from "../support/opencv.ts";
import { seededRandom } from "../support/random.ts";
import { poseAt, simpleOptics, truePixel } from "../support/render.ts";
import { assertNear, distance, rms } from "./assertions.ts";

const SQUARE = [[0, 0], [100, 0], [100, 100], [0, 100]];

function randomPairs(random, count, noisePx) {
  const pose = poseAt([0, 0, 300], [0, 1, 2].map(() => random.uniform(-50, 50)), [50, 50]);
  const inner = Array.from(
    { length: count - 4 },
    () => [random.uniform(0, 100), random.uniform(0, 100)],
  );
  const from = [...SQUARE, ...inner];
  const to = from.map((point) =>
    truePixel(simpleOptics(1920, 1080), pose, point).map((at) =>
      Math.fround(at + random.normal(0, noisePx))
    )
  );
  return [from.map((point) => point.map(Math.fround)), to];
}

function openCvHomography(cv, from, to) {
  const mats = [from, to].map((points) =>
    cv.matFromArray(points.length, 1, cv.CV_32FC2, points.flat())
  );
  const found = cv.findHomography(...mats);
  const numbers = [...found.data64F];
  for (const mat of [...mats, found]) mat.delete();
  return numbers;
}

for (
  const [name, load] of [["opencv-wasm", loadOpenCvWasm], [
    "OpenCV 5",
    async () => ({ cv: await loadOpenCv5() }),
  ]]
) {
  Deno.test(`homographies agree with ${name}, and never fit worse`, async () => {
    const { cv } = await load(), random = seededRandom(1);
    for (let trial = 0; trial < 100; trial++) {
      const [from, to] = randomPairs(random, random.pick([4, 5, 8, 60]), 1);
      const ours = findHomography(from, to), theirs = openCvHomography(cv, from, to);
      const error = (map) =>
        rms(from.map((point, i) => distance(applyHomography(map, point), to[i])));
      assert.ok(error(ours) <= error(theirs) + 1e-9);
      for (const point of SQUARE) {
        assertNear(distance(applyHomography(ours, point), applyHomography(theirs, point)), 0, 2e-3);
      }
    }
  });
}

Deno.test("a homography is exact at any scale and far from the origin", () => {
  const [from, to] = randomPairs(seededRandom(2), 4, 0);
  for (const [scale, shift] of [[1e-6, 0], [1, 1e6], [1e6, -1e9]]) {
    const moved = from.map((point) => point.map((at) => at * scale + shift));
    const map = findHomography(moved, to);
    moved.forEach((point, i) => assertNear(distance(applyHomography(map, point), to[i]), 0, 1e-6));
  }
});

Deno.test("homographies invert, and compose in the order given", () => {
  const double = [2, 0, 0, 0, 2, 0, 0, 0, 1], shift = [1, 0, 5, 0, 1, 7, 0, 0, 1];
  assert.deepEqual(applyHomography(composeHomographies(double, shift), [1, 1]), [7, 9]);
  const [from, to] = randomPairs(seededRandom(3), 4, 0);
  const back = invertHomography(findHomography(from, to));
  to.forEach((point, i) => assertNear(distance(applyHomography(back, point), from[i]), 0, 1e-9));
});

Deno.test("points that fix no homography are refused", () => {
  const line = Array.from({ length: 9 }, (_, i) => [i, 3 * i + 1]);
  assert.equal(tryHomography(line, line), null);
  assert.throws(
    () => findHomography([[0, 0], [1, 1], [2, 2], [0, 1]], SQUARE),
    /no three on a line/,
  );
  assert.throws(() => findHomography([[NaN, 0], ...SQUARE.slice(1)], SQUARE), /finite/);
  assert.throws(() => findHomography(SQUARE, SQUARE.slice(1)), /got 4 and 3/);
  assert.throws(() => invertHomography([1, 2, 3, 2, 4, 6, 0, 0, 1]), /no inverse/);
});
