// Users' names as they fit into a plot.
import { format } from "npm:echarts@6.1.0/dist/echarts.esm.min.mjs";
import { COLORS } from "./colors.ts";
import { printable } from "./html.ts";

export const FONT = { fontFamily: "Helvetica, Arial, sans-serif", fontSize: 12, color: COLORS.ink };
export const LINE_PX = 14;

/** Room for a wider font, where there is no Helvetica or Arial. */
const FONT_ALLOWANCE = 1.08;
/** A longer name loses its middle, as paths differ at their ends. */
const MOST_LETTERS = 100;

/** The width of a text's longest line. */
export function textWidthPx(text: string): number {
  return FONT_ALLOWANCE * format.getTextRect(text, `${FONT.fontSize}px ${FONT.fontFamily}`).width;
}

/** A name in lines of at most a width, broken between words where that can be done. */
export function wrapped(name: string, widthPx: number): string {
  const letters = [...printable(name).replace(/\s+/g, " ")], lines = [""];
  if (letters.length > MOST_LETTERS) {
    letters.splice(MOST_LETTERS / 2, letters.length - MOST_LETTERS, "…");
  }
  const words = letters.join("").split(/(?<=[ /_-])/);
  for (const word of words.flatMap((word) => textWidthPx(word) > widthPx ? [...word] : word)) {
    if (textWidthPx((lines.at(-1) + word).trimEnd()) > widthPx) lines.push("");
    lines[lines.length - 1] += word;
  }
  return lines.map((line) => line.trimEnd()).join("\n");
}
