// A cycle's loop in the plot of angle against sensor.
import { between, indexAt, interpolate, toSignal } from "../math/signal.ts";
import { extent, spanOf } from "../math/statistics.ts";
import { topOf, unseenAt } from "./between-readings.ts";
import type { Cycle, CycleFigures } from "./cycles.ts";
import type { Trace } from "./low-pass.ts";
import { gapsWithin } from "./segments.ts";
import type { SteadyError } from "./steady-error.ts";
import { figure, scaled } from "./uncertain.ts";

/** The loop that one cycle draws in the plot of angle against sensor. */
export interface Hysteresis {
  /** The largest difference in angle between loading and unloading at one sensor value. */
  widthDeg: number;
  /** The greater and the lesser angle there. */
  widestDeg?: [number, number];
  /** That width against the cycle's range of angle. */
  percent: number;
  /** The area within the loop, in degrees times the sensor's unit. */
  area: number;
  /** The sensor's value furthest from where the cycle started. */
  sensorPeak: number;
}

/** The branches are compared at so many levels, over the middle 90% of the range that they share. */
const LEVELS = 37;
/** Both branches must cover this share of the sensor's range to make a loop. */
const LEAST_SHARED = 0.7;
/** The share left out at each end, where the branches turn and the sensor's noise decides. */
const END_SHARE = 0.05;
/** A gap around which a signal moves by less than this share of its range hides nothing. */
const HARMLESS_GAP = 0.03;
/** A loop is traced through at least so many instants, as chords between frames would cut it. */
const LEAST_INSTANTS = 200;

/** The signals on the video's clock, and how uncertain that clock's offset is. */
interface LoopReadings {
  angle: Trace;
  sensor: Trace;
  steady: SteadyError;
  lagUncertaintyS: number;
}

/** A cycle's loop and its figures, unless a gap hides part of it or it does not close. */
export function loopOf(
  { startS, endS }: Pick<Cycle, "startS" | "endS">,
  { angle, sensor, steady, lagUncertaintyS }: LoopReadings,
): { loop: Hysteresis; figures: CycleFigures } | null {
  // The log may start or end while the actuator rests.
  const fromS = Math.max(startS, sensor.smooth.timeS[0]);
  const toS = Math.min(endS, sensor.smooth.timeS.at(-1)!);
  const [frames, readings] = [angle, sensor].map(({ smooth }) =>
    between(smooth, fromS, toS).values
  );
  const [rangeDeg, range] = [frames, readings].map(spanOf);
  const hides = ({ smooth }: Trace, size: number) =>
    gapsWithin(smooth, fromS, toS).some((end) => {
      const [lostS, backS] = smooth.timeS.subarray(end - 1), besideS = (backS - lostS) / 3;
      return spanOf(between(smooth, lostS - besideS, backS + besideS).values) > HARMLESS_GAP * size;
    });
  if (frames.length < 5 || !(range > 0) || hides(angle, rangeDeg) || hides(sensor, range)) {
    return null;
  }

  const length = Math.max(LEAST_INSTANTS, frames.length);
  const timesS = Float64Array.from({ length }, (_, i) => fromS + (toS - fromS) * i / length);
  const curve = ({ smooth }: Trace, shiftS: number) => {
    const [firstS, lastS] = [smooth.timeS[0], smooth.timeS.at(-1)!];
    const atS = timesS.map((ownS) => Math.max(firstS, Math.min(lastS, ownS + shiftS)));
    return interpolate({ ...smooth, maxGapS: Infinity }, atS, 0, "cubics");
  };
  const angleDeg = curve(angle, 0), gain = rangeDeg / range;
  const noiseDeg = Math.SQRT2 * Math.hypot(angle.smoothNoise, gain * sensor.smoothNoise);
  const shifted = (shiftS: number) => shapeOf(curve(sensor, shiftS), angleDeg, noiseDeg);
  const shape = shifted(0);
  if (!shape) return null;
  const { widthDeg, area, widest, top, sign } = shape;
  // The widest place moves with the lag, so no slope tells what an error of the lag does.
  const others = lagUncertaintyS > 0 ? [-2, 2].map((by) => shifted(by * lagUncertaintyS)) : [];
  const [lagDeg, lagArea] = (["widthDeg", "area"] as const).map((key) =>
    Math.max(0, ...others.map((other) => Math.abs((other?.[key] ?? 0) - shape[key]) / 2))
  );
  const unseenDeg = Math.hypot(
    ...widest.flatMap((i) => [unseenAt(angle, timesS[i]), gain * unseenAt(sensor, timesS[i])]),
  );
  const lesserDeg = Math.min(...widest.map((i) => angleDeg[i])), greaterDeg = lesserDeg + widthDeg;
  const steadyDeg = steady([greaterDeg, 1], [lesserDeg, -1]);
  const hysteresisDeg = figure(widthDeg, noiseDeg, unseenDeg, steadyDeg, lagDeg);
  const [first, end, index] = [fromS, toS, timesS[top]].map((atS) =>
    indexAt(sensor.smooth.timeS, atS)
  );
  const isFurther = sign * (sensor.smooth.values[index - 1] - sensor.smooth.values[index]) > 0;
  const peak = { index: index - Number(isFurther), sign, swing: range, first, last: end - 1 };
  const sensorPeak = topOf(sensor, peak), percent = 100 / spanOf(angleDeg);
  // The area is the mean width times the range, and about half of a width's errors cancel in it.
  const sharedDeg = Math.hypot(unseenDeg / 2, steadyDeg);
  const loopArea = figure(area, range * noiseDeg / 2, range * sharedDeg, lagArea);
  const loop = { widthDeg, percent: percent * widthDeg, area, sensorPeak: sensorPeak.value };
  const hysteresisPercent = scaled(hysteresisDeg, percent);
  return {
    loop: { ...loop, widestDeg: [greaterDeg, lesserDeg] },
    figures: { hysteresisDeg, hysteresisPercent, loopArea, sensorPeak },
  };
}

