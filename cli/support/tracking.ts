/** What `track` and `replay` share: all but the choice of a source. */
import { angleColumns, angleRow } from "../../scripts/angles/angle-table.ts";
import { resolveSettings } from "../../scripts/angles/resolve-settings.ts";
import { chainsOf } from "../../scripts/angles/rig.ts";
import { rigText, SAVED_RIG } from "../../scripts/angles/rig-file.ts";
import { UsageError } from "../../scripts/errors.ts";
import { counted } from "../../scripts/formats/counted.ts";
import { VIDEO } from "../../scripts/outputs/kinds.ts";
import { Outputs } from "../../scripts/outputs/outputs.ts";
import { openSession } from "../../scripts/run/open-session.ts";
import { RunSummary } from "../../scripts/run/run-summary.ts";
import type { Session } from "../../scripts/run/session.ts";
import type { FrameSource } from "../../scripts/sources/frame.ts";
import { flag, type FlagValues } from "./flags.ts";
import { Links, SEND_FLAGS } from "./links.ts";
import { MEASURE_FLAGS, measureOptionsFrom } from "./measure-flags.ts";
import {
  announce,
  droppedLines,
  isAttended,
  LOOP_FLAGS,
  loopOptionsFrom,
  runLoop,
} from "./run-loop.ts";
import { tableOutput } from "./table-output.ts";
import { notice } from "./terminal.ts";

/** By then a camera has found its exposure, and its user wonders why there is no angle. */
const LIVE_ADVICE_AFTER_S = 3;

export const TRACKING_FLAGS = {
  csv: flag.text("FILE|-", "Write the angle table to a file, or to standard output"),
  output: flag.text("DIR", "Record frames and readings into this folder", { short: "o" }),
  paused: flag.switch("Record only once R is pressed"),
  frames: flag.choice(["png", "jpeg"], "How a recording stores its frames (default: png)"),
  video: flag.text("FILE.mp4", "Write a video with the overlay, for a talk"),
  ...SEND_FLAGS,
  ...LOOP_FLAGS,
  ...MEASURE_FLAGS,
  zero: flag.switch("Count a hinge's rotation from its first reading"),
  saveRig: flag.text("FILE", "Store the rig with what was learnt of it, for --rig"),
  ignoreStored: flag.switch("Start from the defaults, not from a recording's stored settings"),
};

export const KEYS_HELP = "Keys, in the page and in the terminal: Backspace quits, C takes the " +
  "plane, R starts and pauses recording, Enter searches afresh, N makes another spot the " +
  "vertex, and Z zeroes a hinge. " +
  "In a file, Space pauses and the arrows step; Home goes to a recording's start.";

type TrackingFlags = FlagValues<typeof TRACKING_FLAGS> & {
  timestamps?: string;
  duration?: number;
  loop?: boolean;
  sensor?: string;
  furtherInputs?: string[];
  cameraOffset?: number[];
};

/** Measures what `open` opens, which is `input` or else a camera. Gives the exit code. */
export async function runTracking(
  title: string,
  open: (color: boolean) => Promise<FrameSource>,
  input: string | undefined,
  flags: TrackingFlags,
): Promise<number> {
  const { furtherInputs = [], ignoreStored, rig, survey, optics, timestamps } = flags;
  const options = { ...await measureOptionsFrom(flags, furtherInputs), ignoreStored };
  await checkRecording(flags, input);
  const addOutputs = planOutputs(flags, [
    input,
    ...furtherInputs,
    rig,
    survey,
    ...optics,
    timestamps,
  ]);
  await using links = await Links.open(flags);
  const sensor = links.sensorPort &&
    new (await import("../../scripts/run/sensor-sink.ts")).SensorSink(links.sensorPort);
  const isSeen = !flags.headless || (flags.output ?? flags.video) !== undefined;
  const source = await open(isSeen);
  const sessionOptions = {
    ...options,
    ...loopOptionsFrom(flags),
    previews: isSeen || flags.send.length > 0,
  };
  await using session = await openSession(source, sessionOptions, "at-the-end");
  const { settings } = session;
  if (flags.zero) {
    if (chainsOf(settings).every(({ ids }) => ids.length > 2)) {
      throw new UsageError("--zero is for a hinge. For a chain, use report --zero.");
    }
    session.act("set-zero");
  }
  links.sendFrom(session, angleColumns(settings), (reading) => [angleRow(reading, settings)]);
  sensor?.join(session);
  const summary = new RunSummary(settings);
  session.addSink(summary, { needsEveryFrame: false });
  await addOutputs(session);
  if (source.kind === "camera") adviseOnce(session, summary, flags);
  return await runLoop(session, flags, {
    label: "Measuring",
    screen: () => session.screen(title),
    summary: async () => [
      ...await summary.lines(source.name, session.findings()),
      ...outputLines(session, flags),
      ...links.summary(),
      ...sensor ? [sensor.summary()] : [],
    ],
  });
}

