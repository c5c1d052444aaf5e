// How the angle gets from one level to the next.
import type { Readings } from "./characterize.ts";
import { fitLine } from "../math/least-squares.ts";
import { LEAST_STEP_SIGMAS, type Level } from "./levels.ts";
import { between, gapAfter, type Signal } from "../math/signal.ts";
import type { Trace } from "./states.ts";
import { extent, spreadOf } from "../math/statistics.ts";
import { CHANCE_SIGMAS, type Uncertain, uncertain, UNIFORM_SD } from "./uncertain.ts";

/** The response to one step. What the readings do not show is null. */
export interface StepResponse {
  /** When the sensor is half way if the lag is known, and otherwise when the angle has moved 10%. */
  startS: number;
  /** From the level before to the level after. */
  sizeDeg: Uncertain;
  /** From the sensor's half way to the angle's. It needs a known lag. */
  delayS: Uncertain | null;
  /** From 10% to 90%. */
  riseS: Uncertain | null;
  /** How far it passes the new level, against the step. */
  overshootPercent: Uncertain | null;
  /** From the start until it stays within 2% of the step from the new level. */
  settlingS: Uncertain | null;
  /** Of the first-order system that passes 28.3% and 63.2% when the angle does. Null if it rings. */
  timeConstantS: Uncertain | null;
  /** How far the angle moves in the hold, after the quick response is over. */
  creepDeg: Uncertain | null;
  /** That creep for each tenfold of the time since the start. */
  creepDegPerDecade: Uncertain | null;
}

/** The usual band of a settling time, as a share of the step. */
const SETTLING_BAND = 0.02;
/** A first-order system passes these shares at a third of its time constant, and at the whole. */
const SMITH_SHARES = [1 - Math.exp(-1 / 3), 1 - Math.exp(-1)];
/** With a larger overshoot, no first-order system resembles the response. */
const RINGING_OVERSHOOT = 0.05;
/** After so many rise times (8 time constants), 0.03% of a first-order response is left. */
const TRANSIENT_RISES = 3.6;
/** Creep is fitted to at least so many readings, over which the time grows by at least a half. */
const LEAST_CREEP_READINGS = 10;
const LEAST_CREEP_SPAN = 1.5;
/** A slope that changes by this share from one interval to the next has a corner anywhere between. */
const CORNER_BEND = 0.9;

/** The response between two successive levels, or null if the angle makes no clear step. */
export function stepResponseOf(
  before: Level,
  after: Level,
  readings: Readings,
): StepResponse | null {
  const { angle, sensor, steady, lagIsKnown } = readings;
  if (!before.angleDeg || !after.angleDeg) return null;
  const fromDeg = before.angleDeg.value, toDeg = after.angleDeg.value, sizeDeg = toDeg - fromDeg;
  if (!(Math.abs(sizeDeg) > LEAST_STEP_SIGMAS * angle.noise)) return null;
  /** The filtered signal from one level to the next, scaled to run from 0 to 1. */
  const progressOf = ({ smooth }: Trace, from: number, to: number): Signal => {
    const part = between(smooth, before.fromS, after.toS);
    return { ...part, values: part.values.map((value) => (value - from) / (to - from)) };
  };
  const progress = progressOf(angle, fromDeg, toDeg), [least, most] = extent(progress.values);
  // A step does not swing further than its own size past either level: that is some other motion.
  if (least < -1 || most > 2) return null;
  /** The uncertainty of the progress where it is `share`. */
  const sigmaAt = (share: number) => {
    const steadyDeg = steady([fromDeg + share * sizeDeg, 1], [fromDeg, share - 1], [toDeg, -share]);
    return Math.hypot(angle.smoothNoise, before.noiseDeg, after.noiseDeg, steadyDeg) /
      Math.abs(sizeDeg);
  };
  const passes = (share: number) => timeOf(progress, share, sigmaAt(share));
  const [from, to] = [before, after].map((level) => level.sensor?.value ?? NaN);
  const driven = lagIsKnown && sensor && before.sensor && after.sensor
    ? timeOf(progressOf(sensor, from, to), 0.5, sensor.smoothNoise / Math.abs(to - from))
    : null;
  const start = driven ?? passes(0.1), riseS = elapsed(passes(0.1), passes(0.9));
  const startS = start?.value ?? progress.timeS[firstPast(progress.values, 0.5)];
  const departure = { ...progress, values: progress.values.map((share) => Math.abs(share - 1)) };
  const settles = SETTLING_BAND > CHANCE_SIGMAS * sigmaAt(1) && after.settled
    ? timeOf(departure, SETTLING_BAND, sigmaAt(1), lastWithin)
    : null;
  const top = progress.values.indexOf(most), passed = most - 1 > (CHANCE_SIGMAS + 1) * sigmaAt(1);
  const overshoot = passed && progress.timeS[top] < (startS + after.fromS) / 2 ? most - 1 : 0;
  const rings = overshoot > RINGING_OVERSHOOT;
  // Ringing that has decayed to the band is at 0.04% after twice as long.
  const quickS = Math.max(
    (passes(0.1)?.value ?? NaN) - startS + TRANSIENT_RISES * (riseS?.value ?? NaN),
    rings ? 2 * ((settles?.value ?? NaN) - startS) : 0,
  );
  const creep = creepOf(readings, startS, quickS, after);
  const quickShare = 1 - (creep.creepDeg?.value ?? 0) / sizeDeg;
  const [early, late] = SMITH_SHARES.map((share) => passes(share * quickShare));
  const isTopSeen = !gapAfter(progress, top - 1) && !gapAfter(progress, top) && riseS !== null;
  const betweenFrames = Math.abs(progress.values[top - 1] + progress.values[top + 1] - 2 * most) /
    16;
  return {
    startS,
    sizeDeg: {
      value: sizeDeg,
      uncertainty: Math.hypot(before.noiseDeg, after.noiseDeg, steady([toDeg, 1], [fromDeg, -1])),
    },
    delayS: elapsed(driven, passes(0.5)),
    riseS,
    overshootPercent: overshoot === 0
      ? riseS && uncertain(0, 100 * sigmaAt(1))
      : isTopSeen
      ? uncertain(100 * overshoot, 100 * Math.hypot(sigmaAt(most), betweenFrames))
      : null,
    settlingS: settles && settles.value < after.fromS ? elapsed(start, settles) : null,
    timeConstantS: rings || !after.settled ? null : elapsed(early, late, 1.5),
    ...creep,
  };
}

