// @ts-nocheck: tests carry no type annotations.
// The figures of docs/reference/calibration.md: our corners beside OpenCV 5's, through one solver.
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { BoardDetector } from "../../scripts/optics/board-detector.ts";
import { calibrateCamera } from "../../scripts/optics/calibrate-camera.ts";
import { distance, matrixNumbers, rms } from "../optics/assertions.ts";
import {
  BOARD,
  boardPattern,
  openCvCorners,
  variedPoses,
  WEBCAM,
} from "../optics/simulated-board.ts";
import { render, truePixel } from "../support/render.ts";
import { hasSharedData, sharedPath } from "../support/shared-data.ts";

const REAL_SETS = ["opencv_tutorial", "caliscope_inverted", "pycamset_cam1", "pycamset_cam2"];

async function bothViews(picture, board) {
  using detector = new BoardDetector(board);
  const { width, height } = picture, across = board.columns - 1;
  const theirs = (await openCvCorners(picture, board)).map((c) => ({
    ...c,
    boardMm: [c.id % across, Math.floor(c.id / across)].map((at) => (at + 1) * board.squareMm),
  }));
  return [detector.detect(picture)?.corners ?? [], theirs].map((corners) => ({
    width,
    height,
    corners,
  }));
}

const pattern = await boardPattern();
console.log(
  "Simulated: 5 sets of 15 views. Corners, their RMS error, worst focal error (target 0.1%)",
);
for (const look of [{ blurPx: 0.7, noise: 2 }, { blurPx: 1, noise: 5 }]) {
  const results = ["ours", "OpenCV"].map((name) => ({ name, errorsPx: [], worst: 0 }));
  for (let set = 1; set <= 5; set++) {
    const poses = variedPoses(15, WEBCAM, { seed: 10 + set }), pairs = [];
    for (const [i, pose] of poses.entries()) {
      pairs.push(
        await bothViews(
          render(WEBCAM, [{ pattern, pose }], { ...look, seed: 100 * set + i }),
          BOARD,
        ),
      );
    }
    results.forEach((result, side) => {
      const views = pairs.map((pair) => pair[side]);
      result.errorsPx.push(
        ...views.flatMap(({ corners }, i) =>
          corners.map(({ pixel, boardMm }) => distance(pixel, truePixel(WEBCAM, poses[i], boardMm)))
        ),
      );
      const { K } = calibrateCamera(views).optics;
      result.worst = Math.max(
        result.worst,
        ...[0, 1].map((i) => Math.abs(K[i][i] / WEBCAM.K[i][i] - 1)),
      );
    });
  }
  for (const { name, errorsPx, worst } of results) {
    console.log(
      `  ${JSON.stringify(look)} ${name}: ${errorsPx.length}, ${rms(errorsPx).toFixed(3)} px, ${
        (100 * worst).toFixed(3)
      }%`,
    );
  }
}

for (const name of hasSharedData ? REAL_SETS : []) {
  const folder = sharedPath("charuco", name);
  const expected = JSON.parse(Deno.readTextFileSync(`${folder}/expected.json`));
  const { squares_x: columns, squares_y: rows, square_length: squareMm, marker_length: markerMm } =
    expected.board;
  const board = { ...expected.board, columns, rows, squareMm, markerMm }, pairs = [];
  for (const file of [...expected.views_used, ...expected.views_rejected]) {
    pairs.push(await bothViews(await readPicture(`${folder}/${file}`), board));
  }
  const line = (label, corners, optics) =>
    console.log(
      `  ${label}: ${corners} corners, RMS ${optics.rms.toFixed(3)} px, K ${
        matrixNumbers(optics).map((value) => value.toFixed(1)).join(" ")
      }`,
    );
  const solve = (label, views, options) => {
    const { corners, optics } = calibrateCamera(views, options);
    line(label, corners, optics);
  };
  console.log(`${name} (OpenCV's uncertainty of K: ${expected.std_fx_fy_cx_cy.join(" ")})`);
  line("OpenCV 4.6", expected.corners_per_view.reduce((a, b) => a + b), expected);
  solve("ours", pairs.map(([ours]) => ours));
  solve("ours, print fitted", pairs.map(([ours]) => ours), { fitPrint: true });
  ["ours", "OpenCV 5"].forEach((label, side) => {
    const common = pairs.map((pair) => ({
      ...pair[side],
      corners: pair[side].corners.filter(({ id }) =>
        pair[1 - side].corners.some((c) => c.id === id)
      ),
    }));
    solve(`${label}, only the corners that both find`, common, { rejectOutliers: false });
  });
}
