// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { detectMarkers } from "../../scripts/core/detector.ts";
import { projectRays, unprojectPixels } from "../../scripts/core/lens.ts";
import { calibrateCamera } from "../../scripts/optics/calibrate-camera.ts";
import { opticsForSize } from "../../scripts/optics/fit-optics.ts";
import { parseOptics, readOptics } from "../../scripts/optics/read-optics.ts";
import { formatOptics } from "../../scripts/optics/write-optics.ts";
import { LensView } from "../../scripts/scene/lens-view.ts";
import { estimateScenePose } from "../../scripts/scene/scene-tracker.ts";
import { assertPose, at, facing, photograph, sceneOf, seen } from "../scene/stage.ts";
import { fixturePath } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { poseAt, simpleOptics } from "../support/render.ts";
import { assertNear, distance } from "./assertions.ts";
import { trueView } from "./simulated-board.ts";

const FISHEYE = await readOptics(fixturePath("fisheye/optics.json"));
const OPENCV = JSON.parse(Deno.readTextFileSync(fixturePath("fisheye/opencv-results.json")));

const parse = (value) =>
  parseOptics(typeof value === "string" ? value : JSON.stringify(value), "cam");

Deno.test("a fisheye lens agrees with OpenCV both ways, out to 85°", () => {
  const { rays, pixels } = OPENCV;
  projectRays(rays, FISHEYE).forEach((pixel, i) => assertNear(distance(pixel, pixels[i]), 0, 1e-9));
  unprojectPixels(pixels, FISHEYE).forEach((ray, i) => assertNear(distance(ray, rays[i]), 0, 1e-8));
  assert.deepEqual(unprojectPixels([[0, 0]], FISHEYE), [null], "this corner is behind the camera");
});

Deno.test("given the same corners, a fisheye calibration is OpenCV's", () => {
  const views = OPENCV.views.map((pixels) => ({
    width: 1280,
    height: 960,
    corners: pixels.map((pixel, i) => ({ boardMm: OPENCV.boardMm[i], pixel })),
  }));
  const { optics, parameters } = calibrateCamera(views, { lens: "fisheye" });
  const { rms, K: [[fx, , cx], [, fy, cy]], D } = OPENCV.calibration;
  assert.deepEqual([optics.model, optics.D.length], ["fisheye", 4]);
  assertNear(optics.rms, rms, 1e-6);
  parameters.forEach(({ name, value, sigma }, i) =>
    assertNear(value, [fx, fy, cx, cy, ...D][i], 0.002 * sigma, name)
  );
  assert.match(calibrateCamera(views).warnings.at(-1).message, /use the fisheye model/);
  assert.throws(
    () => calibrateCamera(views, { lens: "fisheye", coefficients: 8 }),
    /model 4, not 8/,
  );
});

Deno.test("fisheye lenses that see 70° to 250° across are found without a guess", () => {
  const random = seededRandom(1);
  for (const acrossDeg of [70, 100, 130, 160, 190, 220, 250]) {
    const D = [random.uniform(-0.05, 0.1), random.uniform(0, 0.01), 0, 0];
    const focalPx = 1920 / (acrossDeg * Math.PI / 180);
    const truth = { ...simpleOptics(1920, 1080, focalPx, D), model: "fisheye" };
    const views = Array.from({ length: 14 }, (_, i) => {
      const [yaw, pitch] = [Math.cos(2.4 * i), 0.6 * Math.sin(2.4 * i)]
        .map((share) => share * Math.min(55, 0.35 * acrossDeg));
      const { R } = poseAt([0, 0, 0], [pitch, yaw, 0]), distanceMm = Math.max(220, focalPx / 3);
      const turns = [pitch, yaw, 0].map((deg) => deg + random.uniform(-30, 30));
      const pose = poseAt(R.map((row) => row[2] * distanceMm), turns, [122, 87]);
      return trueView(truth, pose, { noisePx: 0.1, random });
    });
    const { parameters: [fx], leftOut, optics } = calibrateCamera(views, { lens: "fisheye" });
    assertNear(fx.value, focalPx, 4 * fx.sigma, `${acrossDeg}°`);
    assert.ok(optics.rms < 0.16 && leftOut.length === 0, `${acrossDeg}°: ${optics.rms} px`);
  }
});

