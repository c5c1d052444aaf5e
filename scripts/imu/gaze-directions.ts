// The direction of each gaze sample in the scene camera's frame, from whichever cells it has.

import { GoniotagError } from "../errors.ts";
import type { Vector3 } from "../core/vector.ts";
import type { Optics } from "../core/types.ts";
import { option } from "../option-name.ts";
import { gazePixelToSceneCamera } from "./gaze-pixel.ts";
import type { NeonGazeSample } from "./read-gaze.ts";
import { sphericalToSceneCamera } from "./spherical.ts";

/** Why a gaze sample has no direction. */
export type NoDirection = "no-gaze" | "no-optics" | "outside-lens";

/**
 * The vendor's angles come first, so that results match its own figures. Against the video the
 * pixels come first, as the vendor stops inverting the lens up to 3 px short.
 */
export type Preference = "angles" | "pixels";

/** Whether these samples need the lens: they have pixels and, somewhere, no angles. */
export function needOptics(samples: NeonGazeSample[]): boolean {
  return samples.some(({ angles, pixel }) => !angles && pixel);
}

/** The error for an export whose gaze is only in pixels, and which has no optics. */
export function missingOptics(folder: string, need: string): GoniotagError {
  return new GoniotagError(
    `${folder} has no scene_camera.json or calibration.json, which is needed ${need}. ` +
      `Copy it there from the recording, or name the file with ${option("optics")}.`,
  );
}

export function gazeDirections(
  samples: NeonGazeSample[],
  optics: Optics | undefined,
  preference: Preference,
): (Vector3 | NoDirection)[] {
  const pixels = samples.map(({ angles, pixel }) =>
    angles && preference === "angles" ? null : pixel
  );
  const throughLens = optics && pixels.some(Boolean) ? gazePixelToSceneCamera(pixels, optics) : [];
  return samples.map(({ angles }, index) => {
    if (optics && pixels[index]) return throughLens[index] ?? "outside-lens";
    if (angles) return sphericalToSceneCamera(angles);
    return pixels[index] ? "no-optics" : "no-gaze";
  });
}
