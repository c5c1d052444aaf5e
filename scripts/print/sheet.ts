/** What is to be printed, apart from any file format. Positions are in mm from the top left. */
import type { Point } from "../core/types.ts";
import { boxOutline } from "../math/outlines.ts";

/** One thing on a sheet. Later ones cover earlier ones. Ink runs from 0, black, to 255, white. */
export type SheetFigure =
  /** Whatever lies inside an odd number of the outlines. */
  | { kind: "area"; outlines: Point[][]; ink: number }
  /** A hairline through the points. */
  | { kind: "line"; points: Point[]; ink: number }
  /** Black text, centred on `at`. */
  | { kind: "text"; at: Point; text: string; sizeMm: number };

/** One page or picture to print, at true size. */
export interface Sheet {
  /** What it shows. */
  title: string;
  /** Of the paper. */
  widthMm: number;
  /** Of the paper. */
  heightMm: number;
  /** The side of the smallest marker cell, which a picture's pixels must not exceed. */
  cellMm: number;
  /** What is drawn on the white paper. */
  figures: SheetFigure[];
}

export const BLACK = 0;
export const WHITE = 255;
/** For cut lines: plain to a person, yet too faint to pass for a marker's edge. */
export const GREY = 160;

export const LINE_WIDTH_MM = 0.15;

/** From the middle of a line of text to its baseline, in font sizes: half of a capital's height. */
export const BASELINE_DROP = 0.36;

/** A rectangle's corners, clockwise from the top left. */
export function rectangle([x, y]: Point, widthMm: number, heightMm = widthMm): Point[] {
  return boxOutline(x - widthMm / 2, y - heightMm / 2, x + widthMm / 2, y + heightMm / 2);
}

/** A grey line round an outline. */
export function cutLine(outline: Point[]): SheetFigure {
  return { kind: "line", points: [...outline, outline[0]], ink: GREY };
}

export function text(at: Point, text: string, sizeMm = 2.8): SheetFigure {
  return { kind: "text", at, text, sizeMm };
}

/** The same figures with each point put through `move`. */
export function moved(figures: SheetFigure[], move: (point: Point) => Point): SheetFigure[] {
  return figures.map((figure) => {
    if (figure.kind === "text") return { ...figure, at: move(figure.at) };
    if (figure.kind === "line") return { ...figure, points: figure.points.map(move) };
    return { ...figure, outlines: figure.outlines.map((outline) => outline.map(move)) };
  });
}

/** A length without trailing digits, to a tenth of a micrometre. */
export function tidy(lengthMm: number): number {
  return Number(lengthMm.toFixed(4));
}
