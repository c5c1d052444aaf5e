/** ArGaze's camera configuration. Any part may stand in it, or in a file that it names. */
import { dirname, isAbsolute, join } from "node:path";
import { fail, located } from "../errors.ts";
import { getDictionary } from "../core/dictionary.ts";
import { checkShape, v } from "../formats/check-shape.ts";
import { parseJson } from "../formats/read-json.ts";
import { opticsFromJson, PICTURE_SIDE } from "../optics/optics-from-json.ts";
import { readOptics } from "../optics/read-optics.ts";
import type { Area, AreaPicture } from "./area.ts";
import { DICTIONARY, keyed, named, NUMBER, POINT, UNCHECKED } from "./argaze-schema.ts";
import type { WatchedScene } from "./camera-view.ts";
import { IMAGE, styleFromConfig } from "./config-style.ts";
import { areasFromJson, readAreas } from "./read-areas.ts";
import { readSceneText, sceneFromText } from "./read-scene.ts";
import { readRegions, regionsFromJson } from "./regions.ts";
import { type SceneDefaults, sceneFromJson } from "./scene-json.ts";

/** The most scenes, layers and frames in one camera configuration, all told. */
export const MAX_CONFIG_PARTS = 2000;

const SIZE = v.pipe(POINT, v.tuple([PICTURE_SIDE, PICTURE_SIDE]));
/** Zero is ArGaze's way of leaving a tolerance unset. */
const TOLERANCE = v.optional(v.pipe(NUMBER, v.minValue(0, "must be above zero")));

/** Keys that ask for nothing more than is done anyway. */
const HARMLESS_KEY = /^\s*(?:name|background_weight|copy_background_into_scenes_frames)\s*$/i;

const CAMERA = keyed({
  size: UNCHECKED,
  aruco_detector: UNCHECKED,
  scenes: v.unknown(),
  layers: UNCHECKED,
  image_parameters: UNCHECKED,
});
const DETECTOR = keyed({
  dictionary: v.optional(DICTIONARY),
  marker_size: v.optional(NUMBER),
  optic_parameters: UNCHECKED,
});
const SCENE = keyed({
  aruco_markers_group: v.unknown(),
  layers: UNCHECKED,
  frames: UNCHECKED,
  angle_tolerance: TOLERANCE,
  distance_tolerance: TOLERANCE,
});
const LAYER = keyed({ aoi_scene: UNCHECKED });
const FRAME = keyed({ size: SIZE, layers: UNCHECKED });

/** A value that is not checked yet, with its file and its name in messages. */
type Json = { value: unknown; file: string; where: string };
/** A checked object, which gives its unchecked members. One that is absent is empty. */
type Part<Fields> = Fields & { where: string; member(key: keyof Fields & string): Json };
type PartSchema<Fields> = v.GenericSchema<object, Fields> & { known: string[] };

function memberOf({ file, where }: Json, key: string, value: unknown): Json {
  return { value, file, where: `${where}${where === file ? ", " : "."}${key}` };
}

export function isCameraConfig(json: unknown, file: string): boolean {
  const root = checkShape(keyed({ scenes: UNCHECKED, aruco_detector: UNCHECKED }), json, file);
  return (root.scenes ?? root.aruco_detector) !== undefined;
}

/** Reads one configuration, and keeps account of what it passed over and which files it opened. */
export class CameraConfig {
  readonly ignoredKeys = new Set<string>();
  readonly files: string[] = [];
  #partCount = 0;

  constructor(private options: { onNotice?: (message: string) => void }) {}

