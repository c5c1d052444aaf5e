// Plain correlation mistakes a curved response, and hysteresis, for a delay. So the lag is refined
// to where a simple model of the actuator explains most of the angle.
import { extent, median, spreadOf } from "../math/statistics.ts";
import {
  fitLag,
  LAG_RESOLUTION,
  type LagFit,
  type LagSample,
  misfitAt,
  pairsAt,
  sampleOf,
} from "./lag-fit.ts";
import type { Signal } from "../math/signal.ts";
import type { Trace } from "./states.ts";

/** The play operator: `share` of the response trails the sensor by `width`, in halves of its range. */
interface Backlash {
  width: number;
  share: number;
}

/** Backlash is believed only if it leaves less than this share of the misfit. */
const BACKLASH_GAIN = 0.5;
/** A curve's further term must explain as much as the noise of so many readings. */
const TERM_COST = 12;
/** However clean the signals, interpolating them errs by about this share of their variance. */
const LEAST_NOISE_SHARE = 1e-5;
/** The sensor's rest is the median of so many of its first readings. */
const REST_READINGS = 16;
/** Blocks of the jackknife: enough for a variance, and long enough that their errors are apart. */
const JACKKNIFE_BLOCKS = 8;
/** A third fixes the lag if a frame's shift raises χ² by this: ten standard errors. */
const SHARP_CHI_SQUARED = 100;
/** With more of the variance unexplained, the model is wrong, and so may its lag be. */
const MOST_MISFIT = 0.3;

/**
 * The best lag near `startS`, its uncertainty, and how much it grows from the first third to the last. Only a motion
 * that `returns` can show backlash.
 */
export function refineLag(
  angle: Trace,
  log: Trace,
  { startS, stepS, returns }: { startS: number; stepS: number; returns: boolean },
) {
  const { timeS, intervalS: frameS } = angle.raw;
  const fromS = Math.max(timeS[0], log.raw.timeS[0] + startS);
  const toS = Math.min(timeS.at(-1)!, log.raw.timeS.at(-1)! + startS);
  // The filter would round the corners of a slow log, and those tell the time best.
  const { sensor, noise, leftNoise } = scaledLog(log, log.raw.intervalS <= frameS);
  const sampleIn = (...spanS: [number, number]) => sampleOf(angle.raw, sensor, startS, spanS);
  const whole = sampleIn(fromS, toS), pairs = pairsAt(whole, sensor, startS);
  const [angleSd, sensorSd] = [pairs.angleDeg, pairs.input].map((values) => spreadOf(values).sd!);
  const noiseShare = LEAST_NOISE_SHARE + (angle.noise / angleSd) ** 2 +
    (noise / sensorSd) ** 2 * Math.min(1, sensor.intervalS / frameS);

  // Over one step a needless term can stand in for a delay, so each has to earn its place.
  const costOf = ({ misfit, degree, warp }: LagFit) =>
    misfit + TERM_COST * (degree + (warp ? 1 : 0)) * noiseShare / whole.timeS.length;
  const curved = [1, 2, 3, 4].map((degree) => fitLag(whole, { sensor, degree }, startS, stepS))
    .concat(fitPower(whole, sensor, startS, stepS))
    .reduce((best, fit) => costOf(fit) < costOf(best) ? fit : best);
  const withFriction = returns ? fitBacklash(whole, sensor, curved.lagS, stepS) : curved;
  // Backlash also swallows the sensor's noise, which is no evidence for it.
  const evident = curved.misfit - (leftNoise / sensorSd) ** 2 - LEAST_NOISE_SHARE;
  const best = withFriction.misfit < BACKLASH_GAIN * evident ? withFriction : curved;

  const thirdS = (toS - fromS) / 3;
  const [earlyS, lateS] = [fromS, toS - thirdS].map((atS) => {
    const third = sampleIn(atS, atS + thirdS), fit = fitLag(third, best, best.lagS, stepS);
    // A third with little motion fits almost any lag.
    const aside = [-1, 1].map((side) => misfitAt(third, best, fit.lagS + side * frameS));
    const isSharp =
      (Math.min(...aside) - fit.misfit) * third.timeS.length > SHARP_CHI_SQUARED * fit.misfit;
    return isSharp && fit.misfit < MOST_MISFIT ? fit.lagS : NaN;
  });
  return {
    lagS: best.lagS,
    uncertaintyS: jackknifeS(whole, best, stepS),
    driftS: Number.isNaN(lateS - earlyS) ? null : lateS - earlyS,
  };
}

