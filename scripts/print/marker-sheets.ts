/** Any markers of any dictionary: each by itself, or packed on pages. */
import { DEFAULT_SETTINGS } from "../settings/settings.ts";
import { UsageError } from "../errors.ts";
import { getDictionary } from "../core/dictionary.ts";
import type { Point } from "../core/types.ts";
import { cellMm, type MarkerStyle, markerTile, tileMm } from "./marker-figure.ts";
import { checkLength, choosePage, pageSheet, type Paper, roomOn } from "./page.ts";
import { type Sheet, text, tidy } from "./sheet.ts";
import { displayable } from "./svg.ts";

/** How to print markers. */
export interface MarkerPrintOptions {
  /** `DICT_4X4_50` unless given. */
  dictionary?: string;
  /** The side of a marker with its black border and without its margin; 35 unless given. */
  sizeMm?: number;
  /** The width of the blank surround, in the marker's cells; 1 unless given. */
  marginCells?: number;
  /** White on black. */
  inverted?: boolean;
}

/** The most markers on the pages of one printout: four times the largest dictionary. */
export const MAX_PRINTED_MARKERS = 10_000;

/** Room under each marker for its label, and between neighbours for scissors. */
const LABEL_MM: Point = [9, 5];
const GAP_MM = 2;

/** The options, checked and with their defaults. */
export function markerStyle(options: MarkerPrintOptions): MarkerStyle {
  const { dictionary = DEFAULT_SETTINGS.dictionary } = options;
  const { sizeMm = 35, marginCells = 1, inverted = false } = options;
  checkLength("A marker's size", sizeMm);
  if (!(Number.isFinite(marginCells) && marginCells >= 0)) {
    throw new UsageError(`A marker's margin must be 0 or more cells, not ${marginCells}.`);
  }
  const style = { dictionary: getDictionary(dictionary), sizeMm, marginCells, inverted };
  checkLength("A marker with its margin", tidy(tileMm(style)));
  return style;
}

/**
 * One marker in its margin, and nothing else.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const sheet = markerSheet(8, { sizeMm: 30 });
 * assert.equal(sheet.widthMm, 40);
 * ```
 */
export function markerSheet(id: number, options: MarkerPrintOptions = {}): Sheet {
  const style = markerStyle(options);
  const sideMm = tileMm(style);
  return displayable({
    title: `${style.dictionary.name}, id ${id}, ${style.sizeMm} mm`,
    widthMm: sideMm,
    heightMm: sideMm,
    cellMm: cellMm(style),
    figures: markerTile(style, id, [sideMm / 2, sideMm / 2], false),
  });
}

/**
 * Markers packed on as many pages as they need, with cut lines, labels and a ruler. Ids may repeat.
 * Without `paper`, the pages print on both A4 and Letter if the markers are small enough.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const pages = markerPages([0, 1, 2, 3, 4], { dictionary: "APRILTAG_36h11", sizeMm: 60 });
 * assert.equal(pages.length, 1);
 * ```
 */
export function markerPages(
  ids: readonly number[],
  options: MarkerPrintOptions & { paper?: Paper } = {},
): Sheet[] {
  if (!(ids.length > 0 && ids.length <= MAX_PRINTED_MARKERS)) {
    throw new UsageError(`Print 1 to ${MAX_PRINTED_MARKERS} markers at a time, not ${ids.length}.`);
  }
  const style = markerStyle(options);
  const sideMm = tileMm(style);
  const slotMm: Point = [Math.max(sideMm, LABEL_MM[0]), sideMm + LABEL_MM[1]];
  const page = choosePage(slotMm, options.paper), roomMm = roomOn(page);
  const [columns, rows] = [0, 1].map((axis) =>
    Math.floor(tidy((roomMm[axis] + GAP_MM) / (slotMm[axis] + GAP_MM)))
  );
  const perPage = columns * rows;
  const pageCount = Math.ceil(ids.length / perPage);
  return Array.from({ length: pageCount }, (_, pageIndex) => {
    const content = ids.slice(pageIndex * perPage, (pageIndex + 1) * perPage).flatMap((id, at) => {
      const x = (at % columns - (columns - 1) / 2) * (slotMm[0] + GAP_MM);
      const top = Math.floor(at / columns) * (slotMm[1] + GAP_MM) - roomMm[1] / 2;
      return [
        ...markerTile(style, id, [x, top + sideMm / 2], true),
        text([x, top + sideMm + 2.5], `id ${id}`, 2.5),
      ];
    });
    const title = `${style.dictionary.name}, ${style.sizeMm} mm` +
      (style.inverted ? ", white on black" : "") +
      (pageCount > 1 ? `, page ${pageIndex + 1} of ${pageCount}` : "");
    return pageSheet(page, title, cellMm(style), content);
  });
}
