// From a path to its analysis, whatever the path holds.
import { dirname } from "node:path";
import { type AnalysisOptions, analyzeAngles } from "../analysis/analyze.ts";
import type { AngleSeries } from "../analysis/angle-series.ts";
import { partOfSeries } from "../analysis/part-of-series.ts";
import { readAngleSeries } from "../analysis/read-angle-series.ts";
import { readSensorLog, type SensorLogOptions } from "../analysis/read-sensor-log.ts";
import { GoniotagError, UsageError } from "../errors.ts";
import {
  fromMeasureSettings,
  type MeasureOptions,
  type MeasureSettings,
  toMeasureSettings,
} from "../settings/released.ts";
import type { Settings } from "../settings/settings.ts";
import { readStoredSettings } from "../recording/manifest.ts";
import type { TimingOptions } from "../sources/clock.ts";
import { eachChain } from "./chains.ts";
import { keyRows } from "./key-rows.ts";
import { asksForSettings, inputKind } from "./input-kind.ts";
import { readForeignSeries } from "./read-foreign-series.ts";
import { readStoredSensor } from "./stored-sensor.ts";
import { type FailedTrial, type Trial, withName } from "./trial.ts";
import type { TrialFindings } from "./trial-findings.ts";

/** How to get from an input to its results. */
export interface TrialOptions
  extends MeasureOptions, TimingOptions, Omit<AnalysisOptions, "sensor"> {
  /** The path of a sensor log. By default a recording's own, if it has one. */
  sensor?: string;
  /** How to read that log. */
  sensorOptions?: Omit<SensorLogOptions, "onNotice">;
  /** For a table from another program: its columns, and the angle's unit. */
  columns?: { angleColumn?: string; timeColumn?: string; angleUnit?: "deg" | "rad" };
  /** Hears each warning. The analysis keeps them too. */
  onNotice?: (message: string) => void;
  /** Hears how many frames have been measured, and of how many if that is known. */
  onFrame?: (done: number, total?: number) => void;
}

/** Footage that has been measured already, as by a batch. */
interface MeasuredInput {
  series?: AngleSeries;
  table?: string;
  settings?: MeasureSettings;
  findings?: TrialFindings;
  error?: string;
  notices?: string[];
}

/** The trial, or why the input cannot give one. Wrong options are still thrown. */
export async function loadTrial(
  path: string,
  options: TrialOptions,
  { keyFrame, measured = {} }: { keyFrame: boolean; measured?: MeasuredInput },
): Promise<Trial | FailedTrial> {
  if (measured.error) return { name: path, error: withName(path, measured.error) };
  const notices = [...measured.notices ?? []], onNotice = (text: string) => void notices.push(text);
  try {
    // The log comes first: a fault in it should not cost the time of measuring a video.
    const guesses: string[] = [];
    const how = { ...options.sensorOptions, onNotice: (text: string) => void guesses.push(text) };
    const given = options.sensor === undefined
      ? undefined
      : await readSensorLog(options.sensor, how);
    const { series, settings, findings } = await readingsOf(
      path,
      { ...options, onNotice },
      measured,
    );
    const sensor = given ?? await readStoredSensor(path, series, how);
    const analysis = analyzeAngles(partOfSeries(series, options, path), { ...options, sensor });
    const trial: Trial = {
      name: path,
      analysis,
      settings: settings && toMeasureSettings(settings),
      findings,
    };
    if (settings && keyFrame) await addKeyFrame(trial, series, settings, onNotice);
    analysis.notices.unshift(...notices, ...guesses);
    for (const text of analysis.notices) options.onNotice?.(text);
    return trial;
  } catch (error) {
    if (!(error instanceof GoniotagError) || error instanceof UsageError) throw error;
    // The last remark on the footage is the likely cause, if there is one.
    return { name: path, error: [withName(path, error.message), ...notices.slice(-1)].join(" ") };
  }
}

async function readingsOf(
  path: string,
  options: TrialOptions,
  measured: MeasuredInput,
): Promise<{ series: AngleSeries; settings?: Settings; findings?: TrialFindings }> {
  const series = measured.table ? await readAngleSeries(measured.table, options) : measured.series;
  if (series) {
    const settings = measured.settings && fromMeasureSettings(measured.settings);
    return { series, settings, findings: measured.findings };
  }
  const { table, hasFrames } = await inputKind(path, options);
  if (!table) return (await import("./footage.ts")).measureFootage(path, options);
  if (!hasFrames && asksForSettings(options)) {
    options.onNotice?.(
      "An angle table is measured already, so the rig and the timing that were given do not apply.",
    );
  }
  if (!hasFrames && Object.values(options.columns ?? {}).some(Boolean)) {
    return { series: await readForeignSeries(table, options) };
  }
  const stored = hasFrames && await readStoredSettings(dirname(table));
  return {
    series: await readAngleSeries(table, options),
    settings: stored || undefined,
  };
}

/** A recording whose pictures were deleted to save space still has its results. */
async function addKeyFrame(
  trial: Trial,
  measured: AngleSeries,
  settings: Settings,
  onNotice: (message: string) => void,
): Promise<void> {
  try {
    const { keyFrameOf } = await import("./footage.ts");
    const [{ analysis }] = eachChain(trial);
    trial.keyFrame = await keyFrameOf(trial, measured, settings, keyRows(analysis).peak);
    const { posesPictureOf } = await import("./poses-picture.ts");
    trial.posesSvg = await posesPictureOf(trial.name, analysis);
  } catch (error) {
    if (!(error instanceof GoniotagError)) throw error;
    onNotice(`There is no key frame: ${error.message}`);
  }
}
