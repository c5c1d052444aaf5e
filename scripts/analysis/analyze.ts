import { GoniotagError, UsageError } from "../errors.ts";
import { option } from "../option-name.ts";
import { extent, median } from "../math/statistics.ts";
import { alignSensor, type SensorAlignment, type SensorLog } from "./align-sensor.ts";
import { ANGLE_SIGNS, type AngleKind, type AngleSign } from "./angle-kinds.ts";
import { unpackChains } from "../angles/released.ts";
import type { AngleSeries } from "./angle-series.ts";
import {
  type Cycle,
  cycleAt,
  type CycleDirection,
  type CycleFigures,
  type CycleOptions,
  type CycleUncertainty,
  type MotionKind,
  peaksOf,
  uncertainties,
} from "./cycles.ts";
import { loopOf } from "./hysteresis.ts";
import { checkFilterInput, type LowPassOptions, toRows } from "./low-pass.ts";
import { cycleNotices, sensorNotices } from "./notices.ts";
import { type DataQuality, qualityOf } from "./quality.ts";
import { between } from "../math/signal.ts";
import {
  type Characterization,
  characterize,
  kindOf,
  TEST_KINDS,
  type TestKind,
} from "./characterize.ts";
import { prepareAngle } from "./prepare-angle.ts";
import type { Segmented } from "./segments.ts";
import { type Figure, figure, meanFigure } from "./uncertain.ts";

/** What to analyse, and how. */
export interface AnalysisOptions extends LowPassOptions, CycleOptions {
  /** Which angle; `bend` by default. */
  angle?: AngleKind;
  /** Its sign; `measured` by default. */
  sign?: AngleSign;
  /** What kind of test the trial is, where the data should not decide. */
  test?: TestKind;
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
  /** Whether its sign was flipped. */
  flipped: boolean;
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
  /** The uncertainty of each cycle's figures. */
  cycleUncertainties: CycleUncertainty[];
  /** The uncertainty of their means over the cycles. */
  meanUncertainty: CycleUncertainty;
  /** Whether the kind of test was given rather than guessed. */
  testGiven: boolean;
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

/** A start this near to half way, in ranges, is a pose of its own and not the rest before it creeps. */
const BETWEEN_SHARE = 0.35;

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
  checkOptions(options);
  if (!chains.some(hasReadings)) throw new GoniotagError(whyNoReadings(series));
  const leftOut = chains.flatMap((chain, i) =>
    hasReadings(chain) ? [] : [`Chain ${i + 1} is left out. ${whyNoReadings(chain)}`]
  );
  const analyzed = (chain: AngleSeries) => hasReadings(chain) ? analyzeChain(chain, options) : null;
  // An empty first chain stays first, so that no other's figures pass for its own.
  const first = analyzed(series) ??
    { ...analyzeChain(series, {}), angle: options.angle ?? "bend", noiseDeg: NaN, notices: [] };
  const furtherChains = chains.slice(1).map(analyzed);
  return { ...first, furtherChains, notices: [...first.notices, ...leftOut] };
}

function checkOptions({ direction, test, sign, angle, minRangeDeg }: AnalysisOptions): void {
  const choices: [string | undefined, readonly string[]][] = [
    [direction, ["increasing", "decreasing"]],
    [test, TEST_KINDS],
    [sign, ANGLE_SIGNS],
  ];
  for (const [given, words] of choices) {
    if (given === undefined || words.includes(given)) continue;
    throw new UsageError(`"${given}" is not known. Use ${words.join(" or ")}.`);
  }
  if (minRangeDeg !== undefined && !(minRangeDeg > 0)) {
    throw new UsageError(`minRangeDeg is ${minRangeDeg}. Give a number above 0, or leave it out.`);
  }
  if (angle === "interior" && sign && sign !== "measured") {
    throw new UsageError(`The interior angle has no sign. Leave ${option("sign")} out.`);
  }
}

