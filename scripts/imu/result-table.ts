// Writes a table with one row for each row of an export's table.

import { tableKind } from "../outputs/kinds.ts";
import { type Cell, TableWriter } from "../outputs/write-table.ts";
import type { Conversion } from "./conversion.ts";
import type { SampleTable } from "./samples.ts";

/** A little finer than the single-precision numbers that Neon records. */
const DECIMALS = 8;

/** A row after its ids and timestamp. Cells left off the end are empty. */
export interface StatusRow {
  status: string;
  cells: Cell[];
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

/** `ownColumns` follow the ids, the timestamp and the status. */
export async function writeResultTable<Sample>(
  { folder, onProgress }: Conversion,
  source: SampleTable<Sample>,
  file: string,
  ownColumns: string[],
  convert: (samples: Sample[]) => StatusRow[] | Promise<StatusRow[]>,
): Promise<NeonTableSummary> {
  const columns = [...source.keyColumns, "status", ...ownColumns];
  const writer = new TableWriter(folder.file(file, tableKind(columns)), columns, {
    decimals: DECIMALS,
  });
  const summary: NeonTableSummary = { file, rows: 0, statuses: {} };
  for await (const { samples, keys } of source.batches()) {
    (await convert(samples)).forEach(({ status, cells }, index) => {
      const row = keys[index];
      row.push(status, ...cells);
      while (row.length < columns.length) row.push(null);
      writer.write(row);
      summary.statuses[status] = (summary.statuses[status] ?? 0) + 1;
    });
    onProgress(file, summary.rows += samples.length);
  }
  writer.flush();
  return summary;
}
