/** Files of areas of interest: OBJ with an object for each, or JSON from names to points. */
import { GoniotagError } from "../errors.ts";
import type { Vector3 } from "../core/vector.ts";
import { type Area, areaThrough } from "./area.ts";
import type { JsonNode } from "./json-node.ts";
import { parseObj } from "./obj.ts";
import { outlineOf } from "./obj-outline.ts";
import { located } from "./places.ts";
import { jsonRoot, readSceneText } from "./read-scene.ts";
import { isMarkerObject } from "./scene-obj.ts";

const EXAMPLE = '{ "Screen": [[0, 0, 0], [40, 0, 0], [40, 22, 0], [0, 22, 0]] }';

export function areasFromJson(node: JsonNode): Area[] {
  return node.entries().map(([name, points]) => {
    if (!Array.isArray(points.value)) points.fail(`an area is a list of points: ${EXAMPLE}.`);
    const pointsCm = points.items().map((point) => point.numbers(3) as Vector3);
    return located(points.where, () => areaThrough(name, pointsCm));
  });
}

function areasFromObj(text: string, file: string, onNotice?: (message: string) => void): Area[] {
  const areas = new Map<string, Area>();
  const skipped: string[] = [];
  for (const object of parseObj(text, file).filter((object) => !isMarkerObject(object))) {
    const { name, where } = object;
    const corners = outlineOf(object.faces())?.map(({ position }) => position);
    if (!corners) skipped.push(`"${name}"`);
    else if (areas.has(name)) {
      throw new GoniotagError(`${where}: the name is used twice. Change one.`);
    } else areas.set(name, located(where, () => areaThrough(name, corners)));
  }
  if (skipped.length > 0) {
    const names = skipped.slice(0, 10).join(", ") + (skipped.length > 10 ? " and more" : "");
    onNotice?.(
      `${file}: left out of the areas, as solids or large meshes without one outline: ${names}.`,
    );
  }
  return [...areas.values()];
}

/** The areas in a text, OBJ or JSON. `name` stands for it in messages. */
export function parseAreas(
  text: string,
  name: string,
  options: { onNotice?: (message: string) => void } = {},
): Area[] {
  const root = jsonRoot(text, name);
  const areas = root ? areasFromJson(root) : areasFromObj(text, name, options.onNotice);
  if (areas.length > 0) return areas;
  throw new GoniotagError(
    `${name} has no areas. Give an OBJ with a named object of one face for each, or JSON such as ` +
      `${EXAMPLE}.`,
  );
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
  return parseAreas(await readSceneText(path), path, options);
}
