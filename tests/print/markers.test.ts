// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { UsageError } from "../../scripts/errors.ts";
import { markerPages, markerSheet } from "../../scripts/print/marker-sheets.ts";
import { sheetToPicture } from "../../scripts/print/rasterise.ts";
import { saveSheets } from "../../scripts/print/save-sheets.ts";
import { decodePicture } from "../../scripts/core/codec.ts";
import { DICTIONARY_NAMES, getDictionary } from "../../scripts/core/dictionary.ts";
import { withPage } from "../support/browser.ts";
import { openCvMarker } from "../support/opencv.ts";
import { tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { assertTrueLength, markersOn, printed } from "./paper.ts";

function assertMarkers(markers, ids, sizeMm) {
  assert.deepEqual(markers.map(({ id }) => id).sort((a, b) => a - b), ids);
  for (const { sidesMm } of markers) sidesMm.forEach((mm) => assertTrueLength(mm, sizeMm));
}

Deno.test("markers of every dictionary equal OpenCV's pixel for pixel", async () => {
  const random = seededRandom(1);
  for (const dictionary of DICTIONARY_NAMES) {
    const { bits, codes } = getDictionary(dictionary);
    for (const id of random.shuffled(codes.keys()).slice(0, 30)) {
      const sizeMm = 2 * (bits + 2);
      const sheet = markerSheet(id, { dictionary, sizeMm, marginCells: 0 });
      assert.deepEqual(
        sheetToPicture(sheet, { dpi: 25.4 }),
        await openCvMarker(dictionary, id, sizeMm),
        sheet.title,
      );
    }
  }
});

Deno.test("a whole dictionary is packed on pages, each id once and true to size", async () => {
  const ids = [...Array(30).keys()];
  const pages = await printed(markerPages(ids, { dictionary: "apriltag_16h5", sizeMm: 33.3 }));
  assert.equal(pages.length, 2);
  const found = await Promise.all(pages.map((page) => markersOn(page, "DICT_APRILTAG_16h5")));
  assertMarkers(found.flat(), ids, 33.3);
});

Deno.test("white-on-black markers are the negative of the usual ones", async () => {
  const [page] = await printed(markerPages([3, 4], { sizeMm: 30, inverted: true }));
  assertMarkers(await markersOn({ ...page, luma: page.luma.map((v) => 255 - v) }), [3, 4], 30);
});

Deno.test("whatever the size, nothing leaves the page and no marker is lost", () => {
  const random = seededRandom(2);
  for (let round = 0; round < 60; round++) {
    const ids = Array.from({ length: random.integer(1, 40) }, () => random.integer(0, 49));
    const options = { sizeMm: 2 ** random.uniform(1, 10.5), marginCells: random.integer(0, 2) };
    let count = 0;
    for (const { figures, widthMm, heightMm } of markerPages(ids, options)) {
      const points = figures.flatMap(({ outlines }) => outlines?.flat() ?? []);
      const isClear = ([x, y]) => Math.min(x, widthMm - x, y - 6, heightMm - y - 6) > 9.99;
      assert.ok(points.every(isClear), JSON.stringify(options));
      count += figures.filter(({ kind }) => kind === "area").length;
    }
    assert.equal(count, ids.length);
  }
});

Deno.test("an SVG and a PNG of a page are true to size", async () => {
  using folder = tempFolder();
  const sheets = markerPages([1, 2, 3], { sizeMm: 25 });
  const [png] = await saveSheets(sheets, folder.join("page.png"), { dpi: 254 });
  assertMarkers(await markersOn(decodePicture(await Deno.readFile(png))), [1, 2, 3], 25);

  const [svg] = await saveSheets(sheets, folder.join("page.svg"));
  // A browser has 96 pixels to the inch before it is scaled.
  const viewport = { width: 800, height: 300, deviceScaleFactor: 254 / 96 };
  const shot = await withPage(pathToFileURL(svg).href, (page) => page.screenshot(), viewport);
  assertMarkers(await markersOn(decodePicture(shot)), [1, 2, 3], 25);
});

Deno.test("what cannot be printed is refused", () => {
  const refusals = [
    [() => markerSheet(50), /no marker 50/],
    [() => markerSheet(0, { sizeMm: NaN }), /size is NaN mm/],
    [() => markerSheet(0, { sizeMm: 4900 }), /at most 5000 mm/],
    [() => markerSheet(0, { marginCells: -1 }), /0 or more cells/],
    [() => markerPages([]), /1 to 10000 markers/],
    [() => markerPages([0], { paper: "b5" }), /no paper "b5"/],
    [() => sheetToPicture(markerSheet(0, { sizeMm: 3 }), { dpi: 50 }), /at least 51 dpi/],
    [() => sheetToPicture(markerSheet(0), { dpi: NaN }), /at least 5 dpi/],
    [() => sheetToPicture(markerSheet(0, { sizeMm: 3000 })), /megapixels. Use at most \d+ dpi/],
  ];
  for (const [attempt, message] of refusals) {
    assert.throws(attempt, (error) => error instanceof UsageError && message.test(error.message));
  }
});
