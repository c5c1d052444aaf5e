/** What `track` and `replay` share: all but the choice of a source. */
import { angleColumns, tableRow } from "../../scripts/angles/angle-table.ts";
import { videoShapes } from "../../scripts/angles/overlay.ts";
import { rigText, SAVED_RIG } from "../../scripts/settings/save-rig.ts";
import { DEFAULT_SETTINGS, type Settings } from "../../scripts/settings/settings.ts";
import { traitsOf } from "../../scripts/settings/targets.ts";
import { UsageError } from "../../scripts/errors.ts";
import { counted } from "../../scripts/formats/counted.ts";
import type { OutputFile } from "../../scripts/outputs/output-file.ts";
import { Outputs } from "../../scripts/outputs/outputs.ts";
import { RunSummary } from "../../scripts/run/run-summary.ts";
import { type Opener, openSession, type Session } from "../../scripts/run/session.ts";
import { SAME_TIME_S } from "../../scripts/sources/part.ts";
import type { FlaggedCamera } from "./camera-flags.ts";
import { pointingHint } from "./command.ts";
import { flag, type FlagValues } from "./flags.ts";
import { MEASURE_FLAGS, measureOptionsFrom, opticsFrom } from "./measure-flags.ts";
import { openRowOutputs, ROW_FLAGS } from "./row-outputs.ts";
import { announce, isAttended, runLoop } from "./run-loop.ts";
import { notice } from "./terminal.ts";

export const TRACKING_FLAGS = {
  output: flag.text("DIR", "Record frames and readings into this folder", { short: "o" }),
  paused: flag.switch("Record only once R is pressed"),
  frames: flag.choice(["png", "jpeg"], "How a recording stores its frames (default: png)"),
  ...ROW_FLAGS,
  ...MEASURE_FLAGS,
  zero: flag.switch("Count a hinge's rotation from its first reading"),
  saveRig: flag.text("FILE", "Store the rig with what was learnt of it, for --rig"),
  saveSettings: flag.text("FILE", "Store all that this run was told, for --settings"),
};

export const KEYS_HELP = "Keys, in the page and in the terminal: Backspace quits, C takes the " +
  "plane, R starts and pauses recording, Enter searches afresh, N makes another spot the " +
  "vertex, and Z zeroes a hinge. " +
  "In a file, Space pauses and the arrows step; Home goes to a recording's start.";

type TrackingFlags = FlagValues<typeof TRACKING_FLAGS> & FlaggedCamera & {
  chapters?: string[];
  sensor?: string;
  durationS?: number;
  holdsLastFrame?: boolean;
};

