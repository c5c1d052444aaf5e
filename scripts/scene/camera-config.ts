/** ArGaze's camera configuration. Any part may stand in it, or in a file that it names. */
import { dirname, isAbsolute, join } from "node:path";
import { parseJson } from "../formats/read-json.ts";
import { opticsFromJson } from "../optics/optics-from-json.ts";
import { readOptics } from "../optics/read-optics.ts";
import type { Optics } from "../core/types.ts";
import type { Area, AreaPicture } from "./area.ts";
import type { WatchedScene } from "./camera-view.ts";
import { styleFromConfig } from "./config-style.ts";
import { JsonNode } from "./json-node.ts";
import { areasFromJson, readAreas } from "./read-areas.ts";
import { readSceneText, sceneFromText } from "./read-scene.ts";
import { regionsFromJson, regionsFromSvg } from "./regions.ts";
import { dictionaryIn, type SceneDefaults, sceneFromJson } from "./scene-json.ts";

/** The most scenes, layers and frames in one camera configuration, all told. */
export const MAX_CONFIG_PARTS = 2000;

/** The keys that are used, or that ask for nothing more than is done anyway. */
const KNOWN_KEYS = {
  camera: [
    "name",
    "size",
    "aruco_detector",
    "scenes",
    "layers",
    "image_parameters",
    "copy_background_into_scenes_frames",
  ],
  detector: ["dictionary", "marker_size", "optic_parameters"],
  scene: [
    "name",
    "aruco_markers_group",
    "layers",
    "frames",
    "angle_tolerance",
    "distance_tolerance",
  ],
  layer: ["name", "aoi_scene"],
  frame: ["name", "size", "layers"],
  image: ["background_weight", "draw_detected_markers", "draw_scenes"],
};

/** The object within a wrapper such as `{ "argaze.ArUcoMarker.ArUcoCamera.ArUcoCamera": ... }`. */
function unwrapped(node: JsonNode): JsonNode {
  const entries = node.isObject ? node.entries() : [];
  const isWrapper = entries.length === 1 && /^argaze\./i.test(entries[0][0]);
  return isWrapper ? new JsonNode(entries[0][1].value, node.file, node.path) : node;
}

export function isCameraConfig(root: JsonNode): boolean {
  const camera = unwrapped(root);
  return camera !== root || ["scenes", "aruco_detector"].some((key) => root.find(key));
}

/** The file that a value names, relative to the file that holds it. */
function pathIn({ value, file }: JsonNode): string | undefined {
  if (typeof value !== "string") return undefined;
  const path = value.replaceAll("\\", "/");
  return isAbsolute(path) ? path : join(dirname(file), path);
}

function pictureSize(node: JsonNode): [width: number, height: number] {
  const [width, height] = node.numbers(2);
  if ([width, height].every((side) => Number.isInteger(side) && side > 0)) return [width, height];
  return node.fail("it must be a width and a height in whole pixels.");
}

/** Reads one configuration, and keeps account of what it passed over and which files it opened. */
export class CameraConfig {
  readonly ignoredKeys = new Set<string>();
  readonly files: string[] = [];
  #partCount = 0;

  constructor(private onNotice?: (message: string) => void) {}

  /** With `needsOptics` false, a calibration that the configuration names is not opened. */
  async read(root: JsonNode, needsOptics: boolean) {
    const camera = await this.#part(root, KNOWN_KEYS.camera);
    const [detector, image] = [
      await this.#optional(camera.find("aruco_detector"), KNOWN_KEYS.detector),
      await this.#optional(camera.find("image_parameters"), KNOWN_KEYS.image),
    ];
    const defaults = {
      dictionary: detector && dictionaryIn(detector),
      sizeCm: detector?.find("marker_size")?.number() || undefined,
    };
    await this.#parts(camera.find("layers"), ["name"]);
    const scenes: WatchedScene[] = [];
    for (const [name, node] of await this.#parts(camera.require("scenes"), KNOWN_KEYS.scene)) {
      scenes.push({
        name,
        ...await this.#scene(node, defaults),
        style: styleFromConfig(image, name),
      });
    }
    if (scenes.length === 0) camera.fail('"scenes" is empty. Add a scene.');
    const calibration = needsOptics ? detector?.find("optic_parameters") : undefined;
    return { scenes, optics: calibration && await this.#optics(calibration, camera.find("size")) };
  }

  #open(node: JsonNode): string | undefined {
    const path = pathIn(node);
    if (path !== undefined) this.files.push(path);
    return path;
  }

