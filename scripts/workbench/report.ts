import { rowsToSeries } from "../analysis/series-columns.ts";
import { GoniotagError } from "../errors.ts";
import { PAGE } from "../outputs/kinds.ts";
import { type OutputOptions, writeOutput } from "../outputs/outputs.ts";
import { loadTrial } from "../report/load-trial.ts";
import { renderReport } from "../report/render-report.ts";
import { trialFindings } from "../report/trial-findings.ts";
import { toMeasureSettings } from "../settings/released.ts";
import type { Results } from "./results.ts";

/** The report of a whole run, without measuring again. */
export async function saveReport(
  input: string,
  results: Results,
  path: string,
  options: OutputOptions & { command?: string },
): Promise<void> {
  const measured = {
    series: rowsToSeries(results.tableRows()),
    settings: toMeasureSettings(results.settings),
    findings: trialFindings(results.findings!, results.settings),
    notices: results.notices,
  };
  const trial = await loadTrial(input, {}, { keyFrame: true, measured });
  if ("error" in trial) throw new GoniotagError(trial.error);
  writeOutput(path, PAGE, await renderReport([trial], options), options);
}
