// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { sharedTest } from "../support/shared-data.ts";
import {
  boardPoses,
  duckietownTurns,
  errorsInSigmas,
  filmedMarkerErrors,
  renderedErrors,
  shareWithinTwoSigmas,
} from "./accuracy.ts";
import { FLAT, SOLID } from "./stage.ts";

for (const [name, layout] of Object.entries({ flat: FLAT, "non-flat": SOLID })) {
  Deno.test(`rendered 1080p views of a ${name} scene are within 0.1° and 0.1%`, async () => {
    for (const { corners, ...others } of await renderedErrors(layout, 3, 1)) {
      assert.ok(corners.deg < 0.1 && corners.share < 0.001, JSON.stringify(corners));
      assert.ok(Object.values(others).every((error) => error.deg < 2), JSON.stringify(others));
    }
  });
}

sharedTest("real photos give their published rotations as well as OpenCV does", async () => {
  const turns = await duckietownTurns();
  const shared = turns.filter(({ openCv }) => openCv !== undefined);
  const rms = (key) =>
    Math.hypot(...shared.map((t) => t[key] - t.published)) / shared.length ** 0.5;
  assert.ok(turns.length === 6 && shared.length >= 5);
  assert.ok(turns.every(({ ours, published }) => Math.abs(ours - published) < 4), "all six");
  assert.ok(rms("ours") <= rms("openCv"), `${rms("ours")}° against ${rms("openCv")}°`);
});

sharedTest("on a real board no marker is blamed, and none by itself is flipped", async () => {
  const photos = await boardPoses("caliscope_inverted", 10);
  assert.deepEqual(photos.flatMap(({ whole }) => whole.movedIds), []);
  const errors = photos.flatMap(({ alone }) => alone.map(({ deg }) => deg));
  assert.ok(errors.length > 40 && Math.max(...errors) < 6, `${errors}`);
});

sharedTest("on a misprinted real board, a lone marker errs by about its sigma", async () => {
  const alone = (await boardPoses("pycamset_cam1", 8)).flatMap((photo) => photo.alone);
  assert.ok(alone.length > 30 && errorsInSigmas(alone) < 1.2, `${errorsInSigmas(alone)} sigma`);
  assert.ok(shareWithinTwoSigmas(alone) > 0.9, `${shareWithinTwoSigmas(alone)}`);
  assert.deepEqual(alone.filter(({ deg, sigmaDeg }) => deg > 4 * sigmaDeg), []);
});

sharedTest("through a real video, a lone marker never flips and keeps to its sigma", async () => {
  const errors = await filmedMarkerErrors(), share = shareWithinTwoSigmas(errors);
  assert.ok(errors.length > 500 && share > 0.9, `${share} of ${errors.length}`);
  assert.deepEqual(errors.filter(({ deg }) => deg > 15), []);
});
