/** A camera from whatever file describes its scenes. */
import { parse } from "node:path";
import { UsageError } from "../errors.ts";
import type { Optics } from "../core/types.ts";
import { parseJson } from "../formats/read-json.ts";
import { readText } from "../formats/read-text.ts";
import { option } from "../option-name.ts";
import type { Area } from "./area.ts";
import { isCameraConfig, readCameraConfig } from "./camera-config.ts";
import type { WatchedScene } from "./camera-view.ts";
import { isJson, sceneFromText } from "./read-scene.ts";
import { SceneCamera, type SceneCameraOptions } from "./scene-camera.ts";
import type { ScenePoseOptions } from "./scene-pose.ts";

/** A scene whose markers are all smaller than this was probably modelled in metres. */
const SMALLEST_LIKELY_CM = 0.3;

/** What to add to a file's scenes, or to put in place of what it says. */
export interface ReadSceneCameraOptions extends ScenePoseOptions {
  /** Needed unless the file is a configuration with `optic_parameters`. */
  optics?: Optics;
  /** More areas of interest, for a file of one scene. */
  areas?: Area[];
  /** Whether the markers are printed white on black. */
  inverted?: boolean;
  /** Told of keys that are ignored, of a doubtful unit, and of optics that are scaled. */
  onNotice?: (message: string) => void;
}

async function readScenes(path: string, { optics, onNotice }: ReadSceneCameraOptions) {
  const text = await readText(path);
  const json = isJson(text, path) ? parseJson(text, path) : undefined;
  if (json && isCameraConfig(json, path)) return readCameraConfig(json, path, !optics, onNotice);
  const scene: WatchedScene = { name: parse(path).name, markers: sceneFromText(text, path) };
  return { scenes: [scene], optics, files: [] };
}

/** What {@link readSceneCamera} builds its camera of, and every file that went into it. */
export async function readCameraOptions(
  path: string,
  options: ReadSceneCameraOptions,
): Promise<SceneCameraOptions & { files: string[] }> {
  const { scenes, optics = options.optics, files } = await readScenes(path, options);
  const { optics: _, areas = [], inverted, onNotice, ...poseOptions } = options;
  if (!optics) {
    throw new UsageError(
      `${path} holds no calibration. Give the camera's optics with ${option("optics")}, ` +
        "as calibrate writes them.",
    );
  }
  if (areas.length > 0 && scenes.length > 1) {
    throw new UsageError(`${path} has several scenes. Put the areas in their scene's layers.`);
  }
  const places = scenes.flatMap(({ markers }) => [...markers.places.values()]);
  if (places.every(({ sizeCm }) => sizeCm < SMALLEST_LIKELY_CM)) {
    const sizeCm = Number(places[0].sizeCm.toPrecision(3));
    onNotice?.(
      `${path}: its markers are only ${sizeCm} cm wide. If it was modelled in metres, every ` +
        "length will be too: export it with a scale of 100.",
    );
  }
  const given = Object.fromEntries(Object.entries(poseOptions).filter(([, v]) => v !== undefined));
  const complete = (scene: WatchedScene) => ({
    ...scene,
    ...given,
    areas: [...scene.areas ?? [], ...areas],
  });
  return { optics, inverted, onNotice, scenes: scenes.map(complete), files: [path, ...files] };
}

/**
 * A camera from an ArGaze camera configuration, or from the OBJ or JSON of one scene.
 *
 * ```ts
 * using camera = await readSceneCamera("tests/fixtures/scene/camera.json");
 * console.log(camera.scenes.map(({ name }) => name));
 * ```
 */
export async function readSceneCamera(
  path: string,
  options: ReadSceneCameraOptions = {},
): Promise<SceneCamera> {
  return new SceneCamera(await readCameraOptions(path, options));
}
