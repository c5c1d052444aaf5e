/** Which parts of the picture the board's corners have visited. */
import type { Shape } from "../core/shape.ts";
import type { Point } from "../core/types.ts";
import { boxOutline } from "../math/outlines.ts";

const CELLS = { long: 8, short: 6 };
const REGION_NAMES = [
  ["top left", "top", "top right"],
  ["left", "middle", "right"],
  ["bottom left", "bottom", "bottom right"],
];

export type Coverage = ReturnType<typeof coverageOf>;

/**
 * The `cells` of a grid over the picture, the `share` of them that hold a corner, and as `gaps` the
 * ninths of the picture that have empty cells, the emptiest first.
 */
export function coverageOf(corners: readonly { pixel: Point }[], width: number, height: number) {
  const [columns, rows] = width >= height ? [CELLS.long, CELLS.short] : [CELLS.short, CELLS.long];
  const third = (index: number, count: number): number => Math.floor(3 * (index + 0.5) / count);
  const cells = Array.from({ length: columns * rows }, (_, index) => {
    const column = index % columns, row = Math.floor(index / columns);
    const outline = boxOutline(column, row, column + 1, row + 1)
      .map(([x, y]): Point => [x * width / columns - 0.5, y * height / rows - 0.5]);
    return { outline, region: REGION_NAMES[third(row, rows)][third(column, columns)], corners: 0 };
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