/** The mean delay of some steps, if any has one. Their timing errors may all be the same. */
export function meanDelayS(steps: StepResponse[]): Uncertain | null {
  const { mean, sd, count } = spreadOf(steps.map(({ delayS }) => delayS && delayS.value));
  const timingS = spreadOf(steps.map(({ delayS }) => delayS && delayS.uncertainty)).mean;
  return mean === null ? null : uncertain(mean, Math.hypot((sd ?? 0) / Math.sqrt(count), timingS!));
}

/** Finds the index of the reading just after a level is crossed. */
type FindCrossing = (values: Float64Array, level: number) => number;
const firstPast: FindCrossing = (values, level) => values.findIndex((value) => value >= level);
const lastWithin: FindCrossing = (values, level) =>
  values.findLastIndex((value) => value > level) + 1;

/** When a level is crossed, given how uncertain the values are. Null if that is in a gap. */
function timeOf(signal: Signal, level: number, sigma: number, find = firstPast): Uncertain | null {
  const { timeS, values } = signal;
  const slope = (i: number) => (values[i] - values[i - 1]) / (timeS[i] - timeS[i - 1]);
  const [low, at, high] = [level - sigma, level, level + sigma].map((value) => {
    const i = find(values, value);
    return gapAfter(signal, i - 1) ? NaN : timeS[i] - (values[i] - value) / slope(i);
  });
  // A straight line between two readings misses the curve by an eighth of its second difference.
  const i = find(values, level);
  const bend = Math.max(...[i - 1, i + 1].map((k) => Math.abs(slope(k) / slope(i) - 1) || 0));
  const betweenS = (timeS[i] - timeS[i - 1]) * (bend > CORNER_BEND ? UNIFORM_SD : bend / 8);
  return uncertain(at, Math.hypot((high - low) / 2, betweenS));
}

function elapsed(from: Uncertain | null, to: Uncertain | null, factor = 1): Uncertain | null {
  if (!from || !to) return null;
  const uncertainty = Math.hypot(from.uncertainty, to.uncertainty);
  return uncertain(factor * (to.value - from.value), factor * uncertainty);
}

/** A line through the angle against the logarithm of time, as viscoelastic creep nearly is. */
function creepOf({ angle, steady }: Readings, startS: number, quickS: number, level: Level) {
  const { toS, angleDeg } = level, { timeS, values } = between(angle.raw, startS + quickS, toS);
  const span = (toS - startS) / quickS;
  if (!(span >= LEAST_CREEP_SPAN && quickS > 0) || timeS.length < LEAST_CREEP_READINGS) {
    return { creepDeg: null, creepDegPerDecade: null };
  }
  const { slope, standardError } = fitLine(timeS.map((atS) => Math.log10(atS - startS)), values)!;
  const decades = Math.log10(span), endDeg = angleDeg!.value;
  const steadyDeg = steady([endDeg, 1], [endDeg - slope * decades, -1]);
  const uncertainty = Math.hypot(standardError, steadyDeg / decades);
  return {
    creepDeg: uncertain(slope * decades, uncertainty * decades),
    creepDegPerDecade: uncertain(slope, uncertainty),
  };
}
