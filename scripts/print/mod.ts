/** Markers, reference sheets and calibration boards at true size. */
export { type BoardPrintOptions, boardSheet } from "./board-sheet.ts";
export { markerPages, type MarkerPrintOptions, markerSheet } from "./marker-sheets.ts";
export type { Paper } from "./page.ts";
export { sheetsToPdf } from "./pdf.ts";
export { sheetToPicture } from "./rasterise.ts";
export { type ReferencePrintOptions, referenceSheet } from "./reference-sheet.ts";
export { saveSheets } from "./save-sheets.ts";
export type { Sheet, SheetFigure } from "./sheet.ts";
export { sheetToSvg } from "./svg.ts";
