/**
 * The shapes that the library takes and gives and that its files hold, in which the first chain
 * and the first camera stand apart. Only this file turns them into `Settings` and back.
 */
import type { Optics, Point } from "../core/types.ts";
import { UsageError } from "../errors.ts";
import { option } from "../option-name.ts";
import { isTimed, type TimingOptions } from "../sources/clock.ts";
import { partOf, type PartOptions } from "../sources/part.ts";
import { parseColor } from "./dot-colors.ts";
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
import { type MeasureMethod, type Target, traitsOf } from "./targets.ts";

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

/** How to measure without printed markers. Dots, points and outlines take the place of `method`. */
export interface UnmarkedOptions {
  /** The dots' colour, by name or as `#rrggbb`; or each dot's, base first. */
  dotColor?: string | string[];
  /** How many dots of one colour, or white spots, there are. Default: 3. */
  dotCount?: number;
  /** Pixels of the first frame to follow, base first; or such a list for each chain. */
  points?: Point[] | Point[][];
  /** Pixels along a bare body's middle in the first frame, base first; or a list for each body. */
  outline?: Point[] | Point[][];
  /** Whether the angle table has each body's whole centreline. */
  centerline?: boolean;
  /** A ruler in the plane of bending: two pixels, and the length between them. */
  scale?: { ends: [Point, Point]; lengthMm: number };
  /** A rectangle's corners in the picture, in order round it, in place of reference markers. */
  referencePoints?: [Point, Point, Point, Point];
  /** For each chain: where it is in frames in which it was lost. It is followed on from there. */
  corrections?: { frame: number; clicks: Point[] }[][];
}

/** The options that say what is followed. */
export type TargetOptions = Pick<MeasureOptions, "method" | (typeof TARGET_KEYS)[number]>;

