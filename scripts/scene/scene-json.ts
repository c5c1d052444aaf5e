/** Scenes in ArGaze's JSON. */
import type { Matrix3, Vector3 } from "../core/vector.ts";
import { rounded } from "../outputs/write-table.ts";
import { getDictionary } from "../core/dictionary.ts";
import type { JsonNode } from "./json-node.ts";
import { createPlace, located, type MarkerPlace, type MarkerScene } from "./places.ts";
import { anglesOfRotation } from "./rigid.ts";

/** What a camera configuration's detector says for all its scenes. */
export interface SceneDefaults {
  dictionary?: string;
  sizeCm?: number;
}

export function dictionaryIn(node: JsonNode): string | undefined {
  const given = node.find("dictionary");
  const name = (given?.isObject ? given.require("name") : given)?.text();
  return name === undefined ? undefined : located(given!.where, () => getDictionary(name).name);
}

function rotationIn(node: JsonNode): Matrix3 | Vector3 {
  const items = node.items();
  const isMatrix = Array.isArray(items[0]?.value);
  return isMatrix ? items.map((row) => row.numbers(3)) as Matrix3 : node.numbers(3) as Vector3;
}

export function sceneFromJson(node: JsonNode, defaults: SceneDefaults = {}): MarkerScene {
  node.refuseTypos(["dictionary", "marker_size", "places"]);
  const entries = node.require("places").entries();
  const dictionary = dictionaryIn(node) ?? defaults.dictionary ??
    node.fail('"dictionary" is missing. Add one, such as "DICT_APRILTAG_36h11".');
  const commonSizeCm = node.find("marker_size")?.positive() ?? defaults.sizeCm;

  const places = new Map<number, MarkerPlace>();
  for (const [key, place] of entries) {
    if (!/^\s*\d+\s*$/.test(key)) place.fail('a place is named by its marker\'s id, such as "0".');
    const id = Number(key);
    if (places.has(id)) place.fail(`marker ${id} has two places. Remove one, or change its id.`);
    place.refuseTypos(["translation", "rotation", "size"]);
    const own = dictionaryIn(place) ?? dictionary;
    if (own !== dictionary) place.fail(`it is of ${own}, the scene of ${dictionary}. Use one.`);
    const rotation = place.find("rotation");
    const options = {
      id,
      sizeCm: place.find("size")?.positive() ?? commonSizeCm ??
        place.fail('it has no size. Give it a "size", or the scene a "marker_size", in cm.'),
      translationCm: place.require("translation").numbers(3) as Vector3,
      rotation: rotation && rotationIn(rotation),
    };
    places.set(id, located(place.where, () => createPlace(dictionary, options)));
  }
  if (places.size === 0) node.fail('"places" is empty. Add at least one marker.');
  return { dictionary, places };
}

/** One line a place. The size is common where all are equal. */
export function sceneToJson({ dictionary, places }: MarkerScene): string {
  const list = (values: Vector3) => `[${values.map((value) => rounded(value, 6)).join(", ")}]`;
  const sizes = new Set([...places.values()].map(({ sizeCm }) => rounded(sizeCm, 5)));
  const lines = [...places.values()].map(({ id, translationCm, rotation, sizeCm }) =>
    `    "${id}": { "translation": ${list(translationCm)}, ` +
    `"rotation": ${list(anglesOfRotation(rotation))}` +
    `${sizes.size > 1 ? `, "size": ${rounded(sizeCm, 5)}` : ""} }`
  );
  const common = sizes.size > 1 ? "" : `  "marker_size": ${[...sizes][0]},\n`;
  return `{\n  "dictionary": "${dictionary}",\n${common}  "places": {\n${
    lines.join(",\n")
  }\n  }\n}\n`;
}
