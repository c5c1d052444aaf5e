import type { Point } from "./types.ts";

/** A colour as `#rrggbb`. */
export type Color = `#${string}`;

/**
 * One thing drawn over a picture, in that picture's pixels. Lines have round ends and joins. Text
 * is centred on `at`, has a dark edge, and `heightPx` is its font size. A size that is left out
 * grows with the picture.
 */
export type Shape =
  | { kind: "line"; points: Point[]; color: Color; closed?: boolean; widthPx?: number }
  | { kind: "area"; points: Point[]; color: Color; opacity: number }
  | { kind: "dot"; at: Point; color: Color; radiusPx?: number }
  | { kind: "text"; at: Point; color: Color; text: string; heightPx?: number };

/** The sizes of shapes that give none, so that they look alike on a picture of any size. */
export function defaultShapeSizes({ width, height }: { width: number; height: number }) {
  const unitPx = Math.max(0.75, Math.max(width, height) / 1000);
  return { widthPx: 2 * unitPx, radiusPx: 4 * unitPx, heightPx: 16 * unitPx };
}
