/** A sheet as pixels. */
import { UsageError } from "../errors.ts";
import { MAX_PIXELS } from "../core/codec.ts";
import { drawShapes } from "../core/draw.ts";
import type { Picture, Point } from "../core/types.ts";
import { MM_PER_INCH } from "../formats/length.ts";
import { LINE_WIDTH_MM, moved, type Sheet, tidy, WHITE } from "./sheet.ts";

/** The usual resolution of printers. */
export const DEFAULT_DPI = 300;

/**
 * Scanline fill by the even-odd rule. Unlike the core's drawing it has no anti-aliasing, since a
 * printer would halftone grey edges into ragged dots.
 */
function fill({ width, height, luma }: Picture, outlines: Point[][], ink: number): void {
  // Rounded first, so that figures which share an edge agree on which pixels are whose.
  const firstPixelFrom = (edge: number, count: number): number =>
    Math.min(Math.max(Math.ceil(tidy(edge) - 0.5), 0), count);
  const crossings = new Map<number, number[]>();
  for (const outline of outlines) {
    outline.forEach(([x0, y0], at) => {
      const [x1, y1] = outline.at(at - 1)!;
      const end = firstPixelFrom(Math.max(y0, y1), height);
      for (let row = firstPixelFrom(Math.min(y0, y1), height); row < end; row++) {
        if (!crossings.has(row)) crossings.set(row, []);
        crossings.get(row)!.push(x0 + (x1 - x0) * (row + 0.5 - y0) / (y1 - y0));
      }
    });
  }
  for (const [row, edges] of crossings) {
    const starts = edges.sort((a, b) => a - b).map((x) => row * width + firstPixelFrom(x, width));
    for (let at = 0; at < starts.length; at += 2) luma.fill(ink, starts[at], starts[at + 1]);
  }
}

function stroke(picture: Picture, points: Point[], widthPx: number, ink: number): void {
  points.slice(1).forEach(([x1, y1], at) => {
    const [x0, y0] = points[at];
    const scale = widthPx / 2 / Math.hypot(x1 - x0, y1 - y0);
    const [dx, dy] = [(y1 - y0) * scale, (x0 - x1) * scale];
    const left: Point[] = [[x0 + dx, y0 + dy], [x1 + dx, y1 + dy]];
    const right: Point[] = [[x1 - dx, y1 - dy], [x0 - dx, y0 - dy]];
    fill(picture, [[...left, ...right]], ink);
  });
}

/** Text is drawn on a patch of its own, as a colour copy of a whole large sheet would not fit. */
function drawText(picture: Picture, text: string, [x, y]: Point, heightPx: number): void {
  const [width, height] = [Math.ceil(text.length * heightPx), Math.ceil(2 * heightPx)];
  const [left, top] = [Math.round(x - width / 2), Math.round(y - height / 2)];
  // As a negative, in which the dark rim that overlays give their text does not show.
  const patch = drawShapes({ width, height, luma: new Uint8Array(width * height) }, [
    { kind: "text", text, at: [x - left - 0.5, y - top - 0.5], color: "#ffffff", heightPx },
  ]);
  const endColumn = Math.min(width, picture.width - left);
  const endRow = Math.min(height, picture.height - top);
  for (let row = Math.max(0, -top); row < endRow; row++) {
    for (let column = Math.max(0, -left); column < endColumn; column++) {
      const at = (top + row) * picture.width + left + column;
      picture.luma[at] = Math.min(picture.luma[at], WHITE - patch.rgb![3 * (row * width + column)]);
    }
  }
}

/** Refuses a resolution that would lose a marker's cells, or make too large a picture. */
function checkResolution({ widthMm, heightMm, cellMm }: Sheet, dpi: number): void {
  const least = Math.ceil(tidy(MM_PER_INCH / cellMm));
  if (!(dpi >= least)) {
    throw new UsageError(
      `At ${dpi} dpi a marker's cells are smaller than a pixel. Use at least ${least} dpi.`,
    );
  }
  const most = Math.floor(MM_PER_INCH * Math.sqrt(MAX_PIXELS / (widthMm * heightMm))) - 1;
  if (dpi > most) {
    throw new UsageError(
      `At ${dpi} dpi, ${tidy(widthMm)} x ${tidy(heightMm)} mm is beyond the limit of ` +
        `${MAX_PIXELS / 1e6} megapixels. Use at most ${most} dpi, or PDF or SVG.`,
    );
  }
}

/**
 * A sheet as a grey picture.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { markerSheet } from "./marker-sheets.ts";
 *
 * const picture = sheetToPicture(markerSheet(8, { sizeMm: 35, marginCells: 0 }), { dpi: 300 });
 * assert.equal(picture.width, 413);
 * ```
 */
export function sheetToPicture(
  sheet: Sheet,
  { dpi = DEFAULT_DPI }: { dpi?: number } = {},
): Picture {
  checkResolution(sheet, dpi);
  const pxPerMm = dpi / MM_PER_INCH;
  const [width, height] = [sheet.widthMm, sheet.heightMm].map((mm) => Math.round(mm * pxPerMm));
  const picture = { width, height, luma: new Uint8Array(width * height).fill(WHITE) };
  for (const figure of moved(sheet.figures, ([x, y]) => [x * pxPerMm, y * pxPerMm])) {
    if (figure.kind === "area") fill(picture, figure.outlines, figure.ink);
    else if (figure.kind === "text") {
      drawText(picture, figure.text, figure.at, figure.sizeMm * pxPerMm);
    } else stroke(picture, figure.points, Math.max(1, LINE_WIDTH_MM * pxPerMm), figure.ink);
  }
  return picture;
}
