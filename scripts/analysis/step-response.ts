// How the angle gets from one level to the next.
import { fitLine } from "../math/least-squares.ts";
import { between, gapAfter, indexAt } from "../math/signal.ts";
import { extent } from "../math/statistics.ts";
import { partWay, passing, timeOf, topOf } from "./between-readings.ts";
import type { Readings } from "./characterize.ts";
import type { Plateau } from "./levels.ts";
import type { Trace } from "./low-pass.ts";
import { angleFrom } from "./steady-error.ts";
import { strokeBetween } from "./strokes.ts";
import { CHANCE_SIGMAS, difference, figure, scaled, type Uncertain } from "./uncertain.ts";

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
/** After so many rise times (8 time constants), this share of a first-order response is left. */
const TRANSIENT = { rises: 3.6, left: 0.0003 };
/** Creep is fitted to at least so many readings, over which the time grows by at least a half. */
const LEAST_CREEP_READINGS = 10;
const LEAST_CREEP_SPAN = 1.5;
/** A smaller step, in standard deviations of the noise, cannot be timed. */
const LEAST_STEP_SIGMAS = 10;

/** The response between two successive levels, or null if the angle makes no clear step. */
export function stepResponseOf(
  before: Plateau,
  after: Plateau,
  readings: Readings,
): StepResponse | null {
  const { angle, sensor, steady, lagIsKnown } = readings, { timeS, values } = angle.smooth;
  const [from, to] = [before.angle, after.angle], { fromS: settledS, toS, settled } = after.level;
  if (!from || !to || !(Math.abs(to.value - from.value) > LEAST_STEP_SIGMAS * angle.noise)) {
    return null;
  }
  const sizeDeg = angleFrom(to, from, steady);
  const strokeOf = ({ smooth }: Trace) => {
    const [first, end] = [before.level.fromS, toS].map((atS) => indexAt(smooth.timeS, atS));
    return strokeBetween(smooth, first, end - 1);
  };
  const stroke = strokeOf(angle), { from: first, to: last } = stroke;
  const progress = values.slice(first, last + 1).map((value) =>
    (value - from.value) / sizeDeg.value
  );
  const [least, most] = extent(progress);
  // A step does not swing further than its own size past either level: that is some other motion.
  if (least < -1 || most > 2) return null;

  const at = (share: number) => partWay(from, to, share, steady);
  const passes = (share: number) => passing(angle, stroke, at(share));
  const driven = lagIsKnown && sensor && before.sensor && after.sensor
    ? passing(sensor, strokeOf(sensor), partWay(before.sensor, after.sensor, 0.5, () => 0))
    : null;
  const leaves = passes(0.1), riseS = difference(passes(0.9), leaves);
  const start = lagIsKnown ? driven : leaves;
  const startS = (start ?? leaves)?.value ?? stroke.middleS;
  const sigma = Math.hypot(angle.smoothNoise, to.uncertainty) / Math.abs(sizeDeg.value);
  const outside = progress.findLastIndex((share) => Math.abs(share - 1) > SETTLING_BAND);
  const side = Math.sign(progress[outside] - 1), away = side * Math.sign(sizeDeg.value);
  const lastWithin = (level: number) =>
    first + 1 + progress.findLastIndex((_, i) => away * (values[first + i] - level) > 0);
  const canSettle = settled && SETTLING_BAND > CHANCE_SIGMAS * sigma;
  const settles = canSettle ? timeOf(angle, at(1 + side * SETTLING_BAND), lastWithin) : null;

  const index = first + progress.indexOf(most), sign = Math.sign(sizeDeg.value);
  const overshoots = most - 1 > (CHANCE_SIGMAS + 1) * sigma &&
    timeS[index] < (startS + settledS) / 2;
  const top = topOf(angle, { index, sign, swing: Math.abs(sizeDeg.value), first, last });
  const isTopSeen = !gapAfter(angle.smooth, index - 1) && !gapAfter(angle.smooth, index);
  const rings = overshoots && most - 1 > RINGING_OVERSHOOT;
  // Ringing that has decayed to the band is at 0.04% after twice as long.
  const quickS = Math.max(
    (leaves?.value ?? NaN) - startS + TRANSIENT.rises * (riseS?.value ?? NaN),
    rings ? 2 * ((settles?.value ?? NaN) - startS) : 0,
  );
  const creep = creepOf(readings, startS, quickS, toS, to.value, sizeDeg.value);
  const quickShare = 1 - (creep.creepDeg?.value ?? 0) / sizeDeg.value;
  const [early, late] = SMITH_SHARES.map((share) => passes(share * quickShare));
  const beyond = isTopSeen ? scaled(angleFrom(top, to, steady), 100 / sizeDeg.value) : null;
  return {
    startS,
    sizeDeg,
    delayS: difference(passes(0.5), driven),
    riseS,
    overshootPercent: riseS && (overshoots ? beyond : figure(0, 100 * sigma)),
    settlingS: settles && settles.value < settledS ? difference(settles, start) : null,
    timeConstantS: rings || !settled ? null : scaled(difference(late, early), 1.5),
    ...creep,
  };
}

/** A line through the angle against the logarithm of time, as viscoelastic creep nearly is. */
function creepOf(
  { angle, steady }: Readings,
  startS: number,
  quickS: number,
  toS: number,
  endDeg: number,
  sizeDeg: number,
) {
  const { timeS, values } = between(angle.raw, startS + quickS, toS),
    span = (toS - startS) / quickS;
  if (!(span >= LEAST_CREEP_SPAN && quickS > 0) || timeS.length < LEAST_CREEP_READINGS) {
    return { creepDeg: null, creepDegPerDecade: null };
  }
  const { slope, standardError } = fitLine(timeS.map((atS) => Math.log10(atS - startS)), values)!;
  const decades = Math.log10(span), steadyDeg = steady([endDeg, 1], [endDeg - slope * decades, -1]);
  const sharedDeg = Math.hypot(steadyDeg, TRANSIENT.left * sizeDeg / (span - 1));
  const creepDegPerDecade = figure(slope, standardError, sharedDeg / decades);
  return { creepDeg: scaled(creepDegPerDecade, decades), creepDegPerDecade };
}
