// The scrolling plot. Frames without a reading are shaded, and the line never crosses them.

import { freshCanvas } from "./surface.js";

const MARGIN = { left: 44, right: 14, top: 10, bottom: 24 };
/** In the plot's unit. Without it the noise of a rig at rest would look like motion. */
const LEAST_RANGE = 2;

const style = getComputedStyle(document.documentElement);
const [GRID, LABEL, TRACE, GAP] = ["--edge", "--quiet", "--trace", "--warning"]
  .map((name) => style.getPropertyValue(name));

/**
 * @typedef {object} Axes
 * @property {(timeS: number) => number} x
 * @property {(value: number) => number} y
 * @property {number} top
 * @property {number} bottom
 */

/**
 * @param {Float64Array} trace Time and value in turn; a value of NaN is a gap.
 * @param {number} longestSpanS
 */
export function drawPlot(trace, longestSpanS) {
  const { context, width, height } = freshCanvas("plot");
  const [left, right] = [MARGIN.left, width - MARGIN.right];
  const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
  if (right <= left || bottom <= top) return;
  const nowS = trace.at(-2) ?? 0;
  const spanS = Math.min(Math.max(nowS, longestSpanS / 2), longestSpanS);
  const fromS = Math.max(0, nowS - spanS);
  const { low, high, step } = valueRange(trace, (bottom - top) / 30);
  /** @type {Axes} */
  const axes = {
    x: (timeS) => left + (timeS - fromS) / spanS * (right - left),
    y: (value) => bottom - (value - low) / (high - low) * (bottom - top),
    top,
    bottom,
  };

  context.font = "12px system-ui, sans-serif";
  context.textBaseline = "middle";
  context.textAlign = "right";
  for (const value of multiples(step, low, high)) {
    context.fillStyle = GRID;
    context.fillRect(left, Math.round(axes.y(value)), right - left, 1);
    context.fillStyle = LABEL;
    context.fillText(String(value), left - 8, axes.y(value));
  }
  context.textAlign = "center";
  for (const timeS of multiples(roundStep(spanS * 70 / (right - left)), fromS, fromS + spanS)) {
    context.fillStyle = GRID;
    context.fillRect(Math.round(axes.x(timeS)), top, 1, bottom - top + 4);
    context.fillStyle = LABEL;
    context.fillText(`${timeS} s`, axes.x(timeS), bottom + 14);
  }
  shadeGaps(context, trace, axes);
  drawTrace(context, trace, axes);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Float64Array} trace
 * @param {Axes} axes
 */
function shadeGaps(context, trace, { x, top, bottom }) {
  context.beginPath();
  for (let i = 0; i < trace.length; i += 2) {
    if (!Number.isNaN(trace[i + 1])) continue;
    const from = x(trace[i - 2] ?? trace[i]);
    context.rect(from, top, Math.max(x(trace[i + 2] ?? trace[i]) - from, 1), bottom - top);
  }
  context.fillStyle = GAP;
  context.globalAlpha = 0.16;
  context.fill();
  context.globalAlpha = 1;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Float64Array} trace
 * @param {Axes} axes
 */
function drawTrace(context, trace, { x, y }) {
  context.beginPath();
  for (let i = 0; i < trace.length; i += 2) {
    if (Number.isNaN(trace[i + 1])) continue;
    // Starting a little to the left makes a lone reading visible as a dot.
    if (Number.isNaN(trace[i - 1] ?? NaN)) context.moveTo(x(trace[i]) - 0.1, y(trace[i + 1]));
    context.lineTo(x(trace[i]), y(trace[i + 1]));
  }
  context.strokeStyle = context.fillStyle = TRACE;
  context.lineWidth = 2;
  context.stroke();
  context.beginPath();
  context.arc(x(trace.at(-2) ?? NaN), y(trace.at(-1) ?? NaN), 4, 0, 2 * Math.PI);
  context.fill();
}

/**
 * Round limits that hold every value.
 * @param {Float64Array} trace
 * @param {number} tickCount
 */
function valueRange(trace, tickCount) {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 1; i < trace.length; i += 2) {
    if (trace[i] < least) least = trace[i];
    if (trace[i] > most) most = trace[i];
  }
  if (!Number.isFinite(most - least)) [least, most] = [0, 180];
  const spare = Math.max(0, LEAST_RANGE - (most - least)) / 2;
  const step = roundStep((most - least + 2 * spare) / Math.max(tickCount, 3));
  const low = Math.floor((least - spare) / step) * step;
  return { low, high: Math.ceil((most + spare) / step) * step, step };
}

/**
 * The least of 1, 2, 5, 10, 20 and so on that is no less than `step`.
 * @param {number} step
 */
function roundStep(step) {
  const power = 10 ** Math.floor(Math.log10(step));
  return power * ([1, 2, 5].find((factor) => factor * power >= step) ?? 10);
}

/**
 * @param {number} step
 * @param {number} from
 * @param {number} to
 */
function multiples(step, from, to) {
  const first = Math.ceil(from / step - 1e-9);
  const length = Math.floor(to / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}
