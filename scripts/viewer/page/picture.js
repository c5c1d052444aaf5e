// Draws the frame, and its overlay at the screen's resolution, so that it is sharp at any size.

import { freshCanvas } from "./surface.js";

/** @typedef {import("../../core/shape.ts").Shape} Shape */
/** @typedef {import("../../core/types.ts").Point} Point */

/** On the screen, whatever the picture's scale. */
const LEAST_TEXT_PX = 12;
const LEAST_LINE_PX = 1.25;
const LEAST_DOT_PX = 1.5;

/**
 * @param {ImageBitmap | undefined} bitmap
 * @param {import("../page-update.ts").PageState["view"]} view
 */
export function drawPicture(bitmap, view) {
  const { context, width, height } = freshCanvas("picture");
  if (!bitmap || !view) return;
  const scale = Math.min(width / view.width, height / view.height);
  const left = (width - view.width * scale) / 2;
  const top = (height - view.height * scale) / 2;
  context.save();
  context.beginPath();
  context.rect(left, top, view.width * scale, view.height * scale);
  context.clip();
  context.drawImage(bitmap, left, top, view.width * scale, view.height * scale);

  // A picture's origin is the centre of its first pixel, and a canvas's is the corner.
  /** @type {(point: Point) => Point} */
  const toScreen = ([x, y]) => [left + (x + 0.5) * scale, top + (y + 0.5) * scale];
  for (const shape of view.shapes) drawShape(context, shape, toScreen, scale);
  context.restore();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Shape} shape
 * @param {(point: Point) => Point} toScreen
 * @param {number} scale
 */
function drawShape(context, shape, toScreen, scale) {
  /** @type {(picturePx: number | undefined, usual: number, least: number) => number} */
  const size = (picturePx, usual, least) => picturePx ? Math.max(picturePx * scale, least) : usual;
  context.fillStyle = context.strokeStyle = shape.color;
  context.globalAlpha = shape.kind === "area" ? shape.opacity : 1;
  context.beginPath();
  if ("points" in shape) { for (const point of shape.points) context.lineTo(...toScreen(point)); }

  switch (shape.kind) {
    case "area":
      return context.fill();
    case "line":
      if (shape.closed) context.closePath();
      context.lineWidth = size(shape.widthPx, 2, LEAST_LINE_PX);
      return context.stroke();
    case "dot":
      context.arc(...toScreen(shape.at), size(shape.radiusPx, 4, LEAST_DOT_PX), 0, 2 * Math.PI);
      return context.fill();
    case "text":
      context.font = `600 ${size(shape.heightPx, 15, LEAST_TEXT_PX)}px system-ui, sans-serif`;
      context.textAlign = "center";
      context.textBaseline = "middle";
      context.strokeStyle = "#000c";
      context.lineWidth = 3.5;
      context.strokeText(shape.text, ...toScreen(shape.at));
      return context.fillText(shape.text, ...toScreen(shape.at));
  }
}
