import { markerSetsSheet, spotSheet } from "./actuator-sheets.ts";
import { angleTestPages, angleTestSheet } from "./angle-test-sheets.ts";
import type { Paper } from "./page.ts";
import { referenceSheet } from "./reference-sheet.ts";
import type { Sheet } from "./sheet.ts";

/**
 * All that a first measurement needs, by file name: what `print-markers` writes without flags.
 * Unless `paper` is given, every page prints on both A4 and Letter.
 */
export function starterSheets({ paper }: { paper?: Paper } = {}): Record<string, Sheet[]> {
  return {
    "actuator-markers": [markerSetsSheet("Actuator", paper)],
    "reference-sheet": [referenceSheet({ paper })],
    "angle-test-sheet": [angleTestSheet(paper)],
    "angle-test-pages": angleTestPages(paper),
    "hinge-markers": [markerSetsSheet("Hinge", paper)],
    "gripper-markers": [markerSetsSheet("Gripper", paper)],
    "spots": [spotSheet(paper)],
  };
}
