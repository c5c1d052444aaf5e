// @ts-nocheck: tests carry no type annotations.
// The runs whose results tests/fixtures/release-0.1.0 keeps. With a checkout of that release,
// `deno run -A tests/promises/released-runs.ts CHECKOUT` writes those that are missing.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fixturePath } from "../support/paths.ts";
import { runProgram, succeeded } from "../support/run-command.ts";

export const releasedPath = (name) => fixturePath("release-0.1.0", name);

const track = (truth, flags) => ({ truth, args: `track ${flags} --headless --csv -`.split(" ") });
// The first inflation and release, which pass through every angle of the clip.
const actuator = (flags) => track("actuator.truth.csv", `-i actuator.mp4 --duration 2.5 ${flags}`);
const recording = (flags, truth = null) => track(truth, `-i recording-v1${flags}`);

/** By the name of the result. Paths are relative to tests/fixtures. */
export const ANGLE_RUNS = {
  "actuator.csv": track("actuator.truth.csv", "-i actuator.mp4"),
  "actuator-sized.csv": actuator("--rig rig-v1.json"),
  "actuator-flat.csv": actuator("--perspective off"),
  "actuator-unreferenced.csv": actuator("--reference-ids 20,21,22,23"),
  "spots.csv": track("spots.truth.csv", "-i spots.mp4 --method dots"),
  "recording.csv": recording(""),
  // Its pictures are frames 45, 48 and 51 of actuator.mp4, halved.
  "recording-unstored.csv": recording(" --ignore-stored", "recording.truth.csv"),
  "recording-optics.csv": recording(" --optics scene/optics.json --perspective auto"),
};

const DESK = "-i scene/desk.jpg --scene scene/desk.json --optics scene/optics.json";
export const POSE_RUNS = Object.fromEntries(
  ["corners", "single", "average", "axis"].map((estimator) => [
    `pose-${estimator}.csv`,
    { args: `pose ${DESK} --estimator ${estimator} --headless --csv -`.split(" ") },
  ]),
);

export const CALIBRATION_RUNS = {
  "optics.json": { args: "calibrate -i board -o -".split(" ") },
  "optics-4.json": { args: "calibrate -i board --coefficients 4 -o -".split(" ") },
};

if (import.meta.main) {
  for (const [name, run] of Object.entries({ ...ANGLE_RUNS, ...POSE_RUNS, ...CALIBRATION_RUNS })) {
    if (existsSync(releasedPath(name))) continue;
    const args = [
      "run",
      "-A",
      join(Deno.realPathSync(Deno.args[0]), "cli", "main.ts"),
      ...run.args,
    ];
    const { stdout } = succeeded(await runProgram(Deno.execPath(), args, { cwd: fixturePath() }));
    Deno.writeTextFileSync(releasedPath(name), stdout);
  }
}
