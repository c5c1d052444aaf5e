/** A rig's JSON form. */
import type { Findings } from "../core/goniometer.ts";
import { GoniotagError } from "../errors.ts";
import { nearestName } from "../formats/nearest-name.ts";
import { chainsOf, checkRig, withChains } from "./rig.ts";
import { parseHeightsMm, parseIds, parseReferenceSizeMm } from "./rig-text.ts";
import { parseLengthMm } from "../formats/length.ts";
import { DEFAULT_SETTINGS, type MeasureSettings, type Rig } from "./settings.ts";

/** Version 2 adds sizes, heights, further chains and what was learnt. */
const FORMAT_VERSION = 2;
const CHAIN_KEYS = ["ids", "name", "markerHeightsMm", "learnt", "comment"];
const KEYS = [
  ...["formatVersion", "dictionary", "referenceIds", "referenceSizeMm", "markerSizeMm"],
  ...["furtherChains", ...CHAIN_KEYS],
];

/** How a file from `rigText` starts. */
export const SAVED_RIG: RegExp = /^\{\s*"formatVersion": \d+,\s*"comment": "Saved by Goniotag/;

/** The rig of these settings, with what a run has learnt of its markers, as a file's text. */
export function rigText(settings: MeasureSettings, findings: Findings): string {
  const chains = chainsOf(settings).map((chain, i) => {
    const markers = findings.rig?.chains[i].markers.map(({ prior }, role) => (
      { ...chain.learnt?.markers[role], ...prior }
    ));
    const baseBearingDeg = findings.baseBearingsDeg[i] ?? undefined;
    return markers && settings.method === "aruco"
      ? { ...chain, learnt: { baseBearingDeg, markers } }
      : chain;
  });
  const comment = "Saved by Goniotag. What is learnt holds until a marker is moved or replaced.";
  const file = { formatVersion: FORMAT_VERSION, comment, ...withChains(settings.rig, chains) };
  const rounded = (_: string, value: unknown) =>
    typeof value === "number" ? Number(value.toPrecision(7)) : value;
  const onOneLine = (list: string) => list.replace(/\s/g, "").replaceAll(",", ", ");
  return `${JSON.stringify(file, rounded, 2).replace(/\[\n[-\d.,e\s]+\]/g, onOneLine)}\n`;
}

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
  const { readJson } = await import("../formats/read-json.ts");
  return rigFromJson(await readJson(path), path);
}

/** The rig in a parsed file, which `name` names in messages. */
export function rigFromJson(value: unknown, name: string): Rig {
  try {
    const { formatVersion: _, furtherChains: further, ...fields } = knownFields(value, KEYS);
    const furtherChains = Array.isArray(further)
      ? further.map((chain) => parsed(knownFields(chain, CHAIN_KEYS)))
      : further;
    return checkRig({ ...DEFAULT_SETTINGS.rig, ...parsed(fields), furtherChains } as Rig);
  } catch (error) {
    if (error instanceof GoniotagError) throw new GoniotagError(`${name}: ${error.message}`);
    throw error;
  }
}

/** Each value may also be written as its flag takes it. */
function parsed(fields: Record<string, unknown>): Record<string, unknown> {
  const parsers: Record<string, (text: string) => unknown> = {
    ids: parseIds,
    referenceIds: parseIds,
    referenceSizeMm: parseReferenceSizeMm,
    markerSizeMm: (text) => parseLengthMm(text, "mm"),
    markerHeightsMm: parseHeightsMm,
  };
  return Object.fromEntries(
    Object.entries(fields).map(([key, value]) => {
      const isText = typeof value === "string" || (typeof value === "number" && key.endsWith("Mm"));
      return [key, isText && parsers[key] ? parsers[key](`${value}`) : value];
    }),
  );
}

/** A mistyped key is refused: the default in its place would give wrong readings. */
function knownFields(value: unknown, keys: string[]): Record<string, unknown> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new GoniotagError(`A rig is a JSON object, such as {"ids": [8, 9, 8]}.`);
  }
  const plain = (key: string) => key.toLowerCase().replace(/[-_ ]|mm$/g, "");
  const entries = Object.entries(value).map(([typed, field]) => (
    { typed, field, key: keys.find((key) => plain(key) === plain(typed)) }
  ));
  const stated = entries.find(({ key }) => key === "formatVersion");
  const version = unquoted(stated?.field ?? FORMAT_VERSION);
  if (version !== 1 && version !== FORMAT_VERSION) {
    throw new GoniotagError(
      typeof version === "number" && version > FORMAT_VERSION
        ? `This rig has format version ${version}, which is newer than ours. Update Goniotag.`
        : `"formatVersion" must be the number 1 or ${FORMAT_VERSION}.`,
    );
  }
  const fields: Record<string, unknown> = {};
  for (const { typed, field, key } of entries) {
    if (!key) {
      const meant = nearestName(typed, keys);
      const advice = meant ? `Did you mean "${meant}"?` : `Its keys are ${keys.join(", ")}.`;
      throw new GoniotagError(`A rig has no key "${typed.slice(0, 80)}". ${advice}`);
    }
    if (key in fields) throw new GoniotagError(`"${key}" is given twice. Remove one.`);
    if (field !== null) fields[key] = Array.isArray(field) ? field.map(unquoted) : field;
  }
  return fields;
}

/** A number that was saved as text, or else the value as it is. */
function unquoted(value: unknown): unknown {
  return typeof value === "string" && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value;
}
