// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { GoniotagError } from "../../scripts/errors.ts";
import { calibrateCamera } from "../../scripts/optics/calibrate-camera.ts";
import { projectRays, unprojectPixels } from "../../scripts/core/lens.ts";
import { loadOpenCvWasm } from "../support/opencv.ts";
import { seededRandom } from "../support/random.ts";
import { simpleOptics, truePixel } from "../support/render.ts";
import { assertNear, distance, matrixNumbers, rms, warningKinds } from "./assertions.ts";
import { BOARD, noisyViews, openCvCalibrate, variedPoses, WEBCAM } from "./simulated-board.ts";

// opencv-wasm's own CALIB_FIX_K3 is that of the fisheye model.
const FIX_K3 = 128, RATIONAL_MODEL = 16384;
const FINE_BOARD = { ...BOARD, columns: 12, rows: 9, squareMm: 20 };
const WIDE = {
  dimensions: [1600, 1200],
  K: [[888, 0, 805], [0, 888.4, 618], [0, 0, 1]],
  D: [-0.13, 0.108, 0.0001, -0.0002, 0, 0.17, 0.052, 0.025],
};

Deno.test("given the same corners, the solver agrees with calibrateCameraExtended", async () => {
  const { cv } = await loadOpenCvWasm();
  for (const [coefficients, flags, seed] of [[5, 0, 1], [5, 0, 2], [4, FIX_K3, 3]]) {
    const views = noisyViews(9, WEBCAM, { seed, noisePx: 0.3 });
    const ours = calibrateCamera(views, { coefficients }),
      theirs = openCvCalibrate(cv, views, flags);
    assertNear(ours.optics.rms, theirs.rms, 1e-5);
    ours.views.forEach(({ rmsPx }, i) => assertNear(rmsPx, theirs.viewRms[i], 1e-4));
    ours.parameters.forEach(({ name, value, sigma }, i) => {
      assertNear(value, theirs.values[i], 0.002 * sigma, name);
      // This OpenCV divides by the corners less the unknowns, though each corner is two equations.
      const unknowns = 4 + coefficients + 6 * views.length;
      const textbook = theirs.sigmas[i] *
        Math.sqrt((ours.corners - unknowns) / (2 * ours.corners - unknowns));
      assert.ok(
        sigma > 0.999 * textbook && sigma < 2.5 * textbook,
        `${name}: ${sigma} and ${textbook}`,
      );
    });
  }
});

Deno.test("with eight coefficients it finds the same lens as OpenCV", async () => {
  const { cv } = await loadOpenCvWasm();
  const views = noisyViews(9, WIDE, { board: FINE_BOARD, spread: 0.3 });
  const ours = calibrateCamera(views, { coefficients: 8 });
  const theirs = openCvCalibrate(cv, views, RATIONAL_MODEL);
  assertNear(ours.optics.rms, theirs.rms, 0.001);
  assert.ok(ours.optics.rms < calibrateCamera(views, { rejectOutliers: false }).optics.rms);
  const [fx, fy, cx, cy, ...D] = theirs.values;
  const pixels = views.flatMap(({ corners }) => corners.map(({ pixel }) => pixel));
  const again = projectRays(unprojectPixels(pixels, ours.optics), {
    K: [[fx, 0, cx], [0, fy, cy], [0, 0, 1]],
    D: D.slice(0, 8),
  });
  assertNear(rms(again.map((pixel, i) => distance(pixel, pixels[i]))), 0, 0.1);
});

Deno.test("exact corners give the exact lens and poses, from very wide to long", () => {
  const lenses = [
    [WIDE, 8],
    [simpleOptics(1920, 1080, 850, [-0.28, 0.08, 0, 0, -0.005]), 5],
    [simpleOptics(1080, 1920, 1500, [0.1, -0.2, 0.001, 0.002, 0.1]), 5],
    [simpleOptics(4000, 3000, 20000, [0.5, 0, 0, 0, 0]), 4],
  ];
  for (const [optics, coefficients] of lenses) {
    for (let seed = 1; seed <= 4; seed++) {
      const found = calibrateCamera(noisyViews(9, optics, { seed, noisePx: 0 }), { coefficients });
      matrixNumbers(found.optics).forEach((value, i) =>
        assertNear(value, matrixNumbers(optics)[i], 0.01)
      );
      const poses = variedPoses(9, optics, { seed });
      for (const { index, rotation, translationMm } of found.views) {
        rotation.flat().forEach((value, i) => assertNear(value, poses[index].R.flat()[i], 1e-4));
        translationMm.forEach((value, i) => assertNear(value, poses[index].t[i], 0.02));
      }
    }
  }
});

