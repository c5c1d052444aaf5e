// The table of a study, for the user to fill in.
import { existsSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { writeOutput } from "../outputs/outputs.ts";
import { formatTable } from "../outputs/write-table.ts";
import { shortPaths } from "../report/comparison.ts";
import { storedSensorPath } from "../report/stored-sensor.ts";
import { readStudy, STUDY_COLUMNS } from "../study/read-study.ts";
import type { BatchSummary } from "./summarize-batch.ts";

/**
 * Writes `study.csv` for a batch of several inputs, each with its folder as the specimen. One that
 * is there is the user's, and stays.
 */
export async function startStudy(
  summary: BatchSummary,
  onNotice: (message: string) => void,
): Promise<void> {
  const folder = dirname(summary.table), path = join(folder, "study.csv");
  const byTable = Map.groupBy(summary.rows.filter(({ error }) => !error), (row) => `${row.table}`);
  const trials = [...byTable]
    .map(([file, [{ input, lag_s }]]) => ({ file, input: `${input}`, lag_s }));
  if (trials.length < 2) return;
  if (existsSync(path)) {
    const study = await readStudy(path, () => {}).catch(() => []);
    const listed = study.map(({ file }) => resolve(file));
    const lacking = trials.filter(({ file, input }) =>
      !listed.includes(resolve(folder, file)) && !listed.includes(resolve(input))
    );
    const names = lacking.map(({ file }) => file).join(", ");
    if (names) onNotice(`${path} is left as it is, and has no row for ${names}.`);
    return;
  }
  const labels = shortPaths(trials.map(({ input }) => input));
  const rows = trials.map(({ file, input, lag_s }, i) => {
    const stored = typeof lag_s === "number" && storedSensorPath(input);
    const sensor = stored ? relative(folder, stored).replaceAll(sep, "/") : null;
    const specimen = dirname(labels[i]).replace(/^\.$/, "");
    // Only a shared clock gives a lag of exactly 0.
    return { file, sensor, lag: lag_s === 0 ? 0 : null, specimen, label: labels[i] };
  });
  writeOutput(path, /^file,sensor,/, formatTable(STUDY_COLUMNS, rows));
  onNotice(`To pool specimens and groups, fill in ${path}, and give it to report --study.`);
}