/** All that decides a reading, apart from the pixels. */
export interface MeasureSettings extends UnmarkedOptions {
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
export interface MeasureOptions extends UnmarkedOptions, PartOptions {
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
  /** Counts each hinge's rotation from its first reading. */
  zeroHinges?: boolean;
  /** A settings file, which lies under these options. By default the input's own, if it has one. */
  settings?: string;
  /** Starts from the defaults, and not from the input's settings file or a recording's settings. */
  ignoreStored?: boolean;
}

/** With how the input is timed. `fps` is that of a folder of pictures. */
export type RunOptions = MeasureOptions & TimingOptions & { fps?: number };

/** Version 2 adds sizes, heights, further chains and what was learnt. */
export const RIG_FORMAT_VERSION = 2;

const TARGET_KEYS = ["dotColor", "dotCount", "points", "outline"] as const;
const UNMARKED_KEYS = [
  ...TARGET_KEYS,
  "centerline",
  "scale",
  "referencePoints",
  "corrections",
] as const;
/** The options that decide the readings of one input by themselves. */
export const OPTION_KEYS = [
  ...["rig", "method", "perspective", "optics", "inverted", "mirrored", "adjust", "motion"],
  ...[...UNMARKED_KEYS, "zeroHinges", "startS", "endS", "exclude", "filmedFps", "timestamps"],
] as (keyof RunOptions)[];
const USUAL_DOT_COUNT = 3;

const SPOT_SHAPES = { dots: "round", "vertex-square": "square" } as const;

/** Every method, the default first. */
export const METHODS: MeasureMethod[] = ["aruco", "dots", "vertex-square"];

/** The settings with all that the options say, unchecked. */
export function withOptions(below: Settings, options: RunOptions): Settings {
  const { dictionary, referenceIds, referenceSizeMm, markerSizeMm } = options.rig ?? {};
  const ofRig = { dictionary, referenceIds, referenceSizeMm, markerSizeMm };
  const { perspective, adjust, motion, inverted, mirrored, zeroHinges } = options;
  const { centerline, scale, referencePoints, corrections = [] } = options;
  const modes = { perspective, adjust, motion, inverted, mirrored, zeroHinges, ...partOf(options) };
  if (!Array.isArray(corrections)) {
    throw new UsageError(`"corrections" must be a list for each chain.`);
  }
  const chains = (unmarkedChainsIn(options, below) ?? chainsIn(options, below))
    .map((chain, i) => ({ ...chain, corrections: corrections[i] }));
  const cameras = camerasIn(options, below), unmarked = { centerline, scale, referencePoints };
  return mergeSettings(below, { chains, cameras, ...ofRig, ...modes, ...unmarked });
}

/** Whether the options name a target that has no printed pattern, and so needs colour. */
export function needsColor({ dotColor, points, outline }: UnmarkedOptions): boolean {
  return [dotColor, points, outline].some((given) => given?.length);
}

/** The chains of dots, then of points, then of outlines: those named, or else those below. */
function unmarkedChainsIn(options: MeasureOptions, below: Settings): ChainSettings[] | undefined {
  const namesPrinted = options.method ?? options.rig?.ids;
  const given = needsColor(options) || namesPrinted ? options : targetOptionsOf(below);
  if (!needsColor(given)) return;
  const colors = [given.dotColor ?? []].flat().flatMap((list) => `${list}`.split(/[,;]/));
  const hues = colors.map(parseColor), count = dotCountIn(options);
  const isOfOne = new Set(hues).size === 1;
  if (count !== undefined && !isOfOne && count !== hues.length) {
    throw new UsageError(`${option("dotCount")} goes with one colour in ${option("dotColor")}.`);
  }
  const length = count ?? (hues.length > 1 ? hues.length : USUAL_DOT_COUNT);
  const lists = (clicks: Point[] | Point[][] = []) =>
    (Array.isArray(clicks[0]?.[0]) || clicks.length === 0 ? clicks : [clicks]) as Point[][];
  const targets: Target[] = [
    ...hues.length > 0
      ? [{ kind: "dots" as const, colors: isOfOne ? Array(length).fill(hues[0]) : hues }]
      : [],
    ...lists(given.points).map((clicks) => ({ kind: "points" as const, clicks })),
    ...lists(given.outline).map((clicks) => ({ kind: "outline" as const, clicks })),
  ];
  const heights = options.rig?.markerHeightsMm;
  return targets.map((target) => ({ target, markerHeightsMm: heights }));
}

function dotCountIn({ dotCount }: UnmarkedOptions): number | undefined {
  if (dotCount === undefined || (dotCount >>> 0 === dotCount && dotCount < 1000)) return dotCount;
  throw new UsageError(`${option("dotCount")} must be the number of dots.`);
}

function chainsIn(options: MeasureOptions, below: Settings): ChainSettings[] {
  const before = targetOptionsOf(below), rig = options.rig ?? {};
  const method = options.method ?? before.method;
  const count = dotCountIn(options) ?? before.dotCount ?? USUAL_DOT_COUNT;
  if (method === "aruco" && options.dotCount !== undefined) {
    const ways = `${option("dotColor")} or ${option("method", "dots")}`;
    throw new UsageError(`${option("dotCount")} needs ${ways}.`);
  }
  if (!METHODS.includes(method)) {
    throw new UsageError(`"method" must be one of ${METHODS.join(", ")}.`);
  }
  const [first, ...rest] = below.chains.map((chain) => ({ ids: toChain(chain).ids }));
  const ids = rig.ids ?? first.ids;
  const further = rig.furtherChains ?? (`${ids}` === `${first.ids}` ? rest : []);
  if (!Array.isArray(further)) throw new UsageError(`"furtherChains" must be a list of chains.`);
  const named: Chain[] = [{ ...rig, ids }, ...further];
  const chains = named.map((chain) => ({ ...chain, ids: chain?.ids ?? [] }));
  const sharedHeights = shareHeights(rig.markerHeightsMm, chains);
  return chains.map(({ ids, name, markerHeightsMm, learnt }, i) => ({
    ...method === "aruco"
      ? { target: { kind: "markers", ids } }
      : { target: { kind: "spots", shape: SPOT_SHAPES[method], count }, unusedIds: ids },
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

function camerasIn(options: RunOptions, below: Settings): CameraSettings[] {
  const { optics, fps, filmedFps, timestamps } = options;
  const further: CameraSettings[] = options.furtherCameras ?? below.cameras.slice(1);
  if (!Array.isArray(further)) throw new UsageError(`"furtherCameras" must be a list of cameras.`);
  // Flags can give each camera a timing of its own.
  const timed = further.map((camera) => isTimed(camera ?? {}) ? camera : { ...camera, filmedFps });
  return [{ optics, fps, filmedFps, timestamps }, ...timed];
}

/** Of these options, only those that decide the readings of one input, or name a file that does. */
export function measureOptionsOf(options: RunOptions): RunOptions {
  const keys = [...OPTION_KEYS, "survey", "settings", "ignoreStored"] as const;
  return { rig: {}, ...defined(Object.fromEntries(keys.map((key) => [key, options[key]]))) };
}

export function unmarkedOptionsOf(options: UnmarkedOptions): UnmarkedOptions {
  return defined(Object.fromEntries(UNMARKED_KEYS.map((key) => [key, options[key]])));
}

/** Settings that were given out or stored. Those without `adjust` were measured before it existed. */
export function fromMeasureSettings(settings: MeasureOptions): Settings {
  return withOptions({ ...DEFAULT_SETTINGS, adjust: "off" }, settings);
}

export function toMeasureSettings(settings: Settings): MeasureSettings {
  const { perspective, inverted, mirrored, adjust, motion } = settings;
  const [{ optics }, ...further] = settings.cameras;
  const furtherCameras = further.length > 0 ? further as FurtherCamera[] : undefined;
  const rig = toRig(settings), { method, ...ofTargets } = targetOptionsOf(settings);
  const ofEach = settings.chains.map(({ corrections = [] }) => corrections);
  const corrections = ofEach.flat().length > 0 ? ofEach : undefined;
  const unmarked = unmarkedOptionsOf({ ...settings, ...ofTargets, corrections });
  const modes = { perspective, optics, inverted, mirrored, adjust, motion };
  return defined({ rig, method, ...modes, furtherCameras, ...unmarked });
}

/** With what holds for one input only, and a recording of it therefore lacks. */
export function toRunOptions(settings: Settings): RunOptions {
  const { zeroHinges, cameras: [{ fps, filmedFps, timestamps }] } = settings;
  const ofInput = { zeroHinges, ...partOf(settings), fps, filmedFps, timestamps };
  return defined({ ...toMeasureSettings(settings), ...ofInput });
}

export function toRig(settings: Settings): Rig {
  const { dictionary, referenceIds, referenceSizeMm, markerSizeMm } = settings;
  const [{ ids, ...ofFirst }, ...further] = settings.chains.map(toChain);
  const furtherChains = further.length > 0 && namedIds(settings.chains[1]) ? further : undefined;
  return defined(
    { dictionary, ids, referenceIds, referenceSizeMm, markerSizeMm, ...ofFirst, furtherChains },
  );
}

function toChain(chain: ChainSettings): Chain {
  const { name, markerHeightsMm, learnt } = chain;
  return defined({ ids: namedIds(chain) ?? DEFAULT_IDS, name, markerHeightsMm, learnt });
}

function targetOptionsOf({ chains }: Settings): TargetOptions & { method: MeasureMethod } {
  const each = chains.map(({ target }) => traitsOf(target).options);
  const [points, outline] = (["points", "outline"] as const).map((key) => {
    const lists = each.flatMap((options) => options[key] as Point[][] ?? []);
    return lists.length > 0 ? lists : undefined;
  });
  return { method: "aruco", ...each[0], points, outline };
}
