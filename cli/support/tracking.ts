/** What `track` and `replay` share: all but the choice of a source. */
import { frames, RunSummary } from "../../scripts/run/run-summary.ts";
import { Session } from "../../scripts/run/session.ts";
import { settingsFor } from "../../scripts/run/settings-for.ts";
import type { FrameSource, SourceOptions } from "../../scripts/sources/frame.ts";
import { UsageError } from "../../scripts/errors.ts";
import { VIDEO } from "../../scripts/outputs/kinds.ts";
import { Outputs } from "../../scripts/outputs/outputs.ts";
import { angleColumns, angleRow } from "../../scripts/angles/angle-table.ts";
import { resolveSettings } from "../../scripts/angles/resolve-settings.ts";
import { flag, type FlagValues } from "./flags.ts";
import { INTERRUPTED, onInterrupt } from "./interruption.ts";
import { MEASURE_FLAGS, measureOptionsFrom } from "./measure-flags.ts";
import { Progress } from "./progress.ts";
import { type TableOpener, tableOutput } from "./table-output.ts";
import { notice, showStatus } from "./terminal.ts";

/** By then a camera has found its exposure, and its user wonders why there is no angle. */
const LIVE_ADVICE_AFTER_S = 3;

export const TRACKING_FLAGS = {
  csv: flag.text("FILE|-", "Write the angle table to a file, or to standard output"),
  output: flag.text("DIR", "Record frames and readings into this folder", { short: "o" }),
  paused: flag.switch("Record only once R is pressed"),
  frames: flag.choice(["png", "jpeg"], "How a recording stores its frames (default: png)"),
  video: flag.text("FILE.mp4", "Write a video with the overlay, for a talk"),
  headless: flag.switch("Serve no viewer, and read files as fast as possible"),
  port: flag.number("N", "The viewer's port (default: any free one)", {
    integer: true,
    min: 0,
    max: 65535,
  }),
  delay: flag.number("SECONDS", "Wait this long between frames", { short: "d", min: 0 }),
  ...MEASURE_FLAGS,
  ignoreStored: flag.switch("Start from the defaults, not from a recording's stored settings"),
};

export const KEYS_HELP = "Keys, in the page and in the terminal: Backspace quits, C takes the " +
  "plane, R starts and pauses recording, Enter searches afresh, and N makes another spot the " +
  "vertex. In a file, Space pauses and the arrows step; Home goes to a recording's start.";

type TrackingFlags = FlagValues<typeof TRACKING_FLAGS> & { duration?: number; loop?: boolean };

/** Measures what `open` opens, which is `input` or else a camera. Gives the exit code. */
export async function runTracking(
  title: string,
  open: (options: SourceOptions) => Promise<FrameSource>,
  input: string | undefined,
  flags: TrackingFlags,
): Promise<number> {
  const inputs = [input, flags.rig, flags.optics].filter((path) => path !== undefined);
  const options = { ...await measureOptionsFrom(flags), ignoreStored: flags.ignoreStored };
  const outputs = new Outputs({ inputs, onNotice: notice });
  await checkRecording(flags, input);
  if (flags.output !== undefined) outputs.reserve(flags.output);
  if (flags.video !== undefined) outputs.file(flags.video, VIDEO);
  const columns = angleColumns(resolveSettings());
  const openTable = flags.csv === undefined ? undefined : tableOutput(outputs, flags.csv, columns);

  let session: Session | undefined = undefined;
  const onNotice = (message: string) => (session?.notify ?? notice)(message);
  const color = !flags.headless || flags.output !== undefined || flags.video !== undefined;
  await using source = await open({ color, onNotice });
  const settings = settingsFor(source, options);
  const { delay: delayS, duration: durationS, loop } = flags;
  session = new Session(source, settings, { delayS, durationS, loop, onNotice: notice });

  let interrupted = false;
  using _signals = onInterrupt(() => {
    interrupted = true;
    session.stop();
  });
  const summary = new RunSummary(settings);
  session.addSink(summary, { needsEveryFrame: false });
  let farewell: string | undefined;
  try {
    await using parts = new AsyncDisposableStack();
    parts.defer(() => session.close(farewell));
    try {
      await addOutputs(session, flags, outputs, openTable, parts);
      await watch(session, summary, title, flags);
    } catch (error) {
      farewell = (error as Error).message;
      throw error;
    }
  } finally {
    if (summary.frameCount > 0) await report(session, summary, flags);
  }
  // Ctrl-C is one way to end a camera or a loop, but leaves a file's table short.
  return interrupted && source.kind !== "camera" && !loop ? INTERRUPTED : 0;
}

