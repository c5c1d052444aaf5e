import type { Homography, Marker, Point } from "../core/types.ts";

/** `ok`, or why a frame has no reading. */
export type MeasurementStatus =
  | "ok"
  | "missing-tip"
  | "missing-vertex"
  | "ambiguous"
  | "uncertain"
  | "missing-frame"
  | "damaged-frame"
  | "excluded";

/** What corrected the perspective. */
export type PlaneSource = "reference" | "held" | "markers" | "none";

/** What one frame says about the rig's first chain. Unless `status` is `ok`, its readings are null. */
export interface Measurement {
  /** Counts from 0. */
  frame: number;
  /** Seconds since the first frame. */
  timeS: number;
  /** `ok`, or why there is no reading. */
  status: MeasurementStatus;
  /** The status in words, such as "the vertex (id 9) is missing". Empty when all is well. */
  reason: string;
  /** The interior angle at the vertex, 0 to 180. For a longer chain, between its end segments. */
  angleDeg: number | null;
  /** The signed deviation from straight. For a longer chain, its joints' sum; a hinge's rotation. */
  bendDeg: number | null;
  /** The standard uncertainty of the reading from the picture. */
  sigmaDeg: number | null;
  /** The combined standard uncertainty: picture, lens and rig. Null if the rig is not adjusted. */
  uncertaintyDeg?: number | null;
  /** In space: the last marker's turn about the actuator's axis, against the first. */
  twistDeg?: number | null;
  /** In space: the twist's combined standard uncertainty. */
  twistUncertaintyDeg?: number | null;
  /** In space: where it bends to. 0 is clockwise in the base marker's plane, 90 towards its face. */
  directionDeg?: number | null;
  /** In space: the z of each of `pointsMm`, away from the reference's face or else the camera. */
  depthsMm?: number[] | null;
  /** How many cameras saw it. */
  cameras?: number | null;
  /** The signed bend at each inner marker, base first. */
  jointsDeg: number[] | null;
  /**
   * How far the last marker is turned against the first, in the sense of `bendDeg`, continuous
   * from frame to frame. It includes how they were stuck on. For a bare body, the tip's
   * direction against the base's. Null for spots, dots and points.
   */
  tipRotationDeg: number | null;
  /** The signed curvature of the circle through the ends and the middle, if the scale is known. */
  curvaturePerMm: number | null;
  /** Of a bare body: the combined standard uncertainty of `tipRotationDeg`. */
  tipUncertaintyDeg?: number | null;
  /** Of a bare body: its centreline's length in the picture. */
  lengthPx?: number | null;
  /** The same in the plane of bending, if the scale is known. */
  lengthMm?: number | null;
  /** Of a bare body: the curvature of the circle through its ends and its middle, in the picture. */
  curvaturePerPx?: number | null;
  /** Of a bare body: how far it turns over each tenth of its length, base first. */
  turnsDeg?: number[] | null;
  /** Of a bare body: 21 evenly spaced pixels from its base to its tip. */
  centerlinePx?: Point[] | null;
  /** How many of the user's corrections it rests on, if the chain has any. */
  corrections?: number | null;
  /** What corrected the perspective. */
  plane: PlaneSource;
  /** The actuator's points in the picture, base first. */
  pointsPx: Point[] | null;
  /** The same points in the plane of bending, if the size of the reference or the markers is known. */
  pointsMm: Point[] | null;
  /** The points that the angles come from: in the units of `toPlane`, or else undistorted pixels. */
  pointsInPlane: Point[] | null;
  /** From undistorted pixels to the plane, never mirroring; in mm only if the scale is known. */
  toPlane: Homography | null;
  /** The rig's other chains, if it has any. */
  furtherChains?: ChainMeasurement[];
  /** The reference markers that were recognised. */
  references: Marker[];
  /** Every marker or spot in the frame, though a final reading of `whole` has only the rig's. */
  markers: Marker[];
}

/** What one frame says about one chain or hinge. */
export type ChainMeasurement = Omit<
  Measurement,
  "frame" | "timeS" | "furtherChains" | "references" | "markers"
>;

/** A marker or a spot, or without corners a bare point. */
export type Observation = Omit<Marker, "corners"> & { corners?: Point[] | null };

/** What one frame says about each chain. `released.ts` makes a {@link Measurement} of it. */
export interface FrameMeasurement extends Pick<Measurement, "frame" | "timeS" | "references"> {
  chains: ChainMeasurement[];
  markers: Observation[];
}
