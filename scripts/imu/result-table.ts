// Writes a table with one row for each row of an export's table.

import { tableKind } from "../outputs/kinds.ts";
import { type Cell, TableWriter } from "../outputs/write-table.ts";
import type { OutputFolder } from "../outputs/output-folder.ts";
import type { SampleTable } from "./sample-table.ts";

/** A little finer than the single-precision numbers that Neon records. */
const DECIMALS = 8;

/** A row after its ids and timestamp. Cells left off the end are empty. */
export interface StatusRow {
  status: string;
  cells: Cell[];
}

/** How to make a table from the samples of another. */
export interface ResultTable<Sample> {
  file: string;
  /** Those after the ids, the timestamp and the status. */
  columns: string[];
  convert(samples: Sample[]): StatusRow[] | Promise<StatusRow[]>;
}

/** What a table that was written holds. */
export interface NeonTableSummary {
  /** Its name, such as `gaze_world.csv`. */
  file: string;
  /** How many rows it has. */
  rows: number;
  /** How many of them have each status. */
  statuses: Record<string, number>;
}

export async function writeResultTable<Sample>(
  source: SampleTable<Sample>,
  result: ResultTable<Sample>,
  folder: OutputFolder,
  onRows: (file: string, rows: number) => void,
): Promise<NeonTableSummary> {
  const columns = [...source.keyColumns, "status", ...result.columns];
  const file = folder.file(result.file, tableKind(columns));
  const writer = new TableWriter(file, columns, { decimals: DECIMALS });
  const summary: NeonTableSummary = { file: result.file, rows: 0, statuses: {} };
  for await (const { samples, keys } of source.batches()) {
    (await result.convert(samples)).forEach(({ status, cells }, index) => {
      const row = keys[index];
      row.push(status);
      for (const cell of cells) row.push(cell);
      while (row.length < columns.length) row.push(null);
      writer.write(row);
      summary.statuses[status] = (summary.statuses[status] ?? 0) + 1;
    });
    onRows(result.file, summary.rows += samples.length);
  }
  writer.flush();
  return summary;
}
