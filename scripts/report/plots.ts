// The plots of one trial, as descriptions that any page or notebook can draw.
import type { SensorAlignment } from "../analysis/align-sensor.ts";
import { ANGLE_KINDS } from "../analysis/angle-kinds.ts";
import { type Analysis, hasLikeCycles } from "../analysis/analyze.ts";
import type { Cycle } from "../analysis/cycles.ts";
import { indexAt } from "../math/signal.ts";
import { spreadOf } from "../math/statistics.ts";
import { COLORS, rampColor } from "../plot/colors.ts";
import type { PagePlot, Plot, PlotAxis, PlotSeries } from "../plot/plot.ts";
import { hasRepeats } from "./trial-figures.ts";

/** More cycles than this are overlaid as a sample. */
export const OVERLAID_CYCLES = 30;

/** The dots of more peaks than this would only hide the curve. */
const MARKED_PEAKS = 300;

/** Bands and bars are so many standard uncertainties each way, which holds about 95%. */
export const COVERAGE = 2;

export const TIME: PlotAxis = { label: "Time", unit: "s" };

/** The axis of the analysed angle. */
export function angleAxis({ angle, zeroDeg }: Analysis): PlotAxis {
  return { label: ANGLE_KINDS[angle].label + (zeroDeg === null ? "" : " from rest"), unit: "°" };
}

/** Values against time, broken where the rows pause for longer than the longest bridged gap. */
export function overTime(
  { series: { timeS }, maxGapS }: Analysis,
  values: Float64Array,
  [from, to] = [0, timeS.length],
): { x: Float64Array; y: Float64Array } {
  const pausesAt = (i: number) => i > from && timeS[i] - timeS[i - 1] > maxGapS;
  let pauses = 0;
  for (let i = from; i < to; i++) if (pausesAt(i)) pauses++;
  if (pauses === 0) return { x: timeS.subarray(from, to), y: values.subarray(from, to) };
  const [x, y] = [0, 1].map(() => new Float64Array(to - from + pauses).fill(NaN));
  for (let i = from, next = 0; i < to; i++, next++) {
    if (pausesAt(i)) next++;
    x[next] = timeS[i];
    y[next] = values[i];
  }
  return { x, y };
}

export function timePlot(analysis: Analysis, y: PlotAxis, series: PlotSeries[]): Plot {
  const { series: { timeS }, quality } = analysis;
  return { x: { ...TIME, min: timeS[0], max: timeS.at(-1) }, y, series, gaps: quality.gaps };
}

/**
 * The readings and the filtered angle over time, with the peaks and the gaps: all, or one span.
 *
 * @example
 * ```ts
 * import { analyzeAngles } from "../analysis/analyze.ts";
 * import { readAngleSeries } from "../analysis/read-angle-series.ts";
 * import { plotToSvg } from "../plot/plot-to-svg.ts";
 *
 * const analysis = analyzeAngles(await readAngleSeries("tests/fixtures/analysis/angles.csv"));
 * const svg = await plotToSvg({ ...anglePlot(analysis, [0, 5]), width: 500 });
 * ```
 */
export function anglePlot(analysis: Analysis, spanS?: [fromS: number, toS: number]): Plot {
  const { timeS } = analysis.series;
  const [fromS, toS] = spanS ?? [timeS[0], timeS.at(-1)!];
  const rows: [number, number] = [indexAt(timeS, fromS), indexAt(timeS, toS + 1e-6)];
  const peaks = analysis.cycles.filter(({ peakS }) => peakS >= fromS && peakS <= toS);
  const readings = { label: "Readings", ...overTime(analysis, analysis.rawDeg, rows) };
  const series: PlotSeries[] = analysis.cutoffHz === Infinity
    ? [{ ...readings, color: COLORS.blue, style: readings.x.length < 100 ? "line-dots" : "line" }]
    : [
      {
        ...readings,
        color: "#a9b2be",
        ...readings.x.length < 1500 && { style: "dots", widthPx: 4 },
      },
      { label: "Filtered", ...overTime(analysis, analysis.filteredDeg, rows), color: COLORS.blue },
    ];
  if (analysis.uncertaintyDeg) {
    const { y } = overTime(analysis, analysis.uncertaintyDeg, rows);
    series.at(-1)!.plusMinus = y.map((one) => COVERAGE * one);
  }
  if (
    hasLikeCycles(analysis.characterization) && peaks.length > 0 && peaks.length <= MARKED_PEAKS
  ) {
    const [x, y] = [peaks.map(({ peakS }) => peakS), peaks.map(({ peakDeg }) => peakDeg)];
    const widthPx = peaks.length > 60 ? 3 : 7;
    series.push({ label: "Peaks", x, y, style: "dots", color: COLORS.red, widthPx });
  }
  const gaps = analysis.quality.gaps.filter(([startS, endS]) => endS > fromS && startS < toS);
  return { x: { ...TIME, min: fromS, max: toS }, y: angleAxis(analysis), series, gaps };
}

