// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { measure } from "../../scripts/run/measure.ts";
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { detectMarkers } from "../../scripts/core/detector.ts";
import { getDictionary } from "../../scripts/core/dictionary.ts";
import { apart } from "../support/marker-views.ts";
import { sharedPath, sharedTest } from "../support/shared-data.ts";

async function* photos() {
  for (const { name } of Deno.readDirSync(sharedPath("photos"))) {
    for (
      const photo of JSON.parse(Deno.readTextFileSync(sharedPath("photos", name, "expected.json")))
    ) {
      yield { ...photo, picture: await readPicture(sharedPath("photos", name, photo.file)) };
    }
  }
}

sharedTest("real photos give every listed marker, and no id of another cell count", async () => {
  let listed = 0;
  for await (const { file, dictionary, markers, picture } of photos()) {
    const found = detectMarkers(picture, { dictionary });
    for (const { id, corners } of markers) {
      const tolerance = Math.max(3, 0.1 * apart(corners[0], corners[1]));
      const off = (one) =>
        corners.reduce((sum, corner, i) => sum + apart(corner, one.corners[i]), 0) / 4;
      assert.ok(found.some((one) => one.id === id && off(one) <= tolerance), `${file}: id ${id}`);
      listed++;
    }
    for (
      const other of [
        "4x4_1000",
        "5x5_1000",
        "6x6_1000",
        "7x7_1000",
        "apriltag_16h5",
        "aruco_original",
      ]
    ) {
      if (getDictionary(other).bits === getDictionary(dictionary).bits) continue;
      assert.deepEqual(detectMarkers(picture, { dictionary: other }), [], `${file} as ${other}`);
    }
  }
  assert.ok(listed > 100);
});

sharedTest("a filmed right angle reads 90 degrees", async () => {
  const rig = { ids: [3, 6, 8], referenceIds: [0, 1, 11, 10], referenceSizeMm: [20, 40] };
  const all = await Array.fromAsync(
    measure(sharedPath("videos", "deepcharuco", "video_test.mp4"), { rig }),
  );
  const errors = all.filter(({ status }) => status === "ok").map(({ angleDeg }) => angleDeg - 90);
  assert.ok(errors.length >= 300, `${errors.length} frames`);
  assert.ok(Math.hypot(...errors) / Math.sqrt(errors.length) < 0.25);
  assert.ok(errors.every((error) => Math.abs(error) < 1));
});
