// Draws the frame, and its overlay at the screen's resolution, so that it is sharp at any size.

import { currentScale, fit, fittedScale, toScreen } from "./picture-view.js";
import { freshCanvas } from "./surface.js";

/** @typedef {import("../../core/shape.ts").Shape} Shape */
/** @typedef {import("../../core/types.ts").Point} Point */

/** On the screen, whatever the picture's scale. */
const LEAST_TEXT_PX = 12;
const LEAST_LINE_PX = 1.25;
const LEAST_DOT_PX = 1.5;
const MOST_SHAPE_SCALE = 1.25;
const MAGNIFIER = { radiusPx: 64, zoom: 4 };

/** @type {{ bitmap: ImageBitmap, width: number, height: number } | undefined} */
let shown;

/**
 * @param {ImageBitmap | undefined} bitmap
 * @param {import("../page-update.ts").PageState["view"]} view
 * @param {{ shapes: Shape[], magnified?: Point }} [layer] What the workbench adds.
 */
export function drawPicture(bitmap, view, layer) {
  const { context } = freshCanvas("picture");
  shown = bitmap && view && { bitmap, ...view };
  if (!bitmap || !view) return;
  fit(view);
  const scale = currentScale(), [left, top] = toScreen([-0.5, -0.5]);
  const box = /** @type {const} */ ([left, top, view.width * scale, view.height * scale]);
  context.save();
  context.beginPath();
  context.rect(...box);
  context.clip();
  context.drawImage(bitmap, ...box);
  // Lines and text keep their size under zoom, so that they hide no more of the picture.
  for (const shape of [...view.shapes, ...layer?.shapes ?? []]) {
    drawShape(context, shape, Math.min(fittedScale(), MOST_SHAPE_SCALE));
  }
  context.restore();
  if (layer?.magnified && isInPicture(layer.magnified)) {
    drawMagnifier(context, bitmap, box, toScreen(layer.magnified));
  }
}

/** @param {Point} point */
export function isInPicture([x, y]) {
  return !!shown && x >= -0.5 && y >= -0.5 && x <= shown.width - 0.5 && y <= shown.height - 0.5;
}

/**
 * The most colourful pixel at a point or beside it, as a glint or a rim would pale a mean.
 * @param {Point} point
 */
export function colorAt([x, y]) {
  const context =
    /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(5, 5).getContext("2d"));
  const [left, top] = [2 - Math.round(x), 2 - Math.round(y)];
  if (shown) context.drawImage(shown.bitmap, left, top, shown.width, shown.height);
  const { data } = context.getImageData(0, 0, 5, 5);
  const chroma = (/** @type {Uint8ClampedArray} */ levels) =>
    Math.max(...levels) - Math.min(...levels);
  const pixels = Array.from({ length: 25 }, (_, i) => data.slice(4 * i, 4 * i + 3));
  const [best] = pixels.sort((a, b) => chroma(b) - chroma(a));
  return `#${[...best].map((level) => level.toString(16).padStart(2, "0")).join("")}`;
}

/** @type {(context: CanvasRenderingContext2D, bitmap: ImageBitmap, box: readonly number[], at: Point) => void} */
function drawMagnifier(context, bitmap, [left, top, width, height], [x, y]) {
  const { radiusPx, zoom } = MAGNIFIER, inset = radiusPx + 8;
  context.save();
  // In a corner, where it hides nothing that is to be clicked next.
  const isLeft = Math.max(x, y) > 3 * radiusPx;
  context.translate(isLeft ? inset : context.canvas.clientWidth - inset, inset);
  context.beginPath();
  context.arc(0, 0, radiusPx, 0, 2 * Math.PI);
  context.clip();
  context.drawImage(bitmap, zoom * (left - x), zoom * (top - y), zoom * width, zoom * height);
  for (const [u, v] of [[1, 0], [0, 1], [-1, 0], [0, -1]]) {
    context.moveTo(5 * u, 5 * v);
    context.lineTo(radiusPx * u, radiusPx * v);
  }
  [context.strokeStyle, context.lineWidth] = ["#ffe14d", 1];
  context.stroke();
  context.restore();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Shape} shape
 * @param {number} scale
 */
function drawShape(context, shape, scale) {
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
