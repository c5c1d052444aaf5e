/** What a camera knows of its scenes, and what it saw of them in one frame. */
import { unprojectPixels } from "../core/lens.ts";
import type { Color } from "../core/shape.ts";
import type { Marker, Optics, Point } from "../core/types.ts";
import type { Area } from "./area.ts";
import { areaAtRay, type AreaHit, frontHit } from "./area-hit.ts";
import type { MarkerScene } from "./places.ts";
import type { ScenePose, ScenePoseOptions } from "./scene-pose.ts";

/** How a scene is drawn. What is left out suits the picture. */
export interface SceneStyle {
  /** Of the outlines of the markers that the pose rests on. */
  markerColor?: Color;
  /** Whether each such marker shows the axes of its own pose. */
  hasMarkerAxes?: boolean;
  /** Of the outlines of the places. */
  placeColor?: Color;
  /** Their width. */
  placeWidthPx?: number;
  /** Whether each place shows its axes. */
  hasPlaceAxes?: boolean;
  /** The length of the scene's axes. */
  axesLengthCm?: number;
  /** The width of all axes. */
  axesWidthPx?: number;
}

/** One scene that a camera looks for. */
export interface WatchedScene extends ScenePoseOptions {
  /** For the table and the overlay. */
  name: string;
  /** Its markers. */
  markers: MarkerScene;
  /** Its areas of interest, in the markers' frame. */
  areas?: Area[];
  /** How it is drawn. */
  style?: SceneStyle;
}

/** One scene in one frame. */
export interface SceneView extends ScenePose {
  /** The scene's name. */
  name: string;
  /** The scene as it was given. */
  scene: WatchedScene;
  /** All its areas, in view or not. */
  areas: Area[];
  /** The areas in view, each with the outline of its visible part. */
  projectedAreas: { area: Area; outlinePx: Point[] }[];
  /** Its markers in view, whether used or not. */
  markers: Marker[];
}

/** All that a camera saw in one frame. */
export interface CameraView {
  /** Counts from 0. */
  frame: number;
  /** Seconds since the first frame. */
  timeS: number;
  /** The camera's optics, at the size of this picture. */
  optics: Optics;
  /** Every marker found, whether or not it belongs to a scene. */
  markers: Marker[];
  /** One for each scene, in the camera's order. */
  scenes: SceneView[];
}

/**
 * The nearest area at a pixel, among all scenes that have a pose, with the name of its scene. Of
 * areas that lie on one another, the smallest wins. Beyond the lens curve's fold there is none.
 *
 * ```ts
 * import { readPicture } from "../sources/read-picture.ts";
 * import { readSceneCamera } from "./read-camera.ts";
 *
 * using camera = await readSceneCamera("tests/fixtures/scene/camera.json");
 * const picture = await readPicture("tests/fixtures/scene/desk.jpg");
 * const hit = areaAtPixel(camera.watch(picture), [590, 195]);
 * console.log(hit?.area.name, hit?.xCm, hit?.yCm);
 * ```
 */
export function areaAtPixel(view: CameraView, pixel: Point): (AreaHit & { scene: string }) | null {
  const [ray] = unprojectPixels([pixel], view.optics);
  return ray && frontHit(view.scenes.flatMap(({ name, areas, pose }) => {
    const hit = pose && areaAtRay(areas, pose, [...ray, 1]);
    return hit ? [{ ...hit, scene: name }] : [];
  }));
}
