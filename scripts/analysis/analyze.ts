import { GoniotagError } from "../errors.ts";
import { option } from "../option-name.ts";
import { extent, median, spanOf, spreadOf } from "../math/statistics.ts";
import { alignSensor, type SensorAlignment, type SensorLog } from "./align-sensor.ts";
import { angleColumn, type AngleKind } from "./angle-kinds.ts";
import { unpackChains } from "../angles/released.ts";
import type { AngleSeries } from "./angle-series.ts";
import { ifMeasured } from "./series-columns.ts";
import {
  type Cycle,
  type CycleDirection,
  type CycleOptions,
  findCycles,
  type FoundCycles,
  type MotionKind,
} from "./cycles.ts";
import { checkFilterInput, filterSignal, type LowPassOptions, toRows } from "./low-pass.ts";
import { estimateNoise, SPIKE_SIGMAS, withoutSpikes } from "./noise.ts";
import { type DataQuality, qualityOf } from "./quality.ts";
import { indexAt, type Signal, toSignal } from "../math/signal.ts";
import { type Characterization, characterize, NO_TEST } from "./characterize.ts";
import { type CycleUncertainty, uncertaintyOfMeans } from "./cycle-uncertainty.ts";
import { meanDelayS } from "./step-response.ts";
import { NOISE_SPAN_SIGMAS } from "./uncertain.ts";
import { fromZero, steadyErrorOf } from "./steady-error.ts";
import { withoutRepeats } from "./without-repeats.ts";

/** What to analyse, and how. */
export interface AnalysisOptions extends LowPassOptions, CycleOptions {
  /** Which angle; `bend` by default. */
  angle?: AngleKind;
  /** Whether to measure from the rest pose. */
  zero?: boolean;
  /** A log of pressure, voltage or force to set against the angle. */
  sensor?: SensorLog;
  /** What to add to the sensor's time to get the video's. Estimated, unless they share a clock. */
  lagS?: number;
}

/** The results of one trial. The arrays have an entry for each frame, and NaN in the gaps. */
export interface Analysis {
  /** The readings, untouched. */
  series: AngleSeries;
  /** Which angle was analysed. */
  angle: AngleKind;
  /** What was subtracted to measure from the rest pose; null if nothing was. */
  zeroDeg: number | null;
  /** That angle in each frame, unfiltered. */
  rawDeg: Float64Array;
  /** The combined standard uncertainty of each of those readings; null if the table has none. */
  uncertaintyDeg: Float64Array | null;
  /** The angle after the low-pass filter. */
  filteredDeg: Float64Array;
  /** The rate of change of the filtered angle. */
  velocityDegPerS: Float64Array;
  /** The filter's cutoff; Infinity if nothing was filtered. */
  cutoffHz: number;
  /** Readings further apart were treated as a gap. */
  maxGapS: number;
  /** The standard deviation of the noise, from the readings' own scatter. */
  noiseDeg: number;
  /** What sort of motion there is. A step is given as one cycle without a fall. */
  motion: MotionKind;
  /** Which way the angle goes from rest to peak. */
  direction: CycleDirection;
  /** The least reversal that was to count as a cycle; null if the data decided. */
  minRangeDeg: number | null;
  /** The cycles, in order. */
  cycles: Cycle[];
  /** The uncertainty of each cycle's angles. */
  cycleUncertainties: CycleUncertainty[];
  /** The uncertainty of their means over the cycles. */
  meanUncertainty: CycleUncertainty;
  /** The figures of a staircase, a step test or a sweep. */
  characterization: Characterization;
  /** The sensor log on the video's clock, if one was given and could be aligned. */
  sensor: SensorAlignment | null;
  /** The same for the second chain and on; null for one that has no reading. */
  furtherChains: (Analysis | null)[];
  /** How complete and how certain the readings are. */
  quality: DataQuality;
  /** What a reader should know before trusting the figures. */
  notices: string[];
}

