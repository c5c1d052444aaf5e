// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { BoardDetector } from "../../scripts/optics/board-detector.ts";
import { calibrateCamera } from "../../scripts/optics/calibrate-camera.ts";
import { findChessCorners } from "../../scripts/core/calibrate.ts";
import { seededRandom } from "../support/random.ts";
import { poseAt, rectanglePattern, render, simpleOptics, truePixel } from "../support/render.ts";
import { assertNear, distance, rms } from "./assertions.ts";
import {
  BOARD,
  boardPattern,
  boardPose,
  openCvCorners,
  trueView,
  variedPoses,
  WEBCAM,
} from "./simulated-board.ts";

const POSE = boardPose([5, -5, 330], [20, -15, 12]);

function detect(picture, board = BOARD, options = {}) {
  using detector = new BoardDetector(board, options);
  return detector.inspect(picture);
}

/** The errors of corners, each judged by its id. */
function errorsPx(corners, optics, pose, { columns, squareMm } = BOARD) {
  return corners.map(({ id, pixel }) => {
    const squares = [id % (columns - 1) + 1, Math.floor(id / (columns - 1)) + 1];
    return distance(pixel, truePixel(optics, pose, squares.map((count) => count * squareMm)));
  });
}

Deno.test("rendered boards give the focal length within 0.1%, from better corners than OpenCV's", async () => {
  const pattern = await boardPattern(), views = [], ours = [], theirs = [];
  for (const [seed, pose] of variedPoses(12, WEBCAM, { seed: 5 }).entries()) {
    const lighting = (x, y) => 0.6 + 0.4 * (x + y) / 1120;
    const picture = render(WEBCAM, [{ pattern, pose }], { noise: 2, seed, lighting });
    const { view } = detect(picture);
    views.push(view);
    ours.push(...errorsPx(view.corners, WEBCAM, pose));
    theirs.push(...errorsPx(await openCvCorners(picture, BOARD), WEBCAM, pose));
  }
  assert.ok(ours.length >= theirs.length && theirs.length > 150);
  assertNear(rms(ours), 0, Math.min(0.03, rms(theirs) / 3));
  const { optics: { K } } = calibrateCamera(views);
  for (const axis of [0, 1]) {
    assertNear(K[axis][axis] / WEBCAM.K[axis][axis], 1, 0.001);
    assertNear(K[axis][2], WEBCAM.K[axis][2], 0.5);
  }
});

Deno.test("blur, overexposure, dim light and thin margins do not move the corners", async () => {
  for (
    const [markerMm, look, tolerancePx] of [
      [21, { blurPx: 2 }, 0.05],
      [21, { white: 2, blurPx: 1 }, 0.05],
      [21, { white: 0.05, black: 0.005, noise: 3 }, 0.15],
      [28, { blurPx: 1.2, gamma: 1 }, 0.05],
    ]
  ) {
    const board = { ...BOARD, markerMm };
    const scene = [{ pattern: await boardPattern(board), pose: POSE }];
    const { corners } = detect(render(WEBCAM, scene, { noise: 1, ...look }), board).view;
    assert.equal(corners.length, 24);
    assertNear(rms(errorsPx(corners, WEBCAM, POSE)), 0, tolerancePx, JSON.stringify(look));
  }
});

Deno.test("a hidden corner is left out, and its neighbours stay true", async () => {
  const pattern = await boardPattern(), random = seededRandom(1);
  for (let trial = 0; trial < 10; trial++) {
    const [x, y] = [random.uniform(40, 200), random.uniform(40, 130)];
    const cover = rectanglePattern(
      [-random.uniform(8, 30), -25, 10, 200],
      random.pick([0, 0.4, 1]),
    );
    const turnDeg = random.uniform(0, 360),
      [cos, sin] = [Math.cos, Math.sin].map((of) => of(turnDeg * Math.PI / 180));
    const coverShade = (u, v) =>
      cover.shade(cos * (u - x) + sin * (v - y), cos * (v - y) - sin * (u - x));
    const covered = { ...pattern, shade: (u, v) => coverShade(u, v) ?? pattern.shade(u, v) };
    const { corners } =
      detect(render(WEBCAM, [{ pattern: covered, pose: POSE }], { noise: 1 })).view;
    assertNear(Math.max(...errorsPx(corners, WEBCAM, POSE)), 0, 0.3, `trial ${trial}`);
    for (const { id, boardMm: [u, v] } of trueView(WEBCAM, POSE).corners) {
      const around = [-18, -9, 0, 9, 18].flatMap((du, _, all) =>
        all.map((dv) => coverShade(u + du, v + dv))
      );
      const isFound = corners.some((corner) => corner.id === id);
      if (around.every((shade) => shade === undefined)) {
        assert.ok(isFound, `trial ${trial}, corner ${id}`);
      }
    }
  }
});