  /** With `needsOptics` false, a calibration that the configuration names is not opened. */
  async read(value: unknown, file: string, needsOptics: boolean) {
    const camera = await this.#part(CAMERA, { value, file, where: file });
    const detector = await this.#part(DETECTOR, camera.member("aruco_detector"));
    const image = await this.#part(IMAGE, camera.member("image_parameters"));
    const { dictionary: given, marker_size } = detector;
    const dictionary = given && located(detector.where, () => getDictionary(given).name);
    await this.#parts(keyed({}), camera.member("layers"));
    const scenes: WatchedScene[] = [];
    for (const [name, part] of await this.#parts(SCENE, camera.member("scenes"))) {
      const scene = await this.#scene(part, { dictionary, sizeCm: marker_size || undefined });
      scenes.push({ name, ...scene, style: styleFromConfig(image, name, image.where) });
    }
    if (scenes.length === 0) fail(`${file}: "scenes" is empty. Add a scene.`);
    if (!needsOptics || detector.optic_parameters === undefined) return { scenes };
    const optics = await this.#load(
      detector.member("optic_parameters"),
      opticsFromJson,
      readOptics,
    );
    optics.dimensions ??= checkShape(v.optional(SIZE), camera.size, camera.member("size").where);
    return { scenes, optics };
  }

  /** Reads a value where it stands or, if it is text, from the file that it names. */
  async #load<Result>(
    { value, file, where }: Json,
    fromJson: (value: unknown, where: string) => Result,
    fromFile: (path: string) => Promise<Result>,
  ): Promise<Result> {
    if (typeof value !== "string") return fromJson(value, where);
    const path = value.replaceAll("\\", "/");
    this.files.push(isAbsolute(path) ? path : join(dirname(file), path));
    return await fromFile(this.files.at(-1)!);
  }

  async #part<Fields extends object>(
    schema: PartSchema<Fields>,
    given: Json,
  ): Promise<Part<Fields>> {
    const json = await this.#load(given, () => given, async (file) => {
      return { value: parseJson(await readSceneText(file), file), file, where: file };
    });
    const fields = checkShape(schema, json.value, json.where);
    for (const key of Object.keys(fields)) {
      if (!schema.known.includes(key) && !HARMLESS_KEY.test(key)) this.ignoredKeys.add(key);
    }
    return {
      ...fields,
      where: json.where,
      member: (key) => memberOf(json, key, fields[key] ?? {}),
    };
  }

  async #parts<Fields extends object>(schema: PartSchema<Fields>, json: Json) {
    const parts: [name: string, part: Part<Fields>][] = [];
    for (const [name, value] of checkShape(named(v.unknown()), json.value, json.where)) {
      if (++this.#partCount > MAX_CONFIG_PARTS) {
        fail(
          `${json.file} has more than ${MAX_CONFIG_PARTS} scenes, layers and frames. Split them.`,
        );
      }
      parts.push([name, await this.#part(schema, memberOf(json, name, value))]);
    }
    return parts;
  }

  async #scene(scene: Part<v.InferOutput<typeof SCENE>>, defaults: SceneDefaults) {
    const markers = await this.#load(
      scene.member("aruco_markers_group"),
      (value, where) => sceneFromJson(value, where, defaults),
      async (path) => sceneFromText(await readSceneText(path), path, defaults),
    );
    const { dictionary = markers.dictionary } = defaults;
    if (markers.dictionary !== dictionary) {
      fail(`${scene.where} is of ${markers.dictionary}, the detector of ${dictionary}. Use one.`);
    }
    const areas: Area[] = [], areasFromFile = (path: string) => readAreas(path, this.options);
    for (const [layer, part] of await this.#parts(LAYER, scene.member("layers"))) {
      const own = await this.#load(part.member("aoi_scene"), areasFromJson, areasFromFile);
      for (const area of own) areas.push({ ...area, layer });
    }
    for (const [name, frame] of await this.#parts(FRAME, scene.member("frames"))) {
      const shown = areas.filter((area) => area.name === name);
      if (shown.length === 0) fail(`${frame.where}: the layers have no area "${name}". Add it.`);
      const picture: AreaPicture = { size: frame.size, regions: [] };
      for (const [, layer] of await this.#parts(LAYER, frame.member("layers"))) {
        const own = await this.#load(layer.member("aoi_scene"), regionsFromJson, readRegions);
        picture.regions = picture.regions.concat(own);
      }
      for (const area of shown) area.picture = picture;
    }
    const angleToleranceDeg = scene.angle_tolerance || undefined;
    const distanceToleranceCm = scene.distance_tolerance || undefined;
    return { markers, areas, angleToleranceDeg, distanceToleranceCm };
  }
}
