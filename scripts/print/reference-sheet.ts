/** The sheet that lies behind the actuator, from whose four markers the perspective is taken. */
import { UsageError } from "../errors.ts";
import type { Rig } from "../settings/released.ts";
import { DEFAULT_SETTINGS } from "../settings/settings.ts";
import type { Point } from "../core/types.ts";
import { cellMm, markerFigure, type MarkerStyle, tileMm } from "./marker-figure.ts";
import { markerStyle } from "./marker-sheets.ts";
import { checkLength, choosePage, pageSheet, type Paper, ruler, RULER_MM } from "./page.ts";
import { moved, rectangle, type Sheet, type SheetFigure, text } from "./sheet.ts";

/** How to print a reference sheet. What is left out is as in `track`'s default rig. */
export interface ReferencePrintOptions extends Partial<Omit<Rig, "ids">> {
  /** The side of each marker; 20 unless given. */
  sizeMm?: number;
  /** Unless given, the smallest paper that the sheet fits. */
  paper?: Paper;
}

/** Between the centres of the default sheet's markers, which then just fit A4 and Letter. */
export const REFERENCE_SIDE_MM = 160;
export const REFERENCE_MARKER_MM = 20;

/** Room above and below the markers for a line of text. */
const NOTE_MM = 8;
/** From this height on, the markers leave room between them for an upright ruler. */
const UPRIGHT_RULER_MM = RULER_MM + 10;

/** Four markers whose centres form a rectangle round the origin, clockwise from the top left. */
export function referenceFigures(style: MarkerStyle, ids: number[], sizeMm: Point): SheetFigure[] {
  return rectangle([0, 0], ...sizeMm).map((center, at) => markerFigure(style, ids[at], center));
}

/**
 * A reference sheet, which states the flags that `track` needs for it.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const sheet = referenceSheet({ referenceSizeMm: [300, 200], referenceIds: [0, 1, 2, 3] });
 * assert.match(sheet.title, /--reference-size 300x200 --reference-ids 0,1,2,3/);
 * ```
 */
export function referenceSheet(options: ReferencePrintOptions = {}): Sheet {
  const rig = DEFAULT_SETTINGS;
  const { referenceIds = rig.referenceIds, sizeMm = REFERENCE_MARKER_MM } = options;
  const [widthMm, heightMm] = options.referenceSizeMm ?? [REFERENCE_SIDE_MM, REFERENCE_SIDE_MM];
  const style = markerStyle({ dictionary: options.dictionary, sizeMm });
  const sideMm = tileMm(style);
  checkLength("The reference's width", widthMm);
  checkLength("The reference's height", heightMm);
  if (referenceIds.length !== 4) {
    throw new UsageError(`A reference sheet needs 4 ids, not ${referenceIds.length}.`);
  }
  if (Math.min(widthMm, heightMm) < sideMm) {
    throw new UsageError(
      `Markers of ${sizeMm} mm would run together on a reference of ${widthMm} x ${heightMm} mm. ` +
        "Make the markers smaller or the reference larger.",
    );
  }

  const flags = [`--reference-size ${widthMm}${widthMm === heightMm ? "" : `x${heightMm}`}`];
  if (`${referenceIds}` !== `${rig.referenceIds}`) flags.push(`--reference-ids ${referenceIds}`);
  if (style.dictionary.name !== rig.dictionary) flags.push(`--dictionary ${style.dictionary.name}`);
  const noteY = (heightMm + sideMm + NOTE_MM) / 2;
  const content = [
    ...referenceFigures(style, referenceIds, [widthMm, heightMm]),
    text([0, -noteY], "Fix this sheet flat, just behind the actuator and parallel to its bending."),
    text(
      [0, noteY],
      `The markers' centres are ${widthMm} mm apart across and ${heightMm} mm down.`,
    ),
  ];
  // A printer can be true across the paper and yet stretch it along its feed.
  if (heightMm - sideMm >= UPRIGHT_RULER_MM) {
    const lineX = (widthMm + sizeMm) / 2 - 4;
    content.push(...moved(ruler(), ([x, y]) => [lineX + 1.4 * y, x - RULER_MM / 2]));
  }
  const page = choosePage([widthMm + sideMm, heightMm + sideMm + 2 * NOTE_MM], options.paper);
  return pageSheet(page, `Reference sheet. Track with ${flags.join(" ")}`, cellMm(style), content);
}
