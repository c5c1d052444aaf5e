// What a table's header says: names that match however they are spelled, and their units.

export interface Column {
  /** Its header, as written; `column 1` and so on where there is none. */
  name: string;
  /** The name without its unit. */
  label: string;
  /** From the name (`p [kPa]`, `p (kPa)`, `p_kPa`, `p/kPa`), a row of units or the cells. */
  unit?: string;
}

const UNIT = new RegExp(
  "^(?:[nuµμm]?s|secs?|seconds?|(?:milli|micro)seconds?|min|minutes?|h|hours?|k?hz|" +
    "[hkm]?pa|m?bar|psi[ag]?|atm|mmhg|[uµμmk]?v|volts?|[uµμm]a|amps?|[mk]?(?:ohms?|ω)|[pn]f|" +
    "[mk]?n|newtons?|n[.·]?m|[mk]?gf?|lbf?|[uµμmc]?m|in|px|[uµμm]?l|" +
    "°[cf]?|deg(?:rees?)?[cf]?|rad|%|counts?)(?:/(?:s|min|mm))?$",
  "i",
);
const BRACKETED = /^([^[(]*)[[(]([^[\]()]*)[\])]$/;
const SUFFIXED = /^(.+?)(?: in |\s?[/_,]\s?| )([^\s_,]+)$/;
const NUMBER_WITH_UNIT = /^([^a-z]*\d(?:e[+-]?\d+)?) ?([^\d\s.,]+)$/i;
/** Longer than any real name or number; spares the patterns above from huge cells. */
const MAX_PARSED_LENGTH = 200;

/** What is left of a name without letter case, spaces and punctuation. */
export function nameKey(name: string): string {
  return name.normalize("NFKC").toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

export function isUnit(word: string): boolean {
  return UNIT.test(word);
}

/** The unit that a cell of a units row gives: `kPa`, or anything in brackets. */
export function unitInCell(cell: string): string | undefined {
  const [, label, unit] = BRACKETED.exec(cell) ?? [];
  if (label === "") return unit.trim();
  return UNIT.test(cell) ? cell : undefined;
}

/** Splits `12.5 kPa` into its number and its unit. */
export function splitUnit(cell: string): [number: string, unit: string] | undefined {
  if (cell.length > MAX_PARSED_LENGTH) return undefined;
  const [, number, unit] = NUMBER_WITH_UNIT.exec(cell) ?? [];
  return unit && UNIT.test(unit) ? [number, unit] : undefined;
}

/** A header cell as a column. `otherUnit` holds unless the name has its own. */
export function describeColumn(name: string, otherUnit?: string): Column {
  // LabVIEW's name for its times.
  if (name === "X_Value") return { name, label: name, unit: "s" };
  const text = name.slice(0, MAX_PARSED_LENGTH).replace("（", "(").replace("）", ")");
  const bracketed = BRACKETED.exec(text);
  if (bracketed) return { name, label: bracketed[1].trim() || name, unit: bracketed[2].trim() };
  const suffixed = SUFFIXED.exec(text);
  // "pressure in" is more likely an inlet than inches.
  if (suffixed && UNIT.test(suffixed[2]) && suffixed[2].toLowerCase() !== "in") {
    return { name, label: suffixed[1], unit: otherUnit ?? suffixed[2] };
  }
  return otherUnit ? { name, label: name, unit: otherUnit } : { name, label: name };
}
