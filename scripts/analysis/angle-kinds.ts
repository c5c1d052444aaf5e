import { GoniotagError, UsageError } from "../errors.ts";
import { nearestTurnDeg } from "../math/degrees.ts";
import { extent, median } from "../math/statistics.ts";
import type { AngleSeries } from "./angle-series.ts";

/** Which "bending angle" is meant. docs/reference/analysis.md has a diagram. */
export type AngleKind = "bend" | "interior" | "arc" | "tip";

/** The name and the meaning of each kind of angle. */
export const ANGLE_KINDS: Record<AngleKind, { label: string; meaning: string }> = {
  bend: { label: "Bend", meaning: "the deviation from straight at the middle marker" },
  interior: {
    label: "Interior angle",
    meaning: "the angle at the middle marker, 180° if straight",
  },
  arc: { label: "Arc angle", meaning: "the total turn of a circular arc through the markers" },
  tip: { label: "Tip rotation", meaning: "how far the last marker is turned against the first" },
};

/** Whether to keep the angle's sign, to flip it, or to flip it where that makes the peaks its highs. */
export type AngleSign = "measured" | "flipped" | "positive";

export const ANGLE_SIGNS: readonly AngleSign[] = ["measured", "flipped", "positive"];

/** One kind of angle in each frame. */
export interface AngleColumn {
  valuesDeg: Float64Array;
  /** What it reads when the actuator is straight. */
  straightDeg: number;
  /** How many degrees it changes for a degree of bend; NaN if it is measured apart from the bend. */
  gain: number;
}

/** The angle of the wanted kind, as a new array. */
export function angleColumn(series: AngleSeries, kind: AngleKind): AngleColumn {
  const { bendDeg, pointCount, tipRotationDeg } = series;
  // Evenly spaced chords miss half a chord's turn at each end of the arc.
  const arcGain = pointCount > 2 ? (pointCount - 1) / (pointCount - 2) : 1;
  if (kind === "arc" && pointCount <= 2) {
    throw new GoniotagError("A hinge has two straight links and no arc. Choose another angle.");
  }
  const linear = (straightDeg: number, gain: number) => ({
    valuesDeg: bendDeg.map((bend) => straightDeg + gain * bend),
    straightDeg,
    gain,
  });
  if (kind === "bend") return linear(0, 1);
  if (kind === "arc") return linear(0, arcGain);
  if (kind === "interior") {
    // Taken on the side that it bends to, and past 180° on the other: a fold would double cycles.
    const [min, max] = extent(bendDeg);
    return linear(180, max >= -min ? -1 : 1);
  }
  if (kind !== "tip") {
    throw new UsageError(`"${kind}" is no angle. Use ${Object.keys(ANGLE_KINDS).join(", ")}.`);
  }
  if (!tipRotationDeg) {
    throw new GoniotagError(
      "There is no tip rotation: it needs ArUco markers or an outline, and the column tip_rotation_deg. " +
        "Choose another angle.",
    );
  }
  return { ...unwrapTip(tipRotationDeg, bendDeg.map((bend) => arcGain * bend)), gain: NaN };
}

/**
 * The tip's rotation is measured within ±180°, and leaps where it passes that. The arc's turn does
 * not, so it tells the whole turns, also across a gap.
 */
function unwrapTip(tipDeg: Float64Array, arcDeg: Float64Array) {
  const offsetsDeg = tipDeg.map((tip, i) => tip - arcDeg[i]);
  const firstDeg = offsetsDeg.find(Number.isFinite)!;
  const usualDeg = median(offsetsDeg.map((offset) => nearestTurnDeg(offset, firstDeg)));
  const straightDeg = nearestTurnDeg(usualDeg, 0);
  const valuesDeg = tipDeg.map((tip, i) => nearestTurnDeg(tip, straightDeg + arcDeg[i]));
  return { valuesDeg, straightDeg };
}
