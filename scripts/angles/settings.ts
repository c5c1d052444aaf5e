import type { Optics } from "../core/types.ts";

/** What earlier footage has taught of a chain, as a saved rig holds it. */
export interface LearntChain {
  /** The direction of the base in the second marker's own axes, which tells equal ends apart. */
  baseBearingDeg?: number;
  /** One for each id. The last number of each list is the standard uncertainty of the others. */
  markers: {
    /** Its side over the geometric mean of the chain's. */
    relativeSize?: [size: number, sigma: number];
    /** About its own x and y axes. */
    leanDeg?: [x: number, y: number, sigma: number];
  }[];
}

/** The markers of one actuator, finger or joint. */
export interface Chain {
  /** Base first: three or more along an actuator, or one on each link of a hinge. */
  ids: number[];
  /** What to call it. */
  name?: string;
  /** Each marker's height towards the camera, in the order of `ids`; `[0]` if they are level. */
  markerHeightsMm?: number[];
  /** What a survey or an earlier run has taught. */
  learnt?: LearntChain;
}

/** Which markers are where. It is itself the first chain. */
export interface Rig extends Chain {
  /** An OpenCV dictionary, such as `DICT_4X4_50`. */
  dictionary: string;
  /** The first chain's ids, base first. */
  ids: number[];
  /** Chains that share the camera and the reference with the first, and none of its ids. */
  furtherChains?: Chain[];
  /** The side of the chains' markers, over their black border. */
  markerSizeMm?: number;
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

/** From what the rig and the lens are learnt: the whole input, the frames so far, or nothing. */
export type AdjustMode = "whole" | "running" | "off";

/** Whether each chain moves in a plane, or freely in space. */
export type MotionMode = "planar" | "spatial";

/** A video of the same motion from another place. */
export interface FurtherCamera {
  /** Its path. */
  input: string;
  /** Its own calibration. */
  optics?: Optics;
  /** The time in the first video at which this one starts, where the motion cannot show that. */
  offsetS?: number;
}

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
  /** From what the rig and the lens are learnt. */
  adjust?: AdjustMode;
  /** Whether the chains stay in their planes. */
  motion?: MotionMode;
  /** Cameras besides the source's. */
  furtherCameras?: FurtherCamera[];
}

/** Every way to adjust. */
export const ADJUST_MODES: readonly AdjustMode[] = ["whole", "running", "off"];

/** Every kind of motion, the default first. */
export const MOTIONS: readonly MotionMode[] = ["planar", "spatial"];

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
  /**
   * From what the rig and the lens are learnt. The default is `whole` for what takes a file at
   * once, and `running` for cameras and frame-by-frame loops.
   */
  adjust?: AdjustMode;
  /** Whether the chains stay in their planes. */
  motion?: MotionMode;
  /** Cameras besides the source's, which need `adjust` to be `whole`. */
  furtherCameras?: FurtherCamera[];
  /** A video of a walk round the rig at rest, from which the markers' heights can be learnt. */
  survey?: string;
}

/** The classic rig: id 8 at both ends, 9 at the vertex, and a square of four 42s. */
export const DEFAULT_SETTINGS: Readonly<MeasureSettings> = {
  rig: { dictionary: "DICT_4X4_50", ids: [8, 9, 8], referenceIds: [42, 42, 42, 42] },
  method: "aruco",
  perspective: "auto",
  inverted: false,
  mirrored: false,
  adjust: "running",
  motion: "planar",
};
