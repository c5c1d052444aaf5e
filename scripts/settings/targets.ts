/** The words and the schema of each of the core's kinds of `Target`. No other file asks the kind. */
import type { Target } from "../core/goniometer.ts";
import type { Point } from "../core/types.ts";
import type { v } from "../formats/check-shape.ts";
import type { Action } from "../sources/frame.ts";
import { colorName } from "./dot-colors.ts";
import type { TargetOptions } from "./released.ts";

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
  /** Whether it is a printed pattern, whose brightness is enough. The others need colour. */
  isPrinted: boolean;
  /** Where it was clicked, if it is whatever lay there in the first frame. */
  clicks?: Point[];
  /** Whether its points lie on a centreline that is measured too. */
  isBody?: boolean;
  /** What to check if it is not found. */
  advice: string;
  /** What names it in the library's options and in files. */
  options: TargetOptions;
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
      isPrinted: true,
      advice: "a marker must be sharp, about 12 pixels wide or more, and have a white margin",
      options: { method: "aruco" },
    }),
  },
  spots: {
    entries: (v) => ({ shape: v.picklist(["round", "square"]), count: v.number() }),
    traits: ({ shape, count }) => ({
      pointCount: count,
      hasDirection: false,
      isHinge: false,
      noun: "spot",
      fullNoun: `${shape} spot`,
      actions: count === 3 ? ["next-vertex"] : [],
      isPrinted: true,
      advice: "a spot must be white, with black all round it",
      options: {
        method: shape === "round" ? "dots" : "vertex-square",
        ...count !== 3 && { dotCount: count },
      },
    }),
  },
  dots: {
    entries: (v) => ({ colors: v.array(v.string()) }),
    traits: ({ colors }) => {
      const names = [...new Set(colors.map(colorName))].join(" or ");
      return {
        ...barePoints(colors.length),
        noun: `${names} dot`,
        fullNoun: `${names} dot`,
        advice: `${colors.length} ${names} dots must be in view, about alike in size, 6 pixels ` +
          "wide or more, and unlike the colour round them",
        options: { dotColor: colors },
      };
    },
  },
  points: {
    entries: clickEntries,
    traits: ({ clicks }) => ({
      ...barePoints(clicks.length),
      noun: "point",
      fullNoun: "clicked point",
      clicks,
      advice: "a point must keep the look that it had in the first frame, and stay sharp",
      options: { points: [clicks] },
    }),
  },
  outline: {
    entries: clickEntries,
    traits: ({ clicks }) => ({
      ...barePoints(3),
      noun: "part",
      fullNoun: "centreline point",
      clicks,
      isBody: true,
      advice: "a body must differ in colour from what is behind it, and be in view from end to end",
      options: { outline: [clicks] },
    }),
  },
};

function barePoints(pointCount: number) {
  const isHinge = pointCount === 2, actions: Action[] = isHinge ? ["set-zero"] : [];
  return { pointCount, hasDirection: false, isHinge, actions, isPrinted: false };
}

export function pixelSchema(library: typeof v): v.GenericSchema<Point> {
  const message = "A pixel is an x and a y, such as [120, 340].";
  const coordinate = library.pipe(library.number(message), library.finite(message));
  return library.strictTuple([coordinate, coordinate], message);
}

function clickEntries(library: typeof v) {
  return { clicks: library.array(pixelSchema(library), "Clicks are a list of pixels.") };
}

export function traitsOf(target: Target): TargetTraits {
  return (TARGET_KINDS[target.kind] as TargetKind<Target>).traits(target);
}
