/** The fields of `Settings`. What comes from a file or a program is checked against them. */
import type { Point } from "../core/types.ts";
import { checkShape, FINITE, v } from "../formats/check-shape.ts";
import { opticsFromJson } from "../optics/optics-from-json.ts";
import { checkSettings } from "./check-settings.ts";
import {
  ADJUST_MODES,
  type LearntChain,
  MOTIONS,
  PERSPECTIVES,
  type Settings,
} from "./settings.ts";
import { pixelSchema, type Target, TARGET_KINDS } from "./targets.ts";

const POSITIVE = v.pipe(FINITE, v.gtValue(0));
const PIXEL = pixelSchema(v);

/** The keys that users write differ from those of `Settings`, so a message names the thing. */
function saying<T>(message: string, schema: v.GenericSchema<T>): v.GenericSchema<T> {
  return v.message(schema, message);
}

const TARGET = v.variant(
  "kind",
  Object.entries(TARGET_KINDS).map(([kind, { entries }]) =>
    v.object({ kind: v.literal(kind), ...entries(v) })
  ),
) as v.GenericSchema as v.GenericSchema<Target>;

const LEARNT: v.GenericSchema<LearntChain> = v.looseObject({
  baseBearingDeg: v.optional(FINITE),
  markers: v.array(v.looseObject({
    relativeSize: v.optional(v.strictTuple([POSITIVE, POSITIVE])),
    leanDeg: v.optional(v.strictTuple([FINITE, FINITE, POSITIVE])),
  })),
});

/** One actuator, finger or joint. */
const CHAIN = v.object({
  target: TARGET,
  name: v.optional(v.string("A chain's name must be text.")),
  /** Each point's height towards the camera, base first. */
  markerHeightsMm: v.optional(
    saying(`"markerHeightsMm" must be a list of heights, or [0] if level.`, v.array(FINITE)),
  ),
  learnt: v.optional(saying(`What is "learnt" is damaged. Remove it, or save it again.`, LEARNT)),
  corrections: v.optional(saying(
    "A correction needs the number of a frame, and a list of pixels as its clicks.",
    v.array(v.strictObject({ frame: v.pipe(v.number(), v.integer()), clicks: v.array(PIXEL) })),
  )),
  /** Ids that were named for a target without codes. Stored rigs keep them for a later run. */
  unusedIds: v.optional(TARGET_KINDS.markers.entries(v).ids),
});

/** One view of the motion. */
const CAMERA = v.object({
  /** Its footage, unless the caller opens that. */
  input: v.optional(v.string()),
  optics: v.optional(v.pipe(v.unknown(), v.transform((value) => opticsFromJson(value, "optics")))),
  /** The time in the first camera at which this one starts, where the motion cannot show that. */
  offsetS: v.optional(FINITE),
  /** The rate at which its pictures were taken, if it is a folder. */
  fps: v.optional(v.number()),
  filmedFps: v.optional(v.number()),
  timestamps: v.optional(v.string()),
});

/** Those that the library's options have too are described there, in released.ts. */
export const SETTINGS = v.object({
  /** They share the cameras and the reference, and none of their ids. */
  chains: v.pipe(v.array(CHAIN), v.nonEmpty("must hold a chain")),
  /** The first one's frames are the rows of the angle table. */
  cameras: v.pipe(v.array(CAMERA), v.nonEmpty("must hold a camera")),
  dictionary: v.string("The dictionary must be a name, as text."),
  referenceIds: saying("The reference needs four ids, such as [0, 1, 2, 3].", v.array(FINITE)),
  referenceSizeMm: v.optional(saying(
    "The reference's size needs a width and a height in mm, above zero.",
    v.strictTuple([POSITIVE, POSITIVE]),
  )),
  markerSizeMm: v.optional(
    saying("The markers' size must be a length in mm, above zero.", POSITIVE),
  ),
  referencePoints: v.optional(v.pipe(
    v.array(PIXEL),
    v.length(4, "A clicked reference needs four pixels, in order round its rectangle."),
    v.transform((corners) => corners as [Point, Point, Point, Point]),
  )),
  scale: v.optional(saying(
    "A scale needs two pixels as its ends, and their distance in mm, above zero.",
    v.object({ ends: v.strictTuple([PIXEL, PIXEL]), lengthMm: POSITIVE }),
  )),
  centerline: v.optional(v.boolean()),
  zeroHinges: v.optional(v.boolean()),
  startS: v.optional(FINITE),
  endS: v.optional(FINITE),
  exclude: v.optional(saying(
    `"exclude" must be a list of stretches in seconds, such as [[1.5, 2]].`,
    v.array(v.strictTuple([FINITE, FINITE])),
  )),
  perspective: v.picklist(PERSPECTIVES),
  adjust: v.picklist(ADJUST_MODES),
  motion: v.picklist(MOTIONS),
  inverted: v.boolean(),
  mirrored: v.boolean(),
});

/** The `formatVersion` of a stored file. */
export function formatVersion(latest: number): v.GenericSchema<unknown> {
  const versions = Array.from({ length: latest }, (_, i) => i + 1);
  return v.picklist(
    versions,
    ({ input }) =>
      typeof input === "number" && input > latest
        ? `It has format version ${input}, which is newer than this Goniotag reads. Update Goniotag.`
        : `"formatVersion" must be the number ${
          new Intl.ListFormat("en-GB", { type: "disjunction" }).format(versions.map(String))
        }.`,
  );
}

/** The settings in a value of unknown shape, or a `UsageError`. */
export function parseSettings(value: unknown): Settings {
  return checkSettings(checkShape(SETTINGS, value));
}
