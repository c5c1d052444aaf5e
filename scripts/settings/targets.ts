/** The words and the schema of each of the core's kinds of `Target`. No other file asks the kind. */
import type { Target } from "../core/goniometer.ts";
import type { v } from "../formats/check-shape.ts";
import type { Action } from "../sources/frame.ts";

export type { Target };

/** What is stuck on the actuator: ArUco markers, round spots or square spots. */
export type MeasureMethod = "aruco" | "dots" | "vertex-square";

/** What other files may know of a target. */
export interface TargetTraits {
  pointCount: number;
  /** The code of each point, base first. Without codes, only their places tell points apart. */
  ids?: number[];
  /** Whether each point also shows how it is turned, and so has a pose of its own. */
  hasDirection: boolean;
  /** Whether its reading is a rotation: of one link against another, or of a lone marker. */
  isHinge: boolean;
  /** One point in a message, such as "spot". */
  noun: string;
  /** One point in a report, such as "round spot". */
  fullNoun: string;
  /** The keys that it offers, besides those of every target. */
  actions: Action[];
  /** Its name in the released options and files. */
  method: MeasureMethod;
}

interface TargetKind<T extends Target> {
  /** The schema of its keys. The library is passed in, as only some runs load it. */
  entries(library: typeof v): { [Key in Exclude<keyof T, "kind">]: v.GenericSchema<T[Key]> };
  traits(target: T): TargetTraits;
}

const NOT_IDS = "Ids must be a list of numbers, base first, such as [8, 9, 8].";

export const TARGET_KINDS: { [T in Target as T["kind"]]: TargetKind<T> } = {
  markers: {
    entries: (v) => ({ ids: v.array(v.number(NOT_IDS), NOT_IDS) }),
    traits: ({ ids }) => ({
      pointCount: ids.length,
      ids,
      hasDirection: true,
      isHinge: ids.length <= 2,
      noun: "marker",
      fullNoun: "fiducial marker",
      actions: ids.length <= 2 ? ["set-zero"] : [],
      method: "aruco",
    }),
  },
  spots: {
    entries: (v) => ({ shape: v.picklist(["round", "square"]), count: v.literal(3) }),
    traits: ({ shape, count }) => ({
      pointCount: count,
      hasDirection: false,
      isHinge: false,
      noun: "spot",
      fullNoun: `${shape} spot`,
      actions: ["next-vertex"],
      method: shape === "round" ? "dots" : "vertex-square",
    }),
  },
};

export function traitsOf(target: Target): TargetTraits {
  return (TARGET_KINDS[target.kind] as TargetKind<Target>).traits(target);
}
