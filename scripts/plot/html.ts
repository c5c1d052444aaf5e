/** Markup that is safe to put in a page. Anything else that goes into one is escaped. */
export class Html {
  /** Wraps markup that this project wrote. Users' text goes through {@link html} instead. */
  constructor(readonly markup: string) {}
}

/** What a page can hold: markup, text, a list of these, or nothing. */
export type Content = Html | string | number | false | null | undefined | Content[];

/** Text without the control characters that XML forbids. */
export function printable(text: string): string {
  return text.toWellFormed().replace(/(?![\t\n])[\p{Cc}\ufffe\uffff]/gu, "\ufffd");
}

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(markupOf).join("");
  if (content === false || content === null || content === undefined) return "";
  return printable(String(content)).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** A template tag that escapes every value, so that users' text stays text. Quote attributes. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, index) => part + markupOf(values[index])).join(""));
}
