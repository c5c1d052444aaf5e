/** Checks parsed JSON against a schema, and words what is wrong with it. */
import * as v from "npm:valibot@1.6.0";
import { GoniotagError, UsageError } from "../errors.ts";
import { nearestName } from "./nearest-name.ts";

export { v };

export const FINITE = v.pipe(v.number(), v.finite());

const TYPE_WORDS: Record<string, string> = {
  number: "a number",
  string: "text",
  boolean: "true or false",
  Array: "a list",
  Object: "an object",
};

/**
 * The value as the schema gives it. A failure names the file `name`; without one the value is an
 * option, and the failure a `UsageError`. A schema's own message follows the key if it starts in
 * lower case ("must be above zero"), and otherwise stands alone.
 */
export function checkShape<Output>(
  schema: v.GenericSchema<unknown, Output>,
  value: unknown,
  name?: string,
): Output {
  const result = v.safeParse(schema, value, { abortEarly: true, message: complaint });
  if (result.success) return result.output;
  const [{ message, path = [] }] = result.issues;
  const key = path.map(({ key }) => typeof key === "number" ? `[${key}]` : `.${key}`).join("");
  const subject = key ? `"${key.replace(/^\./, "").slice(0, 120)}"` : "It";
  const text = /^[a-z]/.test(message) ? `${subject} ${message}.` : message;
  throw name === undefined ? new UsageError(text) : new GoniotagError(`${name}: ${text}`);
}

/** Whether a value is an object of JSON. The library's own objects and records admit lists. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** What to do about a key that is none of `keys`. */
export function keyAdvice(typed: string, keys: readonly string[]): string {
  const meant = nearestName(typed, keys);
  return meant ? `Did you mean "${meant}"?` : `Its keys are ${keys.join(", ")}.`;
}

function complaint({ kind, type, expected, received, input }: v.BaseIssue<unknown>): string {
  if (expected === "never") return "is not expected here. Remove it, or check its spelling";
  if (input === undefined) return "is missing. Add it";
  const found = TYPE_WORDS[received] ?? received.slice(0, 80);
  if (kind !== "schema") return `cannot be ${found}`;
  const choices = (expected ?? "").replace(/^\(|\)$/g, "").split(" | ");
  const wanted = type === "picklist"
    ? `one of ${choices.join(", ").replaceAll('"', "")}`
    : choices.map((choice) => TYPE_WORDS[choice] ?? choice).join(" or ");
  return `must be ${wanted}, not ${found}`;
}
