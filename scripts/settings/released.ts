/**
 * The shapes that the library takes and gives and that its files hold, in which the first chain
 * and the first camera stand apart. Only this file turns them into `Settings` and back.
 */
import type { Optics } from "../core/types.ts";
import { UsageError } from "../errors.ts";
import { timingOf, type TimingOptions } from "../sources/clock.ts";
import { defined, mergeSettings } from "./merge.ts";
import {
  type AdjustMode,
  type CameraSettings,
  type ChainSettings,
  DEFAULT_IDS,
  DEFAULT_SETTINGS,
  type LearntChain,
  type MotionMode,
  namedIds,
  type PerspectiveMode,
  type Settings,
} from "./settings.ts";
import { type MeasureMethod, traitsOf } from "./targets.ts";

/** The markers of one actuator, finger or joint. */
export interface Chain {
  /** Base first: three or more along an actuator, one on each link of a hinge, or one alone. */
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

/** A video of the same motion from another place. `filmedFps` holds for it too. */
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

/** Version 2 adds sizes, heights, further chains and what was learnt. */
export const RIG_FORMAT_VERSION = 2;

const TARGET_OF_METHOD: Record<MeasureMethod, (ids: number[]) => ChainSettings> = {
  aruco: (ids) => ({ target: { kind: "markers", ids } }),
  dots: (ids) => ({ target: { kind: "spots", shape: "round", count: 3 }, unusedIds: ids }),
  "vertex-square": (ids) => (
    { target: { kind: "spots", shape: "square", count: 3 }, unusedIds: ids }
  ),
};

/** Every method, the default first. */
export const METHODS = Object.keys(TARGET_OF_METHOD) as MeasureMethod[];

/** The settings with all that the options say, unchecked. */
export function withOptions(below: Settings, options: MeasureOptions & TimingOptions): Settings {
  const { dictionary, referenceIds, referenceSizeMm, markerSizeMm } = options.rig ?? {};
  const ofRig = { dictionary, referenceIds, referenceSizeMm, markerSizeMm };
  const { perspective, adjust, motion, inverted, mirrored } = options;
  const modes = { perspective, adjust, motion, inverted, mirrored };
  const chains = chainsIn(options, below), cameras = camerasIn(options, below);
  return mergeSettings(below, { chains, cameras, ...ofRig, ...modes });
}

function chainsIn(options: MeasureOptions, below: Settings): ChainSettings[] {
  const method = options.method ?? methodOf(below), rig = options.rig ?? {};
  if (!METHODS.includes(method)) {
    throw new UsageError(`"method" must be one of ${METHODS.join(", ")}.`);
  }
  const [first, ...rest] = below.chains.map((chain) => ({ ids: toChain(chain).ids }));
  const ids = rig.ids ?? first.ids;
  const further = rig.furtherChains ?? (`${ids}` === `${first.ids}` ? rest : []);
  if (!Array.isArray(further)) throw new UsageError(`"furtherChains" must be a list of chains.`);
  const chains: Chain[] = [{ ...rig, ids }, ...further].map((chain) => (
    { ...chain, ids: chain?.ids ?? [] }
  ));
  const sharedHeights = shareHeights(rig.markerHeightsMm, chains);
  return chains.map(({ ids, name, markerHeightsMm, learnt }, i) => ({
    ...TARGET_OF_METHOD[method](ids),
    name,
    markerHeightsMm: (i > 0 ? markerHeightsMm : undefined) ?? sharedHeights[i],
    learnt,
  }));
}

/** The rig's heights are one for all markers, one for each of every chain, or the first chain's. */
function shareHeights(heights: number[] | undefined, chains: Chain[]): (number[] | undefined)[] {
  if (!Array.isArray(heights)) return [heights];
  if (heights.length === 1) return chains.map(() => heights);
  if (heights.length !== chains.flatMap(({ ids }) => ids).length) return [heights];
  const left = [...heights];
  return chains.map(({ ids }) => left.splice(0, ids.length));
}

function camerasIn(options: MeasureOptions & TimingOptions, below: Settings): CameraSettings[] {
  const { optics, filmedFps, timestamps } = options;
  const further = options.furtherCameras ?? below.cameras.slice(1);
  if (!Array.isArray(further)) throw new UsageError(`"furtherCameras" must be a list of cameras.`);
  // Flags can give each camera a timing of its own.
  const timed = further.map((camera: CameraSettings) => {
    const ownTiming = camera?.fps ?? camera?.filmedFps ?? camera?.timestamps;
    return ownTiming === undefined ? { ...camera, filmedFps } : camera;
  });
  return [{ optics, filmedFps, timestamps }, ...timed];
}

/** Of these options, only those that decide the readings of one input. */
export function measureOptionsOf(
  options: MeasureOptions & TimingOptions,
): MeasureOptions & TimingOptions {
  const { rig = {}, method, perspective, optics, inverted, mirrored, adjust, motion } = options;
  const modes = { method, perspective, optics, inverted, mirrored, adjust, motion };
  return { rig, ...modes, survey: options.survey, ...timingOf(options) };
}

/** Settings that were given out or stored. Those without `adjust` were measured before it existed. */
export function fromMeasureSettings(settings: MeasureOptions): Settings {
  return withOptions({ ...DEFAULT_SETTINGS, adjust: "off" }, settings);
}

export function toMeasureSettings(settings: Settings): MeasureSettings {
  const { perspective, inverted, mirrored, adjust, motion } = settings;
  const [{ optics }, ...further] = settings.cameras;
  const furtherCameras = further.length > 0 ? further as FurtherCamera[] : undefined;
  const rig = toRig(settings), method = methodOf(settings);
  return defined(
    { rig, method, perspective, optics, inverted, mirrored, adjust, motion, furtherCameras },
  );
}

export function toRig(settings: Settings): Rig {
  const { dictionary, referenceIds, referenceSizeMm, markerSizeMm } = settings;
  const [{ ids, ...ofFirst }, ...further] = settings.chains.map(toChain);
  const furtherChains = further.length > 0 ? further : undefined;
  return defined(
    { dictionary, ids, referenceIds, referenceSizeMm, markerSizeMm, ...ofFirst, furtherChains },
  );
}

function toChain(chain: ChainSettings): Chain {
  const { name, markerHeightsMm, learnt } = chain;
  return defined({ ids: namedIds(chain) ?? DEFAULT_IDS, name, markerHeightsMm, learnt });
}

function methodOf({ chains }: Settings): MeasureMethod {
  return traitsOf(chains[0].target).method;
}
