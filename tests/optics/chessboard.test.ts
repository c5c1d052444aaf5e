// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { encodePng } from "../../scripts/core/codec.ts";
import { calibrateCollected } from "../../scripts/optics/calibrate-source.ts";
import { ViewCollector } from "../../scripts/optics/view-collector.ts";
import { findChessboard } from "../../scripts/optics/chessboard.ts";
import { readOptics } from "../../scripts/optics/read-optics.ts";
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { rectanglePattern, render, simpleOptics } from "../support/render.ts";
import { runCommand, succeeded } from "../support/run-command.ts";
import { assertNear, distance, rms } from "./assertions.ts";
import {
  boardPose,
  CHESSBOARD,
  chessPattern,
  trueView,
  variedPoses,
  WEBCAM,
} from "./simulated-board.ts";

const FISHEYE = { ...simpleOptics(640, 480, 330, [0.03, -0.01, 0, 0]), model: "fisheye" };
const pattern = chessPattern();
const photograph = (optics, pose, options = {}) =>
  render(optics, [{ pattern, pose }], { noise: 2, samples: 21, ...options });

let photos;
const fisheyePhotos = () =>
  photos ??= variedPoses(9, FISHEYE, { board: CHESSBOARD, tiltDeg: 30, spread: 0.35 })
    .map((pose, seed) => photograph(FISHEYE, pose, { seed }));

/** Each corner's error, after checking that the grid is the true one but for a shift and a turn. */
function errorsOf(view, optics, pose) {
  const truth = trueView(optics, pose, { board: CHESSBOARD }).corners;
  const pairs = view.corners.map((found) => [
    found,
    truth.reduce((a, b) => distance(a.pixel, found.pixel) < distance(b.pixel, found.pixel) ? a : b),
  ]);
  for (const [from, trueFrom] of [pairs[0], pairs[7], pairs.at(-1)]) {
    for (const [to, trueTo] of pairs) {
      assertNear(
        distance(from.boardMm, to.boardMm),
        distance(trueFrom.boardMm, trueTo.boardMm),
        1e-9,
      );
    }
  }
  return pairs.map(([found, real]) => distance(found.pixel, real.pixel));
}

Deno.test("a plain chessboard is found whole at any turn, tilt, size and blur", () => {
  for (
    const [distanceMm, turnsDeg, blurPx] of [
      [380, [0, 0, 0], 0.6],
      [450, [20, -30, 45], 2.5],
      [450, [55, 0, 100], 0.8],
      [1000, [-15, 20, 200], 0.7],
    ]
  ) {
    const pose = boardPose([0, 0, distanceMm], turnsDeg, CHESSBOARD);
    const view = findChessboard(photograph(WEBCAM, pose, { blurPx }), CHESSBOARD);
    assert.deepEqual([view.board, view.corners.length], [CHESSBOARD, 54], `${turnsDeg}`);
    assertNear(rms(errorsOf(view, WEBCAM, pose)), 0, 0.05);
  }
});

Deno.test("a chessboard that is cut off and partly hidden gives the corners that show", () => {
  const pose = boardPose([110, 40, 330], [10, 20, 15], CHESSBOARD);
  const finger = { pattern: rectanglePattern([62, 0, 90, 90], 0.5), pose };
  const view = findChessboard(
    render(WEBCAM, [{ pattern, pose }, finger], { noise: 2 }),
    CHESSBOARD,
  );
  assert.ok(view.corners.length > 25 && view.corners.length < 48, `${view.corners.length}`);
  assertNear(Math.max(...errorsOf(view, WEBCAM, pose)), 0, 0.3);
});

Deno.test("noise, markers and tiny pictures show no chessboard", async () => {
  const random = seededRandom(1);
  const noise = [[1, 1], [11, 300], [320, 240]]
    .map(([width, height]) => ({ width, height, luma: random.bytes(width * height) }));
  for (const picture of [...noise, await readPicture(fixturePath("scene/desk.jpg"))]) {
    assert.equal(findChessboard(picture, CHESSBOARD), null);
  }
  assert.throws(() => findChessboard(noise[0], { ...CHESSBOARD, rows: 2 }), /10x2 will not do/);
});

Deno.test("a count of squares or of corners is accepted and named, and another is not", () => {
  const told = (board) => {
    const notices = [], options = { lens: "fisheye", onNotice: (text) => notices.push(text) };
    const source = { kind: "images", name: "photos" };
    using collector = new ViewCollector(source, { squareMm: 25, ...board }, options);
    fisheyePhotos().slice(2, 6).forEach((picture, index) => collector.read({ index, picture }));
    calibrateCollected(collector, options);
    return notices.join();
  };
  assert.match(told({ columns: 7, rows: 10 }), /7x10 counts the chessboard's squares/);
  assert.match(told({ columns: 9, rows: 6 }), /9x6 counts the chessboard's inner corners.*10x7/);
  assert.match(told({ columns: 12, rows: 9 }), /No more .* than 10x7 squares/);
  assert.throws(() => told({ columns: 8, rows: 6 }), /has 10x7 squares.*neither is 8x6/);
  const charuco = { columns: 7, rows: 5, markerMm: 15, dictionary: "DICT_4X4_50" };
  assert.throws(() => told(charuco), /shows a plain chessboard/);
});

Deno.test("calibrate finds a fisheye lens from a plain chessboard", async () => {
  using folder = tempFolder();
  Deno.mkdirSync(folder.join("photos"));
  fisheyePhotos().forEach((photo, i) =>
    Deno.writeFileSync(folder.join("photos", `${i}.png`), encodePng(photo))
  );
  const args = "-i photos --chessboard 10x7 --lens fisheye -o cam.yml".split(" ");
  const { stderr } = succeeded(await runCommand("calibrate", args, { cwd: folder.path }));
  assert.match(stderr, /in 9 views/);
  const { K, model } = await readOptics(folder.join("cam.yml"));
  assert.equal(model, "fisheye");
  assertNear(distance(K.flat(), FISHEYE.K.flat()), 0, 0.5);
});
