/** Chooses a few sharp and varied views from the many of a video or a camera. */
import { median, quantile } from "../math/statistics.ts";
import { applyHomography, invertHomography, tryHomography } from "../core/homography.ts";
import type { Point } from "../core/types.ts";
import type { CalibrationView } from "./calibration.ts";
import type { ChessboardView } from "./chessboard.ts";

/** More views add time, and little accuracy. */
const WANTED_VIEWS = 40;
/** Views are dropped for blur only while this many remain. */
const LEAST_SHARP_VIEWS = 12;
/** Views closer than this are alike: a shift by this share of the picture, or a tilt of 7°. */
const ALIKE = 0.12;
/** A rolling shutter bends a moving board even where it is sharp, so motion counts as blur. */
const MOTION_BLUR_S = 0.005;
/** The pixels' own size blurs this much, so a sharper view is no better. */
const PIXEL_BLUR_PX = 0.5;
/** Beside the sharpest quarter of the views, one that is this much more blurred only adds error. */
const MOST_BLUR_RATIO = 2;

/** Where a board is and how it is held, as far as that can be told without the lens. */
export interface RoughPose {
  /** As shares of the picture's width and height. */
  middle: Point;
  /** Of a millimetre, in pixels. */
  logScale: number;
  /** The tilt in radians, pointing in the picture to the board's nearer side. */
  tilt: Point;
}

export interface Candidate {
  view: ChessboardView & CalibrationView;
  pose: RoughPose;
  /** Blur and motion together, in pixels. */
  totalBlurPx: number;
}

function roughPoseOf({ corners, width, height }: ChessboardView): RoughPose | null {
  const toPicture = tryHomography(corners.map((c) => c.boardMm), corners.map((c) => c.pixel));
  if (!toPicture) return null;
  const [x, y] = [0, 1].map((axis) =>
    corners.reduce((sum, { boardMm }) => sum + boardMm[axis], 0) / corners.length
  );
  const [u, v] = applyHomography(toPicture, [x, y]);
  const [[a, b], [c, d]] = [[x + 0.001, y], [x, y + 0.001]]
    .map((point) => applyHomography(toPicture, point as Point))
    .map((pixel) => [1000 * (pixel[0] - u), 1000 * (pixel[1] - v)]);
  // The sum and the difference of the singular values, whose ratio is the foreshortening.
  const lengths = [Math.hypot(a + d, b - c), Math.hypot(a - d, b + c)];
  const difference = Math.min(...lengths), sum = Math.max(...lengths);
  const tilt = Math.acos((sum - difference) / (sum + difference));
  // The inverse's divisor is one over the depth, so it rises towards the nearer side.
  const [towardsX, towardsY] = invertHomography(toPicture).slice(6);
  const direction = Math.atan2(towardsY, towardsX);
  return {
    middle: [u / width, v / height],
    logScale: Math.log(sum + difference),
    tilt: [tilt * Math.cos(direction), tilt * Math.sin(direction)],
  };
}

function distance(a: RoughPose, b: RoughPose): number {
  return Math.hypot(
    a.middle[0] - b.middle[0],
    a.middle[1] - b.middle[1],
    (a.logScale - b.logScale) / 2,
    a.tilt[0] - b.tilt[0],
    a.tilt[1] - b.tilt[1],
  );
}

const quality = ({ view, totalBlurPx }: Candidate): number =>
  Math.sqrt(view.corners.length) / totalBlurPx;

/** Keeps the best view of each pose, so its memory does not grow with the length of a video. */
export class ViewPicker {
  /** A pose stays that of its first view, so that it cannot creep after a slow board. */
  readonly #best = new Map<RoughPose, Candidate>();
  #previous?: { view: ChessboardView; timeS: number };
  #picked?: Candidate[];

  /** Considers a view. They must come in the order of their times. */
  offer(view: Candidate["view"], timeS: number): void {
    const motionPx = MOTION_BLUR_S * this.#speedPxPerS(view, timeS);
    this.#previous = { view, timeS };
    const pose = roughPoseOf(view);
    if (!pose) return;
    const candidate = { view, pose, totalBlurPx: Math.hypot(PIXEL_BLUR_PX, view.blurPx, motionPx) };
    const alike = this.#best.keys().find((known) => distance(known, pose) < ALIKE) ?? pose;
    const rival = this.#best.get(alike);
    if (rival && quality(rival) >= quality(candidate)) return;
    this.#best.set(alike, candidate);
    this.#picked = undefined;
  }

  /** The views to calibrate from, in the order in which their poses were first seen. */
  get picked(): Candidate[] {
    return this.#picked ??= mostVaried(sharpest([...this.#best.values()]));
  }

  #speedPxPerS(view: ChessboardView, timeS: number): number {
    if (!this.#previous || !(timeS > this.#previous.timeS)) return 0;
    const before = new Map(this.#previous.view.corners.map(({ id, pixel }) => [id, pixel]));
    const shiftPx = median(view.corners.map(({ id, pixel: [x, y] }) => {
      const [oldX, oldY] = before.get(id) ?? [NaN, NaN];
      return Math.hypot(x - oldX, y - oldY);
    }));
    return shiftPx / (timeS - this.#previous.timeS) || 0;
  }
}

function sharpest(candidates: Candidate[]): Candidate[] {
  const blursPx = candidates.map(({ totalBlurPx }) => totalBlurPx).sort((a, b) => a - b);
  const limitPx = Math.max(
    MOST_BLUR_RATIO * quantile(blursPx, 0.25),
    blursPx[LEAST_SHARP_VIEWS - 1] ?? Infinity,
  );
  return candidates.filter(({ totalBlurPx }) => totalBlurPx <= limitPx);
}

/** Takes, again and again, the view that is furthest from those taken, weighted by its quality. */
function mostVaried(candidates: Candidate[]): Candidate[] {
  const waiting = new Map(candidates.map((candidate) => [candidate, 1]));
  while (waiting.size > 0 && candidates.length - waiting.size < WANTED_VIEWS) {
    const [next] = waiting.entries()
      .reduce((a, b) => b[1] * quality(b[0]) > a[1] * quality(a[0]) ? b : a);
    waiting.delete(next);
    for (const [other, gap] of waiting) {
      waiting.set(other, Math.min(gap, distance(other.pose, next.pose)));
    }
  }
  return candidates.filter((candidate) => !waiting.has(candidate));
}
