// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { calibrateCamera } from "../../scripts/optics/calibrate-camera.ts";
import { nextView } from "../../scripts/optics/next-view.ts";
import { ViewPicker } from "../../scripts/optics/view-picker.ts";
import { seededRandom } from "../support/random.ts";
import { BOARD, boardPose, trueView, variedPoses, WEBCAM } from "./simulated-board.ts";

/** Offers each `[pose, blurPx]` as a frame, `stepS` apart, named by its number. */
function pickerAfter(frames, stepS = 10) {
  const picker = new ViewPicker(), random = seededRandom(1);
  frames.forEach(([pose, blurPx = 1], index) => {
    const view = trueView(WEBCAM, pose, { noisePx: 0.05, random });
    picker.offer({ ...view, board: BOARD, blurPx, name: `${index}` }, index * stepS);
  });
  return picker;
}

const adviceAfter = (poses) =>
  nextView(pickerAfter(poses.map((pose) => [pose])).picked, 640, 480).advice;
const names = ({ picked }) => picked.map(({ view }) => Number(view.name));

Deno.test("of a board that stays put, only the sharpest frame is taken", () => {
  const pose = boardPose([0, 0, 400], [20, 10, 0]);
  assert.deepEqual(names(pickerAfter([3, 2, 0.8, 1.5, 4].map((blurPx) => [pose, blurPx]))), [2]);
});

Deno.test("of equally sharp frames, the one in which the board is still is taken", () => {
  const frames = [0, 6, 12, 18, 18, 24].map((
    x,
  ) => [boardPose([x, 0, 400], [20, 10, 0]), x ? 1 : 3]);
  assert.deepEqual(names(pickerAfter(frames, 1 / 30)), [4]);
});

Deno.test("a long video gives forty sharp views that calibrate without a warning", () => {
  const picker = pickerAfter(variedPoses(500, WEBCAM).map((pose, i) => [pose, i % 2 ? 5 : 1]));
  assert.equal(picker.picked.length, 40);
  assert.ok(names(picker).every((index) => index % 2 === 0));
  assert.deepEqual(calibrateCamera(picker.picked.map(({ view }) => view)).warnings, []);
});

Deno.test("the advice asks for the empty region, then for the missing tilt, then for nothing", () => {
  assert.match(adviceAfter([]), /Hold the board/);
  const flat = [-130, 0, 130].flatMap((x) => [-110, 0, 110].map((y) => boardPose([x, y, 400])));
  assert.match(adviceAfter(flat.slice(0, 6)), /Move the board to the .*right/);
  // A positive turn about y brings the board's right side nearer, and one about x its top.
  const tilts = { left: [0, -35, 0], right: [0, 35, 0], top: [35, 0, 0], bottom: [-35, 0, 0] };
  for (const missing of Object.keys(tilts)) {
    const others = Object.entries(tilts).filter(([side]) => side !== missing).map(([, turns]) =>
      boardPose([0, 0, 400], turns)
    );
    assert.match(
      adviceAfter([...flat, ...others]),
      new RegExp(`nearer at the picture's ${missing}`),
    );
  }
  assert.equal(adviceAfter(variedPoses(40, WEBCAM)), null);
});
