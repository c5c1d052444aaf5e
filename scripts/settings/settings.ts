/** All that decides a reading, apart from the pixels. It is plain data, and survives JSON. */
import type { v } from "../formats/check-shape.ts";
import type { SETTINGS } from "./schema.ts";
import { traitsOf } from "./targets.ts";

/** Its fields are those of the schema. */
export type Settings = v.InferOutput<typeof SETTINGS>;
export type ChainSettings = Settings["chains"][number];
export type CameraSettings = Settings["cameras"][number];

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

/** When the plane is taken: in each frame, only on request, or never. */
export type PerspectiveMode = "auto" | "manual" | "off";
export const PERSPECTIVES: readonly PerspectiveMode[] = ["auto", "manual", "off"];

/** From what the rig and the lens are learnt: the whole input, the frames so far, or nothing. */
export type AdjustMode = "whole" | "running" | "off";
export const ADJUST_MODES: readonly AdjustMode[] = ["whole", "running", "off"];

/** Whether each chain moves in a plane, or freely in space. */
export type MotionMode = "planar" | "spatial";
export const MOTIONS: readonly MotionMode[] = ["planar", "spatial"];

/** The classic rig has id 8 at both ends and 9 at the vertex. */
export const DEFAULT_IDS: number[] = [8, 9, 8];

export const DEFAULT_SETTINGS: Readonly<Settings> = {
  chains: [{ target: { kind: "markers", ids: DEFAULT_IDS } }],
  cameras: [{}],
  dictionary: "DICT_4X4_50",
  referenceIds: [42, 42, 42, 42],
  perspective: "auto",
  adjust: "running",
  motion: "planar",
  inverted: false,
  mirrored: false,
};

/** Whether a reading depends on what the frames before it have taught. */
export function learnsAsItGoes({ adjust, perspective }: Settings): boolean {
  return adjust === "running" && perspective === "auto";
}

/** Whether any chain is what lay under some clicks in the first frame. */
export function isClicked({ chains }: Settings): boolean {
  return chains.some(({ target }) => traitsOf(target).clicks);
}

/** The ids that were named for a chain, whether or not its target uses them. */
export function namedIds({ target, unusedIds }: ChainSettings): number[] | undefined {
  return traitsOf(target).ids ?? unusedIds;
}
