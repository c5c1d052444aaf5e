/** Rigs: checking them, and their JSON form. */
import { GoniotagError, UsageError } from "../errors.ts";
import { nearestName } from "../formats/nearest-name.ts";
import { checkMarkerId, getDictionary } from "../core/dictionary.ts";
import { parseIds, parseReferenceSizeMm } from "./rig-text.ts";
import { DEFAULT_SETTINGS, type Rig } from "./settings.ts";

const FORMAT_VERSION = 1;
const KEYS = ["formatVersion", "dictionary", "ids", "referenceIds", "referenceSizeMm", "comment"];

/** The most markers along one actuator. */
export const MAX_CHAIN_MARKERS = 64;

/** A copy of the rig with its dictionary spelled as OpenCV does, or a `UsageError`. */
export function checkRig({ dictionary: name, ids, referenceIds, referenceSizeMm }: Rig): Rig {
  if (typeof name !== "string") throw new UsageError("The dictionary must be a name, as text.");
  const dictionary = getDictionary(name);
  if (!isNumbers(ids) || ids.length < 3 || ids.length > MAX_CHAIN_MARKERS) {
    throw new UsageError(
      `An actuator needs 3 to ${MAX_CHAIN_MARKERS} ids, base first, such as 8,9,8 or 0,1,2,3,4.`,
    );
  }
  if (!isNumbers(referenceIds) || referenceIds.length !== 4) {
    throw new UsageError("The reference needs four ids in order round it, such as 42,42,42,42.");
  }
  // A rig without a reference keeps the default ids, which a small dictionary lacks.
  const hasOwnReference = `${referenceIds}` !== `${DEFAULT_SETTINGS.rig.referenceIds}`;
  for (const id of hasOwnReference ? [...ids, ...referenceIds] : ids) checkMarkerId(dictionary, id);
  const rig: Rig = { dictionary: dictionary.name, ids: [...ids], referenceIds: [...referenceIds] };
  if (referenceSizeMm === undefined) return rig;
  if (
    !isNumbers(referenceSizeMm) || referenceSizeMm.length !== 2 || Math.min(...referenceSizeMm) <= 0
  ) {
    throw new UsageError("The reference's size needs a width and a height in mm, above zero.");
  }
  return { ...rig, referenceSizeMm: [...referenceSizeMm] };
}

function isNumbers(value: unknown): value is number[] {
  return Array.isArray(value) && [...value].every(Number.isFinite);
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
    const { formatVersion: _, comment: __, ...fields } = knownFields(value);
    const { dictionary, ids, referenceIds, referenceSizeMm: size } = {
      ...DEFAULT_SETTINGS.rig,
      ...fields,
    } as Record<keyof Rig, unknown>;
    // Each value may also be written as its flag takes it.
    return checkRig({
      dictionary,
      ids: typeof ids === "string" ? parseIds(ids) : ids,
      referenceIds: typeof referenceIds === "string" ? parseIds(referenceIds) : referenceIds,
      referenceSizeMm: ["string", "number"].includes(typeof size)
        ? parseReferenceSizeMm(`${size}`)
        : size,
    } as Rig);
  } catch (error) {
    if (error instanceof GoniotagError) throw new GoniotagError(`${name}: ${error.message}`);
    throw error;
  }
}

/** A mistyped key is refused: the default in its place would give wrong readings. */
function knownFields(value: unknown): Record<string, unknown> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new GoniotagError(`A rig is a JSON object, such as {"ids": [8, 9, 8]}.`);
  }
  const plain = (key: string) => key.toLowerCase().replace(/[-_ ]|mm$/g, "");
  const entries = Object.entries(value).map(([typed, field]) => (
    { typed, field, key: KEYS.find((key) => plain(key) === plain(typed)) }
  ));
  const stated = entries.find(({ key }) => key === "formatVersion");
  const version = unquoted(stated?.field ?? FORMAT_VERSION);
  if (version !== FORMAT_VERSION) {
    throw new GoniotagError(
      typeof version === "number" && version > FORMAT_VERSION
        ? `This rig has format version ${version}, which is newer than ours. Update Goniotag.`
        : `"formatVersion" must be the number ${FORMAT_VERSION}.`,
    );
  }
  const fields: Record<string, unknown> = {};
  for (const { typed, field, key } of entries) {
    if (!key) {
      const meant = nearestName(typed, KEYS);
      const advice = meant ? `Did you mean "${meant}"?` : `Its keys are ${KEYS.join(", ")}.`;
      throw new GoniotagError(`A rig has no key "${typed.slice(0, 80)}". ${advice}`);
    }
    if (key in fields) throw new GoniotagError(`"${key}" is given twice. Remove one.`);
    if (field !== null) fields[key] = Array.isArray(field) ? field.map(unquoted) : field;
  }
  return fields;
}

/** A number that was saved as text, or else the value as it is. */
function unquoted(value: unknown): unknown {
  return typeof value === "string" && /^\d+(\.\d+)?$/.test(value) ? Number(value) : value;
}
