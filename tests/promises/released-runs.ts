// @ts-nocheck: tests carry no type annotations.
// The runs whose results each release's folder in tests/fixtures keeps. With a checkout of that
// release, `deno run -A tests/promises/released-runs.ts FOLDER CHECKOUT` writes those that are missing.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fixturePath } from "../support/paths.ts";
import { runProgram, succeeded } from "../support/run-command.ts";

export const FIRST = "release-0.1.0";
/** Written by commit 3a7a59b, and named for its format version. */
const SECOND = "release-v2";

const heldBy = (releases, runs) =>
  Object.entries(runs).map(([name, run]) => ({ name, releases, ...run }));

const track = (truth, flags) => ({ truth, args: `track ${flags} --headless --csv -`.split(" ") });
// The first inflation and release, which pass through every angle of the clip.
const actuator = (flags) => track("actuator.truth.csv", `-i actuator.mp4 --duration 2.5 ${flags}`);
const spots = (flags) => track("spots.truth.csv", `-i spots.mp4 --method dots${flags}`);
const recording = (flags, truth = null) => track(truth, `-i recording-v1${flags}`);
const clip = (name, flags) =>
  track(`clips-v2/${name}.truth.csv`, `-i clips-v2/${name}.mp4 --reference-size 300x200 ${flags}`);

const OPTICS = "--optics clips-v2/optics.json";
const GRIPPER = "--ids 1-3 --ids 4-6";
const SPATIAL = "--ids 1-3 --motion spatial --marker-size 44.8";
const RIGHT = "-i clips-v2/right.mp4";

/** Each is named as its result is. Paths are relative to tests/fixtures. */
export const ANGLE_RUNS = [
  ...heldBy([FIRST], { "actuator.csv": track("actuator.truth.csv", "-i actuator.mp4") }),
  ...heldBy([FIRST, SECOND], {
    "actuator-sized.csv": actuator("--rig rig-v1.json"),
    "actuator-flat.csv": actuator("--perspective off"),
    "actuator-unreferenced.csv": actuator("--reference-ids 20,21,22,23"),
    "spots.csv": spots(""),
    "recording.csv": recording(""),
    // Its pictures are frames 45, 48 and 51 of actuator.mp4, halved.
    "recording-unstored.csv": recording(" --ignore-stored", "recording.truth.csv"),
    "recording-optics.csv": recording(" --optics scene/optics.json --perspective auto"),
  }),
  ...heldBy([SECOND], {
    "actuator-running.csv": actuator("--adjust running"),
    "actuator-off.csv": actuator("--adjust off"),
    "spots-running.csv": spots(" --adjust running"),
    "squares.csv": clip("squares", "--method vertex-square"),
    "long.csv": clip("long", "--ids 0-4"),
    "long-manual.csv": clip("long", "--ids 0-4 --perspective manual"),
    "heights.csv": clip("uneven", "--marker-heights 0,4,0"),
    "survey.csv": clip("uneven", "--survey clips-v2/walk.mp4"),
    "saved-rig.csv": clip("uneven", `--rig ${SECOND}/surveyed-rig.json`),
    "gripper.csv": clip("gripper", `${GRIPPER} --marker-heights 0`),
    "gripper-running.csv": clip("gripper", `${GRIPPER} --adjust running`),
    "gripper-off.csv": clip("gripper", `${GRIPPER} --adjust off`),
    "hinge.csv": clip("hinge", "--ids 1,2 --zero"),
    "hinge-running.csv": clip("hinge", "--ids 1,2 --zero --adjust running"),
    "space.csv": clip("space", `${SPATIAL} ${OPTICS}`),
    "space-running.csv": clip("space", `${SPATIAL} ${OPTICS} --adjust running`),
    "pair.csv": clip("left", RIGHT),
    "pair-spatial.csv": clip(
      "left",
      `${RIGHT} ${OPTICS} ${OPTICS} --camera-offset 0.3 --motion spatial`,
    ),
    "hand.csv": track(`${SECOND}/hand.truth.csv`, `-i ${SECOND}/hand`),
  }),
];

const DESK = "-i scene/desk.jpg --scene scene/desk.json --optics scene/optics.json";
export const POSE_RUNS = ["corners", "single", "average", "axis"].map((estimator) => ({
  name: `pose-${estimator}.csv`,
  releases: [FIRST, SECOND],
  args: `pose ${DESK} --estimator ${estimator} --headless --csv -`.split(" "),
}));

export const CALIBRATION_RUNS = heldBy([FIRST, SECOND], {
  "optics.json": { args: "calibrate -i board -o -".split(" ") },
  "optics-4.json": { args: "calibrate -i board --coefficients 4 -o -".split(" ") },
});

if (import.meta.main) {
  const [release, checkout] = Deno.args, main = join(Deno.realPathSync(checkout), "cli", "main.ts");
  for (const { name, releases, args } of [...ANGLE_RUNS, ...POSE_RUNS, ...CALIBRATION_RUNS]) {
    if (!releases.includes(release) || existsSync(fixturePath(release, name))) continue;
    const { stdout } = succeeded(
      await runProgram(Deno.execPath(), ["run", "-A", main, ...args], { cwd: fixturePath() }),
    );
    Deno.writeTextFileSync(fixturePath(release, name), stdout);
  }
}
