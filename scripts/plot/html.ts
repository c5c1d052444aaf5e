import type { PagePlot } from "./plot.ts";

type Piece = string | PagePlot;

/** Markup that is safe to put in a page, and the plots that are yet to be drawn into it. */
export class Html {
  /** Wraps markup that this project wrote. Users' text goes through {@link html} instead. */
  constructor(readonly pieces: string | Piece[]) {}

  get markup(): string {
    return piecesOf(this).join("");
  }
}

/** What a page can hold: markup, a plot, text, a list of these, or nothing. */
export type Content = Html | PagePlot | string | number | false | null | undefined | Content[];

/** Text without the control characters that XML forbids. */
export function printable(text: string): string {
  return text.toWellFormed().replace(/(?![\t\n])[\p{Cc}\ufffe\uffff]/gu, "\ufffd");
}

export function piecesOf(content: Content): Piece[] {
  if (content instanceof Html) return [content.pieces].flat();
  if (Array.isArray(content)) return content.flatMap(piecesOf);
  if (content === false || content === null || content === undefined) return [];
  if (typeof content === "object") return [content];
  return [printable(String(content)).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`)];
}

/** A template tag that escapes every value, so that users' text stays text. Quote attributes. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.flatMap((part, index) => [part, ...piecesOf(values[index])]));
}
