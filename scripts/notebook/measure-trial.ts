// A whole video in memory, for exploring it cell by cell.

import { type Analysis, type AnalysisOptions, analyzeAngles } from "../analysis/analyze.ts";
import { type AngleSeries, toAngleSeries } from "../analysis/angle-series.ts";
import { cycleRows, type ResultRow, summaryRow } from "../analysis/summary.ts";
import type { MeasureInputOptions } from "../run/settings-for.ts";
import { displayedAs, type MediaBundle } from "../plot/displayed-as.ts";
import { GoniotagError } from "../errors.ts";
import { type AngleRow, tableRow } from "../angles/angle-table.ts";
import type { FrameMeasurement, Measurement } from "../angles/measurement.ts";
import { toReleased } from "../angles/released.ts";
import { type MeasureSettings, toMeasureSettings } from "../settings/released.ts";
import { measureWithRemarks } from "../run/measure-with-remarks.ts";
import { anglePlot } from "../report/plots.ts";
import { type TrialFindings, trialFindings } from "../report/trial-findings.ts";
import type { Picture } from "../core/types.ts";
import { markedFrame } from "./marked-frame.ts";
import { plotBundle } from "./show-plot.ts";
import { showTable } from "./show-table.ts";

/** A measured video or recording. A notebook shows it as a plot of the bend over time. */
export interface MeasuredTrial {
  /** The settings in force, with every default filled in. */
  settings: MeasureSettings;
  /** The angle table, as one plain object for each frame. A notebook shows it as a table. */
  rows: AngleRow[];
  /** The same readings as columns. A notebook shows it as a plot. */
  series: AngleSeries;
  /** All that was found in each frame. */
  measurements: Measurement[];
  /** The error budget of each chain, and what was learnt. */
  findings: TrialFindings;
  /** What was remarked on while it was measured. */
  notices: string[];
  /** Reads one frame again, and draws its measurement on it. A notebook shows the picture. */
  frame(index: number): Promise<Picture>;
  /** Filters the readings and finds their cycles, as `report` does. */
  analyze(options?: AnalysisOptions): TrialAnalysis;
}

/** An analysis that a notebook shows as a plot of the filtered angle and its peaks. */
export interface TrialAnalysis extends Analysis {
  /** One plain object for each cycle. A notebook shows it as a table. */
  cycleRows: ResultRow[];
  /** The whole trial as one row, as in a batch's summary. */
  summary: ResultRow;
}

/**
 * Measures every frame of a video, a recording or a folder of pictures, and keeps the results.
 *
 * ```ts
 * const trial = await measureTrial("tests/fixtures/actuator.mp4");
 * console.log(trial.rows[0].angle_deg, trial.analyze({ zero: true }).summary.max_deg);
 * const picture = await trial.frame(10);
 * ```
 */
export async function measureTrial(
  input: string,
  options: MeasureInputOptions = {},
): Promise<MeasuredTrial> {
  const notices: string[] = [];
  const onNotice = (text: string) => {
    notices.push(text);
    options.onNotice?.(text);
  };
  const frames: FrameMeasurement[] = [];
  const keep = (measurement: FrameMeasurement) => frames.push(measurement);
  const { settings, findings } = await measureWithRemarks(input, { ...options, onNotice }, keep);

  // A later cell may change the directory.
  const path = await Deno.realPath(input);
  const measurements = frames.map(toReleased), series = toAngleSeries(measurements);
  const display = () => readingsBundle(series, notices);
  const trial: MeasuredTrial = {
    settings: toMeasureSettings(settings),
    rows: showTable(frames.map((measurement) => tableRow(measurement, settings))),
    series: displayedAs(series, display),
    measurements,
    findings: trialFindings(findings, settings),
    notices,
    frame: (index) => markedFrame(path, frames, index),
    analyze: (analysisOptions) => trialAnalysis(analyzeAngles(series, analysisOptions)),
  };
  return displayedAs(trial, display);
}

function trialAnalysis(analysis: Analysis): TrialAnalysis {
  const tables = { cycleRows: showTable(cycleRows(analysis)), summary: summaryRow(analysis) };
  const display = () => plotBundle(anglePlot(analysis), analysis.notices);
  return displayedAs({ ...analysis, ...tables }, display);
}

/** The raw readings with their gaps, or else why there are none. */
async function readingsBundle(series: AngleSeries, notices: string[]): Promise<MediaBundle> {
  try {
    const unfiltered = analyzeAngles(series, { cutoffHz: Infinity });
    return await plotBundle(anglePlot({ ...unfiltered, cycles: [] }), notices);
  } catch (error) {
    if (!(error instanceof GoniotagError)) throw error;
    return { "text/plain": [error.message, ...notices].join("\n") };
  }
}