/** Any other column of the trial over time. */
export function columnPlot(
  analysis: Analysis,
  y: PlotAxis,
  values: Float64Array,
  caption: string,
): PagePlot {
  const line = { ...overTime(analysis, values), color: COLORS.blue, widthPx: 1.2 };
  return { name: y.label, caption, ...timePlot(analysis, y, [line]) };
}

/** The style of one of several overlaid lines: from dark to light, naming the first and last. */
export function overlaidStyle(order: number, count: number, name: string) {
  const label = order === 0 || order === count - 1 ? name : undefined;
  return { label, color: rampColor(order / Math.max(1, count - 1)), widthPx: 1.3 };
}

/** One line for each of a sample of the cycles. */
function cycleLines(
  { cycles, series: { timeS } }: Analysis,
  lineOf: (rows: [number, number], cycle: Cycle) => Pick<PlotSeries, "x" | "y">,
): PlotSeries[] {
  const count = Math.min(cycles.length, OVERLAID_CYCLES);
  return Array.from({ length: count }, (_, order) => {
    const share = order / Math.max(1, count - 1);
    const cycle = cycles[Math.round(share * (cycles.length - 1))];
    const end = Math.min(timeS.length, indexAt(timeS, cycle.endS) + 1);
    const line = lineOf([indexAt(timeS, cycle.startS), end], cycle);
    return { ...line, ...overlaidStyle(order, count, `Cycle ${cycle.number}`) };
  });
}

/** The cycles on top of each other, aligned half way up their rise. */
export function cyclesPlot(analysis: Analysis): PagePlot {
  const series = cycleLines(analysis, (rows, { halfRiseS }) => {
    const { x, y } = overTime(analysis, analysis.filteredDeg, rows);
    return { x: x.map((atS) => atS - halfRiseS), y };
  });
  const { length } = analysis.cycles, x = { label: "Time from half rise", unit: "s" };
  const which = length > OVERLAID_CYCLES
    ? `${OVERLAID_CYCLES} cycles, evenly spread over the ${length},`
    : "The cycles";
  const caption = `${which} overlaid, from the first (dark) to the last (light).`;
  return { name: "cycles", caption, x, y: angleAxis(analysis), series };
}

/** How far each cycle's peak and rest lie from their means. */
export function driftPlot({ cycles }: Analysis): PagePlot {
  const x = cycles.map(({ number }) => number), style = cycles.length > 60 ? "line" : "line-dots";
  const line = (label: string, color: string, values: (number | null)[]): PlotSeries => {
    const { mean } = spreadOf(values);
    return { label, color, style, x, y: values.map((value) => (value ?? NaN) - mean!) };
  };
  return {
    name: "drift",
    caption: "Drift of the peak and of the rest angle.",
    x: { label: "Cycle", integer: true },
    y: { label: "Difference from the mean", unit: "°" },
    series: [
      line("Peak", COLORS.red, cycles.map(({ peakDeg }) => peakDeg)),
      line("Rest", COLORS.blue, cycles.map(({ restDeg }) => restDeg)),
    ],
  };
}

/** The axis of the sensor. */
export function sensorAxis({ log: { label, unit } }: SensorAlignment): PlotAxis {
  return { label, unit };
}

/** The angle and the aligned sensor over time, each with its own axis. */
export function alignmentPlot(analysis: Analysis, sensor: SensorAlignment): PagePlot {
  const y = angleAxis(analysis), right = sensorAxis(sensor);
  const series = [
    { label: y.label, ...overTime(analysis, analysis.filteredDeg), color: COLORS.blue },
    { label: right.label, ...overTime(analysis, sensor.values), color: COLORS.orange, right: true },
  ];
  // Turned over where the two move oppositely, so that the eye can check the alignment.
  const turned = { ...right, reversed: sensor.correlation < 0 },
    caption = "Both on the video's clock.";
  return { name: "sensor", caption, ...timePlot(analysis, y, series), right: turned };
}

/** The angle against the sensor: a loop for each cycle. */
export function loopsPlot(analysis: Analysis, sensor: SensorAlignment): PagePlot {
  const lineOf = (rows?: [number, number]) => ({
    x: overTime(analysis, sensor.values, rows).y,
    y: overTime(analysis, analysis.filteredDeg, rows).y,
  });
  const series = hasRepeats(analysis) ? cycleLines(analysis, lineOf) : [lineOf()];
  const caption = hasRepeats(analysis) ? "Hysteresis loops, one a cycle." : "The response.";
  return { name: "hysteresis", caption, x: sensorAxis(sensor), y: angleAxis(analysis), series };
}