/** A lone reading is a spike if it leaps by this much, and by ten times the noise. */
const LEAST_SPIKE_DEG = 2;
/** How long the start must be still to count as the rest pose. */
const REST_POSE_S = 0.3;
/** Cycles are unlike if the smallest has less than this share of the largest's range. */
const UNLIKE_SHARE = 0.5;
/** A start is still if it stays within this share of the range, beside the noise. */
const REST_BAND = 0.01;
/** A start this near to half way, in ranges, is a pose of its own and not the rest before it creeps. */
const BETWEEN_SHARE = 0.35;
/** With a smaller share of the frames measured, the gaps may bias the figures. */
const WELL_MEASURED = 0.9;

/**
 * Filters the readings, finds their cycles and, given a sensor log, its lag and the hysteresis.
 *
 * @example
 * ```ts
 * import { toAngleSeries } from "./angle-series.ts";
 *
 * const readings = Array.from({ length: 301 }, (_, frame) => ({
 *   timeS: frame / 30,
 *   bendDeg: 30 - 30 * Math.cos(Math.PI * frame / 30),
 * }));
 * const { cycles } = analyzeAngles(toAngleSeries(readings)); // Five, each with a peakDeg of 60.
 * ```
 */
export function analyzeAngles(series: AngleSeries, options: AnalysisOptions = {}): Analysis {
  const chains = unpackChains(series);
  for (const { timeS, bendDeg } of chains) checkFilterInput(timeS, bendDeg, options);
  if (!chains.some(hasReadings)) throw new GoniotagError(whyNoReadings(series));
  const [first, ...furtherChains] = chains.map((chain) =>
    hasReadings(chain) ? analyzeChain(chain, options) : null
  );
  const leftOut = chains.flatMap((chain, i) =>
    hasReadings(chain) ? [] : [`Chain ${i + 1} is left out. ${whyNoReadings(chain)}`]
  );
  // An empty first chain stays first, so that no other's figures pass for its own.
  const analysis = first ?? emptyAnalysis(series, options);
  return { ...analysis, furtherChains, notices: [...analysis.notices, ...leftOut] };
}

