// How an actuator answers its drive. Plain correlation mistakes a curved response, friction and
// creep for a delay, so the lag is fitted together with all of them.
import type { Problem } from "../math/fit-terms.ts";
import { interpolate, type Signal } from "../math/signal.ts";
import { extent } from "../math/statistics.ts";
import type { Trace } from "./low-pass.ts";

/** The model's terms, each with the size that it may well have. At 0, a term does nothing. */
const TERM_SIZES = {
  /** What is added to the rough lag. */
  lagS: Infinity,
  offset: Infinity,
  gain: Infinity,
  /** How much the lag grows from the start to the end. */
  driftS: 1,
  /** Half the play, against the sensor's range; the share that passes it by; where in it it starts. */
  backlash: 0.1,
  bypass: 0.3,
  slack: 1,
  /** The shares that trail by three plays, which make the smooth loop of rubber. */
  narrowPlay: 0.2,
  middlePlay: 0.2,
  widePlay: 0.2,
  /** The shares that follow slowly and very slowly. */
  creep: 0.1,
  slowCreep: 0.1,
  /** The curve: where it starts, the logarithm of its power, and two further terms. */
  deadBand: 0.2,
  logPower: 0.5,
  square: 0.5,
  cube: 0.5,
  /** How the rest and the gain change from the start to the end. */
  set: 0.1,
  softening: 0.1,
};

export type Term = keyof typeof TERM_SIZES;
export type Terms = Record<Term, number>;

/** Half of each play, against the sensor's range. */
const PLAYS = { narrowPlay: 0.03, middlePlay: 0.1, widePlay: 0.25 };
/** The time constants of creep, in strokes. What is quicker counts as the actuator's delay. */
const CREEPS = { creep: 1, slowCreep: 5 };
const TRAILING_TERMS = Object.keys({ ...PLAYS, ...CREEPS }) as Term[];

/** Only a return shows these. Below 0 they would give energy back, and could feign any lag. */
export const LOOP_TERMS: Term[] = ["backlash", "bypass", ...TRAILING_TERMS];
/** Only a repeat shows these. */
export const DRIFT_TERMS: Term[] = ["driftS", "set", "softening"];

/** However clean the signals, interpolating them errs by about this share of their range. */
const LEAST_NOISE = 1e-3;

/** A signal from 0 at rest to 1, on a clock that is `shiftS` later, and its noise on that scale. */
export function fromRest(trace: Trace, isFiltered: boolean, sign: number, shiftS: number) {
  const signal = isFiltered ? trace.smooth : trace.raw, [min, max] = extent(signal.values);
  return {
    ...signal,
    timeS: signal.timeS.map((atS) => atS + shiftS),
    values: signal.values.map((value) => (sign > 0 ? value - min : max - value) / (max - min)),
    range: max - min,
    noise: trace.noise / (max - min),
    leftNoise: (isFiltered ? trace.smoothNoise : trace.noise) / (max - min),
  };
}

/** The model for two such signals, compared at times of the slower. A stroke takes `strokeS`. */
export function responseModel(
  angle: Signal,
  sensor: Signal,
  timesS: Float64Array,
  strokeS: number,
): Problem<Term> {
  const spanS = timesS.at(-1)! - timesS[0],
    age = timesS.map((atS) => (atS - timesS[0]) / spanS - 0.5);
  const trails = [
    ...Object.values(PLAYS).map((width) => play(sensor, width, 0)),
    ...Object.values(CREEPS).map((strokes) => firstOrder(sensor, strokes * strokeS)),
  ];
  const backlashOf = remembered((width, slack) => play(sensor, width, slack));
  const pairsOf = remembered((lagS, driftS) => {
    const moved = (side: number) => timesS.map((atS, i) => atS + side * (lagS + driftS * age[i]));
    const [angleS, sensorS] = sensor.intervalS > angle.intervalS
      ? [moved(1), timesS]
      : [timesS, moved(-1)];
    return {
      sensorS,
      output: interpolate(angle, angleS, 0, "cubics"),
      input: interpolate(sensor, sensorS, 0, "cubics"),
      trailing: trails.map((trail) => interpolate(trail, sensorS)),
    };
  });
  const residuals = (terms: Terms): Float64Array => {
    const { sensorS, output, input, trailing } = pairsOf(terms.lagS, terms.driftS);
    const stuck = interpolate(backlashOf(terms.backlash, terms.slack), sensorS);
    const share = 1 - terms.bypass, power = Math.exp(terms.logPower);
    const shares = TRAILING_TERMS.map((term) => terms[term]);
    const { deadBand, square, cube, offset, gain, set, softening } = terms;
    return output.map((value, i) => {
      let felt = input[i] + share * stuck[i];
      for (let k = 0; k < shares.length; k++) felt += shares[k] * trailing[k][i];
      const x = Math.max(0, felt - deadBand) ** power;
      const curved = x * (1 + gain + softening * age[i] + (1 - x) * (square + cube * (2 * x - 1)));
      return value - offset - set * age[i] - curved || 0;
    });
  };
  return { residuals, sizes: TERM_SIZES, positive: LOOP_TERMS, leastVariance: LEAST_NOISE ** 2 };
}

/** Most steps of the fit change neither number, and the others come back to the pair before. */
function remembered<Result>(work: (a: number, b: number) => Result): typeof work {
  let kept: { a: number; b: number; result: Result }[] = [];
  return (a, b) => {
    const known = kept.find((one) => one.a === a && one.b === b) ?? { a, b, result: work(a, b) };
    kept = [known, ...kept.filter((one) => one !== known)].slice(0, 3);
    return known.result;
  };
}

/** How far what `step` makes of a signal lies from that signal. */
function trailOf(signal: Signal, first: number, step: (last: number, i: number) => number): Signal {
  const values = new Float64Array(signal.values.length);
  for (let i = 0, state = first; i < values.length; i++) {
    values[i] = (state = step(state, i)) - signal.values[i];
  }
  return { ...signal, values };
}

function play(signal: Signal, width: number, slack: number): Signal {
  const { values } = signal;
  const step = (last: number, i: number) =>
    Math.min(values[i] + width, Math.max(values[i] - width, last));
  return trailOf(signal, values[0] + Math.tanh(slack) * width, step);
}

function firstOrder(signal: Signal, timeConstantS: number): Signal {
  const { timeS, values } = signal;
  return trailOf(signal, values[0], (last, i) => {
    const share = -Math.expm1((timeS[i - 1] - timeS[i]) / timeConstantS);
    return last + (share * ((values[i - 1] + values[i]) / 2 - last) || 0);
  });
}
