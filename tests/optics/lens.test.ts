// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { opticsForSize } from "../../scripts/optics/fit-optics.ts";
import { readOptics } from "../../scripts/optics/read-optics.ts";
import { undistortPicture } from "../../scripts/optics/undistort-picture.ts";
import {
  distortPoints,
  foldRadius,
  projectRays,
  undistortPoints,
  unprojectPixels,
} from "../../scripts/core/lens.ts";
import { loadOpenCv5 } from "../support/opencv.ts";
import { seededRandom } from "../support/random.ts";
import { render } from "../support/render.ts";
import { sharedPath, sharedTest } from "../support/shared-data.ts";
import { assertNear, distance, rms } from "./assertions.ts";
import { boardPattern, boardPose, WEBCAM } from "./simulated-board.ts";

function openCvProject(cv, rays, { K, D }) {
  const mat = (rows, columns, values) => cv.matFromArray(rows, columns, cv.CV_64F, values);
  const still = mat(3, 1, [0, 0, 0]), pixels = new cv.Mat();
  const inputs = [
    mat(rays.length, 3, rays.flatMap((ray) => [...ray, 1])),
    still,
    still,
    mat(3, 3, K.flat()),
    mat(1, D.length, D),
  ];
  cv.projectPoints(...inputs, pixels);
  const result = rays.map((_, i) => [...pixels.data64F.subarray(2 * i, 2 * i + 2)]);
  for (const object of new Set([...inputs, pixels])) object.delete();
  return result;
}

Deno.test("the lens agrees with OpenCV both ways, with 4, 5 and 8 coefficients", async () => {
  const cv = await loadOpenCv5(), random = seededRandom(1);
  for (let trial = 0; trial < 90; trial++) {
    const spreads = [0.3, 0.1, 0.002, 0.002, 0.02, 0.1, 0.03, 0.01].slice(0, [4, 5, 8][trial % 3]);
    const optics = { K: WEBCAM.K, D: spreads.map((spread) => random.uniform(-spread, spread)) };
    const reach = Math.min(1.2, 0.9 * foldRadius(optics)) / Math.SQRT2;
    const rays = Array.from({ length: 30 }, () => [0, 1].map(() => random.uniform(-reach, reach)));
    const pixels = openCvProject(cv, rays, optics);
    projectRays(rays, optics).forEach((pixel, i) =>
      assertNear(distance(pixel, pixels[i]), 0, 1e-9)
    );
    unprojectPixels(pixels, optics).forEach((ray, i) =>
      assertNear(distance(ray, rays[i]), 0, 1e-10)
    );
    distortPoints(undistortPoints(pixels, optics), optics).forEach((pixel, i) =>
      assertNear(distance(pixel, pixels[i]), 0, 1e-8)
    );
  }
});

sharedTest("ArGaze's example folds back 866 px from its principal point", async () => {
  const optics = await readOptics(sharedPath("scenes/optic_parameters.json"));
  assertNear(foldRadius(optics), 0.853, 0.001);
  const [[, , cx], [, , cy]] = optics.K;
  const [inside, outside] = undistortPoints([[cx + 850, cy], [cx + 880, cy]], optics);
  assert.ok(inside);
  assert.equal(outside, null);
});

sharedTest("Neon's lens has a ray for every pixel but those of its extreme corners", async () => {
  const optics = await readOptics(sharedPath("neon/pl-neon-recording-demo/scene_camera.json"));
  const edges = unprojectPixels([[0, 600], [1599, 600], [800, 0], [800, 1227], [60, 60]], optics);
  assert.ok(edges.every(Boolean));
  assert.deepEqual(unprojectPixels([[0, 0], [1599, 0]], optics), [null, null]);
});

Deno.test("optics that describe no camera are refused", () => {
  for (
    const bad of [{}, { K: WEBCAM.K, D: [1, 2] }, { K: WEBCAM.K.flat(), D: WEBCAM.D }, {
      ...WEBCAM,
      D: [NaN, 0, 0, 0],
    }]
  ) {
    assert.throws(() => undistortPoints([[1, 2]], bad), /Optics need K/);
  }
});

Deno.test("optics are scaled about the picture's outer corner, with a notice", () => {
  const notices = [];
  const doubled = opticsForSize(WEBCAM, 1280, 960, (text) => notices.push(text));
  const [small] = projectRays([[0.3, -0.2]], WEBCAM), [large] = projectRays([[0.3, -0.2]], doubled);
  assertNear(distance(large, small.map((at) => 2 * at + 0.5)), 0, 1e-9);
  assert.match(notices.join(), /made for 640x480 .* scaled to 1280x960/);
  assert.equal(opticsForSize(doubled, 1280, 960, assert.fail), doubled);
  assert.deepEqual(opticsForSize({ ...WEBCAM, dimensions: [1920, 1080] }, 854, 480).dimensions, [
    854,
    480,
  ]);
});

Deno.test("optics of another shape are refused, also where they state no size", () => {
  assert.throws(() => opticsForSize(WEBCAM, 1280, 720), /640x480.*1280x720.*another shape/);
  assert.throws(() => opticsForSize(WEBCAM, 480, 640), /same way up/);
  const sizeless = { K: WEBCAM.K, D: WEBCAM.D };
  assert.deepEqual(opticsForSize(sizeless, 640, 480).K, WEBCAM.K);
  assert.throws(() => opticsForSize(sizeless, 1280, 960), /state no picture size/);
  const notices = [];
  for (const [width, height] of [[640, 480], [800, 600]]) {
    opticsForSize(sizeless, width, height, (notice) => notices.push(notice));
  }
  assert.match(notices.join("\n"), /^[^\n]*middle of a 800x600 picture[^\n]*$/);
});

Deno.test("an undistorted picture is the one that an ideal lens takes", async () => {
  const scene = [{ pattern: await boardPattern(), pose: boardPose([0, 0, 280], [10, 15, 5]) }];
  const taken = render(WEBCAM, scene, { blurPx: 1.5 });
  const difference = (a, b) => {
    const middle = (row) =>
      rms(
        Array.from(
          { length: 500 },
          (_, i) => a.luma[640 * row + 70 + i] - b.luma[640 * row + 70 + i],
        ),
      );
    return rms(Array.from({ length: 380 }, (_, i) => middle(50 + i)));
  };
  for (const zoom of [1, 0.9]) {
    const K = WEBCAM.K.map((row, y) =>
      row.map((value, x) => x === y && x < 2 ? value * zoom : value)
    );
    const ideal = render({ ...WEBCAM, K, D: [] }, scene, { blurPx: 1.6 * zoom });
    assertNear(difference(undistortPicture(taken, WEBCAM, { zoom }), ideal), 0, 3);
    assert.ok(difference(taken, ideal) > 30);
  }
});
