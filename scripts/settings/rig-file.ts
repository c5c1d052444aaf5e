/** Reads a rig as people type it into a file. */
import { fail, located } from "../errors.ts";
import { checkShape, isRecord, keyAdvice } from "../formats/check-shape.ts";
import { parseLengthMm } from "../formats/length.ts";
import { readJson } from "../formats/read-json.ts";
import { fromMeasureSettings, type Rig, RIG_FORMAT_VERSION, toRig } from "./released.ts";
import { parseHeightsMm, parseIds, parseReferenceSizeMm } from "./rig-text.ts";
import { formatVersion, parseSettings } from "./schema.ts";
import type { Settings } from "./settings.ts";

const CHAIN_KEYS = ["ids", "name", "markerHeightsMm", "learnt", "comment"];
const KEYS = [
  ...["formatVersion", "dictionary", "referenceIds", "referenceSizeMm", "markerSizeMm"],
  ...["furtherChains", ...CHAIN_KEYS],
];

/** Each value may also be written as its flag takes it. */
const PARSERS: Record<string, (text: string) => unknown> = {
  ids: parseIds,
  referenceIds: parseIds,
  referenceSizeMm: parseReferenceSizeMm,
  markerSizeMm: (text) => parseLengthMm(text, "mm"),
  markerHeightsMm: parseHeightsMm,
};

/**
 * Reads a rig file. What it leaves out is as in the default rig.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const rig = await readRig("tests/fixtures/rig-v1.json");
 * assert.deepEqual(rig.ids, [8, 9, 8]);
 * ```
 */
export async function readRig(path: string): Promise<Rig> {
  return toRig(storedSettings({ rig: await readJson(path) }, path));
}

/** The settings in a file's parsed `rig` and options. `name` names the file in messages. */
export function storedSettings(stored: Record<string, unknown>, name: string): Settings {
  return located(name, () => {
    const rig = fieldsOf(stored.rig, KEYS);
    if (Array.isArray(rig.furtherChains)) {
      rig.furtherChains = rig.furtherChains.map((chain) => fieldsOf(chain, CHAIN_KEYS));
    }
    return parseSettings(fromMeasureSettings({ ...stored, rig }));
  });
}

/** A mistyped key is refused: the default in its place would give wrong readings. */
function fieldsOf(value: unknown, keys: string[]): Record<string, unknown> {
  if (!isRecord(value)) fail(`A rig is a JSON object, such as {"ids": [8, 9, 8]}.`);
  const plain = (key: string) => key.toLowerCase().replace(/[-_ ]|mm$/g, "");
  const entries = Object.entries(value).map(([typed, field]) => (
    { typed, field, key: keys.find((key) => plain(key) === plain(typed)) }
  ));
  const stated = entries.find(({ key }) => key === "formatVersion");
  checkShape(formatVersion(RIG_FORMAT_VERSION), unquoted(stated?.field ?? 1));
  const fields: Record<string, unknown> = {};
  for (const { typed, field, key } of entries) {
    if (!key) fail(`A rig has no key "${typed.slice(0, 80)}". ${keyAdvice(typed, keys)}`);
    if (key in fields) fail(`"${key}" is given twice. Remove one.`);
    const isText = typeof field === "string" || (typeof field === "number" && key.endsWith("Mm"));
    if (isText && PARSERS[key]) fields[key] = PARSERS[key](`${field}`);
    else if (field !== null) fields[key] = Array.isArray(field) ? field.map(unquoted) : field;
  }
  return fields;
}

/** A number that was saved as text, or else the value as it is. */
function unquoted(value: unknown): unknown {
  return typeof value === "string" && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value;
}
