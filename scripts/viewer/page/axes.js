// A plot's frame: round limits, the grid and its numbers.

import { freshCanvas } from "./surface.js";

const MARGIN = { left: 44, right: 14, top: 10, bottom: 24 };
/** The room that a tick's number needs. */
const TICK_PX = { across: 70, down: 30 };

/** @param {string} name */
export const colorOf = (name) => getComputedStyle(document.documentElement).getPropertyValue(name);
const [GRID, LABEL] = ["--edge", "--quiet"].map(colorOf);

/**
 * @typedef {object} Range
 * @property {number} low
 * @property {number} high
 * @property {boolean} [exact] Whether the limits stay, and are not moved out to round numbers.
 * @property {string} [suffix]
 */

/** @typedef {NonNullable<ReturnType<typeof drawAxes>>} Axes */

/**
 * Clears a canvas and draws its grid. Null if it has no room.
 * @param {string} id
 * @param {Range} acrossRange
 * @param {Range} downRange
 */
export function drawAxes(id, acrossRange, downRange) {
  const { context, width, height } = freshCanvas(id);
  const [left, right] = [MARGIN.left, width - MARGIN.right];
  const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
  if (right <= left || bottom <= top) return null;
  const across = scale(acrossRange, left, right, TICK_PX.across);
  const down = scale(downRange, bottom, top, TICK_PX.down);

  context.font = "12px system-ui, sans-serif";
  context.textBaseline = "middle";
  context.textAlign = "right";
  for (const value of down.ticks) {
    context.fillStyle = GRID;
    context.fillRect(left, Math.round(down.at(value)), right - left, 1);
    context.fillStyle = LABEL;
    context.fillText(String(value), left - 8, down.at(value), left - 8);
  }
  context.textAlign = "center";
  for (const value of across.ticks) {
    context.fillStyle = GRID;
    context.fillRect(Math.round(across.at(value)), top, 1, bottom - top + 4);
    context.fillStyle = LABEL;
    context.fillText(`${value}${acrossRange.suffix ?? ""}`, across.at(value), bottom + 14);
  }
  return { context, x: across.at, y: down.at, top, bottom };
}

/**
 * @param {Range} range
 * @param {number} fromPx
 * @param {number} toPx
 * @param {number} tickPx
 */
function scale({ low, high, exact }, fromPx, toPx, tickPx) {
  const leastStep = (high - low) / Math.max(Math.abs(toPx - fromPx) / tickPx, 3);
  const power = 10 ** Math.floor(Math.log10(leastStep));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= leastStep) ?? 10);
  if (!exact) [low, high] = [Math.floor(low / step) * step, Math.ceil(high / step) * step];
  const first = Math.ceil(low / step - 1e-9), length = Math.floor(high / step + 1e-9) - first + 1;
  const ticks = Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)));
  /** @param {number} value */
  const at = (value) => fromPx + (value - low) / (high - low) * (toPx - fromPx);
  return { at, ticks };
}
