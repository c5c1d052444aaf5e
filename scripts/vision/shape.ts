import type { Point } from "./types.ts";

/** A colour as `#rrggbb`. */
export type Color = `#${string}`;

/** One thing drawn over a picture, in that picture's pixels. */
export type Shape =
  | { kind: "line"; points: Point[]; color: Color; closed?: boolean; widthPx?: number }
  | { kind: "area"; points: Point[]; color: Color; opacity: number }
  | { kind: "dot"; at: Point; color: Color; radiusPx?: number }
  | { kind: "text"; at: Point; color: Color; text: string; heightPx?: number };
