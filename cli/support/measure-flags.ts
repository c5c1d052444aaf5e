/** The flags that decide what is looked for and how it is measured. */
import { readRig } from "../../scripts/angles/rig.ts";
import { parseIds, parseReferenceSizeMm } from "../../scripts/angles/rig-text.ts";
import { type MeasureOptions, METHODS, PERSPECTIVES } from "../../scripts/angles/settings.ts";
import { getDictionary } from "../../scripts/core/dictionary.ts";
import { flag, type FlagValues } from "./flags.ts";

// None has a `default`, which would override what a rig file or a recording says.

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
  ids: flag.custom("LIST", "Ids along the actuator, base first (default: 8,9,8)", parseIds),
  referenceIds: flag.custom(
    "LIST",
    "Four ids in order round the reference rectangle (default: 42,42,42,42)",
    parseIds,
  ),
  referenceSize: flag.custom(
    "W[xH]",
    "Between the reference markers' centres, in mm or with a unit; W is from the first id to " +
      "the second (default: a square of unknown size)",
    parseReferenceSizeMm,
  ),
  rig: flag.text("FILE", "The dictionary, ids and size as JSON; flags override it"),
  ...DETECTOR_FLAGS,
  optics: flag.text("FILE", "A calibration, to remove lens distortion"),
  method: flag.choice(METHODS, "Markers, round spots or square spots (default: aruco)"),
  perspective: flag.choice(
    PERSPECTIVES,
    "Take the plane in each frame, only at key C, or never (default: auto)",
  ),
};

/** Loaded only when needed, as its parsers would slow every start. */
async function readOptics(path: string) {
  return (await import("../../scripts/optics/read-optics.ts")).readOptics(path);
}

/** What the flags say and no more, with the files that they name read. */
export async function measureOptionsFrom(
  flags: FlagValues<typeof MEASURE_FLAGS>,
): Promise<MeasureOptions> {
  const file = flags.rig === undefined ? undefined : await readRig(flags.rig);
  return {
    rig: {
      dictionary: flags.dictionary ?? file?.dictionary,
      ids: flags.ids ?? file?.ids,
      referenceIds: flags.referenceIds ?? file?.referenceIds,
      referenceSizeMm: flags.referenceSize ?? (file && (file.referenceSizeMm ?? null)),
    },
    method: flags.method,
    perspective: flags.perspective,
    optics: flags.optics === undefined ? undefined : await readOptics(flags.optics),
    inverted: flags.inverted || undefined,
    mirrored: flags.mirrored || undefined,
  };
}
