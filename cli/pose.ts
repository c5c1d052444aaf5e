import { UsageError } from "../scripts/errors.ts";
import { Outputs } from "../scripts/outputs/outputs.ts";
import type { Picture } from "../scripts/core/types.ts";
import { bannerShapes } from "../scripts/angles/overlay.ts";
import { parseIds } from "../scripts/settings/rig-text.ts";
import type { CameraView } from "../scripts/scene/camera-view.ts";
import { Loop } from "../scripts/run/loop.ts";
import type { Step } from "../scripts/run/pipeline.ts";
import { POSE_SCREEN, troubleIn } from "../scripts/run/pose-panel.ts";
import { PoseSummary } from "../scripts/scene/pose-summary.ts";
import { POSE_COLUMNS, poseRows } from "../scripts/scene/pose-table.ts";
import { readAreas } from "../scripts/scene/read-areas.ts";
import { readCameraOptions } from "../scripts/scene/read-camera.ts";
import { SceneCamera } from "../scripts/scene/scene-camera.ts";
import { sceneShapes } from "../scripts/scene/scene-overlay.ts";
import { POSE_ESTIMATORS, type ScenePoseOptions } from "../scripts/scene/scene-pose.ts";
import { defineCommand, runCommand } from "./support/command.ts";
import { flag, type FlagValues } from "./support/flags.ts";
import { DETECTOR_FLAGS, opticsFrom } from "./support/measure-flags.ts";
import { MarkedOutput } from "./support/marked-output.ts";
import { openRowOutputs, ROW_FLAGS } from "./support/row-outputs.ts";
import { announce, runLoop } from "./support/run-loop.ts";
import { openFlaggedSource, printCameras, SOURCE_FLAGS } from "./support/source-flags.ts";
import { notice } from "./support/terminal.ts";

const FLAGS = {
  ...SOURCE_FLAGS,
  scene: flag.text("FILE", "The markers' places as OBJ or JSON, or an ArGaze camera configuration"),
  optics: flag.text("FILE", "The camera's calibration, unless the configuration has it"),
  areas: flag.text("FILE", "Areas of interest to draw, as OBJ or JSON; it may be the scene's OBJ"),
  output: flag.text(
    "PATH",
    "Draw the overlay on a copy: a .png or .jpg for one photo, an .mp4 for a video, or a folder",
    { short: "o" },
  ),
  ...ROW_FLAGS,
  inverted: DETECTOR_FLAGS.inverted,
  estimator: flag.choice(POSE_ESTIMATORS, "How the pose is found", { default: "corners" }),
  placeTolerance: flag.length("How far a marker may be from its place (default: 5% of its side)"),
  angleTolerance: flag.number(
    "DEGREES",
    "For single and average: how far two markers may disagree in rotation (default: 5)",
    { min: 0 },
  ),
  distanceTolerance: flag.length(
    "For single, average and axis: how far in distance (default: 2cm)",
  ),
  axisIds: flag.custom(
    "O,H,V",
    "For axis: the origin, horizontal and vertical markers (default: the widest three in view)",
    parseIds,
  ),
};

type PoseFlags = FlagValues<typeof FLAGS>;

export const command = defineCommand({
  name: "pose",
  summary: "Find the camera's pose from markers at known places, and draw 3D areas in the picture.",
  usage: "(-c CAMERA | -i PATH) --scene FILE --optics FILE [flags]",
  flags: FLAGS,
  notes: "A row's translation and quaternion take scene coordinates, in cm, to the camera's " +
    "frame: x right, y down, z forward. Keys: Backspace quits and Enter searches afresh; in a " +
    "file, Space pauses and the arrows step.",
  examples: [
    ["-c 0 --scene desk.obj --areas desk.obj --optics webcam.json", "Watch the overlay live"],
    ["-i clip.mp4 --scene desk.obj --optics phone.json --headless --csv poses.csv", "Every pose"],
    ["-i clip.mp4 --scene camera.json --headless --video overlay.mp4", "From ArGaze's files"],
  ],
  run: (flags) => flags.listCameras ? printCameras() : findPoses(flags),
});

function poseOptionsFrom(flags: PoseFlags): ScenePoseOptions {
  const { estimator, placeTolerance, angleTolerance, distanceTolerance, axisIds } = flags;
  if (axisIds && estimator !== "axis") throw new UsageError("--axis-ids needs --estimator axis.");
  if (estimator === "corners" && (angleTolerance ?? distanceTolerance) !== undefined) {
    throw new UsageError(
      "--angle-tolerance and --distance-tolerance serve the estimators single, average and axis. " +
        "For corners, use --place-tolerance.",
    );
  }
  return {
    estimator,
    placeToleranceCm: placeTolerance && placeTolerance / 10,
    angleToleranceDeg: angleTolerance,
    distanceToleranceCm: distanceTolerance && distanceTolerance / 10,
    axisIds: axisIds as ScenePoseOptions["axisIds"],
  };
}

function overlay(view: CameraView, picture: Picture) {
  const trouble = troubleIn(view);
  return [...sceneShapes(view), ...trouble ? bannerShapes(trouble, picture) : []];
}

async function findPoses(flags: PoseFlags): Promise<number> {
  if (flags.scene === undefined) throw new UsageError("Name the markers' places: --scene FILE.");
  const { files, ...options } = await readCameraOptions(flags.scene, {
    ...poseOptionsFrom(flags),
    optics: await opticsFrom(flags.optics),
    areas: flags.areas ? await readAreas(flags.areas, { onNotice: announce }) : undefined,
    inverted: flags.inverted,
    onNotice: announce,
  });
  if (flags.output === "-" || /\.csv$/i.test(flags.output ?? "")) {
    throw new UsageError(`-o takes pictures or a video. Did you mean --csv ${flags.output}?`);
  }
  const inputs = [flags.input, flags.optics, flags.areas, flags.timestamps, ...files];
  const outputs = new Outputs({ inputs, onNotice: announce });
  const copy = flags.output && new MarkedOutput(outputs, flags.output);
  await using rows = await openRowOutputs(flags, outputs, POSE_COLUMNS);
  await using source = await openFlaggedSource(flags, !flags.headless || !!(copy || flags.video));
  function makeStep(onNotice?: typeof announce): Step<CameraView & { file?: string }> {
    const camera = new SceneCamera({ ...options, onNotice });
    return {
      read: (frame) => ({ ...camera.watch(frame), file: frame.file }),
      act: (action) => action === "new-search" && camera.reset(),
      close: () => camera.close(),
    };
  }
  await using loop = new Loop(source, makeStep, { ...flags, onNotice: notice });
  await rows.addTo(loop, { columns: POSE_COLUMNS, rowsOf: poseRows, overlay });
  if (copy) loop.addSink(await copy.sink(source, overlay));
  const summary = new PoseSummary(options.scenes, flags.inverted);
  loop.addSink({ onFrame: ({ picture }, view) => summary.add(view, picture), maySkip: true });
  return await runLoop(loop, flags, {
    label: "Finding poses",
    screen: () => POSE_SCREEN,
    summary: async () => [...await summary.lines(), ...rows.summary(source)],
  });
}

if (import.meta.main) await runCommand(command);
