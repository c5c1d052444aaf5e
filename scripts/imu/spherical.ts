// Directions as elevation and azimuth. The azimuth's sign differs between camera and world.

import type { Vector3 } from "../core/types.ts";
import { RADIANS_PER_DEGREE } from "../math/degrees.ts";
import { mapOne, type OneOrSeries, type ResultFor } from "./series.ts";

/** A direction as two angles. */
export interface SphericalAngles {
  /** Positive upwards. */
  elevationDeg: number;
  /** In the scene camera positive to the right; in the world 0 is north and west is positive. */
  azimuthDeg: number;
}

/**
 * The unit vector in the scene camera's frame for the angles of a Neon export's `gaze.csv`.
 *
 * ```ts
 * console.log(sphericalToSceneCamera({ elevationDeg: 0, azimuthDeg: 90 })); // [1, 0, 0]: right
 * ```
 */
export function sphericalToSceneCamera<Angles extends OneOrSeries<SphericalAngles>>(
  angles: Angles,
): ResultFor<Angles, Vector3> {
  return mapOne(angles, ({ elevationDeg, azimuthDeg }: SphericalAngles): Vector3 => {
    const [up, right] = [elevationDeg * RADIANS_PER_DEGREE, azimuthDeg * RADIANS_PER_DEGREE];
    return [Math.cos(up) * Math.sin(right), -Math.sin(up), Math.cos(up) * Math.cos(right)];
  });
}

/**
 * The angles of a direction in the scene camera's frame, as a Neon export gives them.
 *
 * ```ts
 * console.log(sceneCameraToSpherical([1, 0, 1])); // level, and 45° to the right
 * ```
 */
export function sceneCameraToSpherical<Direction extends OneOrSeries<Vector3>>(
  direction: Direction,
): ResultFor<Direction, SphericalAngles> {
  return mapOne(direction, ([x, y, z]: Vector3) => ({
    elevationDeg: elevationDegOf(-y, Math.sqrt(x * x + z * z)),
    azimuthDeg: Math.atan2(x, z) / RADIANS_PER_DEGREE,
  }));
}

/**
 * The angles of a direction in the world, of any length. The azimuth runs from −180 (south) up to
 * 180, and is −90 straight up or down. The zero vector's elevation is NaN.
 *
 * ```ts
 * console.log(worldToSpherical([-1, 0, 1])); // 45° up, 90° (west)
 * ```
 */
export function worldToSpherical<Direction extends OneOrSeries<Vector3>>(
  direction: Direction,
): ResultFor<Direction, SphericalAngles> {
  return mapOne(direction, ([x, y, z]: Vector3) => {
    const azimuthDeg = Math.atan2(y, x) / RADIANS_PER_DEGREE - 90;
    return {
      elevationDeg: elevationDegOf(z, Math.sqrt(x * x + y * y)),
      azimuthDeg: azimuthDeg < -180 ? azimuthDeg + 360 : azimuthDeg,
    };
  });
}

/**
 * The unit vector in the world (east, north, up) for an elevation and an azimuth.
 *
 * ```ts
 * console.log(sphericalToWorld({ elevationDeg: 0, azimuthDeg: 90 })); // [-1, 0, 0]: west
 * ```
 */
export function sphericalToWorld<Angles extends OneOrSeries<SphericalAngles>>(
  angles: Angles,
): ResultFor<Angles, Vector3> {
  return mapOne(angles, (each: SphericalAngles): Vector3 => {
    const [right, down, forward] = sphericalToSceneCamera(each);
    return [-right, forward, -down];
  });
}

function elevationDegOf(up: number, level: number): number {
  return up === 0 && level === 0 ? NaN : Math.atan2(up, level) / RADIANS_PER_DEGREE;
}
