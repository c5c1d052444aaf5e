import { estimatedLagCaution } from "../analysis/align-sensor.ts";
import { hasLikeCycles } from "../analysis/analyze.ts";
import { summaryRow } from "../analysis/summary.ts";
import { budgetLine } from "../angles/describe-findings.ts";
import { counted } from "../formats/counted.ts";
import { formatFixed, formatUncertain } from "../plot/format.ts";
import { type ChainTrial, eachChain } from "./chains.ts";
import { TEST_NAMES, testFigures } from "./test-sections.ts";
import type { Trial } from "./trial.ts";

/** A trial's main figures and its warnings, in a few lines of text. */
export function describeTrial(trial: Trial): string {
  return eachChain(trial).map(describeChain).join("\n");
}

function describeChain({ name, analysis, findings, chain }: ChainTrial): string {
  const { motion, cycles, quality, sensor, notices } = analysis, row = summaryRow(analysis);
  const figure = (label: string, key: string, digits: number, unit: string) =>
    typeof row[key] === "number" ? [`${label} ${formatFixed(row[key], digits, unit)}`] : [];
  const ofCycles = [
    { cycles: counted(cycles.length, "cycle"), step: "one step", none: "no motion" }[motion],
    ...figure("peak", "peak_deg", 2, "°"),
    ...figure("range", "range_deg", 2, "°"),
    ...figure("period", "period_s", 3, " s"),
    ...figure("lag", "lag_s", 4, " s"),
    ...figure("hysteresis", "hysteresis_percent", 1, "%"),
  ];
  const { test } = analysis.characterization;
  const figures = [
    ...test ? [TEST_NAMES[test].toLowerCase()] : [],
    ...hasLikeCycles(analysis.characterization) ? ofCycles : figure("lag", "lag_s", 4, " s"),
    ...testFigures(analysis).map(({ label, figure, unit }) =>
      `${label[0].toLowerCase()}${label.slice(1)} ${formatUncertain(figure, unit)}`
    ),
  ];
  return [
    `${name}: ${figures.join(", ")} (${quality.measured} of ${quality.frames} frames measured).`,
    ...findings?.budgets[chain]?.parts.map((part) => `${budgetLine(part)}.`) ?? [],
    ...notices,
    ...sensor?.estimated ? [estimatedLagCaution()] : [],
  ].join("\n  ");
}
