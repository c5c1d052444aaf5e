// @ts-nocheck: tests carry no type annotations.
// Real things that bend, each against a reference from outside: for the robot, AprilTag 3's corners in
// the plane of the chessboard that it walks on.
import assert from "node:assert/strict";
import { rms } from "../optics/assertions.ts";
import { parseRows } from "../cli/running.ts";
import { runCommand, succeeded } from "../support/run-command.ts";
import { sharedPath, sharedTest } from "../support/shared-data.ts";

/** The reference's own error. */
const REFERENCE_DEG = 0.1;

/** Left of the chessboard's inner corners, the reference's lens is extrapolated, and 2° off. */
const BOARD_LEFT_PX = 137;

const OF_ROBOT = [
  "gecko",
  "gecko-live",
  "gecko-small",
  "gecko-steep",
  "gecko-hind",
  "gecko-limbs",
  "gecko-clicked",
];

for (const name of [...OF_ROBOT, "disc", "wheel", "arm", "tube", "fish", "worm"]) {
  const [folder] = name.split("-");
  sharedTest(`${name}: the readings are true, and few are missing`, async () => {
    const cases = JSON.parse(Deno.readTextFileSync(sharedPath("lab", folder, "expected.json")));
    const { file, flags, column, reference, ...wanted } = cases.find((one) => one.name === name);
    const args = ["-i", sharedPath("lab", folder, file), ...flags, "--headless", "--csv", "-"];
    const rows = parseRows(succeeded(await runCommand("track", args)).stdout);
    const read = rows.filter((row) => row[column] !== null);
    const isOffBoard = (row) =>
      name === "gecko-hind" && Math.min(row.x1_px, row.x2_px, row.x3_px) < BOARD_LEFT_PX;
    const known = read.filter((row) => reference[row.frame] !== null && !isOffBoard(row));
    const [errors] = [1, -1].map((sense) => {
      const all = known.map((row) => sense * row[column] - reference[row.frame]);
      const zeroDeg = wanted.zeroed ? all.reduce((a, b) => a + b) / all.length : 0;
      return all.map((error) => error - zeroDeg);
    }).sort((a, b) => rms(a) - rms(b));
    assert.ok(read.length >= wanted.found * rows.length, `${read.length} readings`);
    assert.ok(rms(errors) <= wanted.rms, `${rms(errors)}° RMS`);
    assert.ok(errors.every((error) => Math.abs(error) <= 6 * wanted.rms));
    const covered = known.filter(({ uncertainty_deg }, i) =>
      Math.abs(errors[i]) <= 2 * Math.hypot(uncertainty_deg, REFERENCE_DEG)
    );
    assert.ok(!wanted.honest || covered.length >= 0.9 * known.length, `${covered.length} covered`);
  });
}

sharedTest(
  "at the picture's edge, the robot's hind feet read the same from any start",
  async () => {
    // By a lens of two coefficients, fitted to the chessboard's corners as OpenCV finds them.
    const TRUE_DEG = { 50: 55.44, 100: 55.69, 250: 52.34 };
    for (const startS of ["0", "0.25", "1"]) {
      const clip = sharedPath("lab/gecko/v40_std_incl_00.mp4");
      const rig = ["--dictionary", "DICT_APRILTAG_36h11", "--ids", "3,4,5"];
      const args = ["-i", clip, ...rig, "--start", startS, "--headless", "--csv", "-"];
      const rows = parseRows(succeeded(await runCommand("track", args)).stdout);
      for (const [frame, trueDeg] of Object.entries(TRUE_DEG)) {
        const { bend_deg } = rows.find((row) => row.frame === Number(frame));
        assert.ok(Math.abs(Math.abs(bend_deg) - trueDeg) < 0.3, `${bend_deg}° in frame ${frame}`);
      }
    }
  },
);

sharedTest(
  "the robot's bare limbs are followed over its chessboard, each to its own foot",
  async () => {
    const run = async (...flags) => {
      const args = [
        "-i",
        sharedPath("lab/gecko/v40_std_incl_00.mp4"),
        ...flags,
        "--headless",
        "--csv",
        "-",
      ];
      return parseRows(succeeded(await runCommand("track", args)).stdout);
    };
    const tags = await run(
      "--dictionary",
      "DICT_APRILTAG_36h11",
      "--ids",
      "0,1,2",
      "--adjust",
      "off",
    );
    const limbs = await run(
      "--outline",
      "206,232 228,203 249,187",
      "--outline",
      "187,258 170,285 176,308",
    );
    for (const [chain, foot] of [["", 1], ["chain2_", 3]]) {
      const read = limbs.filter((row) =>
        row[`${chain}status`] === "ok" && tags[row.frame].status === "ok"
      );
      assert.ok(read.length > 0.95 * limbs.length, `${read.length} readings`);
      for (const row of read) {
        const [dx, dy] = [..."xy"].map((axis) =>
          row[`${chain}${axis}3_px`] - tags[row.frame][`${axis}${foot}_px`]
        );
        // A tip was clicked 12 px from the middle of its tag.
        assert.ok(
          Math.abs(Math.hypot(dx, dy) - 12) < 9,
          `${Math.hypot(dx, dy)} px in frame ${row.frame}`,
        );
      }
    }
  },
);
