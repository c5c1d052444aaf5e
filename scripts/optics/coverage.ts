/** Which parts of the picture the board's corners have visited. */
import type { Shape } from "../core/shape.ts";
import type { Point } from "../core/types.ts";

const CELLS = { long: 8, short: 6 };
const REGION_NAMES = [
  ["top left", "top", "top right"],
  ["left", "middle", "right"],
  ["bottom left", "bottom", "bottom right"],
];

/** One cell of a grid over the picture. */
export interface CoverageCell {
  outline: Point[];
  /** The ninth of the picture that it is in, such as "top left". */
  region: string;
  corners: number;
}

export interface Coverage {
  cells: CoverageCell[];
  /** The share of the cells that hold a corner. */
  share: number;
  /** The regions that have empty cells, the emptiest first. */
  gaps: string[];
}

export function coverageOf(
  corners: readonly { pixel: Point }[],
  width: number,
  height: number,
): Coverage {
  const [columns, rows] = width >= height ? [CELLS.long, CELLS.short] : [CELLS.short, CELLS.long];
  const third = (index: number, count: number): number => Math.floor(3 * (index + 0.5) / count);
  const cells = Array.from({ length: columns * rows }, (_, index): CoverageCell => {
    const column = index % columns, row = Math.floor(index / columns);
    return {
      outline: [[0, 0], [1, 0], [1, 1], [0, 1]].map(([x, y]) => [
        (column + x) * width / columns - 0.5,
        (row + y) * height / rows - 0.5,
      ]),
      region: REGION_NAMES[third(row, rows)][third(column, columns)],
      corners: 0,
    };
  });
  const cellAlong = (at: number, size: number, count: number): number =>
    Math.max(0, Math.min(count - 1, Math.floor((at + 0.5) / size * count)));
  for (const { pixel: [x, y] } of corners) {
    cells[cellAlong(y, height, rows) * columns + cellAlong(x, width, columns)].corners++;
  }
  const empty = cells.filter((cell) => cell.corners === 0);
  const gaps = [...Map.groupBy(empty, (cell) => cell.region)]
    .sort(([, a], [, b]) => b.length - a.length).map(([region]) => region);
  return { cells, share: 1 - empty.length / cells.length, gaps };
}

/** Tints the cells that hold a corner. */
export function coverageShapes({ cells }: Coverage): Shape[] {
  return cells.filter(({ corners }) => corners > 0)
    .map(({ outline }) => ({ kind: "area", points: outline, color: "#009e73", opacity: 0.22 }));
}
