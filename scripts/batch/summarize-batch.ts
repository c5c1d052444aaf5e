import { basename, join } from "node:path";
import { type AnalysisOptions, analyzeAngles } from "../analysis/analyze.ts";
import { readAngleSeries } from "../analysis/read-angle-series.ts";
import { type ResultRow, summaryRow } from "../analysis/summary.ts";
import { GoniotagError, UsageError } from "../common/errors.ts";
import { fileError } from "../common/file-error.ts";
import { formatTable } from "../common/write-table.ts";
import { renderReport } from "../report/render-report.ts";
import type { FailedTrial, Trial } from "../report/trial.ts";
import type { BatchItem } from "./batch-item.ts";
import { publishText } from "./draft.ts";

/** Where to write a batch's summary, and how to analyse each input for it. */
export interface BatchSummaryOptions extends Omit<AnalysisOptions, "sensor" | "lagS"> {
  /** The folder for `summary.csv` and `summary.html`. */
  outputDir: string;
  /** The command line that makes this summary again, to be quoted in the page. */
  command?: string;
}

/** The comparison of a batch's inputs. */
export interface BatchSummary {
  /** The rows of `summary.csv`, one for each input. `error` is null where all went well. */
  rows: ResultRow[];
  /** The path of `summary.csv`. */
  table: string;
  /** The path of `summary.html`. */
  page: string;
}

const FIRST_COLUMNS = ["input", "table"];
const LAST_COLUMNS = ["warnings", "error"];

/**
 * Analyses each table of a batch as `report` does, and writes one table and one page that compare
 * them. An input that failed, or that has no readings, is listed with the reason.
 *
 * ```ts
 * import { measureBatch } from "./measure-batch.ts";
 *
 * const outputDir = await Deno.makeTempDir();
 * const items = await measureBatch(["tests/fixtures/actuator.mp4"], { outputDir });
 * const { rows } = await summarizeBatch(items, { outputDir, zero: true });
 * console.log(rows[0].max_deg);
 * await Deno.remove(outputDir, { recursive: true });
 * ```
 */
export async function summarizeBatch(
  items: readonly BatchItem[],
  { outputDir, command, ...analysisOptions }: BatchSummaryOptions,
): Promise<BatchSummary> {
  const table = join(outputDir, "summary.csv");
  const page = join(outputDir, "summary.html");
  await refuseOthersTable(table);

  const trials: Trial[] = [];
  const failures: FailedTrial[] = [];
  const results: ResultRow[] = [];
  for (const item of withoutRepeats(items)) {
    const names = { input: item.input, table: item.table ? basename(item.table) : null };
    try {
      const trial = await analyzeItem(item, analysisOptions);
      const { analysis } = trial;
      const warnings = analysis.notices.join(" ") || null;
      trials.push(trial);
      results.push({ ...names, angle: analysis.angle, ...summaryRow(analysis), warnings });
    } catch (error) {
      if (!(error instanceof GoniotagError)) throw error;
      failures.push({ name: item.input, error: error.message });
      results.push({ ...names, error: error.message });
    }
  }

  const figures = results.flatMap(Object.keys).filter((key) => !LAST_COLUMNS.includes(key));
  const columns = [...new Set([...FIRST_COLUMNS, ...figures]), ...LAST_COLUMNS];
  const blank = Object.fromEntries(columns.map((column) => [column, null]));
  const rows = results.map((result) => ({ ...blank, ...result }));
  await publishText(table, formatTable(columns, rows));
  await publishText(page, await renderReport(trials, { failures, command }));
  return { rows, table, page };
}

async function analyzeItem(item: BatchItem, options: AnalysisOptions): Promise<Trial> {
  if (!item.table) throw new GoniotagError(item.error);
  const analysis = analyzeAngles(await readAngleSeries(item.table), options);
  analysis.notices.unshift(...item.notices);
  return { name: item.input, analysis, settings: item.settings };
}

/** An input that was named twice must not count twice. */
function withoutRepeats(items: readonly BatchItem[]): BatchItem[] {
  const firsts = new Map<string, BatchItem>();
  for (const item of items) firsts.getOrInsert(item.table ?? item.input, item);
  return [...firsts.values()];
}

/** `summary.csv` is a name that a user may well have given to a file of their own. */
async function refuseOthersTable(path: string): Promise<void> {
  const text = await Deno.readTextFile(path).catch((error) => {
    if (!(error instanceof Deno.errors.NotFound)) throw fileError(error, path);
  });
  const header = text?.split(/[\r\n]/, 1)[0];
  if (!header || (header.startsWith(`${FIRST_COLUMNS}`) && header.endsWith(`${LAST_COLUMNS}`))) {
    return;
  }
  throw new UsageError(
    `${path} is not a batch's summary, or has been edited, and would be overwritten. ` +
      "Move it away and run again: what has been measured will be skipped.",
  );
}
