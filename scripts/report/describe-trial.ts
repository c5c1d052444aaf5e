import { estimatedLagCaution } from "../analysis/align-sensor.ts";
import { summaryRow } from "../analysis/summary.ts";
import { formatFixed } from "../plot/format.ts";
import type { Trial } from "./trial.ts";

/** A trial's main figures and its warnings, in a few lines of text. */
export function describeTrial({ name, analysis }: Trial): string {
  const { motion, cycles, quality, sensor, notices } = analysis, row = summaryRow(analysis);
  const figure = (label: string, key: string, digits: number, unit: string) =>
    typeof row[key] === "number" ? [`${label} ${formatFixed(row[key], digits, unit)}`] : [];
  const counted = `${cycles.length} cycle${cycles.length === 1 ? "" : "s"}`;
  const figures = [
    { cycles: counted, step: "one step", none: "no motion" }[motion],
    ...figure("peak", "peak_deg", 2, "°"),
    ...figure("range", "range_deg", 2, "°"),
    ...figure("period", "period_s", 3, " s"),
    ...figure("lag", "lag_s", 4, " s"),
    ...figure("hysteresis", "hysteresis_percent", 1, "%"),
  ];
  return [
    `${name}: ${figures.join(", ")} (${quality.measured} of ${quality.frames} frames measured).`,
    ...notices,
    ...sensor?.estimated ? [estimatedLagCaution()] : [],
  ].join("\n  ");
}
