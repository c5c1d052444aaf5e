/** What a person in front of the camera should do with the board next. */
import { RADIANS_PER_DEGREE } from "../math/degrees.ts";
import { type Coverage, coverageOf } from "./coverage.ts";
import type { Candidate } from "./view-picker.ts";

const ENOUGH = { views: 20, coverage: 0.85, tiltDeg: 25 };
const SIDES = [["left", -1, 0], ["right", 1, 0], ["top", 0, -1], ["bottom", 0, 1]] as const;

export interface NextView {
  coverage: Coverage;
  /** Null once the views are enough. */
  advice: string | null;
  /** The region to which the board should go, if that is the advice. */
  region?: string;
}

export function nextView(picked: Candidate[], width: number, height: number): NextView {
  const coverage = coverageOf(picked.flatMap(({ view }) => view.corners), width, height);
  if (picked.length === 0) return { coverage, advice: "Hold the board in front of the camera" };
  if (coverage.share < ENOUGH.coverage) {
    const [region] = coverage.gaps;
    return { coverage, region, advice: `Move the board to the ${region} of the picture` };
  }
  const missing = SIDES.find(([, x, y]) =>
    !picked.some(({ pose: { tilt } }) =>
      x * tilt[0] + y * tilt[1] > ENOUGH.tiltDeg * RADIANS_PER_DEGREE
    )
  );
  const advice = missing
    ? `Tilt the board by about 35°, nearer at the picture's ${missing[0]}`
    : picked.length < ENOUGH.views
    ? "Add other distances and tilts, holding the board still for each"
    : null;
  return { coverage, advice };
}
