/** A scene: markers at known places. */
import { fail, located } from "../errors.ts";
import type { Matrix3, Vector3 } from "../core/types.ts";
import { applyPose, eulerToQuat, quatToMatrix } from "../math/rigid.ts";
import { checkMarkerId, getDictionary } from "../core/dictionary.ts";
import { nearestRotation, type Pose } from "../core/pose.ts";

/** The largest coordinate or size in a scene or an area, in cm: 100 km. */
export const MAX_SCENE_COORDINATE_CM = 1e7;

/**
 * Where one marker is. As a pose, it takes the marker's frame (origin at its centre, x right, y up,
 * z out of the print) to the scene's.
 */
export interface MarkerPlace extends Pose {
  /** The marker's number in the dictionary. */
  id: number;
  /** The side of its black border. */
  sizeCm: number;
  /** Its corners in the scene, in OpenCV's order: clockwise from the print's top left. */
  cornersCm: Vector3[];
}

/** Markers that are fixed to each other. */
export interface MarkerScene {
  /** An OpenCV dictionary, such as `DICT_APRILTAG_36h11`. */
  dictionary: string;
  /** The markers by id. */
  places: ReadonlyMap<number, MarkerPlace>;
}

/** One marker of a scene that is built in code. */
export interface PlaceOptions {
  /** The marker's number in the dictionary. */
  id: number;
  /** The side of its black border. Default: the scene's `sizeCm`. */
  sizeCm?: number;
  /** Its centre in the scene. */
  translationCm: Vector3;
  /** A matrix, or the degrees a, b, c of Rx(a) · Ry(b) · Rz(c). Default: upright, facing +z. */
  rotation?: Matrix3 | Vector3;
}

export function isScenePoint(point: unknown): point is Vector3 {
  return Array.isArray(point) && point.length === 3 &&
    point.every((value) => Number.isFinite(value) && Math.abs(value) <= MAX_SCENE_COORDINATE_CM);
}

/** The corners of a marker in its own frame. */
export function squareCorners(sizeCm: number): Vector3[] {
  const half = sizeCm / 2;
  return [[-half, half, 0], [half, half, 0], [half, -half, 0], [-half, -half, 0]];
}

function trueRotation(given: Matrix3 | Vector3): Matrix3 {
  if (isScenePoint(given)) return quatToMatrix(eulerToQuat(given, "xyz"));
  const isMatrix = Array.isArray(given) && given.length === 3 && given.every(isScenePoint);
  const rotation = isMatrix ? nearestRotation(given) : null;
  // Matrices are often typed with two or three decimals.
  if (rotation?.flat().every((value, i) => Math.abs(value - given.flat()[i]) < 0.01)) {
    return rotation;
  }
  fail(
    "its rotation is neither three angles in degrees nor a 3 by 3 rotation matrix. " +
      "A matrix must not scale or mirror.",
  );
}

/** A place, or an error worded to follow the marker's name. */
export function createPlace(dictionary: string, options: PlaceOptions): MarkerPlace {
  const { id, sizeCm, translationCm } = options;
  checkMarkerId(getDictionary(dictionary), id);
  if (typeof sizeCm !== "number" || !(sizeCm > 0 && sizeCm <= MAX_SCENE_COORDINATE_CM)) {
    fail("it needs a size above zero: the side of its black border, in cm.");
  }
  if (!isScenePoint(translationCm)) {
    fail("its translation must be three numbers, in cm and within 100 km.");
  }
  const pose: Pose = {
    rotation: trueRotation(options.rotation ?? [0, 0, 0]),
    translationCm: [...translationCm],
  };
  return { id, sizeCm, ...pose, cornersCm: squareCorners(sizeCm).map((p) => applyPose(pose, p)) };
}

/**
 * A scene from its markers' places.
 *
 * ```ts
 * const scene = createScene({
 *   dictionary: "DICT_4X4_50",
 *   sizeCm: 5,
 *   places: [
 *     { id: 0, translationCm: [0, 10, 0] },
 *     { id: 1, translationCm: [20, 0, 15], rotation: [-90, 0, 0] }, // lying face up
 *   ],
 * });
 * console.log(scene.places.get(1)?.cornersCm);
 * ```
 */
export function createScene(
  options: { dictionary: string; sizeCm?: number; places: Iterable<PlaceOptions> },
): MarkerScene {
  const dictionary = getDictionary(options.dictionary).name;
  const places = new Map<number, MarkerPlace>();
  for (const given of options.places) {
    located(`Marker ${given.id}`, () => {
      if (places.has(given.id)) fail("it has two places. Remove one.");
      const sizeCm = given.sizeCm ?? options.sizeCm;
      places.set(given.id, createPlace(dictionary, { ...given, sizeCm }));
    });
  }
  if (places.size === 0) fail("A scene needs at least one marker.");
  return { dictionary, places };
}

/**
 * Splits detected markers into those that have a place in the scene, and the rest.
 *
 * ```ts
 * import { readScene } from "./read-scene.ts";
 *
 * const scene = await readScene("tests/fixtures/scene/desk.obj");
 * console.log(filterMarkers(scene, [{ id: 0 }, { id: 29 }]).others); // [{ id: 29 }]
 * ```
 */
export function filterMarkers<T extends { id: number }>(
  scene: MarkerScene,
  markers: readonly T[],
): { inScene: T[]; others: T[] } {
  return {
    inScene: markers.filter(({ id }) => scene.places.has(id)),
    others: markers.filter(({ id }) => !scene.places.has(id)),
  };
}

/** The place of a marker that must belong to the scene. */
export function placeOf(scene: MarkerScene, id: number): MarkerPlace {
  return scene.places.get(id) ??
    fail(`The scene has no marker ${id}. Pick its markers with filterMarkers().`);
}