Deno.test("a board larger than the picture gives the corners that are in it", async () => {
  const board = {
    ...BOARD,
    columns: 16,
    rows: 12,
    squareMm: 20,
    markerMm: 15,
    dictionary: "DICT_5X5_100",
  };
  const pose = boardPose([20, 0, 170], [15, 20, 130], board);
  const { corners } =
    detect(render(WEBCAM, [{ pattern: await boardPattern(board), pose }]), board).view;
  assert.ok(corners.length > 0.85 * trueView(WEBCAM, pose, { board }).corners.length);
  assertNear(Math.max(...errorsPx(corners, WEBCAM, pose, board)), 0, 0.15);
});

Deno.test("both layouts, white on black and swapped sides are recognised without being told", async () => {
  for (
    const [columns, rows, legacy, inverted, swapped] of [
      [7, 4, true, false, false],
      [6, 4, true, true, true],
      [6, 4, false, false, true],
      [6, 5, false, true, false],
      [7, 5, false, false, true],
    ]
  ) {
    const board = { ...BOARD, columns, rows, legacy, inverted };
    const pose = boardPose([0, 0, 330], [20, -15, 12], board);
    const told = { ...BOARD, columns: swapped ? rows : columns, rows: swapped ? columns : rows };
    const { view } = detect(render(WEBCAM, [{ pattern: await boardPattern(board), pose }]), told);
    assert.deepEqual({ ...view.board, markerMm: 21 }, board);
    assert.equal(view.corners.length, (columns - 1) * (rows - 1));
    assertNear(Math.max(...errorsPx(view.corners, WEBCAM, pose, board)), 0, 0.1);
  }
});

Deno.test("the markers' size is measured, and another board is named", async () => {
  const picture = render(WEBCAM, [{ pattern: await boardPattern(), pose: POSE }]);
  const { view } = detect(picture, { ...BOARD, markerMm: 30 });
  assert.equal(view.corners.length, 24);
  assertNear(view.board.markerMm, 21, 0.5);
  for (const [columns, rows] of [[6, 4], [8, 6], [9, 5], [7, 3], [5, 5]]) {
    const { view, otherBoard } = detect(picture, { ...BOARD, columns, rows });
    assert.deepEqual([view, otherBoard.columns, otherBoard.rows], [null, 7, 5]);
  }
});

Deno.test("of two boards in a picture, the corners of only one are given", async () => {
  const pattern = await boardPattern(), optics = simpleOptics(900, 480, 700);
  const poses = [boardPose([-130, 0, 520], [10, 10, 0]), poseAt([130, -80, 520])];
  const { corners } = detect(render(optics, poses.map((pose) => ({ pattern, pose })))).view;
  assert.equal(corners.length, 24);
  assertNear(Math.max(...errorsPx(corners, optics, poses[0])), 0, 0.1);
});

Deno.test("a mirror image is read on request", async () => {
  const picture = render(WEBCAM, [{ pattern: await boardPattern(), pose: POSE }]);
  for (let row = 0; row < 480; row++) picture.luma.subarray(640 * row, 640 * (row + 1)).reverse();
  assert.equal(detect(picture).view, null);
  const { corners } = detect(picture, BOARD, { mirrored: true }).view;
  const restored = corners.map(({ id, pixel: [x, y] }) => ({ id, pixel: [639 - x, y] }));
  assert.equal(corners.length, 24);
  assertNear(Math.max(...errorsPx(restored, WEBCAM, POSE)), 0, 0.1);
});

Deno.test("arbitrary pixels, layouts and seeds give no corner and no trap", () => {
  const random = seededRandom(1);
  for (let trial = 0; trial < 300; trial++) {
    const [width, height] = [0, 1].map(() => random.pick([1, 2, 37, 200]));
    const layout = {
      columns: random.pick([0, 2, 7, 1e9]),
      rows: random.pick([1, 5, 5, 1e10]),
      markerShare: random.pick([0.6, 0.6, 0, 1, NaN]),
      hasMarkerTopLeft: trial % 2 === 0,
      inverted: trial % 3 === 0,
    };
    const scale = random.pick([30, 30, 9, 1e4, 1e300, 0, NaN]);
    const seeds = Array.from({ length: random.integer(0, 40) }, () => {
      const at = [random.uniform(-1, 8), random.uniform(-1, 6)];
      return [at, at.map((squares) => scale * (squares + random.normal(0, 0.02)))];
    });
    assert.deepEqual(
      findChessCorners({ width, height, luma: random.bytes(width * height) }, layout, seeds),
      [],
    );
  }
});