async function checkRecording(flags: TrackingFlags, input: string | undefined) {
  const { output } = flags;
  if (output === undefined && (flags.paused || flags.frames)) {
    throw new UsageError(`--${flags.paused ? "paused" : "frames"} needs a recording: add -o DIR.`);
  }
  if (flags.sensor && input !== undefined) {
    throw new UsageError("--sensor reads a board beside a camera. Give a log to report --sensor.");
  }
  if (flags.sensor && output === undefined) notice("Add -o DIR to keep the sensor's readings.");
  if (output === undefined) return;
  if (flags.furtherInputs?.length) {
    throw new UsageError("A recording holds one camera. Keep the readings with --csv instead.");
  }
  if (output === "-" || /\.(csv|mp4)$/i.test(output)) {
    const meant = /mp4$/i.test(output) ? "--video" : "--csv";
    throw new UsageError(`-o takes the folder of a recording. Did you mean ${meant} ${output}?`);
  }
  const { checkRecordingTarget } = await import("../../scripts/recording/recording-target.ts");
  await checkRecordingTarget(output, input);
}

/** Refuses what it can before a camera is started, and gives what opens the outputs afterwards. */
function planOutputs(flags: TrackingFlags, inputs: (string | undefined)[]) {
  const { output, video, csv, saveRig } = flags;
  const outputs = new Outputs({ inputs, onNotice: announce });
  if (output !== undefined) outputs.reserve(output);
  if (video !== undefined) outputs.file(video, VIDEO);
  const rigFile = saveRig && outputs.file(saveRig, SAVED_RIG);
  const openTable = csv && tableOutput(outputs, csv, angleColumns(resolveSettings()));

  return async (session: Session): Promise<void> => {
    const { settings } = session;
    if (openTable) {
      const table = openTable(angleColumns(settings), { live: isAttended(session, flags) });
      session.addSink({
        onRow: (measurement) => table.write(angleRow(measurement, settings)),
        close: () => table.close(),
      });
    }
    if (rigFile) {
      const close = () => {
        const findings = session.findings();
        if (findings.rig) rigFile.write(rigText(settings, findings));
        else notice(`Nothing was learnt of the rig, so ${saveRig} was not written.`);
      };
      session.addSink({ close }, { needsEveryFrame: false });
    }
    if (video !== undefined) {
      const { createAnnotatedVideo } = await import("../../scripts/run/annotated-video.ts");
      session.addSink(await createAnnotatedVideo(video, outputs.options));
    }
    // Last, so that an earlier recording stays where it is if another output is refused.
    if (output === undefined) return;
    await session.recordTo(output, flags.frames);
    session.recording = !flags.paused;
    if (flags.paused && flags.headless && !Deno.stdin.isTerminal()) {
      notice("Nothing will be recorded: --paused waits for R, and there is no page or terminal.");
    }
  };
}

/** Whether the readings go anywhere but to a recording. */
function passesOn({ csv, video, send }: TrackingFlags): boolean {
  return (csv ?? video ?? send[0]) !== undefined;
}

/** The search takes long enough to drop frames, so it is made only when none is being kept. */
function adviseOnce(session: Session, summary: RunSummary, flags: TrackingFlags): void {
  let mayAdvise = !passesOn(flags);
  session.addSink({
    async onFrame({ timeS }) {
      if (!mayAdvise || timeS < LIVE_ADVICE_AFTER_S) return;
      mayAdvise = false;
      const advice = session.recording ? null : await summary.diagnosis();
      if (advice) session.notify(advice);
    },
  });
}

function outputLines(session: Session, flags: TrackingFlags): string[] {
  const { recorder } = session;
  const orJpeg = recorder && flags.frames !== "jpeg" ? ", or use --frames jpeg" : "";
  const lines = droppedLines(session, orJpeg);
  if (recorder) {
    lines.push(`Recorded ${counted(recorder.frameCount, "frame")} in ${recorder.directory}.`);
  } else if (flags.headless && !passesOn(flags)) {
    lines.push("To keep the readings, add --csv FILE.");
  }
  return lines;
}
