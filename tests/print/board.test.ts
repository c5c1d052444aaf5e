// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { DEFAULT_BOARD } from "../../scripts/optics/board.ts";
import { boardSheet } from "../../scripts/print/board-sheet.ts";
import { sheetToPicture } from "../../scripts/print/rasterise.ts";
import { loadOpenCv5, takePicture } from "../support/opencv.ts";
import { seededRandom } from "../support/random.ts";
import { assertTrueLength, distance, markersOn, printed } from "./paper.ts";

const cv = await loadOpenCv5();

/** OpenCV's picture of a board, at one pixel to the millimetre. */
function openCvBoard({ columns, rows, squareMm, markerMm, dictionary, legacy }) {
  const board = new cv.aruco_CharucoBoard(
    new cv.Size(columns, rows),
    squareMm,
    markerMm,
    cv.getPredefinedDictionary(cv[dictionary]),
    new cv.Mat(),
  );
  board.setLegacyPattern(legacy);
  const mat = new cv.Mat();
  board.generateImage(new cv.Size(columns * squareMm, rows * squareMm), mat, 0, 1);
  return takePicture(mat);
}

const differences = (a, b) => a.filter((value, at) => value !== b[at]).length;

Deno.test("boards equal OpenCV's pixel for pixel, in both layouts", () => {
  const random = seededRandom(5);
  for (let round = 0; round < 40; round++) {
    const [dictionary, cells] = random.pick([["DICT_4X4_50", 6], ["DICT_APRILTAG_36h11", 8]]);
    const markerMm = cells * random.integer(2, 4);
    const board = {
      columns: random.integer(2, 9),
      rows: random.integer(2, 9),
      squareMm: markerMm + 2 * random.integer(3, 8),
      markerMm,
      dictionary,
      legacy: round % 2 === 1,
    };
    const theirs = openCvBoard(board);
    const [ours, inverted] = [false, true].map((inverted) =>
      sheetToPicture(boardSheet({ ...board, inverted }, { bare: true }), { dpi: 25.4 })
    );
    assert.deepEqual([ours.width, ours.height], [theirs.width, theirs.height]);
    assert.equal(differences(ours.luma, theirs.luma), 0, JSON.stringify(board));
    assert.equal(differences(inverted.luma.map((value) => 255 - value), theirs.luma), 0);
  }
});

Deno.test("the default board's PDF fits A4 and Letter, and is true to size", async () => {
  const sheet = boardSheet(DEFAULT_BOARD);
  assert.deepEqual([sheet.widthMm, sheet.heightMm], [279.4, 210]);
  const markers = (await markersOn((await printed([sheet]))[0])).sort((a, b) => a.id - b.id);
  assert.deepEqual(markers.map(({ id }) => id), [...Array(17).keys()]);
  for (const { id, center, sidesMm } of markers) {
    const square = 2 * id + 1;
    const expectedMm = 35 * Math.hypot(square % 7 - 1, Math.floor(square / 7));
    assertTrueLength(distance(center, markers[0].center), expectedMm);
    sidesMm.forEach((sideMm) => assertTrueLength(sideMm, 21));
  }
});

Deno.test("a board gets the smallest paper that holds it", () => {
  const paperOf = (columns, rows, squareMm, options) => {
    const board = { ...DEFAULT_BOARD, columns, rows, squareMm, markerMm: squareMm / 2 };
    const { widthMm, heightMm } = boardSheet(board, options);
    return [widthMm, heightMm];
  };
  assert.deepEqual(paperOf(5, 7, 37), [210, 297]);
  assert.deepEqual(paperOf(7, 5, 50), [420, 297]);
  assert.deepEqual(paperOf(7, 5, 20, { paper: "letter" }), [215.9, 279.4]);
  assert.deepEqual(paperOf(7, 5, 200), [1420, 1034]);
  assert.throws(() => paperOf(7, 5, 50, { paper: "a4" }), /350 x 250 mm does not fit on a4/);
  assert.throws(() => paperOf(7, 5, 1000), /at most 5000 mm/);
});
