// The scrolling plots. Frames without a reading are shaded, and the line never crosses them.
// A trace holds x and y in turn, where a y of NaN is a gap, or at the next x only a break.

import { colorOf, drawAxes } from "./axes.js";

/** @typedef {import("./axes.js").Axes} Axes */

/** In the plot's unit. Without it the noise of a rig at rest would look like motion. */
export const LEAST_RANGE = 2;
/** The same for a sensor, whose unit is unknown: as a share of its reading. */
const LEAST_SENSOR_SHARE = 0.01;

const [TRACE, SENSOR, GAP] = ["--trace", "--sensor", "--warning"].map(colorOf);

/**
 * @param {Float64Array} trace The frames' times and values.
 * @param {Float64Array} sensor A sensor's times and readings. It may be empty.
 * @param {number} longestSpanS
 */
export function drawPlots(trace, sensor, longestSpanS) {
  const nowS = trace.at(-2) ?? 0;
  const spanS = Math.min(Math.max(nowS, longestSpanS / 2), longestSpanS);
  const fromS = Math.max(0, nowS - spanS);
  const times = { low: fromS, high: fromS + spanS, exact: true, suffix: " s" };
  const values = rangeOf([trace], LEAST_RANGE);
  drawOverTime(drawAxes("plot", times, values), trace, TRACE);
  if (sensor.length === 0) return;

  // The sensor may be ahead of the frames, or have fallen silent long ago.
  const shown = sensor.filter((_, i) => sensor[i & ~1] >= fromS && sensor[i & ~1] <= times.high);
  const readings = rangeOf([shown], LEAST_SENSOR_SHARE * Math.abs(shown.at(-1) || 1));
  drawOverTime(drawAxes("sensor", times, readings), shown, SENSOR);
  const loop = drawAxes("loop", readings, values);
  if (loop) drawTrace(loop, against(trace, shown), TRACE);
}

/**
 * Each value of the trace against the sensor's reading at its time.
 * @param {Float64Array} trace
 * @param {Float64Array} sensor
 */
function against(trace, sensor) {
  const pairs = [];
  for (let i = 0, next = 0; i < trace.length; i += 2) {
    while (sensor[next] < trace[i]) next += 2;
    if (next >= sensor.length) break;
    const share = (trace[i] - sensor[next - 2]) / (sensor[next] - sensor[next - 2]);
    const reading = sensor[next - 1] + share * (sensor[next + 1] - sensor[next - 1]);
    pairs.push(reading, Number.isNaN(reading) ? NaN : trace[i + 1]);
  }
  return new Float64Array(pairs);
}

/**
 * @param {Axes | null} axes
 * @param {Float64Array} trace
 * @param {string} color
 */
export function drawOverTime(axes, trace, color) {
  if (!axes) return;
  const { context, x, top, bottom } = axes;
  context.beginPath();
  for (let i = 0; i < trace.length; i += 2) {
    if (!Number.isNaN(trace[i + 1]) || trace[i] === trace[i + 2]) continue;
    const from = x(trace[i - 2] ?? trace[i]);
    context.rect(from, top, Math.max(x(trace[i + 2] ?? trace[i]) - from, 1), bottom - top);
  }
  context.fillStyle = GAP;
  context.globalAlpha = 0.16;
  context.fill();
  context.globalAlpha = 1;
  drawTrace(axes, trace, color);
}

/**
 * @param {Axes} axes
 * @param {Float64Array} trace
 * @param {string} color
 */
function drawTrace({ context, x, y }, trace, color) {
  context.beginPath();
  for (let i = 0; i < trace.length; i += 2) {
    if (Number.isNaN(trace[i + 1])) continue;
    // Starting a little to the left makes a lone reading visible as a dot.
    if (Number.isNaN(trace[i - 1] ?? NaN)) context.moveTo(x(trace[i]) - 0.1, y(trace[i + 1]));
    context.lineTo(x(trace[i]), y(trace[i + 1]));
  }
  context.strokeStyle = context.fillStyle = color;
  context.lineWidth = 2;
  context.stroke();
  context.beginPath();
  context.arc(x(trace.at(-2) ?? NaN), y(trace.at(-1) ?? NaN), 4, 0, 2 * Math.PI);
  context.fill();
}

/**
 * Limits that hold every value.
 * @param {Float64Array[]} traces
 * @param {number} leastRange
 */
export function rangeOf(traces, leastRange) {
  let [least, most] = [Infinity, -Infinity];
  for (const trace of traces) {
    for (let i = 1; i < trace.length; i += 2) {
      if (trace[i] < least) least = trace[i];
      if (trace[i] > most) most = trace[i];
    }
  }
  if (!Number.isFinite(most - least)) [least, most] = [0, 180];
  const spare = Math.max(0, leastRange - (most - least)) / 2;
  return { low: least - spare, high: most + spare };
}