function analyzeChain(series: AngleSeries, options: AnalysisOptions): Analysis {
  const { timeS } = series, { angle = "bend" } = options;
  const { valuesDeg, straightDeg, gain } = angleColumn(series, angle);
  const ofTip = angle === "tip" ? series.tipUncertaintyDeg : undefined;
  const shown = toSignal(timeS, valuesDeg, options.maxGapS);
  const quality = qualityOf(series, shown.maxGapS), notices = qualityNotices(quality);
  const sigmaDeg = Math.abs(gain) * (quality.medianSigmaDeg ?? 0);
  const repeats = withoutRepeats(shown, sigmaDeg);
  const all = repeats?.filled ?? shown;
  if (repeats) {
    notices.push(
      "The video repeats frames, so its readings move in steps. The filtered angle and the " +
        `velocity leave out ${all.values.length - repeats.readings.values.length} repeats.`,
    );
  }

  const noiseDeg = estimateNoise(repeats?.readings ?? all);
  // Compression repeats a still picture exactly, which hides the noise that motion brings out.
  const noise = Math.max(noiseDeg, sigmaDeg / 2 || 0);
  const least = options.cutoffHz === Infinity
    ? Infinity
    : Math.max(LEAST_SPIKE_DEG, SPIKE_SIGMAS * noise);
  const { signal: raw, spikesS } = withoutSpikes(all, least);
  if (spikesS.length > 0) {
    notices.push(
      "Readings that leap away for one frame were left out of the filtered angle: " +
        `${spikesS.length}, the first at ${spikesS[0].toFixed(2)} s. To keep them, ` +
        `turn the filter off with ${option("cutoffHz")}.`,
    );
  }
  const { smooth, smoothNoise, slopes, cutoffHz } = filterSignal(raw, options.cutoffHz, noise);
  // With a cutoff of the user's choice, the figures are those of the filtered curve alone.
  const trace = { raw: options.cutoffHz ? smooth : raw, smooth, noise, smoothNoise };
  const found = findCycles(trace, straightDeg, options);
  const onNotice = (message: string) => void notices.push(message);

  const aligned = options.sensor && alignSensor(
    options.sensor,
    { trace, found, frameTimesS: timeS },
    { lagS: options.lagS, onNotice },
  );
  const zeroDeg = options.zero ? restPoseDeg(smooth, found, noise) : null;
  if (options.zero && found.motion !== "none" && found.cycles.every((c) => c.restDeg === null)) {
    notices.push("The rest pose was not seen, so the angle is measured from the nearest reading.");
  }
  if (series.pointCount <= 2 && !options.zero) {
    notices.push(
      "A hinge's zero is arbitrary, unless it was set while measuring. Ranges and times hold; for " +
        `angles from the rest pose, give ${option("zero")}.`,
    );
  }
  const zeroed = (valueDeg: number) => valueDeg - (zeroDeg ?? 0);
  const zeroedSignal = (signal: Signal) => ({ ...signal, values: signal.values.map(zeroed) });
  const cycles = found.cycles.map((cycle) => ({
    ...cycle,
    peakDeg: zeroed(cycle.peakDeg),
    restDeg: cycle.restDeg === null ? null : zeroed(cycle.restDeg),
  }));
  const sensor = aligned?.alignment ?? null;
  const loops = sensor?.hysteresis.map((loop) => loop?.widestDeg?.map(zeroed)) ?? [];

  const measuredSteady = ofTip
    ? steadyErrorOf({ ...series, uncertaintyDeg: ofTip }, valuesDeg, 1)
    : steadyErrorOf(series, valuesDeg, gain);
  const steady = zeroDeg === null ? measuredSteady : fromZero(measuredSteady, zeroDeg);
  const errors = {
    steady,
    noiseDeg: smoothNoise,
    zeroNoiseDeg: zeroDeg === null ? 0 : smoothNoise,
    sensorNoiseDeg: aligned
      ? aligned.trace.smoothNoise * spanOf(smooth.values) / spanOf(aligned.trace.smooth.values) || 0
      : 0,
  };
  const characterization = found.motion === "none" ? NO_TEST : characterize({
    angle: { ...trace, raw: zeroedSignal(raw), smooth: zeroedSignal(smooth) },
    sensor: aligned?.trace,
    steady,
    lagIsKnown: sensor?.estimated === false,
    bendSign: found.direction === "increasing" ? 1 : -1,
    onNotice,
  });
  if (hasLikeCycles(characterization)) notices.push(...cycleNotices(found, all.intervalS));
  return {
    series,
    angle,
    zeroDeg,
    rawDeg: valuesDeg.map(zeroed),
    uncertaintyDeg: ifMeasured(series.uncertaintyDeg?.map((bendDeg) => Math.abs(gain) * bendDeg)) ??
      ofTip ?? null,
    filteredDeg: toRows(smooth.values.map(zeroed), valuesDeg),
    velocityDegPerS: toRows(slopes, valuesDeg),
    cutoffHz,
    maxGapS: all.maxGapS,
    noiseDeg,
    motion: found.motion,
    direction: found.direction,
    minRangeDeg: options.minRangeDeg ?? null,
    cycles,
    cycleUncertainties: cycles.map((cycle, i) => uncertaintyOfMeans([cycle], [loops[i]], errors)),
    meanUncertainty: uncertaintyOfMeans(cycles, loops, errors),
    characterization,
    furtherChains: [],
    sensor: sensor && { ...sensor, delayS: meanDelayS(characterization.steps) ?? sensor.delayS },
    quality,
    notices,
  };
}

/** Whether a trial's cycles are repeats of one motion, so that their means say something. */
export function hasLikeCycles({ test }: Characterization): boolean {
  return test === null || test === "step-and-hold";
}

