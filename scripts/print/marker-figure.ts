import { type Dictionary, markerCells } from "../core/dictionary.ts";
import type { Point } from "../core/types.ts";
import { BLACK, cutLine, rectangle, type SheetFigure, WHITE } from "./sheet.ts";

/** How markers are printed. */
export interface MarkerStyle {
  dictionary: Dictionary;
  /** The side of the border's outer edge. */
  sizeMm: number;
  /** The blank surround that a detector needs, in cells. */
  marginCells: number;
  inverted: boolean;
}

export function cellMm({ dictionary, sizeMm }: Pick<MarkerStyle, "dictionary" | "sizeMm">): number {
  return sizeMm / (dictionary.bits + 2);
}

/** The side of a marker with its margin. */
export function tileMm(style: MarkerStyle): number {
  return style.sizeMm + 2 * style.marginCells * cellMm(style);
}

/**
 * The boundaries of a grid's dark cells, in cells. Drawing the cells one by one instead would
 * leave pale seams between them wherever a viewer or a printer smooths edges.
 */
function darkOutlines(cells: number[][]): Point[][] {
  const isDark = (x: number, y: number): boolean => cells[y]?.[x] === 0;
  const edges: [from: Point, to: Point][] = [];
  cells.forEach((row, y) =>
    row.forEach((_, x) => {
      if (!isDark(x, y)) return;
      if (!isDark(x, y - 1)) edges.push([[x, y], [x + 1, y]]);
      if (!isDark(x + 1, y)) edges.push([[x + 1, y], [x + 1, y + 1]]);
      if (!isDark(x, y + 1)) edges.push([[x + 1, y + 1], [x, y + 1]]);
      if (!isDark(x - 1, y)) edges.push([[x, y + 1], [x, y]]);
    })
  );
  const outlines: Point[][] = [];
  while (edges.length > 0) {
    const loop: Point[] = [];
    for (let next = 0; next >= 0;) {
      const [[from, [x, y]]] = edges.splice(next, 1);
      loop.push(from);
      next = edges.findIndex(([start]) => start[0] === x && start[1] === y);
    }
    outlines.push(loop.filter((_, index) => {
      const [before, after] = [loop.at(index - 1)!, loop[(index + 1) % loop.length]];
      return before[0] !== after[0] && before[1] !== after[1];
    }));
  }
  return outlines;
}

/** A marker's border and dark cells, upright. */
export function markerFigure(
  style: Pick<MarkerStyle, "dictionary" | "sizeMm">,
  id: number,
  center: Point,
  ink = BLACK,
): SheetFigure {
  const [[left, top]] = rectangle(center, style.sizeMm);
  const cell = cellMm(style);
  const outlines = darkOutlines(markerCells(style.dictionary, id))
    .map((outline) => outline.map(([x, y]): Point => [left + x * cell, top + y * cell]));
  return { kind: "area", outlines, ink };
}

/** A marker with its margin, and with a line to cut along where the margin is white. */
export function markerTile(
  style: MarkerStyle,
  id: number,
  center: Point,
  cut: boolean,
): SheetFigure[] {
  const outline = rectangle(center, tileMm(style));
  if (style.inverted) {
    const surround: SheetFigure = { kind: "area", outlines: [outline], ink: BLACK };
    return [surround, markerFigure(style, id, center, WHITE)];
  }
  return [
    ...cut && style.marginCells > 0 ? [cutLine(outline)] : [],
    markerFigure(style, id, center),
  ];
}
