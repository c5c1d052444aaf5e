/** Paper sizes, and what every page carries: a title and a ruler. */
import { UsageError } from "../errors.ts";
import type { Point } from "../core/types.ts";
import { BLACK, moved, type SheetFigure, text, tidy } from "./sheet.ts";
import { displayable } from "./svg.ts";

/** A size of paper. `a4-letter` is as wide as A4 and as high as Letter, so it prints on both. */
export type Paper = "a4-letter" | "a4" | "letter" | "tabloid" | "a3" | "a2" | "a1" | "a0";

/** Upright, smallest first. */
const PAPERS_MM: Record<Paper, Point> = {
  "a4-letter": [210, 279.4],
  letter: [215.9, 279.4],
  a4: [210, 297],
  a3: [297, 420],
  tabloid: [279.4, 431.8],
  a2: [420, 594],
  a1: [594, 841],
  a0: [841, 1189],
};

export const PAPER_NAMES = Object.keys(PAPERS_MM) as Paper[];

/** The longest side of anything printed. A PDF page cannot be much longer. */
export const MAX_PRINT_SIDE_MM = 5000;

/** What a page keeps free round its content: for printers' borders, the title and the ruler. */
const BORDER_MM: Point = [10, 17];
export const RULER_MM = 100;
const TITLE_MM = 3.4;
/** A letter is about half as wide as its font is high; a long title shrinks by this to fit. */
const FONT_SIZE_PER_LETTER_WIDTH = 1.9;

/** The room for content on a piece of paper. */
export function roomOn([widthMm, heightMm]: Point): Point {
  return [widthMm - 2 * BORDER_MM[0], heightMm - 2 * BORDER_MM[1]];
}

/** Refuses a length that cannot be printed. */
export function checkLength(what: string, lengthMm: number): void {
  if (typeof lengthMm === "number" && lengthMm > 0 && lengthMm <= MAX_PRINT_SIDE_MM) return;
  throw new UsageError(
    `${what} is ${lengthMm} mm, but must be above 0 and at most ${MAX_PRINT_SIDE_MM} mm.`,
  );
}

/**
 * The size of the paper for some content, upright if that will do. Unless one is named, it is the
 * smallest that has room, or beyond A0 a size of its own.
 */
export function choosePage([widthMm, heightMm]: Point, paper?: Paper): Point {
  if (paper !== undefined && !PAPER_NAMES.includes(paper)) {
    throw new UsageError(`There is no paper "${paper}". Use one of ${PAPER_NAMES.join(", ")}.`);
  }
  checkLength("The longer side", tidy(Math.max(widthMm, heightMm)));
  const page = (paper ? [paper] : PAPER_NAMES)
    .flatMap((name) => [PAPERS_MM[name], PAPERS_MM[name].toReversed() as Point])
    .find((size) => roomOn(size).every((mm, axis) => tidy([widthMm, heightMm][axis] - mm) <= 0));
  if (page) return page;
  if (paper) {
    throw new UsageError(
      `${tidy(widthMm)} x ${tidy(heightMm)} mm does not fit on ${paper} paper with its borders. ` +
        "Make it smaller, or name no paper to get one that fits.",
    );
  }
  return [Math.max(widthMm + 2 * BORDER_MM[0], PAPERS_MM.a4[0]), heightMm + 2 * BORDER_MM[1]];
}

/** A ruler that runs to the right from the origin, with its ticks above and its numbers below. */
export function ruler(): SheetFigure[] {
  const figures: SheetFigure[] = [{ kind: "line", points: [[0, 0], [RULER_MM, 0]], ink: BLACK }];
  for (let x = 0; x <= RULER_MM; x++) {
    const tickMm = x % 10 === 0 ? 3 : x % 5 === 0 ? 2.2 : 1.3;
    figures.push({ kind: "line", points: [[x, 0], [x, -tickMm]], ink: BLACK });
    if (x % 10 === 0) figures.push(text([x, 2.2], `${x}`, 2.2));
  }
  return figures;
}

/** A finished page. The origin of `content` goes to the middle of the paper. */
export function pageSheet(page: Point, title: string, cellMm: number, content: SheetFigure[]) {
  const [widthMm, heightMm] = page;
  const [middle, foot] = [widthMm / 2, heightMm - 10];
  const fittingTitleMm = FONT_SIZE_PER_LETTER_WIDTH * roomOn(page)[0] / title.length;
  const figures = [
    ...moved(content, ([x, y]) => [middle + x, heightMm / 2 + y]),
    text([middle, 10], title, tidy(Math.min(TITLE_MM, fittingTitleMm))),
    ...moved(ruler(), ([x, y]) => [middle - 90 + x, foot + y]),
    text([middle + 54, foot - 2], 'Print at 100% ("actual size"), on matt paper.'),
    text([middle + 54, foot + 1.8], `This ruler must then measure ${RULER_MM} mm.`),
  ];
  return displayable({ title, widthMm, heightMm, cellMm, figures });
}
