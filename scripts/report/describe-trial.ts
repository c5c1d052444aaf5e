import { budgetLine } from "../angles/describe-findings.ts";
import { counted } from "../formats/counted.ts";
import { formatFixed, formatUncertain } from "../plot/format.ts";
import { type ChainTrial, eachChain } from "./chains.ts";
import { chiefFigures } from "./result-tables.ts";
import { hasRepeats, spaced, testName, warningsOf } from "./trial-figures.ts";
import type { Trial } from "./trial.ts";

/** A trial's main figures and its warnings, in a few lines of text. */
export function describeTrial(trial: Trial): string {
  return eachChain(trial).map(describeChain).join("\n");
}

function describeChain({ name, source, analysis, findings, chain }: ChainTrial): string {
  const { cycles, quality, sensor, characterization } = analysis, isCounted = hasRepeats(analysis);
  const figures = [
    ...characterization.test || !isCounted ? [testName(analysis)] : [],
    ...isCounted ? [counted(cycles.length, "cycle")] : [],
    ...chiefFigures(analysis).map((one) =>
      `${one.label.toLowerCase()} ${formatUncertain(one, spaced(one.unit))}`
    ),
  ];
  return [
    `${name}: ${figures.join(", ")} (${quality.measured} of ${quality.frames} frames measured).`,
    ...source ? [`Measured from ${source}.`] : [],
    ...sensor
      ? [`Paired with ${sensor.log.name}, at a lag of ${formatFixed(sensor.lagS, 4, " s")}.`]
      : [],
    ...findings?.budgets[chain]?.parts.map((part) => `${budgetLine(part)}.`) ?? [],
    ...warningsOf(analysis),
  ].join("\n  ");
}
