/** The flags that decide what is looked for and how it is measured. */
import {
  METHODS,
  needsColor,
  toRig,
  type UnmarkedOptions,
  withOptions,
} from "../../scripts/settings/released.ts";
import {
  ADJUST_MODES,
  DEFAULT_SETTINGS,
  MOTIONS,
  PERSPECTIVES,
} from "../../scripts/settings/settings.ts";
import { parseHeightsMm, parseIds, parseReferenceSizeMm } from "../../scripts/settings/rig-text.ts";
import { parsePoints, parseScale } from "../../scripts/settings/clicks.ts";
import { UsageError } from "../../scripts/errors.ts";
import { getDictionary } from "../../scripts/core/dictionary.ts";
import type { PartOptions } from "../../scripts/sources/part.ts";
import { flag, type FlagValues } from "./flags.ts";

// None has a `default`, which would override what a rig file or a recording says.

const PIXELS = '"X,Y X,Y ..."';
const pixelsFlag = (help: string) => flag.custom(PIXELS, help, parsePoints);

export const DETECTOR_FLAGS = {
  dictionary: flag.custom(
    "NAME",
    "The markers' dictionary (default: DICT_4X4_50)",
    (name) => getDictionary(name).name,
  ),
  inverted: flag.switch("The markers are white on black"),
  mirrored: flag.switch("The picture is a mirror image, as from some front cameras"),
};

export const MEASURE_FLAGS = {
  ids: flag.repeated(
    flag.custom(
      "LIST",
      "Ids along the actuator, base first (default: 8,9,8); two for a hinge, one for its rotation",
      parseIds,
    ),
    "Again for a further chain",
  ),
  dotColor: flag.text(
    "NAME|#RRGGBB[,...]",
    "Follow coloured dots: several of one colour, or one of each colour, base first",
  ),
  dotCount: flag.number("N", "How many dots of one colour, or white spots (default: 3)", {
    integer: true,
  }),
  points: flag.repeated(
    pixelsFlag("Follow what is at these pixels in the first frame, base first"),
    "Again for a further chain",
  ),
  outline: flag.repeated(
    pixelsFlag("Follow a bare body whose middle runs through these pixels"),
    "Again for a further one",
  ),
  centerline: flag.switch("Put a bare body's whole centreline into the table"),
  scale: flag.custom('"X,Y X,Y LENGTH"', "A ruler in the plane of bending", parseScale),
  referencePoints: flag.custom(
    PIXELS,
    "A rectangle's four corners in order round it, in place of reference markers",
    (text) => parsePoints(text) as UnmarkedOptions["referencePoints"],
  ),
  referenceIds: flag.custom(
    "LIST",
    "Four ids in order round the reference rectangle (default: 42,42,42,42)",
    parseIds,
  ),
  referenceSizeMm: flag.custom(
    "W[xH]",
    "Between the reference markers' centres, in mm or with a unit; W is from the first id to " +
      "the second (default: a square of unknown size)",
    parseReferenceSizeMm,
  ),
  markerSizeMm: flag.length("The side of the actuator's markers", { unit: "mm" }),
  markerHeightsMm: flag.custom(
    "0|H,H,...",
    "0 if the markers are level; or each one's height towards the camera, in the order of --ids",
    parseHeightsMm,
  ),
  survey: flag.text("CLIP", "A walk round the rig at rest, from which heights can be learnt"),
  rig: flag.text("FILE", "The ids, sizes and what was learnt, as JSON; flags override it"),
  ...DETECTOR_FLAGS,
  optics: flag.text("FILE", "A calibration, to remove lens distortion"),
  method: flag.choice(METHODS, "Markers, round spots or square spots (default: aruco)"),
  perspective: flag.choice(
    PERSPECTIVES,
    "Take the plane in each frame, only at key C, or never (default: auto)",
  ),
  adjust: flag.choice(
    ADJUST_MODES,
    "Learn the rig and the lens from the whole input (the default for files), from the frames so far (for cameras), or not at all",
  ),
  motion: flag.choice(MOTIONS, "Whether the actuator stays in one plane (default: planar)"),
  settings: flag.text(
    "FILE",
    "All that a run was told; flags override it (default: NAME.goniotag.json beside NAME.mp4)",
  ),
  ignoreStored: flag.switch("Start from the defaults, not from a clip's or a recording's settings"),
};

/** The parsers are loaded only when needed, as they would slow every start. */
export async function opticsFrom(path: string | undefined) {
  if (path === undefined) return undefined;
  return (await import("../../scripts/optics/read-optics.ts")).readOptics(path);
}

/** The flags as the library's options, with the files that they name read. */
export async function measureOptionsFrom<Given extends FlagValues<typeof MEASURE_FLAGS>>(
  flags: Given & PartOptions,
) {
  const ifAny = <T>(all: T[] = []) => all.length > 0 ? all : undefined;
  if (needsColor(flags) && (flags.method || flags.ids.length > 0)) {
    throw new UsageError(
      `--${flags.method ? "method" : "ids"} is for printed markers, and does not go with ` +
        "--dot-color, --points or --outline. Leave it out.",
    );
  }
  return {
    ...flags,
    // A switch that is not given must not override what a recording stored.
    inverted: flags.inverted || undefined,
    mirrored: flags.mirrored || undefined,
    centerline: flags.centerline || undefined,
    ignoreStored: flags.ignoreStored || undefined,
    points: ifAny(flags.points),
    outline: ifAny(flags.outline),
    exclude: ifAny(flags.exclude),
    optics: await opticsFrom(flags.optics),
    rig: await rigFrom(flags),
  };
}

async function rigFrom(flags: FlagValues<typeof MEASURE_FLAGS>) {
  const { dictionary, referenceIds, referenceSizeMm, markerSizeMm, markerHeightsMm } = flags;
  const [ids, ...further] = flags.ids;
  const chains = { ids, furtherChains: ids && further.map((ids) => ({ ids })), markerHeightsMm };
  const given = { dictionary, referenceIds, referenceSizeMm, markerSizeMm, ...chains };
  if (flags.rig === undefined) return given;
  const { readRig } = await import("../../scripts/settings/rig-file.ts");
  const ofFile = withOptions(DEFAULT_SETTINGS, { rig: await readRig(flags.rig) });
  const rig = toRig(withOptions(ofFile, { rig: given }));
  // A rig file stands for the whole rig, also where a recording has stored another.
  return { furtherChains: [], ...rig, referenceSizeMm: rig.referenceSizeMm ?? null };
}
