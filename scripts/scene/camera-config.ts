/** ArGaze's camera configuration. Any part may stand in it, or in a file that it names. */
import { dirname, isAbsolute, join } from "node:path";
import { fail, located } from "../errors.ts";
import { getDictionary } from "../core/dictionary.ts";
import { checkShape, v } from "../formats/check-shape.ts";
import { parseJson } from "../formats/read-json.ts";
import { readText } from "../formats/read-text.ts";
import { opticsFromJson, PICTURE_SIDE } from "../optics/optics-from-json.ts";
import { readOptics } from "../optics/read-optics.ts";
import type { Area, AreaPicture } from "./area.ts";
import { DICTIONARY, keyed, named, NUMBER, POINT, UNCHECKED } from "./argaze-schema.ts";
import type { WatchedScene } from "./camera-view.ts";
import { IMAGE, styleFromConfig } from "./config-style.ts";
import { areasFromJson, readAreas } from "./read-areas.ts";
import { sceneFromText } from "./read-scene.ts";
import { readRegions, regionsFromJson } from "./regions.ts";
import { sceneFromJson } from "./scene-json.ts";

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
type PartSchema<Fields> = v.GenericSchema<object, Fields> & { known: string[] };

function memberOf({ file, where }: Json, key: string, value: unknown): Json {
  return { value, file, where: `${where}${where === file ? ", " : "."}${key}` };
}

export function isCameraConfig(json: unknown, file: string): boolean {
  const root = checkShape(keyed({ scenes: UNCHECKED, aruco_detector: UNCHECKED }), json, file);
  return (root.scenes ?? root.aruco_detector) !== undefined;
}

/** With `needsOptics` false, a calibration that the configuration names is not opened. */
export async function readCameraConfig(
  value: unknown,
  file: string,
  needsOptics: boolean,
  onNotice?: (message: string) => void,
) {
  const ignoredKeys = new Set<string>(), files: string[] = [];
  let partCount = 0;

  /** Reads a value where it stands or, if it is text, from the file that it names. */
  async function load<Result>(
    { value, file, where }: Json,
    fromJson: (value: unknown, where: string) => Result,
    fromFile: (path: string) => Promise<Result>,
  ): Promise<Result> {
    if (typeof value !== "string") return fromJson(value, where);
    const path = value.replaceAll("\\", "/");
    files.push(isAbsolute(path) ? path : join(dirname(file), path));
    return await fromFile(files.at(-1)!);
  }

  /** A checked object, which gives its unchecked members. One that is absent is empty. */
  async function part<Fields extends object>(schema: PartSchema<Fields>, given: Json) {
    const json = await load(given, () => given, async (file) => {
      return { value: parseJson(await readText(file), file), file, where: file };
    });
    const fields = checkShape(schema, json.value, json.where);
    for (const key of Object.keys(fields)) {
      if (!schema.known.includes(key) && !HARMLESS_KEY.test(key)) ignoredKeys.add(key);
    }
    const member = (key: keyof Fields & string) => memberOf(json, key, fields[key] ?? {});
    return { ...fields, where: json.where, member };
  }

  async function parts<Fields extends object>(schema: PartSchema<Fields>, json: Json) {
    const all = [];
    for (const [name, value] of checkShape(named(v.unknown()), json.value, json.where)) {
      if (++partCount > MAX_CONFIG_PARTS) {
        fail(
          `${json.file} has more than ${MAX_CONFIG_PARTS} scenes, layers and frames. Split them.`,
        );
      }
      all.push([name, await part(schema, memberOf(json, name, value))] as const);
    }
    return all;
  }

  const camera = await part(CAMERA, { value, file, where: file });
  const detector = await part(DETECTOR, camera.member("aruco_detector"));
  const image = await part(IMAGE, camera.member("image_parameters"));
  const { dictionary: given, marker_size } = detector;
  const dictionary = given && located(detector.where, () => getDictionary(given).name);
  const defaults = { dictionary, sizeCm: marker_size || undefined };
  await parts(keyed({}), camera.member("layers"));

  const scenes: WatchedScene[] = [];
  for (const [name, scene] of await parts(SCENE, camera.member("scenes"))) {
    const markers = await load(
      scene.member("aruco_markers_group"),
      (value, where) => sceneFromJson(value, where, defaults),
      async (path) => sceneFromText(await readText(path), path, defaults),
    );
    if (dictionary !== undefined && markers.dictionary !== dictionary) {
      fail(`${scene.where} is of ${markers.dictionary}, the detector of ${dictionary}. Use one.`);
    }
    const areas: Area[] = [], areasFromFile = (path: string) => readAreas(path, { onNotice });
    for (const [layer, { member }] of await parts(LAYER, scene.member("layers"))) {
      const own = await load(member("aoi_scene"), areasFromJson, areasFromFile);
      for (const area of own) areas.push({ ...area, layer });
    }
    for (const [name, frame] of await parts(FRAME, scene.member("frames"))) {
      const shown = areas.filter((area) => area.name === name);
      if (shown.length === 0) fail(`${frame.where}: the layers have no area "${name}". Add it.`);
      const picture: AreaPicture = { size: frame.size, regions: [] };
      for (const [, layer] of await parts(LAYER, frame.member("layers"))) {
        const own = await load(layer.member("aoi_scene"), regionsFromJson, readRegions);
        picture.regions = picture.regions.concat(own);
      }
      for (const area of shown) area.picture = picture;
    }
    const angleToleranceDeg = scene.angle_tolerance || undefined;
    const distanceToleranceCm = scene.distance_tolerance || undefined;
    const style = styleFromConfig(image, name, image.where);
    scenes.push({ name, markers, areas, angleToleranceDeg, distanceToleranceCm, style });
  }
  if (scenes.length === 0) fail(`${file}: "scenes" is empty. Add a scene.`);

  let optics;
  if (needsOptics && detector.optic_parameters !== undefined) {
    optics = await load(detector.member("optic_parameters"), opticsFromJson, readOptics);
    optics.dimensions ??= checkShape(v.optional(SIZE), camera.size, camera.member("size").where);
  }
  if (ignoredKeys.size > 0) {
    const keys = [...ignoredKeys].join(", ");
    onNotice?.(`${file}: these keys are not used for poses or areas, and are ignored: ${keys}.`);
  }
  return { scenes, optics, files };
}