Deno.test("the stated uncertainties match the errors", () => {
  const truth = [...matrixNumbers(WEBCAM), ...WEBCAM.D];
  const runs = Array.from(
    { length: 40 },
    (_, seed) => calibrateCamera(noisyViews(12, WEBCAM, { seed, noisePx: 0.2 })),
  );
  truth.forEach((value, i) => {
    const ratio = rms(
      runs.map(({ parameters }) => (parameters[i].value - value) / parameters[i].sigma),
    );
    assertNear(ratio, 0.95, 0.35, runs[0].parameters[i].name);
  });
  assert.ok(runs.every(({ outliers }) => outliers <= 1));
});

Deno.test("outliers are found and counted, and do not move the result", () => {
  for (let seed = 1; seed <= 8; seed++) {
    const random = seededRandom(seed), views = noisyViews(15, WEBCAM, { seed });
    const clean = calibrateCamera(views);
    const spoilt = random.shuffled(views.flatMap(({ corners }) => corners)).slice(0, 12);
    for (const { pixel } of spoilt) pixel[random.integer(0, 1)] += random.pick([-60, -8, 2, 25]);
    const found = calibrateCamera(views);
    const flagged = found.views.flatMap(({ residuals }) =>
      residuals.filter(({ outlier }) => outlier)
    );
    assert.deepEqual(
      new Set(flagged.map(({ pixel }) => pixel)),
      new Set(spoilt.map(({ pixel }) => pixel)),
    );
    assert.equal(found.outliers, 12);
    assertNear(found.optics.K[0][0], clean.optics.K[0][0], clean.parameters[0].sigma);
    assert.equal(calibrateCamera(views, { rejectOutliers: false }).outliers, 0);
  }
});

Deno.test("views that cannot help are left out, each with its reason", () => {
  const [first, ...views] = noisyViews(13, WEBCAM);
  const pixels = seededRandom(1).shuffled(first.corners.map(({ pixel }) => pixel));
  const { leftOut, optics } = calibrateCamera([
    ...views,
    { ...first, name: "few", corners: first.corners.slice(0, 5) },
    { ...first, name: "row", corners: first.corners.filter(({ id }) => id >= 12 && id < 18) },
    {
      ...first,
      name: "mixed up",
      corners: first.corners.map((corner, i) => ({ ...corner, pixel: pixels[i] })),
    },
  ]);
  assert.deepEqual(leftOut.map(({ name }) => name), ["few", "row", "mixed up"]);
  [/only 5/, /one line/, /does not fit/].forEach((reason, i) =>
    assert.match(leftOut[i].reason, reason)
  );
  assertNear(optics.K[0][0], calibrateCamera(views).optics.K[0][0], 1e-3);
});

Deno.test("a low RMS is not trusted from views that are face-on, alike or central", () => {
  assert.deepEqual(calibrateCamera(noisyViews(18, WEBCAM)).warnings, []);
  for (let seed = 1; seed <= 6; seed++) {
    const faceOn = calibrateCamera(noisyViews(12, WEBCAM, { seed, tiltDeg: 1 }));
    assert.ok(faceOn.optics.rms < 0.2 && warningKinds(faceOn).includes("focal-length"));
  }
  const [one] = noisyViews(1, WEBCAM);
  assert.ok(warningKinds(calibrateCamera(Array(20).fill(one))).includes("focal-length"));
  assert.ok(
    warningKinds(calibrateCamera(noisyViews(18, WEBCAM, { spread: 0.02 }))).includes("coverage"),
  );
});

