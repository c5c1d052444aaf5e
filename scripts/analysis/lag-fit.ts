// How well some curve of a delayed sensor explains the angle, and the lag at which it does so best.
import { fitPolynomial } from "../math/least-squares.ts";
import { extent, meanOf } from "../math/statistics.ts";
import { indexAt, interpolate, type Signal } from "../math/signal.ts";

/** The times at which the angle and the sensor are compared. */
export interface LagSample {
  angle: Signal;
  /** Readings' times of the slower signal, whose course between them would be a guess. */
  timeS: Float64Array;
  /** Whether that is the sensor. */
  isSensors: boolean;
  /** The runs of those times in which the actuator holds still. */
  holds: [from: number, to: number][];
  /** A run of those times that does not count. */
  leftOut?: [from: number, to: number];
}

/** A guess at the actuator's response: a polynomial of the sensor, which lies within ±1. */
export interface ResponseModel {
  sensor: Signal;
  degree: number;
  /** What is done to each of the sensor's values first. */
  warp?: (value: number) => number;
}

/** A response at its best lag. */
export interface LagFit extends ResponseModel {
  lagS: number;
  /** The share of the angle's variance that is left unexplained. */
  misfit: number;
}

/** The search for a lag ends at steps of this share of a frame. */
export const LAG_RESOLUTION = 1 / 200;
/** More would cost time, and fix the lag no better than the search does. */
const MOST_READINGS = 8000;
/** The angle holds still while it stays within this share of its range. */
const HOLD_BAND = 0.015;
/** So many times at each end of a hold show when the motion starts, and are kept apart. */
const HOLD_EDGE = 3;

/** The times within a span of the video, at a rough lag: all, or blocks spread over it. */
export function sampleOf(
  angle: Signal,
  sensor: Signal,
  lagS: number,
  spanS: [fromS: number, toS: number],
): LagSample {
  const isSensors = sensor.intervalS > angle.intervalS;
  const allS = (isSensors ? sensor : angle).timeS, shiftS = isSensors ? lagS : 0;
  const [from, to] = spanS.map((atS) => indexAt(allS, atS - shiftS));
  const stride = Math.ceil((to - from) / MOST_READINGS);
  const timeS = allS.subarray(from, to).filter((_, i) => (i >> 4) % stride === 0);
  return { angle, timeS, isSensors, holds: stillRuns(interpolate(angle, timeS, shiftS)) };
}

function stillRuns(angleDeg: Float64Array): LagSample["holds"] {
  const [min, max] = extent(angleDeg), holds: LagSample["holds"] = [];
  for (let from = 0, to = 1; from < angleDeg.length; from = to++) {
    for (let low = angleDeg[from], high = low; to < angleDeg.length; to++) {
      [low, high] = [Math.min(low, angleDeg[to]), Math.max(high, angleDeg[to])];
      if (!(high - low < HOLD_BAND * (max - min))) break;
    }
    if (to - from > 2 * HOLD_EDGE) holds.push([from + HOLD_EDGE, to - HOLD_EDGE]);
  }
  return holds;
}

/** The angle and the sensor at each time. */
export function pairsAt(sample: LagSample, sensor: Signal, lagS: number) {
  const { angle, timeS, isSensors, holds } = sample;
  const angleDeg = interpolate(angle, timeS, isSensors ? lagS : 0);
  const input = interpolate(sensor, timeS, isSensors ? 0 : -lagS);
  // Holds are averaged, or the curve would flatten there just to swallow the sensor's noise.
  for (const values of [angleDeg, input]) {
    for (const [from, to] of holds) values.fill(meanOf(values.subarray(from, to)), from, to);
  }
  return { angleDeg, input };
}

/** The share of the angle's variance that the response leaves unexplained at one lag. */
export function misfitAt(sample: LagSample, response: ResponseModel, lagS: number): number {
  const { sensor, degree, warp } = response;
  const { angleDeg, input } = pairsAt(sample, sensor, lagS);
  if (sample.leftOut) angleDeg.fill(NaN, ...sample.leftOut);
  return fitPolynomial(warp ? input.map(warp) : input, angleDeg, degree).unexplained;
}

/** Walks downhill from `startS` in ever smaller steps. */
export function fitLag(
  sample: LagSample,
  response: ResponseModel,
  startS: number,
  stepS: number,
): LagFit {
  let lagS = startS, misfit = misfitAt(sample, response, lagS);
  const finestS = LAG_RESOLUTION * sample.angle.intervalS;
  for (let tries = 0, moveS = stepS; moveS > finestS && tries < 200; tries++) {
    const [earlier, later] = [-1, 1].map((side) => misfitAt(sample, response, lagS + side * moveS));
    if (Math.min(earlier, later) < misfit) {
      lagS += earlier < later ? -moveS : moveS;
      misfit = Math.min(earlier, later);
    } else moveS /= 2;
  }
  return { ...response, lagS, misfit };
}
