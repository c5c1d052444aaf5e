/** A camera from whatever file describes its scenes. */
import { parse } from "node:path";
import { UsageError } from "../errors.ts";
import type { Optics } from "../core/types.ts";
import { option } from "../option-name.ts";
import type { Area } from "./area.ts";
import { CameraConfig, isCameraConfig } from "./camera-config.ts";
import type { WatchedScene } from "./camera-view.ts";
import { jsonRoot, readSceneText, sceneFromText } from "./read-scene.ts";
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
  const text = await readSceneText(path);
  const root = jsonRoot(text, path);
  if (!root || !isCameraConfig(root)) {
    const scene: WatchedScene = { name: parse(path).name, markers: sceneFromText(text, path) };
    return { scenes: [scene], optics, files: [] };
  }
  const config = new CameraConfig(onNotice);
  const found = await config.read(root, !optics);
  if (config.ignoredKeys.size > 0) {
    const keys = [...config.ignoredKeys].join(", ");
    onNotice?.(`${path}: these keys are not used for poses or areas, and are ignored: ${keys}.`);
  }
  return { scenes: found.scenes, optics: optics ?? found.optics, files: config.files };
}

/** What {@link readSceneCamera} builds its camera of, and every file that went into it. */
export async function readCameraOptions(
  path: string,
  options: ReadSceneCameraOptions,
): Promise<SceneCameraOptions & { files: string[] }> {
  const { scenes, optics, files } = await readScenes(path, options);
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
  const sizesCm = scenes.flatMap(({ markers }) =>
    [...markers.places.values()].map((p) => p.sizeCm)
  );
  if (sizesCm.every((sizeCm) => sizeCm < SMALLEST_LIKELY_CM)) {
    onNotice?.(
      `${path}: its markers are only ${Number(sizesCm[0].toPrecision(3))} cm wide. If it was ` +
        "modelled in metres, every length will be too: export it with a scale of 100.",
    );
  }
  const given = Object.fromEntries(Object.entries(poseOptions).filter(([, v]) => v !== undefined));
  return {
    optics,
    inverted,
    onNotice,
    scenes: scenes.map((scene) => ({
      ...scene,
      ...given,
      areas: [...scene.areas ?? [], ...areas],
    })),
    files: [path, ...files],
  };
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
