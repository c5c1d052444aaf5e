/** Scene files. The text decides between OBJ and JSON on reading, and the name on writing. */
import { extname } from "node:path";
import { fail, UsageError } from "../errors.ts";
import { parseJson } from "../formats/read-json.ts";
import { readText } from "../formats/read-text.ts";
import { type OutputOptions, writeOutput } from "../outputs/outputs.ts";
import type { MarkerScene } from "./places.ts";
import { type SceneDefaults, sceneFromJson, sceneToJson } from "./scene-json.ts";
import { sceneFromObj, sceneToObj } from "./scene-obj.ts";

/** How a scene starts that was written here. */
const SCENE_FILE = /^\{\s*"dictionary": [^]*"places"|^o DICT_\w+#\d+_Marker\n/;

export function isJson(text: string, name: string): boolean {
  const start = text.trimStart()[0] ?? fail(`${name} is empty. Give an OBJ or JSON file.`);
  return "{[/`".includes(start) || /\.json$/i.test(name) && !/^\s*[og]\s/im.test(text);
}

export function sceneFromText(text: string, name: string, defaults: SceneDefaults = {}) {
  if (isJson(text, name)) return sceneFromJson(parseJson(text, name), name, defaults);
  return sceneFromObj(text, name);
}

/**
 * Reads a scene from OBJ, as Blender exports it, or from ArGaze's JSON. Lengths are centimetres.
 *
 * ```ts
 * const scene = await readScene("tests/fixtures/scene/desk.obj");
 * console.log(scene.dictionary, [...scene.places.keys()]);
 * ```
 */
export async function readScene(path: string): Promise<MarkerScene> {
  return sceneFromText(await readText(path), path);
}

/**
 * Saves a scene in ArGaze's format, to a path that ends in `.obj` or `.json`. An earlier scene is
 * replaced, and any other file is set aside under a dated name.
 *
 * ```ts
 * const path = await Deno.makeTempFile({ suffix: ".json" });
 * await writeScene(path, await readScene("tests/fixtures/scene/desk.obj"));
 * await Deno.remove(path);
 * ```
 */
// deno-lint-ignore require-await -- A failure rejects, and does not throw.
export async function writeScene(
  path: string,
  scene: MarkerScene,
  options: OutputOptions = {},
): Promise<void> {
  const format = { ".obj": sceneToObj, ".json": sceneToJson }[extname(path).toLowerCase()];
  if (!format) throw new UsageError(`A scene is saved as .obj or .json, not as ${path}.`);
  writeOutput(path, SCENE_FILE, format(scene), options);
}
