/** Files of areas of interest: OBJ with an object for each, or JSON from names to points. */
import { fail, located } from "../errors.ts";
import { checkShape, v } from "../formats/check-shape.ts";
import { parseJson } from "../formats/read-json.ts";
import { readText } from "../formats/read-text.ts";
import { listed } from "../formats/listed.ts";
import { type Area, areaThrough } from "./area.ts";
import { named, VECTOR } from "./argaze-schema.ts";
import { parseObj } from "./obj.ts";
import { isJson } from "./read-scene.ts";
import { isMarkerObject } from "./scene-obj.ts";

const EXAMPLE = '{ "Screen": [[0, 0, 0], [40, 0, 0], [40, 22, 0], [0, 22, 0]] }';
const AREAS = named(v.array(VECTOR, `must be a list of points, as in ${EXAMPLE}`));

export function areasFromJson(json: unknown, where: string): Area[] {
  return [...checkShape(AREAS, json, where)]
    .map(([name, points]) => located(`${where}, ${name}`, () => areaThrough(name, points)));
}

function areasFromObj(text: string, file: string, onNotice?: (message: string) => void): Area[] {
  const areas = new Map<string, Area>();
  const skipped: string[] = [];
  for (const { name, where, outline } of parseObj(text, file, (name) => !isMarkerObject(name))) {
    if (!outline) skipped.push(`"${name}"`);
    else if (areas.has(name)) fail(`${where}: the name is used twice. Change one.`);
    else areas.set(name, located(where, () => areaThrough(name, outline)));
  }
  if (skipped.length > 0) {
    const kind = "solids or large meshes without one outline";
    onNotice?.(`${file}: left out of the areas, as ${kind}: ${listed(skipped, 10)}.`);
  }
  return [...areas.values()];
}

/** The areas in a text, OBJ or JSON. `name` stands for it in messages. */
export function parseAreas(text: string, name: string, onNotice?: (message: string) => void) {
  const areas = isJson(text, name)
    ? areasFromJson(parseJson(text, name), name)
    : areasFromObj(text, name, onNotice);
  if (areas.length > 0) return areas;
  const remedy = "Give an OBJ with a named object of one face for each, or JSON such as";
  fail(`${name} has no areas. ${remedy} ${EXAMPLE}.`);
}

/**
 * Reads areas of interest, in centimetres. Markers in an OBJ are passed over, so one export can
 * hold both the scene and its areas.
 *
 * ```ts
 * const areas = await readAreas("tests/fixtures/scene/desk.obj");
 * console.log(areas.map(({ name }) => name));
 * ```
 */
export async function readAreas(
  path: string,
  options: { onNotice?: (message: string) => void } = {},
): Promise<Area[]> {
  return parseAreas(await readText(path), path, options.onNotice);
}
