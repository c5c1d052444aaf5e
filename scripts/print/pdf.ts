import { UsageError } from "../errors.ts";
import type { Point } from "../core/types.ts";
import { POINTS_PER_MM } from "../formats/length.ts";
import { SIGNATURE } from "../outputs/kinds.ts";
import { BASELINE_DROP, LINE_WIDTH_MM, type Sheet, tidy } from "./sheet.ts";

/**
 * Sheets as the pages of one PDF, drawn as outlines, which asks the viewer not to scale it for
 * printing. The same sheets always give the same bytes.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { markerPages } from "./marker-sheets.ts";
 *
 * const bytes = await sheetsToPdf(markerPages([8, 9, 8]));
 * assert.equal(new TextDecoder().decode(bytes.subarray(0, 4)), "%PDF");
 * ```
 */
export async function sheetsToPdf(sheets: readonly Sheet[]): Promise<Uint8Array> {
  if (sheets.length === 0) throw new UsageError("A PDF needs at least one sheet.");
  // Not by way of `svgToPdf`, which needs permission to read, and would give black as RGB.
  const pdf = await import("npm:@cantoo/pdf-lib@2.11.1");
  const document = await pdf.PDFDocument.create({ updateMetadata: false });
  document.setCreator(SIGNATURE);
  document.setTitle(sheets[0].title);
  document.catalog.getOrCreateViewerPreferences().setPrintScaling(pdf.PrintScaling.None);
  const font = await document.embedFont(pdf.StandardFonts.Helvetica);

  for (const { widthMm, heightMm, figures } of sheets) {
    const page = document.addPage([widthMm * POINTS_PER_MM, heightMm * POINTS_PER_MM]);
    page.setFont(font);
    const place = ([x, y]: Point): Point => [
      tidy(x * POINTS_PER_MM),
      tidy((heightMm - y) * POINTS_PER_MM),
    ];
    const trace = (points: Point[]): void =>
      points.forEach((point, at) =>
        page.pushOperators((at === 0 ? pdf.moveTo : pdf.lineTo)(...place(point)))
      );
    page.pushOperators(pdf.setLineWidth(tidy(LINE_WIDTH_MM * POINTS_PER_MM)));
    for (const figure of figures) {
      if (figure.kind === "area") {
        page.pushOperators(pdf.setFillingGrayscaleColor(figure.ink / 255));
        figure.outlines.forEach(trace);
        page.pushOperators(pdf.PDFOperator.of(pdf.PDFOperatorNames.FillEvenOdd));
      } else if (figure.kind === "line") {
        page.pushOperators(pdf.setStrokingGrayscaleColor(tidy(figure.ink / 255)));
        trace(figure.points);
        page.pushOperators(pdf.stroke());
      } else {
        const { at, text, sizeMm } = figure;
        const left = at[0] - font.widthOfTextAtSize(text, sizeMm) / 2;
        const [x, y] = place([left, at[1] + BASELINE_DROP * sizeMm]);
        page.drawText(text, { x, y, size: tidy(sizeMm * POINTS_PER_MM), color: pdf.grayscale(0) });
      }
    }
  }
  return document.save({ useObjectStreams: false });
}
