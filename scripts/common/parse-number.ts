// Numbers as loggers and spreadsheets spell them in a cell.

/** What stands before the fraction. */
export type DecimalMark = "." | ",";

/** What each mark means before exactly three digits, as in `1,234`, where the cell cannot tell. */
export type NumberStyle = Record<DecimalMark, "decimals" | "thousands" | "ambiguous">;

const UNKNOWN_STYLE: NumberStyle = { ".": "decimals", ",": "ambiguous" };

const ZERO = "0".charCodeAt(0);
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

const MISSING = /^(?:|-{1,3}|[+-]?(?:nan|inf|infinity)|n\/?a|null|none|#[a-z/0]+[!?]?)$/i;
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

function parseGrouped(text: string, style: NumberStyle): number | "ambiguous" | "text" {
  const [, whole, groupMark, mark, fraction = "0"] = GROUPED.exec(text) ?? [];
  if (!whole || groupMark === mark) return "text";
  // A spreadsheet that expects decimal commas turns 719.7832 into 7.197.832.
  if (groupMark === "." && !mark && style["."] !== "thousands") return "ambiguous";
  return Number(`${whole.replaceAll(groupMark, "")}.${fraction}`);
}

/**
 * The quick way for nearly every cell: a minus, digits and one mark. Up to 15 digits and a power of
 * ten are both exact, so their quotient is the very number that `Number` gives.
 */
function parseShortDecimal(cell: string, style: NumberStyle): number | null {
  const start = cell[0] === "-" ? 1 : 0;
  if (cell.length - start > POWERS_OF_TEN.length - 1) return null;
  let digits = 0;
  let markAt = -1;
  for (let at = start; at < cell.length; at++) {
    const digit = cell.charCodeAt(at) - ZERO;
    if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
    else if (markAt < 0 && (cell[at] === "." || cell[at] === ",")) markAt = at;
    else return null;
  }
  const decimals = markAt < 0 ? 0 : cell.length - 1 - markAt;
  const hasNoDigit = cell.length === start + Number(markAt >= 0);
  if (hasNoDigit || (decimals === 3 && style[cell[markAt] as DecimalMark] !== "decimals")) {
    return null;
  }
  return (start ? -digits : digits) / POWERS_OF_TEN[decimals];
}

/** A trimmed cell's number, NaN where it says that there is none, or else why it is no number. */
export function parseNumber(cell: string, style = UNKNOWN_STYLE): number | "ambiguous" | "text" {
  if (cell === "") return NaN;
  const short = parseShortDecimal(cell, style);
  if (short !== null) return short;
  const text = plainSpelling(cell);
  if (TWO_WAYS.test(text)) return parseTwoWays(text, style);
  if (!PLAIN.test(text)) return isMissing(text) ? NaN : parseGrouped(text, style);
  const value = Number(text.replace(",", "."));
  return Number.isFinite(value) ? value : "text";
}
