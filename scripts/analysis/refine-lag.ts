// Plain correlation mistakes a curved response, and hysteresis, for a delay. So the lag is refined
// to where a simple model of the actuator explains most of the angle.
import { extent, fitPolynomial, spreadOf } from "../common/statistics.ts";
import { indexAt, interpolate, type Signal } from "./signal.ts";

/** A dead band: `share` of the response trails the sensor by `width`, in halves of its range. */
interface Play {
  width: number;
  share: number;
}

interface Fit {
  lagS: number;
  /** The share of the angle's variance that is left unexplained. */
  misfit: number;
}

const MOST_READINGS = 8000;
/** A dead band is believed only if it leaves less than this share of the misfit. */
const PLAY_GAIN = 0.5;

/** The best lag near `startS`, and how much it grows from the first third to the last. */
export function refineLag(
  angle: Signal,
  log: Signal,
  { startS, stepS, noise }: { startS: number; stepS: number; noise: number },
) {
  const fromS = Math.max(angle.timeS[0], log.timeS[0] + startS);
  const toS = Math.min(angle.timeS.at(-1)!, log.timeS.at(-1)! + startS);
  const whole = sampleOf(angle, fromS, toS), scaled = toUnitRange(log);
  const plain = { ...fitLag(whole, scaled, startS, stepS), sensor: scaled };
  const played = fitPlay(whole, scaled, plain.lagS, stepS);
  // A dead band also swallows the sensor's noise, which is no evidence for it.
  const noiseShare = (noise / spreadOf(log.values).sd!) ** 2;
  const { lagS, sensor } = played.misfit < PLAY_GAIN * (plain.misfit - noiseShare) ? played : plain;

  const thirdS = (toS - fromS) / 3;
  const [earlyS, lateS] = [fromS, toS - thirdS].map((atS) => {
    const third = sampleOf(angle, atS, atS + thirdS), fit = fitLag(third, sensor, lagS, stepS);
    // A third with little motion fits almost any lag.
    const aside = [-1, 1].map((side) => misfitAt(third, sensor, fit.lagS + side * angle.intervalS));
    const isSharp = (Math.min(...aside) - fit.misfit) * third.timeS.length > 100 * fit.misfit;
    return isSharp && fit.misfit < 0.3 ? fit.lagS : NaN;
  });
  return { lagS, driftS: Number.isNaN(lateS - earlyS) ? null : lateS - earlyS };
}

/** The readings within a span: all of them, or blocks spread over it. */
function sampleOf(angle: Signal, fromS: number, toS: number): Signal {
  const [from, to] = [fromS, toS].map((atS) => indexAt(angle.timeS, atS));
  const stride = Math.ceil((to - from) / MOST_READINGS);
  const [timeS, values] = [angle.timeS, angle.values].map((all) =>
    all.subarray(from, to).filter((_, i) => (i >> 4) % stride === 0)
  );
  return { ...angle, timeS, values };
}

function toUnitRange(signal: Signal): Signal {
  const [min, max] = extent(signal.values);
  return { ...signal, values: signal.values.map((value) => (2 * value - min - max) / (max - min)) };
}

/** What a cubic of the delayed sensor leaves unexplained. */
function misfitAt(angle: Signal, sensor: Signal, lagS: number): number {
  return fitPolynomial(interpolate(sensor, angle.timeS, -lagS), angle.values, 3).unexplained;
}

/** Walks downhill in ever smaller steps. */
function fitLag(angle: Signal, sensor: Signal, startS: number, stepS: number): Fit {
  let lagS = startS, misfit = misfitAt(angle, sensor, lagS);
  for (let tries = 0, moveS = stepS; moveS > angle.intervalS / 200 && tries < 200; tries++) {
    const [earlier, later] = [-1, 1].map((side) => misfitAt(angle, sensor, lagS + side * moveS));
    if (Math.min(earlier, later) < misfit) {
      lagS += earlier < later ? -moveS : moveS;
      misfit = Math.min(earlier, later);
    } else moveS /= 2;
  }
  return { lagS, misfit };
}

/** The dead band, with its lag, that fits best: from a coarse grid, then by its neighbours. */
function fitPlay(angle: Signal, log: Signal, startS: number, stepS: number) {
  let best = { width: 0, share: 1, lagS: startS, misfit: Infinity, sensor: log };
  const attempt = (play: Play) => {
    const sensor = withPlay(log, play), fit = fitLag(angle, sensor, best.lagS, stepS);
    if (fit.misfit < best.misfit) best = { ...play, ...fit, sensor };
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

function withPlay(sensor: Signal, { width, share }: Play): Signal {
  const values = new Float64Array(sensor.values.length);
  for (let i = 0, felt = sensor.values[0]; i < values.length; i++) {
    const value = sensor.values[i];
    felt = Math.min(value + width, Math.max(value - width, felt));
    values[i] = value + share * (felt - value);
  }
  return { ...sensor, values };
}