/** The width and area of a loop, the instants at which it is widest, and that of the sensor's top. */
function shapeOf(sensor: Float64Array, angleDeg: Float64Array, noiseDeg: number) {
  const last = sensor.length - 1, [min, max] = extent(sensor);
  const sign = sensor[0] + sensor[last] < min + max ? 1 : -1;
  const top = sensor.indexOf(sign > 0 ? max : min);
  const depth = (index: number) => sign * (sensor[top] - sensor[index]);
  const shared = Math.min(spanOf(sensor.subarray(0, top + 1)), spanOf(sensor.subarray(top)));
  if (!(shared > LEAST_SHARED * (max - min))) return null;

  const [loading, unloading] = [-1, 1].map((step) => {
    let index = top;
    return Array.from({ length: LEVELS }, (_, level) => {
      const wanted = shared * (END_SHARE + (1 - 2 * END_SHARE) * level / (LEVELS - 1));
      while (depth(index) < wanted) index += step;
      const share = (depth(index) - wanted) / (depth(index) - depth(index - step));
      return { index, deg: angleDeg[index] + share * (angleDeg[index - step] - angleDeg[index]) };
    });
  });
  const gaps = loading.map(({ deg }, level) => deg - unloading[level].deg);
  const [least, most] = extent(gaps), side = most > -least ? 1 : -1;
  const widths = toSignal([...gaps.keys()], gaps), index = gaps.indexOf(side > 0 ? most : least);
  const { value } = topOf(
    { raw: widths, smooth: widths, noise: noiseDeg, smoothNoise: noiseDeg },
    { index, sign: side, swing: Infinity, first: 0, last: LEVELS - 1 },
  );
  const area = sensor.reduce((sum, reading, i) => {
    const next = i < last ? i + 1 : 0;
    return sum + (sensor[next] - reading) * (angleDeg[next] + angleDeg[i]) / 2;
  }, 0);
  const widest = [loading[index].index, unloading[index].index];
  return { widthDeg: Math.abs(value), area: Math.abs(area), widest, top, sign };
}