function hasReadings({ bendDeg }: AngleSeries): boolean {
  return bendDeg.some(Number.isFinite);
}

function emptyAnalysis(series: AngleSeries, options: AnalysisOptions): Analysis {
  const nothing = () => series.bendDeg.map(() => NaN);
  return {
    series,
    angle: options.angle ?? "bend",
    zeroDeg: null,
    rawDeg: nothing(),
    uncertaintyDeg: null,
    filteredDeg: nothing(),
    velocityDegPerS: nothing(),
    cutoffHz: Infinity,
    maxGapS: Infinity,
    noiseDeg: NaN,
    motion: "none",
    direction: "increasing",
    minRangeDeg: options.minRangeDeg ?? null,
    cycles: [],
    cycleUncertainties: [],
    meanUncertainty: { peakDeg: null, restDeg: null, rangeDeg: null, hysteresisDeg: null },
    characterization: NO_TEST,
    furtherChains: [],
    sensor: null,
    quality: qualityOf(series, Infinity),
    notices: [],
  };
}

function whyNoReadings(series: AngleSeries): string {
  const [commonest] = Object.entries(qualityOf(series, Infinity).statuses)
    .sort((a, b) => b[1] - a[1]);
  return `None of the ${series.timeS.length} frames has a reading` +
    (commonest ? ` (mostly ${commonest[0]})` : "") +
    `. Check ${option("ids")} and ${option("dictionary")}.`;
}

/** The first cycle's rest, unless the recording starts still at some other angle. */
function restPoseDeg({ timeS, values }: Signal, found: FoundCycles, noise: number): number {
  if (found.motion === "none") return median(values);
  const first = found.cycles.find(({ restDeg }) => restDeg !== null);
  if (!first) return extent(values)[found.direction === "increasing" ? 0 : 1];
  const start = values.subarray(0, Math.max(2, indexAt(timeS, timeS[0] + REST_POSE_S)));
  const startDeg = median(start), rangeDeg = first.rangeDeg!;
  const isStill = spanOf(start) < REST_BAND * rangeDeg + NOISE_SPAN_SIGMAS * noise;
  const isBetween = Math.abs(Math.abs(startDeg - first.restDeg!) / rangeDeg - 0.5) < BETWEEN_SHARE;
  return isStill && isBetween ? startDeg : first.restDeg!;
}

function qualityNotices({ frames, measured, planes }: DataQuality): string[] {
  const notices: string[] = [];
  if (measured < WELL_MEASURED * frames) {
    notices.push(`Only ${measured} of ${frames} frames have a reading.`);
  }
  if (planes.none > 0) {
    notices.push(
      `Perspective was not corrected in ${planes.none} of ${measured} readings. They are right ` +
        "only if the camera faced the plane of bending squarely.",
    );
  }
  return notices;
}

function cycleNotices({ cycles, hiddenCount }: FoundCycles, intervalS: number): string[] {
  const notices: string[] = [];
  if (hiddenCount > 0) {
    notices.push(`Cycles left out because their peak lies in a gap: ${hiddenCount}.`);
  }
  const { min, max } = spreadOf(cycles.map(({ rangeDeg }) => rangeDeg));
  if (min !== null && min < UNLIKE_SHARE * max!) {
    notices.push(
      `The cycles' ranges run from ${min.toFixed(1)}° to ${max!.toFixed(1)}°, so their means mix ` +
        "unlike cycles. To count only the larger ones, as of a stride, give " +
        `${option("minRangeDeg")}.`,
    );
  }
  const quickestS = median(
    cycles.map(({ riseS, fallS }) => Math.min(riseS ?? NaN, fallS ?? 1 / 0)),
  );
  if (quickestS < 2 * intervalS) {
    notices.push(
      "A rise or fall takes under two frames, so its time is only an upper bound and a brief " +
        "peak may be missed. Film at a higher frame rate.",
    );
  }
  return notices;
}
