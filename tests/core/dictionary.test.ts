// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { UsageError } from "../../scripts/errors.ts";
import { DICTIONARY_NAMES, getDictionary, markerCells } from "../../scripts/core/dictionary.ts";
import { loadOpenCv5, openCvDetect, openCvMarker, takePicture } from "../support/opencv.ts";

const cv = await loadOpenCv5();

Deno.test("the dictionaries are those of OpenCV 5", () => {
  const theirs = Object.keys(cv).filter((key) => key.startsWith("DICT_"));
  assert.deepEqual(DICTIONARY_NAMES.toSorted(), theirs.toSorted());
});

for (const name of DICTIONARY_NAMES) {
  Deno.test(`${name}: every id is the picture that OpenCV draws`, () => {
    const ours = getDictionary(name);
    const theirs = cv.getPredefinedDictionary(cv[name]);
    assert.equal(ours.codes.length, theirs.bytesList.rows);
    for (let id = 0; id < ours.codes.length; id++) {
      const mat = new cv.Mat();
      theirs.generateImageMarker(id, theirs.markerSize + 2, mat, 1);
      const cells = Array.from(takePicture(mat).luma, (luma) => luma / 255);
      assert.equal(markerCells(ours, id).flat().join(""), cells.join(""), `id ${id}`);
    }
  });
}

Deno.test("the least distances are those that the dictionaries' authors state", () => {
  for (const name of DICTIONARY_NAMES.filter((name) => /h\d+$/.test(name))) {
    assert.equal(getDictionary(name).minDistance, Number(name.split("h").at(-1)), name);
  }
  // From the comments on OpenCV's list of dictionaries.
  const stated = { "4X4_50": 4, "4X4_1000": 2, "5X5_100": 7, "6X6_250": 11, "7X7_1000": 14 };
  for (const [name, distance] of Object.entries(stated)) {
    assert.equal(getDictionary(name).minDistance, distance, name);
  }
});

Deno.test("OpenCV finds a marker drawn from our cells, upright", async () => {
  const cells = markerCells(getDictionary("5x5_50"), 7);
  const luma = new Uint8Array(110 * 110).map((_, at) =>
    255 * (cells[Math.floor(at / 1100) - 2]?.[Math.floor(at % 110 / 10) - 2] ?? 1)
  );
  const [marker, ...others] = await openCvDetect({ width: 110, height: 110, luma }, "DICT_5X5_50");
  assert.deepEqual([marker.id, others], [7, []]);
  assert.ok(Math.hypot(marker.corners[0][0] - 19.5, marker.corners[0][1] - 19.5) < 0.3);
  assert.equal((await openCvMarker("DICT_5X5_50", 7, 70)).width, 70);
});

Deno.test("names are taken in any case, with or without DICT_", () => {
  for (const name of ["DICT_APRILTAG_36H11", "apriltag_36h11", " dict_AprilTag_36h11 "]) {
    assert.equal(getDictionary(name).name, "DICT_APRILTAG_36h11");
  }
});

Deno.test("a wrong name or id is refused with the remedy", () => {
  assert.throws(() => getDictionary("36h11"), /Did you mean DICT_APRILTAG_36h11\?/);
  assert.throws(() => getDictionary(""), /Use one of DICT_4X4_50, /);
  assert.throws(() => getDictionary(undefined), UsageError);
  for (const id of [50, -1, 1.5, NaN]) {
    assert.throws(() => markerCells(getDictionary("4x4_50"), id), /from 0 to 49/);
  }
});
