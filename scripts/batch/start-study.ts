// The table of a study, for the user to fill in.
import { existsSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { writeOutput } from "../outputs/outputs.ts";
import { formatTable } from "../outputs/write-table.ts";
import { shortPaths } from "../report/comparison.ts";
import type { Trial } from "../report/trial.ts";
import { readStudy, STUDY_COLUMNS } from "../study/read-study.ts";

/**
 * Writes `study.csv` with a row for each table, and its folder as the specimen. One that is there
 * is the user's, and stays.
 */
export async function startStudy(
  tables: Map<string, Trial>,
  outputDir: string,
  onNotice?: (message: string) => void,
): Promise<void> {
  const path = join(outputDir, "study.csv"),
    labels = shortPaths([...tables.values()].map(({ name }) => name));
  if (existsSync(path)) {
    const rows = await readStudy(path, () => {}).catch(() => []),
      listed = new Set(rows.map(({ file }) => resolve(file)));
    const lacking = [...tables].filter(([table, { name }]) =>
      !listed.has(resolve(table)) && !listed.has(resolve(name))
    );
    const names = lacking.map(([table]) => basename(table)).join(", ");
    if (names) onNotice?.(`${path} is left as it is, and has no row for ${names}.`);
    return;
  }
  const rows = [...tables].map(([table, { analysis: { sensor } }], i) => ({
    file: basename(table),
    sensor: sensor?.log.name && relative(outputDir, sensor.log.name).replaceAll(sep, "/"),
    lag: sensor?.log.sharedClock ? 0 : null,
    specimen: dirname(labels[i]) === "." ? null : dirname(labels[i]),
    label: labels[i],
  }));
  writeOutput(path, /^file,sensor,/, formatTable(STUDY_COLUMNS, rows));
  onNotice?.(`To pool specimens and groups, fill in ${path}, and give it to report --study.`);
}
