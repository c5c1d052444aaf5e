// A paragraph for a paper's methods. Each sentence stands only if this run did what it says.
import type { Analysis } from "../analysis/analyze.ts";
import type { Settings } from "../settings/settings.ts";
import { traitsOf } from "../settings/targets.ts";
import { counted } from "../formats/counted.ts";
import { formatSignificant } from "../plot/format.ts";
import { VERSION } from "../version.ts";
import type { ChainTrial } from "./chains.ts";
import { angleMeaning, heightsOrigin, isAdjusted, planeShares } from "./method-facts.ts";

const list = new Intl.ListFormat("en-GB");

export function methodsParagraph(trial: ChainTrial): string {
  const { analysis, settings, findings } = trial;
  const adjusted = isAdjusted(trial), planes = planeShares(trial);
  return [
    // Only footage that was measured now is known to have been measured by this version.
    findings
      ? `Angles were measured and analysed with Goniotag ${VERSION}.`
      : `Stored readings were analysed with Goniotag ${VERSION}.`,
    settings && markersSentence(settings, trial.chain),
    `The angle reported is ${angleMeaning(analysis)}${
      analysis.zeroDeg === null ? "" : ", taken from the rest pose"
    }.`,
    settings && lensSentence(settings, adjusted),
    settings && adjusted && adjustmentSentences(trial, settings),
    !adjusted && planes && `The source of the perspective correction was: ${planes}.`,
    framesSentence(analysis),
    uncertaintySentence(trial),
    analysis.cutoffHz === Infinity
      ? "The readings were not filtered."
      : `The angle was low-pass filtered at ${analysis.cutoffHz} Hz without phase shift (smoothing spline).`,
  ].flat().filter(Boolean).join(" ");
}

function markersSentence(settings: Settings, chain: number): string {
  const { dictionary, markerSizeMm, motion } = settings, cameraCount = settings.cameras.length;
  const { ids, pointCount, fullNoun } = traitsOf(settings.chains[chain].target);
  const size = markerSizeMm ? `, ${markerSizeMm} mm wide` : "";
  const markers = counted(pointCount, fullNoun) + (ids ? ` (${dictionary}${size})` : "");
  const { length } = settings.chains[chain].corrections ?? [];
  const corrected = length ? ` It was placed anew by hand in ${counted(length, "frame")}.` : "";
  const cameras = cameraCount > 1 ? `${cameraCount} cameras` : "one camera";
  return `A set of ${markers} was tracked by ${cameras}, ${
    motion === "spatial" ? "each marker with its pose in space" : "and taken to move in one plane"
  }.${corrected}`;
}

function lensSentence({ cameras }: Settings, adjusted: boolean): string {
  const calibrated = cameras.filter(({ optics }) => optics);
  if (calibrated.length === 0) {
    return adjusted ? "No camera calibration was supplied." : "Lens distortion was not corrected.";
  }
  const which = cameras.length > 1 ? ` for ${counted(calibrated.length, "camera")}` : "";
  return `Lens distortion was corrected with a prior calibration${which}.`;
}

function adjustmentSentences(trial: ChainTrial, settings: Settings): string[] {
  const { findings, chain, analysis: { quality } } = trial, fit = findings?.fit;
  const from = settings.adjust === "whole"
    ? "the whole footage"
    : "the frames that preceded each reading";
  const figures = fit
    ? ` (${settings.adjust === "whole" ? "" : "at the end, "}${
      counted(fit.keyframes, "keyframe")
    }, ` +
      `RMS reprojection error ${formatSignificant(fit.rmsPx, " px")})`
    : "";
  return [
    `A model of the camera and the markers' mounting was fitted by bundle adjustment to ${from}${figures}.`,
    quality.planes.reference ? "Reference markers in the picture gave the camera's pose." : "",
    findings?.learnt.length ? `The fit found ${findings.learnt.join("; ")}.` : "",
    heightsOrigin(settings, chain)[1] ?? "",
  ];
}

function framesSentence({ quality: { measured, frames, rateHz, durationS } }: Analysis): string {
  const timing = frames > 1
    ? ` (${Number(rateHz.toPrecision(4))} per second, over ${durationS.toFixed(1)} s)`
    : "";
  return `Of ${counted(frames, "frame")}${timing}, ${measured} gave a reading.`;
}

function uncertaintySentence(trial: ChainTrial): string {
  const { analysis: { quality }, settings, findings, chain } = trial;
  const { medianUncertaintyDeg, medianSigmaDeg } = quality, budget = findings?.budgets[chain];
  const degrees = (deg: number) => formatSignificant(deg, "°");
  const combined = "The combined standard uncertainty (k = 1) of the bend was estimated as";
  // A running budget is that of the last readings only.
  if (budget && settings?.adjust === "whole") {
    const parts = budget.parts.map((part) => `${part.source} (${degrees(part.uncertaintyDeg)})`);
    return `${combined} ${degrees(budget.combinedDeg)} RMS, mainly from ${list.format(parts)}.`;
  }
  if (medianUncertaintyDeg !== null) {
    return `${combined} ${degrees(medianUncertaintyDeg)} (median).`;
  }
  return medianSigmaDeg === null ? "" : "The standard uncertainty of the bend from image noise " +
    `alone was ${
      degrees(medianSigmaDeg)
    } (median), which leaves out errors of the lens and the rig.`;
}
