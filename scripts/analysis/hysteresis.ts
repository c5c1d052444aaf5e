import { extent, spanOf } from "../math/statistics.ts";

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

/** The loop of one cycle's readings, or null if some are missing or it does not close. */
export function hysteresisOf(sensor: Float64Array, angleDeg: Float64Array): Hysteresis | null {
  const last = sensor.length - 1;
  if (last < 5 || sensor.some(Number.isNaN)) return null;
  const [min, max] = extent(sensor);
  const sensorPeak = sensor[0] + sensor[last] < min + max ? max : min;
  const top = sensor.indexOf(sensorPeak);
  const depthOf = (branch: Float64Array) =>
    Math.max(...extent(branch).map((value) => Math.abs(value - sensorPeak)));
  const shared = Math.min(depthOf(sensor.subarray(0, top + 1)), depthOf(sensor.subarray(top)));
  if (!(shared > LEAST_SHARED * (max - min))) return null;

  const depth = (index: number) => Math.abs(sensor[index] - sensorPeak);
  const [loading, unloading] = [-1, 1].map((step) => {
    let index = top;
    return Array.from({ length: LEVELS }, (_, level) => {
      const wanted = shared * (END_SHARE + (1 - 2 * END_SHARE) * level / (LEVELS - 1));
      while (depth(index) < wanted) index += step;
      const share = (depth(index) - wanted) / (depth(index) - depth(index - step));
      return angleDeg[index] + share * (angleDeg[index - step] - angleDeg[index]);
    });
  });
  const widths = loading.map((angle, level) => Math.abs(angle - unloading[level]));
  const widthDeg = Math.max(...widths), widest = widths.indexOf(widthDeg);
  const lesserDeg = Math.min(loading[widest], unloading[widest]);
  const area = sensor.reduce((sum, value, i) => {
    const next = i < last ? i + 1 : 0;
    return sum + (sensor[next] - value) * (angleDeg[next] + angleDeg[i]) / 2;
  }, 0);
  const percent = 100 * widthDeg / spanOf(angleDeg);
  return {
    widthDeg,
    widestDeg: [lesserDeg + widthDeg, lesserDeg],
    percent,
    area: Math.abs(area),
    sensorPeak,
  };
}
