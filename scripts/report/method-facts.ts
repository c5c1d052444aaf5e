// How good the data is and how it was treated: what a reader needs to trust and repeat a result.
import { ANGLE_KINDS } from "../analysis/angle-kinds.ts";
import type { Analysis } from "../analysis/analyze.ts";
import type { Settings } from "../settings/settings.ts";
import { traitsOf } from "../settings/targets.ts";
import { counted } from "../formats/counted.ts";
import { formatFixed } from "../plot/format.ts";
import type { Content } from "../plot/html.ts";
import { facts } from "../plot/parts.ts";
import type { ChainTrial } from "./chains.ts";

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

function commonest(counts: Record<string, number>): [string, number][] {
  return Object.entries(counts).sort((a, b) => b[1] - a[1]).slice(0, LISTED_REASONS);
}

/** What corrected the perspective, each with its share of the readings. */
export function planeShares({ analysis, settings }: ChainTrial): string {
  const { planes, measured } = analysis.quality;
  if (settings?.referencePoints && planes.reference) return "a rectangle's clicked corners";
  return commonest(planes)
    .map(([plane, count]) => `${PLANES.get(plane) ?? plane} (${percent(count, measured)})`)
    .join(", ");
}

/** Whether a model of the rig gave the readings. Printed markers have no combined uncertainty without. */
export function isAdjusted(
  { analysis: { quality, series }, settings, chain }: ChainTrial,
): boolean {
  if (quality.medianUncertaintyDeg === null) return false;
  const traits = settings && traitsOf(settings.chains[chain].target);
  return traits?.isPrinted !== false ||
    (!!quality.planes.reference && settings?.adjust !== "off" && !traits.isHinge &&
      !series.turnsDeg);
}

/** How a chain's heights are known: in brief, and as a sentence for the methods. */
export function heightsOrigin(settings: Settings, chain: number): [string, string?] {
  const { markerHeightsMm, learnt } = settings.chains[chain],
    given = `${markerHeightsMm?.join(", ")} mm`;
  if (settings.motion === "spatial") return ["measured in each frame"];
  if (markerHeightsMm?.some(Boolean)) {
    return [given, `The markers' heights were given as ${given}.`];
  }
  if (markerHeightsMm) return ["level", "The markers were stated to be level with each other."];
  return learnt?.markers.some(({ relativeSize }) => relativeSize)
    ? [
      "from the sizes that a survey found",
      "The markers' heights were inferred from their apparent sizes, with their true " +
      "sizes taken from a separate survey.",
    ]
    : [
      "not given",
      "The markers' heights were not measured separately, and a tolerance for them is " +
      "part of the uncertainty.",
    ];
}

/** What the analysed angle is, for this kind of chain. */
export function angleMeaning({ angle, series }: Analysis): string {
  const { pointCount, turnsDeg, tipRotationDeg, pointsPx } = series;
  if (angle === "tip" && turnsDeg) return "the direction of the body's tip against its base's";
  if (angle === "bend" && pointCount === 2 && pointsPx && !tipRotationDeg) {
    return "the direction of the line from the first point to the second";
  }
  if (angle === "tip" || angle === "arc" || pointCount === 3) return ANGLE_KINDS[angle].meaning;
  const bend =
    { 1: "the marker's rotation", 2: "the rotation of one link against the other" }[pointCount] ??
      "the sum of the bends at the inner markers";
  return angle === "bend" ? bend : `180° less ${bend}`;
}

/** The frames measured, the gaps, the uncertainty and the plane. */
export function qualityFacts(trial: ChainTrial): Content {
  const { quality, noiseDeg } = trial.analysis;
  const { frames, measured, gaps, medianSigmaDeg, highSigmaDeg } = quality;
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
    ["Plane", planeShares(trial) || "not in the table"],
  ]);
}

/** The settings of the measurement and the analysis. */
export function settingsFacts(trial: ChainTrial): Content {
  const { input, analysis, settings } = trial;
  const { angle, zeroDeg, cutoffHz, maxGapS, direction, minRangeDeg, motion, sensor } = analysis;
  return facts([
    ["Input", input],
    ...settings ? measureFacts(trial, settings) : [],
    ["Angle", `${ANGLE_KINDS[angle].label}: ${angleMeaning(analysis)}`],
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

function measureFacts(trial: ChainTrial, settings: Settings): [string, Content][] {
  const { perspective, inverted, mirrored, adjust, cameras: [{ optics }, ...further] } = settings;
  const { target, corrections } = settings.chains[trial.chain], adjusted = isAdjusted(trial);
  const { ids, options, clicks, pointCount, fullNoun, isPrinted } = traitsOf(target);
  const { referencePoints, scale } = settings;
  const size = settings.referenceSizeMm ? `${settings.referenceSizeMm.join(" × ")} mm` : "a square";
  const markers = ids
    ? `${settings.dictionary}, ids ${ids.join(", ")}`
    : options.method ?? counted(pointCount, fullNoun);
  const brief = (numbers: number[]) => numbers.map((one) => Number(one.toPrecision(6))).join(", ");
  const calibration = optics &&
    `${optics.model ?? "pinhole"}, K = [${optics.K.map(brief).join("; ")}], D = [${
      brief(optics.D)
    }]`;
  return [
    ["Markers", markers + (inverted ? ", inverted" : "") + (mirrored ? ", mirrored" : "")],
    ["Clicks", clicks?.join(" ")],
    ["Corrected in frames", corrections?.map(({ frame }) => frame).join(", ")],
    [
      "Marker size",
      isPrinted && (settings.markerSizeMm ? `${settings.markerSizeMm} mm` : "not given"),
    ],
    ["Marker heights", adjusted ? heightsOrigin(settings, trial.chain)[0] : "not allowed for"],
    [
      "Reference",
      `${referencePoints?.join(" ") ?? `ids ${settings.referenceIds.join(", ")}`}; ${size}`,
    ],
    ["Scale", scale && `${scale.lengthMm} mm from ${scale.ends.join(" to ")}`],
    ["Perspective", perspective],
    ["Adjustment", adjusted || adjust === "off" ? adjust : `${adjust}, but no model was fitted`],
    ["Motion", settings.motion],
    ["Further cameras", further.map(({ input }) => input).join(", ")],
    [
      "Lens",
      calibration ?? (adjusted ? "learnt from the footage, as far as it shows" : "not corrected"),
    ],
  ];
}