/** Measures what `open` opens, which is the flags' input or else a camera. Gives the exit code. */
export async function runTracking(
  title: string,
  open: Opener,
  flags: TrackingFlags,
  further: FlaggedCamera[] = [],
): Promise<number> {
  const furtherCameras = await Promise.all(further.map(async (camera) => (
    { ...camera, input: camera.input!, optics: await opticsFrom(camera.optics) }
  )));
  const options = {
    ...await measureOptionsFrom(flags),
    ...further.length > 0 && { furtherCameras },
    zeroHinges: flags.zero || undefined,
  };
  await checkRecording(flags, 1 + further.length);
  const ofCameras = [flags, ...further].flatMap((one) => [one.input, one.optics, one.timestamps]);
  const inputs = [...ofCameras, ...flags.chapters ?? [], flags.rig, flags.survey];
  if (flags.settings !== flags.saveSettings) inputs.push(flags.settings);
  const outputs = new Outputs({ inputs, onNotice: announce });
  if (flags.output) outputs.reserve(flags.output);
  const rigFile = flags.saveRig && outputs.file(flags.saveRig, SAVED_RIG);
  const saveSettings = flags.saveSettings &&
    (await import("../../scripts/settings/settings-file.ts"))
      .settingsOutput(outputs, flags.saveSettings);
  await using rows = await openRowOutputs(flags, outputs, angleColumns(DEFAULT_SETTINGS));
  const sensor = rows.sensorPort &&
    new (await import("../../scripts/run/sensor-sink.ts")).SensorSink(rows.sensorPort);
  const isSeen = !flags.headless || (flags.output ?? flags.video) !== undefined;
  const previews = isSeen || flags.send.length > 0;
  const sessionOptions = { ...options, previews, color: isSeen, onNotice: notice };
  await using session = await openSession(flags.input, sessionOptions, "at-the-end", open);
  const { source, settings } = session;
  if (flags.zero && !settings.chains.some(({ target }) => traitsOf(target).isHinge)) {
    throw new UsageError("--zero is for a hinge. For a chain, use report --zero.");
  }
  if (saveSettings) saveSettings(withDuration(settings, flags.durationS));
  await rows.addTo(session, {
    columns: angleColumns(settings),
    rowsOf: (measurement) => [tableRow(measurement, settings)],
    overlay: videoShapes,
  });
  sensor?.join(session);
  const summary = new RunSummary(settings);
  session.addSink(summary);
  if (rigFile) saveRigAtEnd(session, rigFile);
  // Last, so that an earlier recording stays where it is if another output is refused.
  if (flags.output) await startRecording(session, flags.output, flags);
  if (isAttended(session, flags)) await session.advise();
  const { recorder } = session;
  const orJpeg = recorder && flags.frames !== "jpeg" ? ", or use --frames jpeg" : "";
  return await runLoop(session, flags, {
    label: "Measuring",
    screen: () => session.screen(title),
    summary: async () => [
      ...await summary.lines(source.name, session.findings()),
      ...summary.isEmpty ? [pointingHint(flags.input)] : [],
      ...rows.summary(source, orJpeg),
      ...recorder
        ? [`Recorded ${counted(recorder.writtenCount, "frame")} in ${recorder.directory}.`]
        : [],
      ...sensor ? [sensor.summary()] : [],
    ],
  });
}

async function checkRecording(flags: TrackingFlags, cameraCount: number) {
  const { input, output } = flags;
  if (output === undefined && (flags.paused || flags.frames)) {
    throw new UsageError(`--${flags.paused ? "paused" : "frames"} needs a recording: add -o DIR.`);
  }
  if (flags.sensor && input !== undefined) {
    throw new UsageError("--sensor reads a board beside a camera. Give a log to report --sensor.");
  }
  if (flags.sensor && output === undefined) notice("Add -o DIR to keep the sensor's readings.");
  if (output === undefined) return;
  if (cameraCount > 1) {
    throw new UsageError("A recording holds one camera. Keep the readings with --csv instead.");
  }
  if (output === "-" || /\.(csv|mp4)$/i.test(output)) {
    const meant = /mp4$/i.test(output) ? "--video" : "--csv";
    throw new UsageError(`-o takes the folder of a recording. Did you mean ${meant} ${output}?`);
  }
  const { checkRecordingTarget } = await import("../../scripts/recording/recording-target.ts");
  await checkRecordingTarget(output, input);
}

/** A duration leaves out the frame at its very end, which an end would take. */
function withDuration(settings: Settings, durationS?: number): Settings {
  const { startS = 0, endS = Infinity } = settings;
  if (durationS === undefined) return settings;
  return { ...settings, endS: Math.min(endS, startS + durationS - 1.2 * SAME_TIME_S) };
}

function saveRigAtEnd(session: Session, file: OutputFile): void {
  const close = () => {
    const findings = session.findings();
    if (findings.rig) file.write(rigText(session.settings, findings));
    else notice(`Nothing was learnt of the rig, so ${file.path} was not written.`);
  };
  session.addSink({ close, maySkip: true });
}

async function startRecording(session: Session, folder: string, flags: TrackingFlags) {
  await session.recordTo(folder, flags.frames);
  session.recording = !flags.paused;
  if (flags.paused && flags.headless && !Deno.stdin.isTerminal()) {
    notice("Nothing will be recorded: --paused waits for R, and there is no page or terminal.");
  }
}
