import type { Optics } from "../core/types.ts";

/** Which markers are where. */
export interface Rig {
  /** An OpenCV dictionary, such as `DICT_4X4_50`. */
  dictionary: string;
  /** The ids along the actuator, base first: three or more. */
  ids: number[];
  /** Four ids in order round the reference rectangle. */
  referenceIds: number[];
  /**
   * Between the reference markers' centres: first to second, then second to third. Without it the
   * reference is a square of unknown size.
   */
  referenceSizeMm?: [width: number, height: number];
}

/** What is stuck on the actuator: ArUco markers, round spots or square spots. */
export type MeasureMethod = "aruco" | "dots" | "vertex-square";

/** When the plane is taken: in each frame, only on request, or never. */
export type PerspectiveMode = "auto" | "manual" | "off";

/** All that decides a reading, apart from the pixels. */
export interface MeasureSettings {
  /** Which markers are where. */
  rig: Rig;
  /** What is stuck on the actuator. */
  method: MeasureMethod;
  /** When the plane is taken. */
  perspective: PerspectiveMode;
  /** The calibration with which to remove lens distortion. */
  optics?: Optics;
  /** Whether the markers are printed white on black. */
  inverted: boolean;
  /** Whether the picture is a mirror image. */
  mirrored: boolean;
}

/** Every method, the default first. */
export const METHODS: readonly MeasureMethod[] = ["aruco", "dots", "vertex-square"];

/** Every way to take the plane, the default first. */
export const PERSPECTIVES: readonly PerspectiveMode[] = ["auto", "manual", "off"];

/** Settings as far as they differ from the defaults, or from those that a recording stored. */
export interface MeasureOptions {
  /** Which markers are where. A `referenceSizeMm` of null removes a stored size. */
  rig?: Partial<Omit<Rig, "referenceSizeMm">> & { referenceSizeMm?: [number, number] | null };
  /** What is stuck on the actuator. */
  method?: MeasureMethod;
  /** When the plane is taken. */
  perspective?: PerspectiveMode;
  /** The calibration with which to remove lens distortion. */
  optics?: Optics;
  /** Whether the markers are printed white on black. */
  inverted?: boolean;
  /** Whether the picture is a mirror image. */
  mirrored?: boolean;
}

/** The classic rig: id 8 at both ends, 9 at the vertex, and a square of four 42s. */
export const DEFAULT_SETTINGS: Readonly<MeasureSettings> = {
  rig: { dictionary: "DICT_4X4_50", ids: [8, 9, 8], referenceIds: [42, 42, 42, 42] },
  method: "aruco",
  perspective: "auto",
  inverted: false,
  mirrored: false,
};
