// How good the data is and how it was treated: what a reader needs to trust and repeat a result.
import { ANGLE_KINDS } from "../analysis/angle-kinds.ts";
import type { Analysis } from "../analysis/analyze.ts";
import type { MeasureSettings } from "../angles/settings.ts";
import { formatFixed } from "../plot/format.ts";
import type { Content } from "../plot/html.ts";
import { facts } from "../plot/parts.ts";
import type { Trial } from "./trial.ts";

const PLANES = new Map([
  ["reference", "reference markers"],
  ["held", "held from an earlier frame"],
  ["markers", "the actuator's own markers"],
  ["none", "not corrected"],
]);
const LISTED_REASONS = 8;

/** A share that never rounds to all or nothing unless it is. */
function percent(part: number, whole: number): string {
  const share = 100 * part / whole;
  return part === whole ? "100%" : `${Math.max(0.1, Math.min(99.9, share)).toFixed(1)}%`;
}

/** The frames measured, the gaps, the uncertainty and the plane. */
export function qualityFacts({ quality, noiseDeg }: Analysis): Content {
  const { frames, measured, gaps, medianSigmaDeg, highSigmaDeg } = quality;
  const commonest = (counts: Record<string, number>) =>
    Object.entries(counts).sort((a, b) => b[1] - a[1]).slice(0, LISTED_REASONS);
  const longestS = gaps.reduce((longest, [fromS, toS]) => Math.max(longest, toS - fromS), 0);
  return facts([
    ["Frames measured", `${measured} of ${frames} (${percent(measured, frames)})`],
    ["Frame rate", frames > 1 && `${Number(quality.rateHz.toPrecision(4))} per second`],
    ["Gaps", gaps.length ? `${gaps.length}, the longest ${longestS.toFixed(2)} s` : "none"],
    [
      "Not measured",
      commonest(quality.statuses).filter(([status]) => status !== "ok")
        .map(([status, count]) => `${status}: ${count}`).join(", "),
    ],
    [
      "Combined uncertainty",
      quality.medianUncertaintyDeg !== null &&
      `median ${
        formatFixed(quality.medianUncertaintyDeg, 3, "°")
      } of the bend: the picture, the lens and the rig.`,
    ],
    [
      "Uncertainty of the bend",
      medianSigmaDeg === null
        ? "not in the table"
        : `median ${formatFixed(medianSigmaDeg, 3, "°")}, ` +
          `95% under ${formatFixed(highSigmaDeg, 3, "°")}. From the picture alone: it leaves out ` +
          "how well the rig was built.",
    ],
    ["Noise in the readings", measured >= 10 && formatFixed(noiseDeg, 3, "° SD")],
    [
      "Plane",
      commonest(quality.planes)
        .map(([plane, count]) => `${PLANES.get(plane) ?? plane} (${percent(count, measured)})`)
        .join(", ") || "not in the table",
    ],
  ]);
}

/** The settings of the measurement and the analysis. */
export function settingsFacts({ name, analysis, settings }: Trial): Content {
  const { angle, zeroDeg, cutoffHz, maxGapS, direction, minRangeDeg, motion, sensor } = analysis;
  return facts([
    ["Input", name],
    ...settings ? measureFacts(settings) : [],
    ["Angle", `${ANGLE_KINDS[angle].label}: ${ANGLE_KINDS[angle].meaning}`],
    ["Zero", zeroDeg === null ? "as measured" : `the rest pose, ${formatFixed(zeroDeg, 3, "°")}`],
    ["Rest to peak", motion !== "none" && direction],
    ["Least range of a cycle", minRangeDeg !== null && `${minRangeDeg}°`],
    [
      "Filter",
      cutoffHz === Infinity ? "none" : `zero-phase low-pass at ${cutoffHz} Hz (smoothing spline)`,
    ],
    ["Longest gap bridged", `${maxGapS.toFixed(3)} s`],
    ["Sensor log", sensor?.log.name],
  ]);
}

function measureFacts(settings: MeasureSettings): [string, Content][] {
  const { rig, method, perspective, optics, inverted, mirrored } = settings;
  const size = rig.referenceSizeMm ? `${rig.referenceSizeMm.join(" × ")} mm` : "a square";
  const markers = method === "aruco" ? `${rig.dictionary}, ids ${rig.ids.join(", ")}` : method;
  return [
    ["Markers", markers + (inverted ? ", inverted" : "") + (mirrored ? ", mirrored" : "")],
    ["Reference", `ids ${rig.referenceIds.join(", ")}; ${size}`],
    ["Perspective", perspective],
    [
      "Lens",
      optics
        ? `${optics.model ?? "pinhole"}, K = ${JSON.stringify(optics.K)}, D = ${
          JSON.stringify(optics.D)
        }`
        : "not corrected",
    ],
  ];
}
