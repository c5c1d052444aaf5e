import type { Point } from "./types.ts";

/**
 * A dark shape that was not taken for a marker.
 *
 * ```ts
 * import { Detector } from "./detector.ts";
 *
 * using detector = new Detector();
 * detector.detect({ width: 64, height: 48, luma: new Uint8Array(64 * 48) });
 * for (const { reason, corners } of detector.rejections()) console.log(reason, corners);
 * ```
 */
export interface Rejection {
  /** The first test that it failed. */
  reason:
    | "shape"
    | "too-small"
    | "solid"
    | "edges"
    | "border"
    | "unknown-code"
    | "outside-picture"
    | "diverged"
    | "residual"
    | "wrong-cells"
    | "margin"
    | "covered"
    | "ambiguous";
  /** Roughly, in pixels. */
  corners: Point[];
}