  async #part(given: JsonNode, known: readonly string[]): Promise<JsonNode> {
    if (++this.#partCount > MAX_CONFIG_PARTS) {
      given.fail(`there are more than ${MAX_CONFIG_PARTS} scenes, layers and frames. Split them.`);
    }
    const path = this.#open(given);
    const node = unwrapped(
      path ? new JsonNode(parseJson(await readSceneText(path), path), path) : given,
    );
    for (const [key] of node.entries()) {
      if (!known.includes(key.trim().toLowerCase())) this.ignoredKeys.add(key);
    }
    return node;
  }

  async #optional(node: JsonNode | undefined, known: readonly string[]) {
    return node && await this.#part(node, known);
  }

  async #parts(node: JsonNode | undefined, known: readonly string[]) {
    const parts: [name: string, node: JsonNode][] = [];
    for (const [name, part] of node?.entries() ?? []) {
      parts.push([name, await this.#part(part, known)]);
    }
    return parts;
  }

  async #optics(node: JsonNode, size?: JsonNode): Promise<Optics> {
    const path = this.#open(node);
    const optics = path ? await readOptics(path) : opticsFromJson(node.value, node.where);
    return { ...optics, dimensions: optics.dimensions ?? (size && pictureSize(size)) };
  }

  async #scene(node: JsonNode, defaults: SceneDefaults): Promise<Omit<WatchedScene, "name">> {
    const group = node.require("aruco_markers_group"), path = this.#open(group);
    const markers = path
      ? sceneFromText(await readSceneText(path), path, defaults)
      : sceneFromJson(unwrapped(group), defaults);
    if (defaults.dictionary && markers.dictionary !== defaults.dictionary) {
      group.fail(
        `it is of ${markers.dictionary}, the detector of ${defaults.dictionary}. Use one.`,
      );
    }
    const areas: Area[] = [];
    for (const [layer, part] of await this.#parts(node.find("layers"), KNOWN_KEYS.layer)) {
      for (const area of await this.#areas(part.find("aoi_scene"))) areas.push({ ...area, layer });
    }
    for (const [name, frame] of await this.#parts(node.find("frames"), KNOWN_KEYS.frame)) {
      const shown = areas.filter((area) => area.name === name);
      if (shown.length === 0) frame.fail(`the scene's layers have no area "${name}". Add it.`);
      const picture = await this.#picture(frame);
      for (const area of shown) area.picture = picture;
    }
    // Zero is ArGaze's way of leaving a tolerance unset.
    const [angleToleranceDeg, distanceToleranceCm] = ["angle_tolerance", "distance_tolerance"]
      .map((key) => node.find(key)?.number() ? node.require(key).positive() : undefined);
    return { markers, areas, angleToleranceDeg, distanceToleranceCm };
  }

  async #areas(node?: JsonNode): Promise<Area[]> {
    if (!node) return [];
    const path = this.#open(node);
    return path ? await readAreas(path, { onNotice: this.onNotice }) : areasFromJson(node);
  }

  async #picture(frame: JsonNode): Promise<AreaPicture> {
    const size = pictureSize(frame.require("size"));
    let regions: AreaPicture["regions"] = [];
    for (const [, layer] of await this.#parts(frame.find("layers"), KNOWN_KEYS.layer)) {
      const node = layer.find("aoi_scene");
      if (node) regions = regions.concat(await this.#regions(node));
    }
    return { size, regions };
  }

  async #regions(node: JsonNode): Promise<AreaPicture["regions"]> {
    const path = this.#open(node);
    if (!path) return regionsFromJson(node);
    const text = await readSceneText(path);
    return text.trimStart().startsWith("<")
      ? await regionsFromSvg(text, path)
      : regionsFromJson(new JsonNode(parseJson(text, path), path));
  }
}
