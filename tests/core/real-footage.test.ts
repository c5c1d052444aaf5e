// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { measure } from "../../scripts/run/measure.ts";
import { openSource } from "../../scripts/run/open-source.ts";
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { detectMarkers, Detector } from "../../scripts/core/detector.ts";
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

sharedTest("real boards give the markers that are glinting, defocused or overexposed", async () => {
  // OpenCV finds each at this centre, and the board's other markers put that id there.
  const hard = [
    ["caliscope_inverted", "frame_30.png", 4, [256, 472]],
    ["caliscope_inverted", "frame_32.png", 2, [222, 410]],
    ["caliscope_inverted", "frame_44.png", 7, [375, 447]],
    ["caliscope_inverted", "frame_46.png", 7, [381, 439]],
    ["pycamset_cam1", "cal16.jpg", 24, [1102, 942]],
    ["pycamset_cam1", "cal17.jpg", 164, [203, 58]],
    ["pycamset_cam1", "cal19.jpg", 128, [95, 860]],
    ["pycamset_cam2", "cal20.jpg", 42, [264, 787]],
    ["pycamset_cam2", "cal21.jpg", 184, [1077, 973]],
    ["pycamset_cam2", "cal22.jpg", 83, [323, 685]],
  ];
  for (const [set, file, id, center] of hard) {
    const path = (name) => sharedPath("charuco", set, name);
    const { board } = JSON.parse(Deno.readTextFileSync(path("expected.json")));
    const found = detectMarkers(await readPicture(path(file)), board);
    assert.ok(
      found.some((one) => one.id === id && apart(one.center, center) < 4),
      `${file}: ${id}`,
    );
    assert.ok(found.every((one) => one.id < board.squares_x * board.squares_y / 2), file);
  }
});

sharedTest("a mask does not make a defocused marker one of another dictionary", async () => {
  for (const file of ["cal16.jpg", "cal20.jpg", "cal22.jpg"]) {
    const picture = await readPicture(sharedPath("charuco", "pycamset_cam2", file));
    assert.deepEqual(detectMarkers(picture, { dictionary: "5x5_1000" }), [], file);
  }
});

sharedTest("real videos give each id as often as OpenCV does, followed or afresh", async () => {
  for (const { name } of Deno.readDirSync(sharedPath("videos"))) {
    const listed = JSON.parse(Deno.readTextFileSync(sharedPath("videos", name, "expected.json")));
    for (const { file, dictionary, frames_per_id: wanted } of listed) {
      using following = new Detector({ dictionary });
      const seen = [[], []];
      for await (
        const { picture } of await openSource({ input: sharedPath("videos", name, file) })
      ) {
        seen[0].push(...following.track(picture));
        seen[1].push(...detectMarkers(picture, { dictionary }));
      }
      for (const byId of seen.map((markers) => Object.groupBy(markers, ({ id }) => id))) {
        assert.deepEqual(Object.keys(byId), Object.keys(wanted), file);
        for (const id in wanted) assert.ok(byId[id].length >= wanted[id], `${file}: id ${id}`);
      }
    }
  }
});

sharedTest(
  "the robot's tags, one of them smudged, are followed as the best peer finds them",
  async () => {
    // For each id, the most sightings by NAPA 0.4.1, AprilTag 3 or OpenCV 5.
    const peers = {
      "v40_std_incl_00.mp4": [575, 594, 569, 572, 594, 581],
      "v40_std_incl_76.mp4": [559, 578, 526, 516, 542, 565],
    };
    for (const [file, wanted] of Object.entries(peers)) {
      using detector = new Detector({
        dictionary: "apriltag_36h11",
        expectedIds: [...wanted.keys()],
      });
      const seen = [];
      for await (const { picture } of await openSource({ input: sharedPath("lab/gecko", file) })) {
        seen.push(...detector.track(picture));
      }
      const counts = Object.values(Object.groupBy(seen, ({ id }) => id)).map((all) => all.length);
      assert.equal(counts.length, wanted.length, file);
      assert.ok(counts.every((count, id) => count >= wanted[id]), `${file}: ${counts}`);
    }
  },
);

sharedTest("a filmed right angle reads 90 degrees", async () => {
  const rig = { ids: [3, 6, 8], referenceIds: [0, 1, 11, 10], referenceSizeMm: [20, 40] };
  const video = sharedPath("videos", "deepcharuco", "video_test.mp4");
  const rms = (values) => Math.hypot(...values) / Math.sqrt(values.length);
  for (const adjust of ["off", "whole"]) {
    const all = await Array.fromAsync(
      measure(video, { rig: { ...rig, markerHeightsMm: [0] }, adjust }),
    );
    const read = all.filter(({ status }) => status === "ok");
    const errors = read.map(({ angleDeg }) => angleDeg - 90);
    assert.ok(errors.length >= 300, `${errors.length} frames`);
    assert.ok(errors.every((error) => Math.abs(error) < 1));
    assert.ok(rms(errors) <= 0.2, `${adjust}: ${rms(errors)}`);
    if (adjust === "off") continue;
    const covered = read.filter(({ uncertaintyDeg }, i) =>
      Math.abs(errors[i]) < 2 * uncertaintyDeg
    );
    assert.ok(covered.length > 0.9 * read.length);
  }
});
