// JSON as people edit it: comments and trailing commas pass, and a fault is named by its line.

import { isDeepStrictEqual } from "node:util";
import { type JSONVisitor, printParseErrorCode, visit } from "npm:jsonc-parser@3.3.1";
import { fail } from "../errors.ts";
import { readText, type ReadTextOptions } from "./read-text.ts";

export const MAX_JSON_BYTES = 16 * 2 ** 20;
export const MAX_JSON_DEPTH = 64;

/** Keys under which people keep remarks, and which they therefore repeat. */
const REMARK_KEY = /^(?:[_#/]|comment|$)/i;

const HINTS: [found: RegExp, hint: string][] = [
  [/^[“”‘’']/, 'JSON needs straight double quotes (")'],
  [/^-?(?:NaN|Infinity)/, "JSON has no NaN or Infinity; give a number"],
  [/^(?:True|False|None)\b/, "JSON spells these true, false and null"],
  [/^```/, "Remove the lines of the code fence"],
  [/^"[^"]*\\/, "Write each \\ of a path as / or \\\\"],
];

interface OpenValue {
  value: unknown[] | Record<string, unknown>;
  key: string;
  keyLine: number;
}

/** Builds the value from the parser's events, refusing deep nesting and contradictory keys. */
function builder(root: unknown[], stop: (line: number, why: string) => never): JSONVisitor {
  const open: OpenValue[] = [{ value: root, key: "", keyLine: 0 }];
  const add = (value: unknown): void => {
    const { value: parent, key, keyLine } = open[open.length - 1];
    if (Array.isArray(parent)) return void parent.push(value);
    const isRepeat = Object.hasOwn(parent, key) && !REMARK_KEY.test(key);
    if (isRepeat && !isDeepStrictEqual(parent[key], value)) {
      stop(keyLine, `${JSON.stringify(key)} is given twice, with different values. Remove one.`);
    }
    // Plain assignment would let a key named __proto__ change what the object inherits.
    const attributes = { value, enumerable: true, writable: true, configurable: true };
    Object.defineProperty(parent, key, attributes);
  };
  const begin = (value: OpenValue["value"], line: number): void => {
    if (open.push({ value, key: "", keyLine: 0 }) > MAX_JSON_DEPTH + 1) {
      stop(line, `it nests more than ${MAX_JSON_DEPTH} deep. Check that it is the file you meant.`);
    }
  };
  const end = (): void => add(open.pop()?.value);
  return {
    onObjectBegin: (_offset, _length, line) => begin({}, line),
    onArrayBegin: (_offset, _length, line) => begin([], line),
    onObjectProperty: (key, _offset, _length, keyLine) =>
      void Object.assign(open[open.length - 1], { key, keyLine }),
    onLiteralValue: add,
    onObjectEnd: end,
    onArrayEnd: end,
  };
}

/** The value of a JSON text. `name` stands for it in messages. */
export function parseJson(text: string, name: string): unknown {
  const source = text.replace(/^\ufeff/, "");
  if (source.trim() === "") fail(`${name} is empty, where JSON was expected.`);
  const stop = (line: number, why: string) => fail(`${name}, line ${line + 1}: ${why}`);
  const root: unknown[] = [];
  visit(source, {
    ...builder(root, stop),
    onError: (code, offset, _length, line) => {
      const found = source.slice(offset, offset + 30).split("\n")[0];
      const fault = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&").toLowerCase();
      const where = found ? `at ${JSON.stringify(found)}` : "at the end";
      const hint = HINTS.find(([pattern]) => pattern.test(found))?.[1] ?? "Mend it in an editor";
      stop(line, `not valid JSON (${fault} ${where}). ${hint}.`);
    },
  }, { allowTrailingComma: true });
  return root[0];
}

export async function readJson(path: string, options: ReadTextOptions = {}): Promise<unknown> {
  return parseJson(await readText(path, { maxBytes: MAX_JSON_BYTES, ...options }), path);
}
