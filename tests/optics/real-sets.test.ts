// @ts-nocheck: tests carry no type annotations.
// Real photos, beside OpenCV's results on them. Those are a reference and not the truth.
import assert from "node:assert/strict";
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { BoardDetector } from "../../scripts/optics/board-detector.ts";
import { calibrateCamera } from "../../scripts/optics/calibrate-camera.ts";
import { sharedPath, sharedTest } from "../support/shared-data.ts";
import { assertNear, matrixNumbers, warningKinds } from "./assertions.ts";

async function readSet(name) {
  const expected = JSON.parse(Deno.readTextFileSync(sharedPath("charuco", name, "expected.json")));
  const { squares_x, squares_y, square_length, marker_length, dictionary } = expected.board;
  using detector = new BoardDetector({
    columns: squares_x,
    rows: squares_y,
    squareMm: square_length,
    markerMm: marker_length,
    dictionary,
  });
  const views = [];
  for (const file of [...expected.views_used, ...expected.views_rejected]) {
    views.push(detector.detect(await readPicture(sharedPath("charuco", name, file))));
  }
  return {
    expected,
    views: views.filter(Boolean),
    corners: expected.corners_per_view.reduce((a, b) => a + b),
  };
}

for (const name of ["opencv_tutorial", "caliscope_inverted"]) {
  sharedTest(`${name}: more corners and a lower RMS than OpenCV, and its K`, async () => {
    const { expected, views, corners } = await readSet(name);
    assert.ok(views.every(({ board }) => board.inverted === !!expected.board.inverted));
    const found = calibrateCamera(views);
    assert.ok(found.corners >= corners && found.optics.rms < expected.rms);
    matrixNumbers(found.optics).forEach((value, i) =>
      assertNear(value, matrixNumbers(expected)[i], expected.std_fx_fy_cx_cy[i])
    );
    assert.ok(warningKinds(found).includes("coverage"));
  });
}

sharedTest("two cameras that film one stretched print agree on its stretch", async () => {
  const fitted = [];
  for (const name of ["pycamset_cam1", "pycamset_cam2"]) {
    const { expected, views, corners } = await readSet(name);
    const plain = calibrateCamera(views);
    assert.ok(plain.corners > corners && warningKinds(plain).includes("print"));
    for (const axis of [0, 1]) {
      assertNear(plain.optics.K[axis][axis] / expected.K[axis][axis], 1, 0.01);
      assertNear(plain.optics.K[axis][2], expected.K[axis][2], 0.01 * expected.K[axis][axis]);
    }
    fitted.push(calibrateCamera(views, { fitPrint: true }));
    assert.ok(fitted.at(-1).optics.rms < 0.7 * expected.rms);
  }
  assertNear(fitted[0].print.stretch, fitted[1].print.stretch, 0.0005);
  assertNear(fitted[0].print.shearDeg, fitted[1].print.shearDeg, 0.03);
});
