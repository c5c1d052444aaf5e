// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { join } from "node:path";
import { sheetsToPdf } from "../../scripts/print/pdf.ts";
import { referenceSheet } from "../../scripts/print/reference-sheet.ts";
import { starterSheets } from "../../scripts/print/starter-sheets.ts";
import { ROOT } from "../support/paths.ts";
import { runProgram } from "../support/run-command.ts";
import {
  assertTrueLength,
  distance,
  inkAlong,
  lumaAt,
  markersOn,
  printed,
  PX_PER_MM,
} from "./paper.ts";

const sheets = starterSheets();
const pages = {};
for (const [name, [first]] of Object.entries(sheets)) [pages[name]] = await printed([first]);

/** The middles of the lines that a walk crosses. */
const ticksAlong = (...walk) => inkAlong(...walk).map(([from, to]) => (from + to) / 2);

function assertRuler(ticks) {
  assert.equal(ticks.length, 101);
  ticks.forEach((tick, mm) => assertTrueLength(tick - ticks[0], mm));
}

Deno.test("every page fits both A4 and Letter, clear of a printer's 6 mm border", () => {
  for (const [name, { width, height, luma }] of Object.entries(pages)) {
    // Poppler rounds a page's size up.
    assert.ok(width <= 210 * PX_PER_MM + 1 && height <= 279.4 * PX_PER_MM + 1, name);
    const inBorder = (x, y) => Math.min(x, y, width - x, height - y) < 6 * PX_PER_MM;
    assert.ok(luma.every((value, at) => value === 255 || !inBorder(at % width, at / width)), name);
  }
});

Deno.test("every page's ruler is true, as is the reference sheet's upright one", () => {
  for (const page of Object.values(pages)) assertRuler(ticksAlong(page, [5, 268.7], [120, 268.7]));
  assertRuler(ticksAlong(pages["reference-sheet"], [190.3, 80], [190.3, 200]));
});

Deno.test("the actuator's markers come in sets of 8, 9, 8 at true sizes", async () => {
  const rows = Map.groupBy(
    await markersOn(pages["actuator-markers"]),
    ({ sidesMm }) => Math.round(sidesMm[0]),
  );
  assert.deepEqual([...rows.keys()].sort((a, b) => a - b), [6, 8, 12, 15, 20, 30]);
  for (const [sizeMm, markers] of rows) {
    const ids = markers.sort((a, b) => a.center[0] - b.center[0]).map(({ id }) => id);
    assert.match(ids.join(""), /^(898)+$/);
    for (const { sidesMm, center: [x, y] } of markers) {
      sidesMm.forEach((sideMm) => assertTrueLength(sideMm, sizeMm));
      const cutMm = sizeMm / 2 + sizeMm / 6;
      assert.equal(lumaAt(pages["actuator-markers"], [x + cutMm - 0.3, y]), 255, "the margin");
      const cut = [-0.05, 0.05].map((off) => [x + cutMm + off, y]);
      assert.ok(cut.some((at) => lumaAt(pages["actuator-markers"], at) < 220), "the cut line");
    }
  }
});

Deno.test("the reference sheet is a square of four 42s, of the size that it states", async () => {
  const input = await sheetsToPdf(sheets["reference-sheet"]);
  const { stdout } = await runProgram("pdftotext", ["-", "-"], { input });
  const statedMm = Number(/--reference-size (\d+)\n/.exec(stdout)[1]);
  const markers = await markersOn(pages["reference-sheet"]);
  assert.deepEqual(markers.map(({ id }) => id), [42, 42, 42, 42]);
  for (const { center } of markers) {
    const lengths = markers.map((other) => distance(center, other.center)).sort((a, b) => a - b);
    [0, 1, 1, Math.SQRT2].forEach((sides, at) => assertTrueLength(lengths[at], sides * statedMm));
  }
});

Deno.test("another reference has its width from the first id to the second", async () => {
  const options = { referenceIds: [3, 1, 4, 2], referenceSizeMm: [90, 50], dictionary: "5x5_50" };
  const sheet = referenceSheet(options);
  const markers = await markersOn((await printed([sheet]))[0], "DICT_5X5_50");
  const centers = options.referenceIds.map((id) => markers.find((m) => m.id === id).center);
  [50, 90, 50, 90].forEach((mm, at) =>
    assertTrueLength(distance(centers[at], centers.at(at - 1)), mm)
  );
  assert.match(sheet.title, /-size 90x50 --reference-ids 3,1,4,2 --dictionary DICT_5X5_50$/);
});

Deno.test("the test sheet has a box at every 15 degrees that fits a cut 12 mm marker", async () => {
  const page = pages["angle-test-sheet"];
  const markers = await markersOn(page);
  assert.deepEqual(markers.map(({ id }) => id).sort(), [42, 42, 42, 42, 8, 9]);
  const [vertex, tip] = [9, 8].map((id) => markers.find((marker) => marker.id === id).center);
  const [armMm, zero] = [distance(vertex, tip), Math.atan2(tip[1] - vertex[1], tip[0] - vertex[0])];
  for (let angleDeg = 15; angleDeg <= 180; angleDeg += 15) {
    const [cos, sin] = [Math.cos, Math.sin].map((of) => of(zero - angleDeg * Math.PI / 180));
    const at = (
      out,
      side,
    ) => [vertex[0] + out * cos - side * sin, vertex[1] + out * sin + side * cos];
    for (const [out, side] of [[1, 0], [-1, 0], [0, 1], [0, -1]]) {
      const darkest = (...fromCentreMm) =>
        Math.min(...fromCentreMm.map((mm) => lumaAt(page, at(armMm + mm * out, mm * side))));
      assert.ok(darkest(7.9, 8, 8.1) < 225, `${angleDeg} degrees`);
      assert.equal(darkest(7.7, 8.3), 255, `${angleDeg} degrees`);
    }
  }
});

Deno.test("the spots are white in a black ring, round and square, at true sizes", () => {
  const spots = sheets.spots[0].figures.filter(({ kind }) => kind === "area");
  const seen = new Set();
  for (const { outlines: [outline] } of spots) {
    const [x, y] = [0, 1].map((i) => outline.reduce((sum, p) => sum + p[i], 0) / outline.length);
    const reachMm = Math.max(...outline.map((point) => point[0] - x)) + 1;
    const [left, right, ...more] = inkAlong(pages.spots, [x - reachMm, y], [x + reachMm, y]);
    assert.deepEqual(more, []);
    const sizeMm = Math.round(right[1] - left[0]);
    const isSquare = lumaAt(pages.spots, [x + 0.45 * sizeMm, y + 0.45 * sizeMm]) < 128;
    seen.add(`${sizeMm} ${isSquare ? "square" : "round"}`);
  }
  assert.equal([...seen].join(), "8 round,12 round,18 round,8 square,12 square,18 square");
});

Deno.test("the ready-made copies in markers/ are what print-markers writes", async () => {
  for (const [name, printout] of Object.entries(sheets)) {
    const kept = await Deno.readFile(join(ROOT, "markers", `${name}.pdf`));
    assert.ok(`${kept}` === `${await sheetsToPdf(printout)}`, 'Run "deno task print-markers".');
  }
});
