/** The flags that decide what is looked for and how it is measured. */
import { overlayRig } from "../../scripts/angles/resolve-settings.ts";
import { readRig } from "../../scripts/angles/rig-file.ts";
import { parseHeightsMm, parseIds, parseReferenceSizeMm } from "../../scripts/angles/rig-text.ts";
import {
  ADJUST_MODES,
  type MeasureOptions,
  METHODS,
  MOTIONS,
  PERSPECTIVES,
} from "../../scripts/angles/settings.ts";
import { getDictionary } from "../../scripts/core/dictionary.ts";
import { UsageError } from "../../scripts/errors.ts";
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
  ids: flag.each(
    "LIST",
    "Ids along the actuator, base first (default: 8,9,8); two for a hinge. Again for a further chain",
    parseIds,
  ),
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
  markerSize: flag.length("The side of the actuator's markers", { unit: "mm" }),
  markerHeights: flag.custom(
    "0|H,H,...",
    "0 if the markers are level; or each one's height towards the camera, in the order of --ids",
    parseHeightsMm,
  ),
  survey: flag.text("CLIP", "A walk round the rig at rest, from which heights can be learnt"),
  rig: flag.text("FILE", "The ids, sizes and what was learnt, as JSON; flags override it"),
  ...DETECTOR_FLAGS,
  optics: flag.list("FILE", "A calibration, to remove lens distortion"),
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
};

/** Loaded only when needed, as its parsers would slow every start. */
async function readOptics(path: string) {
  return (await import("../../scripts/optics/read-optics.ts")).readOptics(path);
}

/**
 * What the flags say and no more, with the files that they name read. `furtherInputs` are the videos
 * of further cameras.
 */
export async function measureOptionsFrom(
  flags: FlagValues<typeof MEASURE_FLAGS> & { cameraOffset?: number[] },
  furtherInputs: string[] = [],
): Promise<MeasureOptions> {
  const { cameraOffset: offsetsS = [] } = flags, cameraCount = furtherInputs.length + 1;
  if (![0, cameraCount].includes(flags.optics.length)) {
    throw new UsageError(
      cameraCount > 1
        ? "Give --optics once for each -i, in the same order, or not at all."
        : "--optics is given twice. Give it once.",
    );
  }
  if (![0, furtherInputs.length].includes(offsetsS.length)) {
    throw new UsageError("Give --camera-offset once for each -i after the first, or not at all.");
  }
  const [optics, ...furtherOptics] = await Promise.all(flags.optics.map(readOptics));
  const furtherCameras = furtherInputs.map((input, i) => (
    { input, optics: furtherOptics[i], offsetS: offsetsS[i] }
  ));
  return {
    rig: await rigFrom(flags),
    method: flags.method,
    perspective: flags.perspective,
    optics,
    inverted: flags.inverted || undefined,
    mirrored: flags.mirrored || undefined,
    adjust: flags.adjust,
    motion: flags.motion,
    survey: flags.survey,
    furtherCameras: cameraCount > 1 ? furtherCameras : undefined,
  };
}

async function rigFrom(flags: FlagValues<typeof MEASURE_FLAGS>): Promise<MeasureOptions["rig"]> {
  const [ids, ...further] = flags.ids;
  const given = {
    dictionary: flags.dictionary,
    ids,
    furtherChains: ids && further.map((ids) => ({ ids })),
    referenceIds: flags.referenceIds,
    referenceSizeMm: flags.referenceSize,
    markerSizeMm: flags.markerSize,
    markerHeightsMm: flags.markerHeights,
  };
  if (flags.rig === undefined) return given;
  const rig = overlayRig(await readRig(flags.rig), given);
  // A rig file stands for the whole rig, also where a recording has stored another.
  return { furtherChains: [], ...rig, referenceSizeMm: rig.referenceSizeMm ?? null };
}
