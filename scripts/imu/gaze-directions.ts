// The direction of each gaze sample in the scene camera's frame, from whichever cells it has.

import { GoniotagError } from "../errors.ts";
import type { Optics, Point, Vector3 } from "../core/types.ts";
import { option } from "../option-name.ts";
import { gazePixelToSceneCamera } from "./gaze-pixel.ts";
import type { NeonGazeSample } from "./read-gaze.ts";
import { sphericalToSceneCamera } from "./spherical.ts";

/** Why a gaze sample has no direction. */
export type NoDirection = "no-gaze" | "no-optics" | "outside-lens";

/** The error for an export whose gaze is only in pixels, and which has no optics. */
export function missingOptics(folder: string, need: string): GoniotagError {
  return new GoniotagError(
    `${folder} has no scene_camera.json or calibration.json, which is needed ${need}. ` +
      `Copy it there from the recording, or name the file with ${option("optics")}.`,
  );
}

/** From each sample's entry in `pixels`, and without one or without optics from its angles. */
export function gazeDirections(
  samples: NeonGazeSample[],
  pixels: (Point | null)[],
  optics?: Optics,
) {
  const throughLens = optics ? gazePixelToSceneCamera(pixels, optics) : [];
  return samples.map(({ angles }, index): Vector3 | NoDirection => {
    if (optics && pixels[index]) return throughLens[index] ?? "outside-lens";
    if (angles) return sphericalToSceneCamera(angles);
    return pixels[index] ? "no-optics" : "no-gaze";
  });
}