/** The lag's standard error, from how it moves as each block of the sample is left out. */
function jackknifeS(sample: LagSample, fit: LagFit, stepS: number): number {
  const lagsS = Array.from({ length: JACKKNIFE_BLOCKS }, (_, block) => {
    const [from, to] = [block, block + 1].map((edge) =>
      Math.round(edge * sample.timeS.length / JACKKNIFE_BLOCKS)
    );
    return fitLag({ ...sample, leftOut: [from, to] }, fit, fit.lagS, stepS / 4).lagS;
  });
  const scatterS = spreadOf(lagsS).sd! * (JACKKNIFE_BLOCKS - 1) / Math.sqrt(JACKKNIFE_BLOCKS);
  return Math.hypot(scatterS, LAG_RESOLUTION * sample.angle.intervalS);
}

/** The log within ±1, with its noise before and after any filtering. */
function scaledLog({ raw, smooth, noise, smoothNoise }: Trace, isFiltered: boolean) {
  const signal = isFiltered ? smooth : raw, [min, max] = extent(signal.values);
  const values = signal.values.map((value) => (2 * value - min - max) / (max - min));
  const scale = 2 / (max - min);
  return {
    sensor: { ...signal, values },
    noise: scale * noise,
    leftNoise: scale * (isFiltered ? smoothNoise : noise),
  };
}

/** The best power of the sensor's distance from rest, whose flat start no polynomial can follow. */
function fitPower(sample: LagSample, sensor: Signal, startS: number, stepS: number): LagFit {
  const rest = median(pairsAt(sample, sensor, startS).input.subarray(0, REST_READINGS));
  const attempt = (power: number, fromS: number) => {
    const warp = (value: number) => Math.sign(value - rest) * Math.abs((value - rest) / 2) ** power;
    return { ...fitLag(sample, { sensor, degree: 1, warp }, fromS, stepS), power };
  };
  let best = attempt(1, startS);
  for (let factor = 1.6; factor > 1.004; factor **= 0.6) {
    const tried = [factor, 1 / factor].map((by) => attempt(best.power * by, best.lagS));
    best = tried.reduce((better, fit) => fit.misfit < better.misfit ? fit : better, best);
  }
  return best;
}

/** The backlash, with its lag, that fits best: from a coarse grid, then by its neighbours. */
function fitBacklash(sample: LagSample, log: Signal, startS: number, stepS: number): LagFit {
  const degree = 3;
  let best = { width: 0, share: 1, lagS: startS, misfit: Infinity, sensor: log, degree };
  const attempt = (backlash: Backlash) => {
    const fit = fitLag(sample, { sensor: withBacklash(log, backlash), degree }, best.lagS, stepS);
    if (fit.misfit < best.misfit) best = { ...backlash, ...fit };
  };
  for (const share of [1, 0.4]) for (const width of [0.04, 0.12, 0.36]) attempt({ width, share });
  for (const factor of [1.5, 1.25, 1.12, 1.06]) {
    const { width, share } = best;
    for (const by of [factor, 1 / factor]) {
      attempt({ width: width * by, share });
      attempt({ width: width * by, share: Math.min(1, share / by) });
    }
  }
  return best;
}

function withBacklash(sensor: Signal, { width, share }: Backlash): Signal {
  const values = new Float64Array(sensor.values.length);
  for (let i = 0, input = sensor.values[0]; i < values.length; i++) {
    const value = sensor.values[i];
    input = Math.min(value + width, Math.max(value - width, input));
    values[i] = value + share * (input - value);
  }
  return { ...sensor, values };
}
