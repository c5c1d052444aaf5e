// Splits a line that labels its own values: `p:1.2,valve:0`, `Pressure: 1.2 kPa`, `t=0 p=1.2`, JSON.

import { isUnit } from "./column-name.ts";
import { MAX_JSON_DEPTH } from "./read-json.ts";

/** One value of a line. */
export interface Field {
  /** Its label; `column 1` and so on for what has none, such as the serial monitor's stamp. */
  name: string;
  /** The value as written, without its unit. */
  cell: string;
  unit?: string;
}

/** Longer than any line that a board prints; spares the patterns below from huge ones. */
const MAX_LABELLED_LENGTH = 4000;

const NUMBER = String.raw`[+\-−]?(?:\d+(?:[.,]\d+)*|\.\d+)(?:e[+-]?\d+)?`;
const MOMENT =
  String.raw`(?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[T ])?\d\d?:\d\d?:\d\d?(?:[.:]\d+|,\d{3})?` +
  String.raw`(?: ?[AP]M\b|Z|[+-]\d\d:?\d\d)?`;
const STAMP = new RegExp(String.raw`^\[?(${MOMENT})\]?(?:\s*->|[\s,;:|>-])\s*`, "i");
/** The board's time before the first label, as in `[1200 ms] p=1.2`. */
const LEAD = /^\[? *(\d+(?:\.\d+)?) ?([muµ]?s)?\]?[\s,;:|]+(?=[\p{L}[])/u;
/** A word for the kind of line, as in `[INFO] p=1.2` and `DATA: p=1.2`. */
const TAG = /^(?:\[(\w+)\]|(\w+):(?= +\p{L}[^\s:=,;]* ?[:=]))\s*/u;
const LABEL = /^[\s,;|>]*([\p{L}_][^:=,;|\t]*?)\s*[:=]\s*/u;
const VALUE = new RegExp(String.raw`^(?:${MOMENT}|(${NUMBER})|"[^"]*"|[^\s,;|]*)`, "i");
/** A word after a number, unless it is the next label. */
const WORD = /^( ?)([^\s,;|:=]+)(?=$|[,;|]|\s(?!\s*[:=]))/;
/** Words without figures may end a line, as in `p:1.2, valve open`. */
const REMARK = /^(?:[\s,;|][^\d:=]*)?$/;
// deno-lint-ignore no-control-regex
const COLOUR_CODE = /\x1b\[[\d;]*m/g;
/** Control codes, and what a serial monitor shows for bytes that are no text. */
// deno-lint-ignore no-control-regex
const GARBLE = /[\x01-\x08\x0e-\x19\x7f\ufffd\u2e2e]/;

/** Whether a line shows bytes that were spoiled on their way, as when a port opens. */
export function isGarbled(line: string): boolean {
  return GARBLE.test(line);
}

/** A line's stamp from the serial monitor, as a field, and the rest of the line. */
export function splitStamp(line: string): [stamp: Field[], rest: string] {
  const text = line.replace(COLOUR_CODE, "").replace(/[\u00a0\u202f]/g, " ").trim(),
    stamp = STAMP.exec(text);
  return stamp ? [[{ name: "column 1", cell: stamp[1] }], text.slice(stamp[0].length)] : [[], text];
}

/** The fields of a line that labels its values, or null for any other line. */
export function labelledFields(line: string): Field[] | null {
  const [stamp, rest] = splitStamp(line);
  const labelled = /^(?:\{|\[.*\],?$)/.test(rest) && jsonFields(rest, stamp.length) ||
    textFields(rest, stamp.length);
  if (!labelled?.length) return null;
  const fields = [...stamp, ...labelled];
  // A label stands twice where two lines ran together.
  return new Set(fields.map(({ name }) => name)).size === fields.length ? fields : null;
}

function textFields(text: string, before: number): Field[] | null {
  if (text.length > MAX_LABELLED_LENGTH) return null;
  const fields: Field[] = [];
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const match = pattern.exec(text);
    text = text.slice(match?.[0].length);
    return match;
  };
  const lead = take(LEAD), tag = take(TAG);
  if (lead) fields.push({ name: `column ${before + 1}`, cell: lead[1], unit: lead[2] });
  if (tag) fields.push({ name: tag[1] ?? tag[2], cell: "" });
  const unlabelled = fields.length;
  for (let label; (label = take(LABEL));) {
    // With a year in it, this is a date that ends in an hour.
    if (/ \d{4} \d+$/.test(label[1])) return null;
    const [cell, number] = take(VALUE)!, word = number ? WORD.exec(text) : null;
    // An unknown word between two values is more likely the start of the next label.
    const hasUnit = word &&
      (!word[1] || isUnit(word[2]) || !/^ +[^,;|]*[:=]/.test(text.slice(word[0].length)));
    fields.push({ name: label[1], cell, unit: hasUnit ? take(WORD)![2] : undefined });
  }
  return fields.length > unlabelled && REMARK.test(text) ? fields : null;
}

function jsonFields(text: string, before: number): Field[] | null {
  const parsed = parsedOrNull(text.replace(/,(?=\s*\}?$)/, "")) ??
    // As Python prints a dict, or writes a number that JSON lacks.
    parsedOrNull(text.replaceAll("'", '"').replace(PYTHON_WORD, "null"));
  if (!parsed) return null;
  const flatten = (value: unknown, name: string, depth: number): Field[] =>
    value !== null && typeof value === "object" && depth < MAX_JSON_DEPTH
      ? Object.entries(value).flatMap(([key, inner]) => flatten(inner, `${name}.${key}`, depth + 1))
      : [{ name, cell: typeof value === "object" ? "" : String(value).trim() }];
  return Object.entries(parsed).flatMap(([key, value], index) =>
    flatten(value, Array.isArray(parsed) ? `column ${before + index + 1}` : key, 1)
  );
}

const PYTHON_WORD = /(?<=[:,[] ?)(?:-?inf(?:inity)?|nan|none|true|false)(?=[,}\]])/gi;

function parsedOrNull(text: string): object | null {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}
