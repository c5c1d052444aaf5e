/** Whether the picture decides between a fit and its mirror image, and how well it fixes a pose. */
import { type Matrix3, RADIANS_PER_DEGREE } from "../common/vector.ts";
import type { FitPair, Pose, PoseFit, Sighting } from "../vision/pose.ts";
import type { Point } from "../vision/types.ts";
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
  /** The angle to another pose that the picture allows as well; null if there is none. */
  rivalDeg: number | null;
  /** Whether the corners miss by far more than the detector's uncertainty explains. */
  isStrained: boolean;
}

/** In photos of real boards, prints and lens models are no truer than this. */
const LEAST_CORNER_SIGMA_PX = 0.1;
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
  const isClose = mirror.squares - best.squares < DECISIVE_LEAD * variance;
  const gapDeg = isClose ? turnBetweenDeg(best.pose.rotation, mirror.pose.rotation) : 0;
  const sigmaPx = Math.sqrt(variance);
  const sigmaDegOf = (fit: PoseFit) => sigmaPx * fit.radiansPerPx / RADIANS_PER_DEGREE;
  let chosen = best, isDecided = gapDeg <= SAME_POSE_DEG;
  if (!isDecided && last) {
    const jumps = [best, mirror].map(({ pose }) => turnBetweenDeg(pose.rotation, last.rotation));
    const [near, far] = [Math.min(...jumps), Math.max(...jumps)];
    const blurDeg = CLEAR_JUMP_SIGMAS * (last.sigmaDeg + sigmaDegOf(best));
    isDecided = far > Math.max(3 * near, near + CLEAR_JUMP_DEG + blurDeg);
    if (isDecided && near === jumps[1]) chosen = mirror;
  }
  return {
    pose: chosen.pose,
    rmsPx: Math.sqrt(chosen.squares / (4 * markers.length)),
    sigmaDeg: Math.max(sigmaDegOf(chosen), gapDeg <= SAME_POSE_DEG ? gapDeg : 0),
    sigmaCm: sigmaPx * chosen.cmPerPx,
    rivalDeg: isDecided ? null : gapDeg,
    isStrained: excess > 3 * expected,
  };
}
