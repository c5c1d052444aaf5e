/** Whether markers stand to each other as the scene says, pair by pair. */
import { UsageError } from "../errors.ts";
import type { Vector3 } from "../core/types.ts";
import { composePoses, eulerAnglesDeg, invertPose, turnBetweenDeg, vec3 } from "../math/rigid.ts";
import type { Pose } from "../core/pose.ts";
import { type MarkerScene, placeOf } from "./places.ts";

/** A marker with its pose, as {@link estimateMarkerPose} gives it. */
export interface PosedMarker {
  /** Its number in the dictionary. */
  id: number;
  /** From the marker's frame to the camera's. */
  pose: Pose;
}

/** How far two markers may differ from the scene, each going by its own pose. */
export interface ConsistencyTolerances {
  /** For the rotation from one to the other. Default: 5. */
  angleToleranceDeg?: number;
  /** For the distance between their centres. Default: 2. */
  distanceToleranceCm?: number;
}

/** Two markers that do not stand to each other as the scene says. */
export interface InconsistentPair {
  /** Their ids. */
  ids: [number, number];
  /** If the distance between their centres is off. */
  distance?: { expectedCm: number; seenCm: number };
  /** If the second's rotation in the frame of the first is off: its x, y and z angles. */
  rotation?: { expectedDeg: Vector3; seenDeg: Vector3; errorDeg: number };
}

/** The outcome of {@link checkMarkerConsistency}. */
export interface MarkerConsistency<T> {
  /** The markers that agree with at least one other. */
  consistent: T[];
  /** The rest, so also a lone marker. */
  inconsistent: T[];
  /** Every pair that fails. */
  failures: InconsistentPair[];
}

export function resolveTolerances(given: ConsistencyTolerances): Required<ConsistencyTolerances> {
  const { angleToleranceDeg = 5, distanceToleranceCm = 2 } = given;
  if (angleToleranceDeg >= 0 && distanceToleranceCm >= 0) {
    return { angleToleranceDeg, distanceToleranceCm };
  }
  throw new UsageError("The angle and distance tolerances must be numbers of at least 0.");
}

/**
 * Compares each pair of a scene's markers with their places. The rotation is compared in the first
 * marker's frame, so the result does not depend on where the camera is.
 *
 * ```ts
 * import { readScene } from "./read-scene.ts";
 *
 * const scene = await readScene("tests/fixtures/scene/desk.obj");
 * // Stand-ins for the results of estimateMarkerPose(): each marker seen just at its place.
 * const markers = [...scene.places].map(([id, pose]) => ({ id, pose }));
 * const { consistent, failures } = checkMarkerConsistency(scene, markers);
 * console.log(consistent.length, failures);
 * ```
 */
export function checkMarkerConsistency<T extends PosedMarker>(
  scene: MarkerScene,
  markers: readonly T[],
  tolerances: ConsistencyTolerances = {},
): MarkerConsistency<T> {
  const { angleToleranceDeg, distanceToleranceCm } = resolveTolerances(tolerances);
  const agreeing = new Set<T>();
  const failures: InconsistentPair[] = [];
  markers.forEach((a, index) => {
    const [fromScene, fromCamera] = [invertPose(placeOf(scene, a.id)), invertPose(a.pose)];
    for (const b of markers.slice(index + 1)) {
      const expected = composePoses(placeOf(scene, b.id), fromScene);
      const seen = composePoses(b.pose, fromCamera);
      const pair: InconsistentPair = { ids: [a.id, b.id] };
      const [expectedCm, seenCm] = [expected, seen].map((pose) => vec3.length(pose.translationCm));
      if (!(Math.abs(seenCm - expectedCm) <= distanceToleranceCm)) {
        pair.distance = { expectedCm, seenCm };
      }
      const errorDeg = turnBetweenDeg(expected.rotation, seen.rotation);
      if (!(errorDeg <= angleToleranceDeg)) {
        const expectedDeg = eulerAnglesDeg(expected.rotation, "xyz");
        pair.rotation = { expectedDeg, seenDeg: eulerAnglesDeg(seen.rotation, "xyz"), errorDeg };
      }
      if (pair.distance || pair.rotation) failures.push(pair);
      else agreeing.add(a).add(b);
    }
  });
  return {
    consistent: markers.filter((marker) => agreeing.has(marker)),
    inconsistent: markers.filter((marker) => !agreeing.has(marker)),
    failures,
  };
}
