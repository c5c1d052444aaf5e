import type { Point } from "./types.ts";

/** The core's `Rejection`, in its order: the later, the nearer a candidate came to being a marker. */
const REASONS: Rejection["reason"][] = [
  "shape",
  "too-small",
  "solid",
  "edges",
  "border",
  "unknown-code",
  "outside-picture",
  "diverged",
  "residual",
  "wrong-cells",
  "margin",
  "covered",
  "ambiguous",
];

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

/** Reads what `rejections` in `bindings/detector.rs` writes. */
export function readRejections(numbers: Float64Array): Rejection[] {
  const rejections: Rejection[] = [];
  for (let at = 0; at < numbers.length; at += 9) {
    const corners = [1, 3, 5, 7].map((i): Point => [numbers[at + i], numbers[at + i + 1]]);
    rejections.push({ reason: REASONS[numbers[at]], corners });
  }
  return rejections;
}
