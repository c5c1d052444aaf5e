import { basename, join } from "node:path";
import type { AnalysisOptions } from "../analysis/analyze.ts";
import { type ResultRow, summaryRow } from "../analysis/summary.ts";
import { formatTable } from "../outputs/write-table.ts";
import { PAGE } from "../outputs/kinds.ts";
import { Outputs } from "../outputs/outputs.ts";
import { eachChain } from "../report/chains.ts";
import { loadTrial } from "../report/load-trial.ts";
import { renderReport } from "../report/render-report.ts";
import type { FailedTrial, Trial } from "../report/trial.ts";
import type { BatchItem } from "./batch-item.ts";

/** Where to write a batch's summary, and how to analyse each input for it. */
export interface BatchSummaryOptions extends Omit<AnalysisOptions, "sensor" | "lagS"> {
  /** The folder for `summary.csv` and `summary.html`. */
  outputDir: string;
  /** The command line that makes this summary again, to be quoted in the page. */
  command?: string;
  /** Hears of a file of the user's that had one of those names, and where it was moved. */
  onNotice?: (message: string) => void;
}

/** The comparison of a batch's inputs. */
export interface BatchSummary {
  /** The rows of `summary.csv`, one for each input and chain. `error` is null where all went well. */
  rows: ResultRow[];
  /** The path of `summary.csv`. */
  table: string;
  /** The path of `summary.html`. */
  page: string;
}

const FIRST_COLUMNS = ["input", "table"];
const LAST_COLUMNS = ["warnings", "error"];
const OWN_TABLE = new RegExp(`^${FIRST_COLUMNS},.*${LAST_COLUMNS}\\r?\\n`);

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
  { outputDir, command, onNotice, ...options }: BatchSummaryOptions,
): Promise<BatchSummary> {
  const outputs = new Outputs({ inputs: items.map(({ input }) => input), onNotice });
  const table = outputs.file(join(outputDir, "summary.csv"), OWN_TABLE);
  const page = outputs.file(join(outputDir, "summary.html"), PAGE);

  const trials: Trial[] = [];
  const failures: FailedTrial[] = [];
  const results: ResultRow[] = [];
  // An input that was named twice must not count twice.
  for (const [item] of Map.groupBy(items, ({ table, input }) => table ?? input).values()) {
    const names = { input: item.input, table: item.table ? basename(item.table) : null };
    const result = await loadTrial(item.input, options, { keyFrame: false, measured: item });
    if ("error" in result) {
      failures.push(result);
      results.push({ ...names, error: result.error });
      continue;
    }
    trials.push(result);
    for (const { analysis, label } of eachChain(result)) {
      const warnings = analysis.notices.join(" ") || null;
      const chain: ResultRow = label === undefined ? {} : { chain: label };
      const figures = { angle: analysis.angle, ...summaryRow(analysis) };
      results.push({ ...names, ...chain, ...figures, warnings });
    }
  }

  const figures = results.flatMap(Object.keys).filter((key) => !LAST_COLUMNS.includes(key));
  const columns = [...new Set([...FIRST_COLUMNS, ...figures]), ...LAST_COLUMNS];
  const blank = Object.fromEntries(columns.map((column) => [column, null]));
  const rows = results.map((result) => ({ ...blank, ...result }));
  table.write(formatTable(columns, rows));
  page.write(await renderReport(trials, { failures, command }));
  return { rows, table: table.path, page: page.path };
}
