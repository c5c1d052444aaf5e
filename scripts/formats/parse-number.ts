// Numbers as loggers and spreadsheets spell them in a cell.

/** What stands before the fraction. */
type DecimalMark = "." | ",";

/** What each mark means before exactly three digits, as in `1,234`, where the cell cannot tell. */
export interface NumberStyle {
  ".": "decimals" | "ambiguous";
  ",": "decimals" | "thousands" | "ambiguous";
}

const UNKNOWN_STYLE: NumberStyle = { ".": "decimals", ",": "ambiguous" };

const MISSING = /^(?:|-{1,3}|[+-]?(?:nan|inf|infinity|ovf)|n\/?a|null|none|#[a-z/0]+[!?]?)$/i;
/** Nearly every cell, which is worth a quick way. */
const USUAL = /^-?\d{1,19}(?:\.\d+)?$/;
const PLAIN = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i;
/** One mark before exactly three digits, which may be decimals or thousands. */
const TWO_WAYS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^([+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\2\d{3})*)(?:([.,])(\d+))?$/;

/** Whether a cell says that there is no value: empty, `NaN`, `n/a`, `#DIV/0!` and the like. */
export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** Full-width digits, no-break spaces and the typographic minus become their plain forms. */
function plainSpelling(cell: string): string {
  if (/^[ -~]*$/.test(cell)) return cell;
  // Superscripts would turn into digits: 10² must not become 102.
  return /\p{No}/u.test(cell) ? cell : cell.normalize("NFKC").replace(/[−–]/g, "-");
}

/** The decimal mark that a cell proves its table to use, if it proves one. */
export function decimalMarkOf(cell: string): DecimalMark | undefined {
  const text = plainSpelling(cell);
  if (TWO_WAYS.test(text)) return undefined;
  const mark = PLAIN.test(text) ? /[.,]/.exec(text)?.[0] : GROUPED.exec(text)?.[3];
  return mark as DecimalMark | undefined;
}

function parseTwoWays(text: string, style: NumberStyle): number | "ambiguous" {
  const mark = text[text.length - 4] as DecimalMark;
  if (style[mark] === "ambiguous") return "ambiguous";
  return Number(text.replace(mark, style[mark] === "decimals" ? "." : ""));
}

function parseGrouped(text: string): number | "ambiguous" | "text" {
  const [, whole, groupMark, mark, fraction = "0"] = GROUPED.exec(text) ?? [];
  if (!whole || groupMark === mark) return "text";
  // A spreadsheet that expects decimal commas turns 719.7832 into 7.197.832.
  if (groupMark === "." && !mark) return "ambiguous";
  return Number(`${whole.replaceAll(groupMark, "")}.${fraction}`);
}

/** A trimmed cell's number, NaN where it says that there is none, or else why it is no number. */
export function parseNumber(cell: string, style = UNKNOWN_STYLE): number | "ambiguous" | "text" {
  if (cell === "") return NaN;
  if (style["."] === "decimals" && USUAL.test(cell)) return Number(cell);
  const text = plainSpelling(cell);
  if (TWO_WAYS.test(text)) return parseTwoWays(text, style);
  if (!PLAIN.test(text)) return isMissing(text) ? NaN : parseGrouped(text);
  const value = Number(text.replace(",", "."));
  return Number.isFinite(value) ? value : "text";
}
