/** The rules that settings of the right shape must still meet. */
import { checkMarkerId, getDictionary } from "../core/dictionary.ts";
import { UsageError } from "../errors.ts";
import { option } from "../option-name.ts";
import { checkTiming } from "../sources/clock.ts";
import { checkPart } from "../sources/part.ts";
import { checkClicks } from "./clicks.ts";
import { type ChainSettings, DEFAULT_SETTINGS, namedIds, type Settings } from "./settings.ts";
import { traitsOf } from "./targets.ts";

export const MAX_CHAIN_MARKERS = 64;
export const MAX_CHAINS = 16;

/** A copy with OpenCV's spelling of the dictionary and a height for each point, or a `UsageError`. */
export function checkSettings(settings: Settings): Settings {
  const { referenceIds } = settings, dictionary = getDictionary(settings.dictionary);
  if (settings.chains.length > MAX_CHAINS) {
    throw new UsageError(`A rig has a list of up to ${MAX_CHAINS} chains.`);
  }
  const chains = settings.chains.map((chain) => checkChain(chain, settings));
  if (referenceIds.length !== 4) {
    throw new UsageError("The reference needs four ids in order round it, such as 42,42,42,42.");
  }
  // A rig without a reference keeps the default ids, which a small dictionary lacks.
  const hasOwnReference = `${referenceIds}` !== `${DEFAULT_SETTINGS.referenceIds}`;
  const ids = chains.flatMap((chain) => [...new Set(namedIds(chain))]);
  for (const id of hasOwnReference ? [...ids, ...referenceIds] : ids) checkMarkerId(dictionary, id);
  const isRepeated = (id: number, among: number[] = []) =>
    among.indexOf(id) < among.lastIndexOf(id);
  const unclear = ids.find((id) =>
    isRepeated(id, ids) && chains.some((chain) => isRepeated(id, namedIds(chain)))
  );
  if (unclear !== undefined) {
    throw new UsageError(
      `Two chains have id ${unclear}, and one has it twice. A shared marker needs an id of its own.`,
    );
  }
  settings.cameras.forEach(checkTiming);
  checkPart(settings);
  checkClicks(settings);
  checkCombination({ ...settings, chains });
  return structuredClone({ ...settings, dictionary: dictionary.name, chains });
}

function checkChain(chain: ChainSettings, settings: Settings): ChainSettings {
  const { markerHeightsMm: heights, learnt } = chain, ids = namedIds(chain);
  if (ids && (ids.length < 1 || ids.length > MAX_CHAIN_MARKERS)) {
    throw new UsageError(
      `An actuator needs 3 to ${MAX_CHAIN_MARKERS} ids, base first, such as 8,9,8 or 0,1,2,3,4; ` +
        "a hinge needs 2, and a lone marker's rotation 1.",
    );
  }
  const { pointCount, noun, isPrinted, isBody, clicks, ids: codes } = traitsOf(chain.target);
  const count = ids?.length ?? pointCount, given = clicks?.length ?? pointCount;
  const least = isPrinted ? 3 : 2;
  if (!codes && !(given >= least && given <= MAX_CHAIN_MARKERS)) {
    const what = clicks ? "pixels, base first" : `${noun}s`;
    throw new UsageError(`A chain needs ${least} to ${MAX_CHAIN_MARKERS} ${what}, not ${given}.`);
  }
  for (const { frame, clicks: { length } } of chain.corrections ?? []) {
    if (!isPrinted && (isBody ? length >= least : length === pointCount)) continue;
    throw new UsageError(`The correction in frame ${frame} does not fit its chain. Remove it.`);
  }
  if (learnt && learnt.markers.length !== count) {
    throw new UsageError(`What is "learnt" does not fit ids ${ids}. Remove it, or save it again.`);
  }
  if (!heights) return chain;
  const needs = `${option("markerHeightsMm")} needs one height for each of`;
  if (heights.length !== 1 && heights.length !== count) {
    throw new UsageError(`${needs} ${ids ? `ids ${ids}` : "the points"}, or 0 if they are level.`);
  }
  if (count !== pointCount) {
    throw new UsageError(`${needs} ${pointCount} ${noun}s, but the rig has ids ${ids}.`);
  }
  const isLevel = heights.every((height) => height === heights[0]);
  if (isLevel) return { ...chain, markerHeightsMm: Array(count).fill(0) };
  if (settings.markerSizeMm || settings.referenceSizeMm) return chain;
  throw new UsageError(
    `Heights need a scale: add ${option("markerSizeMm")} or ${option("referenceSizeMm")}.`,
  );
}

function checkCombination(settings: Settings): void {
  const { chains, cameras, perspective, adjust, motion, scale, referencePoints } = settings;
  const refuse = (what: string, needs: string) => {
    throw new UsageError(`${what} needs ${needs}.`);
  };
  const targets = chains.map(({ target }) => traitsOf(target));
  const hasHinge = chains.some((chain) => (namedIds(chain)?.length ?? Infinity) <= 2);
  const inSpace = motion === "spatial" && option("motion", "spatial");
  const ofCameras = cameras.length > 1 && "A further camera";
  const ofModel = inSpace || ofCameras;
  const hasSpots = targets.some(({ isPrinted, ids }) => isPrinted && !ids);
  const ofMarkers = ofModel ||
    hasSpots && ((chains.length > 1 && "A further chain") || (hasHinge && "A hinge"));
  if (ofMarkers && !targets.every(({ ids }) => ids)) refuse(ofMarkers, option("method", "aruco"));
  if (ofModel && perspective !== "auto") refuse(ofModel, option("perspective", "auto"));
  if (ofModel && (scale || referencePoints)) refuse(ofModel, "reference markers, and no clicks");
  if (settings.centerline && !targets.some(({ isBody }) => isBody)) {
    refuse(option("centerline"), option("outline"));
  }
  if (scale && (settings.referenceSizeMm || settings.markerSizeMm)) {
    const size = option(settings.markerSizeMm ? "markerSizeMm" : "referenceSizeMm");
    throw new UsageError(`${option("scale")} and ${size} both give the scale. Leave one out.`);
  }
  if (inSpace && adjust === "off") refuse(inSpace, `${option("adjust", "whole")} or running`);
  if (ofCameras && adjust !== "whole") refuse(ofCameras, option("adjust", "whole"));
  if (inSpace && hasHinge) {
    const needs = "three or more markers in each chain";
    refuse(inSpace, `${needs}. A hinge finds its axis in space without it`);
  }
}