Deno.test("every format keeps the fisheye model, and so does scaling", async () => {
  assert.deepEqual(await readOptics(fixturePath("fisheye/opencv.yml")), FISHEYE);
  // The first release refuses each of these three lines by name.
  const lines = {
    json: '"model": "fisheye"',
    opencv: "fisheye_model: 1",
    ros: "distortion_model: equidistant",
  };
  for (const [format, line] of Object.entries(lines)) {
    const text = formatOptics(FISHEYE, format);
    assert.ok(text.includes(line), text);
    assert.deepEqual(await parse(text), FISHEYE);
  }
  const [pixel] = projectRays([OPENCV.rays[12]], opticsForSize(FISHEYE, 2560, 1920));
  assertNear(distance(pixel, OPENCV.pixels[12].map((value) => 2 * value + 0.5)), 0, 1e-9);
});

Deno.test("the model is known by its other names, and never taken for a lookalike", async () => {
  const { K, D } = FISHEYE;
  for (
    const keys of [
      { fisheye: true },
      { model: "ｆｉｓｈｅｙｅ" },
      { camera_model: "OPENCV_FISHEYE" },
      { camera_model: "pinhole", distortion_model: "equidistant" },
      { distortion_model: "Kannala Brandt4", D: [...D, 0] },
    ]
  ) assert.deepEqual(await parse({ K, D, ...keys }), { K, D, model: "fisheye" });
  for (
    const [keys, message] of [
      [{ camera_model: "omni" }, /lens model "omni"/],
      [{ model: "THIN_PRISM_FISHEYE" }, /lens model "THIN_PRISM_FISHEYE"/],
      [{ model: "equisolid" }, /lens model "equisolid"/],
      [{ fisheye: 1, distortion_model: "plumb_bob" }, /two lens models/],
      [{ model: "fisheye", D: [...D, 0.1] }, /holds 5 numbers, but a fisheye lens has 4/],
    ]
  ) await assert.rejects(parse({ K, D, ...keys }), message);
  assert.throws(() => projectRays([[0, 0]], { K, D, model: "wide" }), /Optics need K/);
});

Deno.test("four coefficients without a model's name get a notice", () => {
  const { K, D, dimensions } = FISHEYE;
  const noticesOf = (keys) => {
    const notices = [];
    opticsForSize({ K, D, dimensions, ...keys }, ...dimensions, (text) => notices.push(text));
    return notices;
  };
  assert.match(noticesOf({}).join(), /ordinary lens.*"model": "fisheye"/);
  for (const keys of [{ model: "fisheye" }, { D: [...D, 0] }, { D: [0, 0, 0, 0] }]) {
    assert.deepEqual(noticesOf(keys), []);
  }
});

Deno.test("markers up to 65° from the axis are found where they are, and give the pose", () => {
  const layout = [-65, -35, 0, 40, 60].map((deg, id) => {
    const angle = deg * Math.PI / 180;
    return at(id, [30 * Math.sin(angle), id % 2 * 12 - 6, 30 - 30 * Math.cos(angle)], [9, -deg, 0]);
  });
  // A strip of the picture is quicker to render.
  const optics = { ...FISHEYE, dimensions: [1280, 400], K: FISHEYE.K.with(1, [0, 471.2, 200]) };
  const view = facing([0, 0, 30], [2, 1, 2]), options = { optics };
  const markers = detectMarkers(photograph(layout, view, options), options);
  for (const { id, corners } of seen(layout, view, options)) {
    const found = markers.find((marker) => marker.id === id);
    corners.forEach((corner, i) => assertNear(distance(corner, found.corners[i]), 0, 0.3));
  }
  assertPose(estimateScenePose(sceneOf(layout), markers, optics).pose, view, 0.02);
});

Deno.test("a straight edge is drawn bent, even by a fisheye lens without coefficients", () => {
  const square = [[-1, -1, 1], [1, -1, 1], [1, 1, 1], [-1, 1, 1]];
  const still = { rotation: [[1, 0, 0], [0, 1, 0], [0, 0, 1]], translationCm: [0, 0, 0] };
  const outline = new LensView({ ...FISHEYE, D: [0, 0, 0, 0] }).project(square, still);
  assertNear(Math.max(...outline.map(([x]) => x)), 645.5 + 470 * Math.PI / 4, 0.1);
});
