/** Checks a rig, and parts it into its chains. */
import { checkMarkerId, getDictionary } from "../core/dictionary.ts";
import { UsageError } from "../errors.ts";
import { option } from "../option-name.ts";
import { type Chain, DEFAULT_SETTINGS, type LearntChain, type Rig } from "./settings.ts";

/** The most markers along one actuator. */
export const MAX_CHAIN_MARKERS = 64;
/** The most chains in one rig. */
export const MAX_CHAINS = 16;

/** Every chain of a rig, the first one first. */
export function chainsOf({ rig }: { rig: Rig }): Chain[] {
  const { ids, name, markerHeightsMm, learnt, furtherChains = [] } = rig;
  return [{ ids, name, markerHeightsMm, learnt }, ...furtherChains];
}

/** The rig with these chains in place of its own. */
export function withChains(rig: Rig, [first, ...further]: Chain[]): Rig {
  const { dictionary, referenceIds, referenceSizeMm, markerSizeMm } = rig;
  const furtherChains = further.length > 0 ? further.map(definedOnly) : undefined;
  const { ids, ...ofFirst } = first;
  return definedOnly(
    { dictionary, ids, referenceIds, referenceSizeMm, markerSizeMm, ...ofFirst, furtherChains },
  );
}

function definedOnly<T extends object>(value: T): T {
  return Object.fromEntries(Object.entries(value).filter(([, field]) => field !== undefined)) as T;
}

/** A copy of the rig with its dictionary spelled as OpenCV does, or a `UsageError`. */
export function checkRig(rig: Rig): Rig {
  const { referenceIds, referenceSizeMm, markerSizeMm, furtherChains = [] } = rig;
  if (typeof rig.dictionary !== "string") {
    throw new UsageError("The dictionary must be a name, as text.");
  }
  const dictionary = getDictionary(rig.dictionary);
  if (!Array.isArray(furtherChains) || furtherChains.length >= MAX_CHAINS) {
    throw new UsageError(`A rig has a list of up to ${MAX_CHAINS} chains.`);
  }
  const chains = shareHeights(chainsOf({ rig })).map((chain) => checkChain(chain, rig));
  if (!isNumbers(referenceIds) || referenceIds.length !== 4) {
    throw new UsageError("The reference needs four ids in order round it, such as 42,42,42,42.");
  }
  // A rig without a reference keeps the default ids, which a small dictionary lacks.
  const hasOwnReference = `${referenceIds}` !== `${DEFAULT_SETTINGS.rig.referenceIds}`;
  const ids = chains.flatMap((chain) => [...new Set(chain.ids)]);
  for (const id of hasOwnReference ? [...ids, ...referenceIds] : ids) checkMarkerId(dictionary, id);
  const shared = ids.find((id, i) => ids.indexOf(id) < i);
  if (shared !== undefined) {
    throw new UsageError(`Two chains have id ${shared}. Give each chain ids of its own.`);
  }
  if (referenceSizeMm !== undefined && !isLengths(referenceSizeMm, 2)) {
    throw new UsageError("The reference's size needs a width and a height in mm, above zero.");
  }
  if (markerSizeMm !== undefined && !isLengths([markerSizeMm], 1)) {
    throw new UsageError("The markers' size must be a length in mm, above zero.");
  }
  return structuredClone(
    withChains({ ...rig, dictionary: dictionary.name, referenceIds: [...referenceIds] }, chains),
  );
}

/** The first chain's heights may be every chain's: one for all markers, or one for each. */
function shareHeights(chains: Chain[]): Chain[] {
  const heights = chains[0].markerHeightsMm, counts = chains.map((chain) => chain?.ids?.length);
  if (!isNumbers(heights) || chains.length === 1) return chains;
  if (heights.length === 1) return chains.map((chain) => ({ ...chain, markerHeightsMm: heights }));
  if (heights.length !== counts.reduce((sum, count) => sum + count)) return chains;
  const left = [...heights];
  return chains.map((chain, i) => ({ ...chain, markerHeightsMm: left.splice(0, counts[i]) }));
}

function checkChain({ ids, name, markerHeightsMm: heights, learnt }: Chain, rig: Rig): Chain {
  if (!isNumbers(ids) || ids.length < 2 || ids.length > MAX_CHAIN_MARKERS) {
    throw new UsageError(
      `An actuator needs 3 to ${MAX_CHAIN_MARKERS} ids, base first, such as 8,9,8 or 0,1,2,3,4; ` +
        "and a hinge needs 2.",
    );
  }
  if (name !== undefined && typeof name !== "string") {
    throw new UsageError("A chain's name must be text.");
  }
  if (learnt !== undefined && !isLearnt(learnt, ids.length)) {
    throw new UsageError(`What is "learnt" does not fit ids ${ids}. Remove it, or save it again.`);
  }
  if (heights === undefined) return { ids: [...ids], name, learnt };
  if (!isNumbers(heights) || (heights.length !== 1 && heights.length !== ids.length)) {
    throw new UsageError(
      `${
        option("markerHeightsMm")
      } needs one height for each of ids ${ids}, or 0 if they are level.`,
    );
  }
  const isLevel = heights.every((height) => height === heights[0]);
  if (!isLevel && !rig.markerSizeMm && !rig.referenceSizeMm) {
    throw new UsageError(
      `Heights need a scale: add ${option("markerSizeMm")} or ${option("referenceSizeMm")}.`,
    );
  }
  return { ids: [...ids], name, markerHeightsMm: isLevel ? ids.map(() => 0) : heights, learnt };
}

function isLearnt(learnt: LearntChain, count: number): boolean {
  const { markers, baseBearingDeg = 0 } = learnt ?? {};
  const isSound = ({ relativeSize = [1, 1], leanDeg = [0, 0, 1] }: LearntChain["markers"][0]) =>
    isLengths(relativeSize, 2) && isNumbers(leanDeg) && leanDeg.length === 3 && leanDeg[2] > 0;
  return Number.isFinite(baseBearingDeg) && Array.isArray(markers) && markers.length === count &&
    markers.every((marker) => marker?.constructor === Object && isSound(marker));
}

function isNumbers(value: unknown): value is number[] {
  return Array.isArray(value) && [...value].every(Number.isFinite);
}

function isLengths(value: unknown, count: number): boolean {
  return isNumbers(value) && value.length === count && Math.min(...value) > 0;
}
