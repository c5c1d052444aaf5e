// Numbers as loggers and spreadsheets spell them in a cell.

/** What stands before the fraction. */
type DecimalMark = "." | ",";

/** What each mark means before exactly three digits, as in `1,234`, where the cell cannot tell. */
export interface NumberStyle {
  ".": "decimals" | "ambiguous";
  ",": "decimals" | "thousands" | "ambiguous";
}

const UNKNOWN_STYLE: NumberStyle = { ".": "decimals", ",": "ambiguous" };

const [ZERO, MINUS, POINT, COMMA] = [..."0-.,"].map((character) => character.charCodeAt(0));
/** A double holds every whole number of this many digits. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, n) => Number(`1e${n}`));

const MISSING = /^(?:|-{1,3}|[+-]?(?:nan|inf|infinity|ovf)|n\/?a|null|none|#[a-z/0]+[!?]?)$/i;
const PLAIN = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i;
/** One mark before exactly three digits, which may be decimals or thousands. */
const TWO_WAYS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^([+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\2\d{3})*)(?:([.,])(\d+))?$/;

const isDigit = (code: number): boolean => code >= ZERO && code <= ZERO + 9;

/** Whether a cell says that there is no value: empty, `NaN`, `n/a`, `#DIV/0!` and the like. */
export function isMissing(cell: string): boolean {
  return cell === "" || (!isDigit(cell.charCodeAt(0)) && MISSING.test(cell));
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

/**
 * Nearly every cell: a minus, digits and one mark. NaN for any other. A pattern and `Number` were
 * measured to take 1.6 times as long. Few digits and a power of ten are both exact, so their
 * quotient is the very number that `Number` gives.
 */
function parsePlainDecimal(cell: string, style: NumberStyle): number {
  const { length } = cell;
  const start = cell.charCodeAt(0) === MINUS ? 1 : 0;
  let digits = 0;
  let markAt = -1;
  for (let at = start; at < length; at++) {
    const code = cell.charCodeAt(at);
    if (isDigit(code)) digits = 10 * digits + (code - ZERO);
    else if (markAt < 0 && (code === POINT || code === COMMA)) markAt = at;
    else return NaN;
  }
  const decimals = markAt < 0 ? 0 : length - 1 - markAt;
  const count = length - start - (markAt < 0 ? 0 : 1);
  if (count === 0 || digits === Infinity) return NaN;
  if (decimals === 3 && style[cell[markAt] as DecimalMark] !== "decimals") return NaN;
  if (count > EXACT_DIGITS) return Number(cell);
  return (start ? -digits : digits) / POWERS_OF_TEN[decimals];
}

/** A trimmed cell's number, NaN where it says that there is none, or else why it is no number. */
export function parseNumber(cell: string, style = UNKNOWN_STYLE): number | "ambiguous" | "text" {
  if (cell === "") return NaN;
  const plain = parsePlainDecimal(cell, style);
  if (!Number.isNaN(plain)) return plain;
  const text = plainSpelling(cell);
  if (TWO_WAYS.test(text)) return parseTwoWays(text, style);
  if (!PLAIN.test(text)) return isMissing(text) ? NaN : parseGrouped(text);
  const value = Number(text.replace(",", "."));
  return Number.isFinite(value) ? value : "text";
}
