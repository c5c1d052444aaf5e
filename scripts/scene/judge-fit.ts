/** Whether the picture decides between a fit and its mirror image, and how well it fixes a pose. */
import { type Matrix3, RADIANS_PER_DEGREE } from "../core/vector.ts";
import type { FitPair, Pose, PoseFit, Sighting } from "../core/pose.ts";
import type { Point } from "../core/types.ts";
import { turnBetweenDeg } from "./rigid.ts";

/** What a pose needs of a detected marker. A `Marker` will do, or another detector's corners. */
export interface MarkerCorners {
  /** Its number in the dictionary. */
  id: number;
  /** In the picture's own, distorted pixels, clockwise from the print's top left. */
  corners: readonly Point[];
  /** The standard uncertainty of its centre. Default: 0.15, a sub-pixel detector's. */
  sigmaPx?: number;
}

/** A pose that was accepted a moment ago. */
export interface LastPose {
  rotation: Matrix3;
  sigmaDeg: number;
}

export interface Judgement {
  pose: Pose;
  rmsPx: number;
  sigmaDeg: number;
  sigmaCm: number;
  /** The part of `sigmaDeg` that the picture accounts for, as if the print were true. */
  pictureSigmaDeg: number;
  /** The angle to another pose that the picture allows as well; null if there is none. */
  rivalDeg: number | null;
  /** Whether the corners miss by far more than the detector's uncertainty explains. */
  isStrained: boolean;
}

/** In photos of real boards, prints and lens models are no truer than this. */
const LEAST_CORNER_SIGMA_PX = 0.1;
/**
 * The tilt of one or two markers rests on their own shape, and real prints are not quite square or
 * flat. These corner errors stand for that, as shares of the side: of any kind, and of the tapering
 * kind, which alone can favour the mirror pose. They were set from photos of three printed boards.
 */
const MISSHAPE_SHARE = 0.003;
const TAPER_SHARE = 0.0015;
const LEAST_SLACK_PX = 1.5;
/** The lead that decides, in variances. Noise gives it to the wrong pose 1 time in 30,000. */
const DECISIVE_LEAD = 16;
/** Minima closer than this count as one, and the gap goes into the uncertainty. */
const SAME_POSE_DEG = 2;
/**
 * The last pose chooses if the other is three times as far from it, and further by this angle plus
 * this many sigmas. So one seen face-on, which cannot say on which side it comes out, never does.
 */
const CLEAR_JUMP_DEG = 6;
const CLEAR_JUMP_SIGMAS = 5;

/** The standard uncertainty of each corner coordinate, taking the centre as the mean of four. */
function cornerSigmaPx({ sigmaPx }: MarkerCorners): number {
  return Math.max(LEAST_CORNER_SIGMA_PX, 2 * (Number.isFinite(sigmaPx) ? sigmaPx! : 0.15));
}

/** The side of a square with the marker's area in the picture. */
function sidePx({ corners: [a, b, c, d] }: MarkerCorners): number {
  return Math.sqrt(Math.abs((c[0] - a[0]) * (d[1] - b[1]) - (c[1] - a[1]) * (d[0] - b[0])) / 2);
}

export function sightingOf(
  marker: MarkerCorners,
  cornersCm: Sighting["cornersCm"],
  toleranceCm: number,
): Sighting {
  const slackPx = Math.max(LEAST_SLACK_PX, 4 * cornerSigmaPx(marker));
  return { id: marker.id, cornersCm, cornersPx: marker.corners, toleranceCm, slackPx };
}

/**
 * Picks one of two fits to these markers. Where the picture cannot tell, the last pose may.
 * It only ever chooses, and adds nothing to the numbers.
 */
export function judgeFits(
  [best, mirror]: FitPair,
  markers: readonly MarkerCorners[],
  last?: LastPose,
): Judgement {
  const expected = markers.reduce((sum, m) => sum + cornerSigmaPx(m) ** 2, 0) / markers.length;
  const excess = Math.max(0, best.squares / (8 * markers.length - 6) - expected);
  // Among several markers the excess is mostly misplacement, which four corners share.
  const variance = expected + excess * (markers.length > 1 ? 4 : 1);
  const shapeSidePx = markers.length > 2 ? 0 : Math.min(...markers.map(sidePx));
  const decisiveSquares = DECISIVE_LEAD * (variance + (TAPER_SHARE * shapeSidePx) ** 2);
  const isClose = mirror.squares - best.squares < decisiveSquares;
  const gapDeg = isClose ? turnBetweenDeg(best.pose.rotation, mirror.pose.rotation) : 0;
  const pictureSigmaPx = Math.sqrt(variance);
  const sigmaPx = Math.hypot(pictureSigmaPx, MISSHAPE_SHARE * shapeSidePx);
  const degreesOf = (fit: PoseFit, px: number) => px * fit.radiansPerPx / RADIANS_PER_DEGREE;
  let chosen = best, isDecided = gapDeg <= SAME_POSE_DEG;
  if (!isDecided && last) {
    const jumps = [best, mirror].map(({ pose }) => turnBetweenDeg(pose.rotation, last.rotation));
    const [near, far] = [Math.min(...jumps), Math.max(...jumps)];
    const blurDeg = CLEAR_JUMP_SIGMAS * (last.sigmaDeg + degreesOf(best, pictureSigmaPx));
    isDecided = far > Math.max(3 * near, near + CLEAR_JUMP_DEG + blurDeg);
    if (isDecided && near === jumps[1]) chosen = mirror;
  }
  const leastDeg = gapDeg <= SAME_POSE_DEG ? gapDeg : 0;
  return {
    pose: chosen.pose,
    rmsPx: Math.sqrt(chosen.squares / (4 * markers.length)),
    sigmaDeg: Math.max(degreesOf(chosen, sigmaPx), leastDeg),
    sigmaCm: sigmaPx * chosen.cmPerPx,
    pictureSigmaDeg: Math.max(degreesOf(chosen, pictureSigmaPx), leastDeg),
    rivalDeg: isDecided ? null : gapDeg,
    isStrained: excess > 3 * expected,
  };
}
