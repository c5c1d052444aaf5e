import { UsageError } from "../scripts/errors.ts";
import { Outputs } from "../scripts/outputs/outputs.ts";
import type { Picture } from "../scripts/core/types.ts";
import { bannerShapes } from "../scripts/angles/overlay.ts";
import { parseIds } from "../scripts/angles/rig-text.ts";
import { readOptics } from "../scripts/optics/read-optics.ts";
import type { CameraView } from "../scripts/scene/camera-view.ts";
import { Loop } from "../scripts/run/loop.ts";
import type { Step } from "../scripts/run/pipeline.ts";
import { POSE_SCREEN, troubleIn } from "../scripts/run/pose-panel.ts";
import { PoseSummary } from "../scripts/scene/pose-summary.ts";
import { POSE_COLUMNS, poseRows } from "../scripts/scene/pose-table.ts";
import { readAreas } from "../scripts/scene/read-areas.ts";
import { readCameraOptions } from "../scripts/scene/read-camera.ts";
import { SceneCamera, type SceneCameraOptions } from "../scripts/scene/scene-camera.ts";
import { sceneShapes } from "../scripts/scene/scene-overlay.ts";
import { POSE_ESTIMATORS, type ScenePoseOptions } from "../scripts/scene/scene-pose.ts";
import { defineCommand, runCommand } from "./support/command.ts";
import { flag, type FlagValues } from "./support/flags.ts";
import { DETECTOR_FLAGS } from "./support/measure-flags.ts";
import { Links, SEND_FLAGS } from "./support/links.ts";
import { MarkedOutput } from "./support/marked-output.ts";
import {
  announce,
  droppedLines,
  isAttended,
  LOOP_FLAGS,
  loopOptionsFrom,
  runLoop,
} from "./support/run-loop.ts";
import { openFlaggedSource, printCameras, SOURCE_FLAGS } from "./support/source-flags.ts";
import { tableOutput } from "./support/table-output.ts";

const FLAGS = {
  ...SOURCE_FLAGS,
  scene: flag.text("FILE", "The markers' places as OBJ or JSON, or an ArGaze camera configuration"),
  optics: flag.text("FILE", "The camera's calibration, unless the configuration has it"),
  areas: flag.text("FILE", "Areas of interest to draw, as OBJ or JSON; it may be the scene's OBJ"),
  csv: flag.text("FILE|-", "Write the poses to a file, or to standard output"),
  output: flag.text(
    "PATH",
    "Draw the overlay on a copy: a .png or .jpg for one photo, an .mp4 for a video, or a folder",
    { short: "o" },
  ),
  video: flag.text("FILE.mp4", "Write a video with the overlay, whatever the source"),
  ...SEND_FLAGS,
  ...LOOP_FLAGS,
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

/** Refuses what it can before a camera is started, and gives what opens the outputs afterwards. */
function planOutputs(flags: PoseFlags, inputs: (string | undefined)[]) {
  const { csv, output, video } = flags;
  if (output === "-" || /\.csv$/i.test(output ?? "")) {
    throw new UsageError(`-o takes pictures or a video. Did you mean --csv ${output}?`);
  }
  if (video !== undefined && !/\.mp4$/i.test(video)) {
    throw new UsageError(`--video writes MP4. End the name ${video} in .mp4.`);
  }
  const outputs = new Outputs({ inputs, onNotice: announce });
  const [copy, film] = [output, video].map((path) => path && new MarkedOutput(outputs, path));
  const openTable = csv && tableOutput(outputs, csv, POSE_COLUMNS);

  return (loop: Loop<CameraView>): void => {
    if (copy) loop.addSink(copy.sink(loop.source, overlayOf));
    if (film) loop.addSink(film.sink(loop.source, overlayOf, false));
    if (!openTable) return;
    const table = openTable(POSE_COLUMNS, { live: isAttended(loop, flags) });
    loop.addSink({
      onFrame: ({ file }, view) => poseRows(view, file).forEach((row) => table.write(row)),
      close: () => table.close(),
    });
  };
}

function overlayOf(view: CameraView, picture: Picture) {
  const trouble = troubleIn(view);
  return [...sceneShapes(view), ...trouble ? bannerShapes(trouble, picture) : []];
}

function poseStep(options: SceneCameraOptions): Step<CameraView> {
  const camera = new SceneCamera(options);
  return {
    read: (frame) => camera.watch(frame),
    act: (action) => action === "new-search" && camera.reset(),
    close: () => camera.close(),
  };
}

async function findPoses(flags: PoseFlags): Promise<number> {
  if (flags.scene === undefined) throw new UsageError("Name the markers' places: --scene FILE.");
  const { files, ...options } = await readCameraOptions(flags.scene, {
    ...poseOptionsFrom(flags),
    optics: flags.optics === undefined ? undefined : await readOptics(flags.optics),
    areas: flags.areas ? await readAreas(flags.areas, { onNotice: announce }) : undefined,
    inverted: flags.inverted,
    onNotice: announce,
  });
  const addOutputs = planOutputs(flags, [
    flags.input,
    flags.optics,
    flags.areas,
    flags.timestamps,
    ...files,
  ]);
  const isCopied = (flags.output ?? flags.video) !== undefined;
  await using links = await Links.open(flags);
  await using source = await openFlaggedSource(flags, !flags.headless || isCopied);
  const makeStep = (onNotice?: typeof announce) => poseStep({ ...options, onNotice });
  await using loop = new Loop(source, makeStep, loopOptionsFrom(flags));
  links.sendFrom(loop, POSE_COLUMNS, (view, { file }) => poseRows(view, file));
  const summary = new PoseSummary(options.scenes, flags.inverted);
  loop.addSink({ onFrame: ({ picture }, view) => summary.add(view, picture) }, {
    needsEveryFrame: false,
  });
  addOutputs(loop);
  const keepsNothing = flags.headless && !isCopied && (flags.csv ?? flags.send[0]) === undefined;
  return await runLoop(loop, flags, {
    label: "Finding poses",
    screen: () => POSE_SCREEN,
    summary: async () => [
      ...await summary.lines(),
      ...droppedLines(loop),
      ...links.summary(),
      ...keepsNothing ? ["To keep the poses, add --csv FILE."] : [],
    ],
  });
}

if (import.meta.main) await runCommand(command);