Deno.test("views that cover most of the picture, but not its corners, give a warning", () => {
  const views = noisyViews(40, WEBCAM).map((view) => ({
    ...view,
    corners: view.corners.filter(({ pixel }) => distance(pixel, [320, 240]) < 300),
  }));
  const { coverage, warnings } = calibrateCamera(views);
  assert.ok(coverage > 0.8);
  assert.match(warnings.map(({ message }) => message).join(), /reach only 7[45]% of the way/);
});

Deno.test("a lens curve that folds inside the picture is reported with its radius", () => {
  // The slope of r (1 - 0.4 r²) is zero at r² = 1 / 1.2, where it has reached 0.6086.
  const folding = simpleOptics(640, 480, 560, [-0.4, 0, 0, 0, 0]);
  const { warnings } = calibrateCamera(noisyViews(9, folding, { noisePx: 0, spread: 0.15 }));
  assert.match(warnings.find(({ kind }) => kind === "fold").message, /341 px from the principal/);
});

Deno.test("pictures at two zooms give a warning, and an uncertainty to match", () => {
  const zoomed = { ...WEBCAM, K: [[700, 0, 324.5], [0, 702, 235.2], [0, 0, 1]] };
  const mixed = calibrateCamera([...noisyViews(9, WEBCAM), ...noisyViews(9, zoomed, { seed: 2 })]);
  assert.match(mixed.warnings[0].message, /zoom/);
  assert.ok(mixed.parameters[0].sigma > 15);
});

Deno.test("a stretched print is reported, and can be allowed for", () => {
  const poses = variedPoses(18, WEBCAM);
  const views = noisyViews(18, WEBCAM).map((view, i) => ({
    ...view,
    corners: view.corners.map(({ boardMm: [x, y], pixel }) => {
      const [ideal, real] = [[x, y], [1.01 * x + 0.002 * y, y]].map((at) =>
        truePixel(WEBCAM, poses[i], at)
      );
      return { boardMm: [x, y], pixel: pixel.map((at, axis) => at + real[axis] - ideal[axis]) };
    }),
  }));
  assert.deepEqual(warningKinds(calibrateCamera(views)), ["print"]);
  const { print, optics, parameters: [fx], warnings } = calibrateCamera(views, { fitPrint: true });
  assertNear(print.stretch, 0.01, 0.0005);
  assertNear(print.shearDeg, 0.002 * 180 / Math.PI, 0.03);
  assertNear(fx.value, 560, 3 * fx.sigma);
  assert.ok(optics.rms < 0.14);
  assert.deepEqual(warnings, []);
});

Deno.test("too few views, mixed sizes and malformed views are refused", () => {
  const views = noisyViews(4, WEBCAM);
  assert.throws(() => calibrateCamera([]), /Only 0 of 0 views/);
  assert.throws(() => calibrateCamera(views.slice(0, 2)), /Only 2 of 2 views/);
  assert.throws(
    () => calibrateCamera([...views, { ...views[0], width: 800, name: "b.png" }]),
    /4 of 640x480 \(such as view 1\), 1 of 800x480 \(b.png\)/,
  );
  assert.throws(() => calibrateCamera([...views, null]), /"views\[4\]" is needed.*detect\(\)/);
  assert.throws(() => calibrateCamera(views, { coefficients: 6 }), /4, 5 or 8/);
});

Deno.test("arbitrary corners give finite optics or a clear error", () => {
  const random = seededRandom(1);
  for (let trial = 0; trial < 80; trial++) {
    const views = noisyViews(random.integer(3, 5), WEBCAM, {
      seed: trial,
      noisePx: random.pick([0, 5, 80]),
      tiltDeg: random.pick([0, 40, 89]),
    });
    const scale = random.pick([0, 1e-300, 1, -1, 1e9, 1e300]);
    for (const corner of random.pick(views).corners.slice(random.integer(0, 24))) {
      const key = random.pick(["pixel", "boardMm"]);
      corner[key] = corner[key].map((at) => at * scale);
    }
    try {
      const { optics } = calibrateCamera(views, {
        coefficients: random.pick([4, 5, 8]),
        rejectOutliers: trial % 4 > 0,
      });
      assert.ok([optics.rms, ...optics.K.flat(), ...optics.D].every(Number.isFinite));
    } catch (error) {
      if (!(error instanceof GoniotagError)) throw error;
    }
  }
});