/** Refuses what it can before a camera is started or any file is touched. */
async function checkRecording(flags: TrackingFlags, input: string | undefined) {
  const { output } = flags;
  if (output === undefined && (flags.paused || flags.frames)) {
    throw new UsageError(`--${flags.paused ? "paused" : "frames"} needs a recording: add -o DIR.`);
  }
  if (output === undefined) return;
  if (output === "-" || /\.(csv|mp4)$/i.test(output)) {
    const meant = /mp4$/i.test(output) ? "--video" : "--csv";
    throw new UsageError(`-o takes the folder of a recording. Did you mean ${meant} ${output}?`);
  }
  const { checkRecordingTarget } = await import("../../scripts/recording/recording-target.ts");
  await checkRecordingTarget(output, input);
}

/** The recording comes first, since the other outputs may lie in its folder. */
async function addOutputs(
  session: Session,
  flags: TrackingFlags,
  outputs: Outputs,
  openTable: TableOpener | undefined,
  parts: AsyncDisposableStack,
): Promise<void> {
  if (flags.output !== undefined) {
    await session.recordTo(flags.output, flags.frames);
    session.recording = !flags.paused;
    if (flags.paused && flags.headless && !Deno.stdin.isTerminal()) {
      notice("Nothing will be recorded: --paused waits for R, and there is no page or terminal.");
    }
  }
  if (flags.video !== undefined) {
    const { createAnnotatedVideo } = await import("../../scripts/run/annotated-video.ts");
    session.addSink(parts.use(await createAnnotatedVideo(flags.video, outputs.options)));
  }
  if (openTable) {
    const live = isAttended(session, flags);
    const columns = angleColumns(session.settings);
    const table = parts.use(openTable(columns, { live }));
    session.addSink({
      take: ({ measurement, settings }) => table.write(angleRow(measurement, settings)),
    });
  }
}

/** Whether frames come at a person's pace, as opposed to a file being read at full speed. */
function isAttended({ source }: Session, flags: TrackingFlags): boolean {
  return source.kind === "camera" || !flags.headless || flags.paused || !!flags.delay ||
    !!flags.loop;
}

/** Runs the session to its end, with the viewer or else with progress. */
async function watch(session: Session, summary: RunSummary, title: string, flags: TrackingFlags) {
  const attended = isAttended(session, flags);
  if (!flags.headless || (attended && (Deno.stdin.isTerminal() || Deno.stderr.isTerminal()))) {
    const page = !flags.headless;
    await session.openViewer({ title, page, port: flags.port, onStatus: showStatus });
  }
  using progress = attended ? undefined : new Progress("Measuring", session.source.frameCount);
  let mayAdvise = session.source.kind === "camera";
  for (let measured; (measured = await session.next());) {
    progress?.update(summary.frameCount);
    if (!mayAdvise || measured.frame.timeS < LIVE_ADVICE_AFTER_S) continue;
    mayAdvise = false;
    // The search takes long enough to drop frames, so only when none is being kept.
    const keepsFrames = session.recording || flags.csv !== undefined || flags.video !== undefined;
    const advice = keepsFrames ? null : await summary.diagnosis();
    if (advice) session.notify(advice);
  }
}

async function report({ source, recorder }: Session, summary: RunSummary, flags: TrackingFlags) {
  const lines = await summary.lines(source.name);
  if (source.kind === "camera") {
    const orJpeg = recorder && flags.frames !== "jpeg" ? ", or use --frames jpeg" : "";
    const remedy = flags.delay ? "" : ` To keep up, lower --size or --fps${orJpeg}.`;
    const count = source.droppedFrames;
    lines.push(count ? `Dropped ${frames(count)}.${remedy}` : "No frame was dropped.");
  }
  if (recorder) lines.push(`Recorded ${frames(recorder.frameCount)} in ${recorder.directory}.`);
  if (flags.headless && !recorder && flags.csv === undefined && flags.video === undefined) {
    lines.push("To keep the readings, add --csv FILE.");
  }
  notice(lines.join("\n"));
}