function analyzeChain(series: AngleSeries, options: AnalysisOptions): Analysis {
  let flipped = options.sign === "flipped", prepared = prepareAngle(series, options, flipped);
  if (options.sign === "positive" && prepared.bendSign < 0) {
    prepared = prepareAngle(series, options, flipped = true);
  }
  const { angle, filtered, valuesDeg, bendSign, steady, notices } = prepared;
  const onNotice = (message: string) => void notices.push(message);
  const aligned = options.sensor &&
    alignSensor(options.sensor, angle, {
      lagS: options.lagS,
      bendSign,
      frameTimesS: series.timeS,
      onNotice,
    });
  const zero = options.zero ? restPose(angle, bendSign, onNotice) : null;
  if (series.pointCount <= 2 && !zero) {
    onNotice(
      "A hinge's zero is arbitrary, unless it was set while measuring. Ranges and times hold; for " +
        `angles from the rest pose, give ${option("zero")}.`,
    );
  }
  const lagIsKnown = aligned?.alignment.estimated === false;
  const readings = { angle, sensor: aligned?.trace, steady, zero, lagIsKnown, bendSign, onNotice };
  const characterization = characterize(readings, options.test);

  const { motion, at } = peaksOf(angle, bendSign);
  // A staircase's loop would hold the lag of every step, and not only its hysteresis.
  const hasLoops = aligned && motion === "cycles" && characterization.test !== "staircase";
  const found = at.flatMap((peak, order) => {
    if (angle.turns[peak].hidden) return [];
    const { cycle, figures } = cycleAt(angle, peak, readings);
    const ofLoop = hasLoops
      ? loopOf(cycle, { ...aligned.alignment, ...readings, sensor: aligned.trace })
      : null;
    const all: CycleFigures = { ...figures, ...ofLoop?.figures };
    return [{ cycle: { number: order + 1, ...cycle }, loop: ofLoop?.loop ?? null, figures: all }];
  });
  const cycles = found.map(({ cycle }) => cycle);
  const delayS = meanFigure(characterization.steps.map(({ delayS }) => delayS));
  const sensor = aligned
    ? { ...aligned.alignment, ...delayS && { delayS }, hysteresis: found.map(({ loop }) => loop) }
    : null;
  if (hasLikeCycles(characterization)) notices.push(...cycleNotices(cycles, at.length, angle));
  if (sensor && motion !== "none" && kindOf(characterization) !== "sweep") {
    notices.push(...sensorNotices(sensor, angle.raw.intervalS));
  }
  const zeroed = (valueDeg: number) => valueDeg - (zero?.value ?? 0);
  return {
    series,
    angle: options.angle ?? "bend",
    flipped,
    zeroDeg: zero && zero.value,
    rawDeg: valuesDeg.map(zeroed),
    uncertaintyDeg: prepared.uncertaintyDeg ?? null,
    filteredDeg: toRows(filtered.smooth.values.map(zeroed), valuesDeg),
    velocityDegPerS: toRows(filtered.slopes, valuesDeg),
    cutoffHz: filtered.cutoffHz,
    maxGapS: angle.raw.maxGapS,
    noiseDeg: prepared.noiseDeg,
    motion,
    direction: bendSign > 0 ? "increasing" : "decreasing",
    minRangeDeg: options.minRangeDeg ?? null,
    cycles,
    cycleUncertainties: found.map(({ figures }) => uncertainties((key) => figures[key])),
    meanUncertainty: uncertainties((key) =>
      meanFigure(found.map(({ figures }) => figures[key] ?? null))
    ),
    testGiven: options.test === kindOf(characterization),
    characterization,
    furtherChains: [],
    sensor,
    quality: prepared.quality,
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

function whyNoReadings(series: AngleSeries): string {
  const [commonest] = Object.entries(qualityOf(series, Infinity).statuses)
    .sort((a, b) => b[1] - a[1]);
  return `None of the ${series.timeS.length} frames has a reading` +
    (commonest ? ` (mostly ${commonest[0]})` : "") +
    `. Check ${option("ids")} and ${option("dictionary")}.`;
}

/** The first rest that is seen, unless the recording starts still at some other angle. */
function restPose(
  angle: Segmented,
  bendSign: number,
  onNotice: (text: string) => void,
): Figure | null {
  const { smooth, smoothNoise, turns, holds: [start] } = angle, { timeS, values } = smooth;
  if (turns.length === 0) return figure(median(values), smoothNoise);
  const at = turns.findIndex(({ sign, hidden }, i) => sign !== bendSign && !hidden && turns[i + 1]);
  if (at < 0) {
    onNotice("The rest pose was not seen, so the angle is measured from the nearest reading.");
    return figure(extent(values)[bendSign > 0 ? 0 : 1], smoothNoise);
  }
  const [rest, peak] = [turns[at].level, turns[at + 1].extreme];
  const startDeg = start?.fromS === timeS[0]
    ? median(between(smooth, start.fromS, start.toS).values)
    : NaN;
  const share = (startDeg - rest.value) / (peak.value - rest.value);
  return Math.abs(share - 0.5) < BETWEEN_SHARE ? figure(startDeg, smoothNoise) : rest;
}
