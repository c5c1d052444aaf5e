// What a study takes from one analysed row: its figures and curves, and its frames.
import { MERGED_COLUMNS, mergedTable } from "../analysis/merged-table.ts";
import { type Cell, rounded } from "../outputs/write-table.ts";
import { plotFigure } from "../plot/parts.ts";
import { eachChain } from "../report/chains.ts";
import { trialEntry } from "../report/figure-tables.ts";
import { alignmentPlot, anglePlot } from "../report/plots.ts";
import { chartsOf } from "../report/trial-curves.ts";
import { bendSignOf } from "../report/trial-figures.ts";
import type { Trial } from "../report/trial.ts";
import type { StudyRow } from "./read-study.ts";
import type { StudyTrial } from "./study.ts";

/** The columns of the table of all trials' frames. */
export const TIDY_COLUMNS = [
  "trial",
  "specimen",
  "group",
  ...MERGED_COLUMNS,
  "uncertainty_deg",
  "sensor",
  "sensor_unit",
];

/** The chains of a rig are different parts, so each is pooled with its like alone. */
function namedChains(row: StudyRow, trial: Trial) {
  return eachChain(trial).map(({ analysis, label }) => {
    const named = (name: string) =>
      trial.analysis.furtherChains.length > 0 ? `${name}, ${label}` : name;
    return {
      analysis,
      name: named(row.label),
      specimen: named(row.specimen),
      group: named(row.group || "All"),
    };
  });
}

/** One for each chain. Only a page needs their `pictures`. */
export function studyTrials(row: StudyRow, trial: Trial, pictures: boolean): Promise<StudyTrial[]> {
  return Array.fromAsync(namedChains(row, trial), async ({ analysis, name, specimen, group }) => {
    const { sensor, motion } = analysis,
      entry = trialEntry(name, analysis, sensor?.log.name ?? row.options.sensor);
    const plot = { ...sensor ? alignmentPlot(analysis, sensor) : anglePlot(analysis), height: 220 };
    return {
      ...entry,
      facts: { ...entry.facts, specimen, group },
      ...{ row, specimen, group, charts: chartsOf(analysis) },
      bendSign: motion === "none" ? 0 : bendSignOf(analysis),
      picture: pictures &&
        await plotFigure(plot, { name: `${name} angle`, caption: name, half: true }),
    };
  });
}

/** Every frame of every chain, in the {@link TIDY_COLUMNS}. */
export function* tidyRows(row: StudyRow, trial: Trial): Generator<Cell[]> {
  for (const { analysis, name, specimen, group } of namedChains(row, trial)) {
    const { sensor, uncertaintyDeg } = analysis;
    let i = 0;
    for (const cells of mergedTable(analysis).rows) {
      const more = [
        rounded(uncertaintyDeg?.[i] ?? NaN, 4),
        Number(sensor?.values[i].toPrecision(8)),
        sensor?.log.unit,
      ];
      yield [name, specimen, group, ...cells.slice(0, MERGED_COLUMNS.length), ...more];
      i++;
    }
  }
}
