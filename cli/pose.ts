import type { Frame, FrameSource } from "../scripts/sources/frame.ts";
import { UsageError } from "../scripts/errors.ts";
import { Outputs } from "../scripts/outputs/outputs.ts";
import { bannerShapes } from "../scripts/angles/overlay.ts";
import { parseIds } from "../scripts/angles/rig-text.ts";
import { readOptics } from "../scripts/optics/read-optics.ts";
import type { CameraView } from "../scripts/scene/camera-view.ts";
import { troubleIn } from "../scripts/scene/pose-panel.ts";
import { PoseSummary } from "../scripts/scene/pose-summary.ts";
import { POSE_COLUMNS, poseRows } from "../scripts/scene/pose-table.ts";
import { readAreas } from "../scripts/scene/read-areas.ts";
import { readCameraOptions } from "../scripts/scene/read-camera.ts";
import { SceneCamera } from "../scripts/scene/scene-camera.ts";
import { sceneShapes } from "../scripts/scene/scene-overlay.ts";
import { POSE_ESTIMATORS, type ScenePoseOptions } from "../scripts/scene/scene-pose.ts";
import { defineCommand, runCommand } from "./support/command.ts";
import { flag, type FlagValues } from "./support/flags.ts";
import { INTERRUPTED, onInterrupt } from "./support/interruption.ts";
import { DETECTOR_FLAGS } from "./support/measure-flags.ts";
import { MarkedOutput } from "./support/marked-output.ts";
import type { PoseViewer } from "./support/pose-viewer.ts";
import { Progress } from "./support/progress.ts";
import { openFlaggedSource, printCameras, SOURCE_FLAGS } from "./support/source-flags.ts";
import { tableOutput } from "./support/table-output.ts";
import { notice } from "./support/terminal.ts";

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
  headless: flag.switch("Serve no viewer, and read files as fast as possible"),
  port: flag.number("N", "The viewer's port (default: any free one)", {
    integer: true,
    min: 0,
    max: 65535,
  }),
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
type Sink = (frame: Frame, view: CameraView) => void | Promise<void>;

export const command = defineCommand({
  name: "pose",
  summary: "Find the camera's pose from markers at known places, and draw 3D areas in the picture.",
  usage: "(-c CAMERA | -i PATH) --scene FILE --optics FILE [flags]",
  flags: FLAGS,
  notes: "A row's translation and quaternion take scene coordinates, in cm, to the camera's " +
    "frame: x right, y down, z forward. Keys: Backspace quits and Enter searches afresh; in a " +
    "file, Space pauses and the right arrow steps.",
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

/** Refuses what it can before a camera is started or any file is touched. */
function planOutputs({ csv, output, video }: PoseFlags, inputs: string[]) {
  if (output === "-" || /\.csv$/i.test(output ?? "")) {
    throw new UsageError(`-o takes pictures or a video. Did you mean --csv ${output}?`);
  }
  if (video !== undefined && !/\.mp4$/i.test(video)) {
    throw new UsageError(`--video writes MP4. End the name ${video} in .mp4.`);
  }
  const outputs = new Outputs({ inputs, onNotice: notice });
  const [copy, film] = [output, video].map((path) => path && new MarkedOutput(outputs, path));
  return { copy, film, openTable: csv && tableOutput(outputs, csv, POSE_COLUMNS) };
}

function openOutputs(
  flags: PoseFlags,
  source: FrameSource,
  { copy, film, openTable }: ReturnType<typeof planOutputs>,
  parts: AsyncDisposableStack,
): Sink[] {
  const sinks: Sink[] = [];
  const copies = [[copy, source.kind === "images"], [film, false]] as const;
  for (const [copy, isPhoto] of copies) {
    if (!copy) continue;
    parts.defer(() => copy.finishSource());
    sinks.push(async (frame, view) => {
      if (!frame.picture) return;
      const trouble = troubleIn(view);
      const shapes = [...sceneShapes(view), ...trouble ? bannerShapes(trouble, frame.picture) : []];
      await copy.write(frame.file ?? source.name, frame, shapes, isPhoto);
    });
  }
  if (openTable) {
    const live = source.kind === "camera" || !flags.headless;
    const table = parts.use(openTable(POSE_COLUMNS, { live }));
    sinks.push(({ file }, view) => poseRows(view, file).forEach((row) => table.write(row)));
  }
  return sinks;
}

async function readCamera(flags: PoseFlags, onNotice: (message: string) => void) {
  if (flags.scene === undefined) throw new UsageError("Name the markers' places: --scene FILE.");
  const { files, ...options } = await readCameraOptions(flags.scene, {
    ...poseOptionsFrom(flags),
    optics: flags.optics === undefined ? undefined : await readOptics(flags.optics),
    areas: flags.areas === undefined ? undefined : await readAreas(flags.areas, { onNotice }),
    inverted: flags.inverted,
    onNotice,
  });
  const named = [flags.input, flags.optics, flags.areas].filter((path) => path !== undefined);
  return { camera: new SceneCamera(options), inputs: [...named, ...files] };
}

async function findPoses(flags: PoseFlags): Promise<number> {
  let viewer: PoseViewer | undefined;
  const onNotice = (message: string) => viewer ? viewer.notify(message) : notice(message);
  const { camera, inputs } = await readCamera(flags, onNotice);
  const planned = planOutputs(flags, inputs);
  const color = !flags.headless || (flags.output ?? flags.video) !== undefined;
  const source = await openFlaggedSource(flags, { color, onNotice });

  let stoppedBy: "key" | "signal" | undefined;
  const stop = (cause: typeof stoppedBy) => {
    stoppedBy = cause;
    viewer?.stop();
    source.close();
  };
  using _signals = onInterrupt(() => stop("signal"));
  const summary = new PoseSummary(camera.scenes, flags.inverted);
  let farewell: string | undefined;
  try {
    await using parts = new AsyncDisposableStack();
    parts.use(camera);
    parts.defer(() => source.close());
    const sinks = openOutputs(flags, source, planned, parts);
    if (flags.headless) {
      const progress = parts.use(new Progress("Finding poses", source.frameCount));
      sinks.push(() => progress.update(summary.frameCount));
    } else {
      const { PoseViewer } = await import("./support/pose-viewer.ts");
      const handlers = { onQuit: () => stop("key"), onNewSearch: () => camera.reset() };
      const shown = viewer = new PoseViewer(source, handlers);
      await shown.open({ port: flags.port });
      sinks.push((frame, view) => shown.show(frame, view));
    }
    for await (const frame of source) {
      const view = camera.watch(frame);
      summary.add(view, frame.picture);
      for (const sink of sinks) await sink(frame, view);
      if (stoppedBy) break;
    }
  } catch (error) {
    farewell = (error as Error).message;
    throw error;
  } finally {
    await viewer?.close(farewell);
    if (summary.frameCount > 0) await report(summary, source, flags);
  }
  // Ctrl-C is one way to end a camera, but leaves a file's table short.
  return stoppedBy === "signal" && source.kind !== "camera" ? INTERRUPTED : 0;
}

async function report(summary: PoseSummary, source: FrameSource, flags: PoseFlags): Promise<void> {
  const lines = await summary.lines();
  if (source.droppedFrames > 0) {
    lines.push(`Frames dropped: ${source.droppedFrames}. To keep up, lower --size or --fps.`);
  }
  if (flags.headless && (flags.csv ?? flags.output ?? flags.video) === undefined) {
    lines.push("To keep the poses, add --csv FILE.");
  }
  notice(lines.join("\n"));
}

if (import.meta.main) await runCommand(command);
