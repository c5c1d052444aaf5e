import { displayedAs } from "../plot/displayed-as.ts";
import { SIGNATURE } from "../outputs/kinds.ts";
import { html } from "../plot/html.ts";
import type { Point } from "../core/types.ts";
import { BASELINE_DROP, LINE_WIDTH_MM, type Sheet, type SheetFigure, tidy } from "./sheet.ts";

const color = (ink: number): string => `rgb(${ink},${ink},${ink})`;
const path = (points: Point[]): string => `M${points.map((point) => point.map(tidy)).join(" ")}`;

function element(figure: SheetFigure) {
  if (figure.kind === "area") {
    const outlines = figure.outlines.map((outline) => `${path(outline)}Z`).join("");
    return html`
      <path fill="${color(figure.ink)}" d="${outlines}" />
    `;
  }
  if (figure.kind === "line") {
    return html`
      <path fill="none" stroke="${color(figure.ink)}" d="${path(figure.points)}" />
    `;
  }
  const { at, sizeMm, text } = figure;
  const [x, y] = [at[0], at[1] + BASELINE_DROP * sizeMm].map(tidy);
  return html`<text x="${x}" y="${y}" font-size="${sizeMm}">${text}</text>`;
}

/**
 * A sheet as an SVG document of its true size.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { markerSheet } from "./marker-sheets.ts";
 *
 * assert.match(sheetToSvg(markerSheet(8, { sizeMm: 30 })), /width="40mm"/);
 * ```
 */
export function sheetToSvg({ title, widthMm, heightMm, figures }: Sheet): string {
  const [width, height] = [widthMm, heightMm].map(tidy);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}mm" height="${height}mm" ` +
    `viewBox="0 0 ${width} ${height}" fill-rule="evenodd" stroke-width="${LINE_WIDTH_MM}" ` +
    `font-family="Helvetica, Arial, sans-serif" text-anchor="middle">`,
    `<!-- ${SIGNATURE} -->`,
    html`<title>${title}</title>`.markup,
    `<rect width="${width}" height="${height}" fill="white"/>`,
    ...figures.map((figure) => element(figure).markup),
    "</svg>\n",
  ].join("\n");
}

/** The same sheet, which now shows itself in a notebook. */
export function displayable(sheet: Sheet): Sheet {
  return displayedAs(
    sheet,
    () => ({ "image/svg+xml": sheetToSvg(sheet), "text/plain": sheet.title }),
  );
}
