// What the tables of a Neon export have in common: ids, a timestamp, and vectors in columns.

import type { DecodeOptions } from "../common/decode-text.ts";
import { openTable, type Row, type Table } from "../common/read-table.ts";
import type { Vector3 } from "../common/vector.ts";
import { TIMESTAMP, timestampReader } from "./timestamps.ts";

const ID_COLUMNS = ["section id", "recording id"];

/** What every row of a Neon table has. */
export interface NeonSample {
  /** UTC nanoseconds; null where the cell is empty. */
  timestampNs: bigint | null;
  /** Its `section id` and `recording id`, as far as the export has those columns. */
  ids: string[];
}

/** A table of a Neon export whose columns have been found. It can be read more than once. */
export interface SampleTable<Sample> {
  /** Its path. */
  name: string;
  /** The names of the columns in `ids`. */
  idColumns: string[];
  batches(): AsyncIterable<Sample[]>;
}

/** The three columns of a vector, from a name with `*` in place of the axis. */
export function axisColumns(pattern: string): string[] {
  return ["x", "y", "z"].map((axis) => pattern.replace("*", axis));
}

/** Opens a table that has a timestamp and, perhaps, these columns. */
export function openNeonTable(
  path: string,
  names: string[],
  options: DecodeOptions,
): Promise<Table> {
  const { encoding, onNotice } = options;
  const expect = [TIMESTAMP, "timestamps [ns]", ...ID_COLUMNS, ...names];
  return openTable(path, { encoding, onNotice, expect });
}

/** Reads a vector from three columns; null where any of them is empty. */
export function vectorReader(table: Table, pattern: string): (row: Row) => Vector3 | null {
  const [x, y, z] = axisColumns(pattern).map((name) => table.require(name));
  return (row) => {
    const vector: Vector3 = [table.number(row, x), table.number(row, y), table.number(row, z)];
    return Number.isNaN(vector[0] + vector[1] + vector[2]) ? null : vector;
  };
}

/** The table as samples, which `read` makes from a row, its timestamp and its ids. */
export function sampleTable<Sample>(
  table: Table,
  read: (row: Row, timestampNs: bigint | null, ids: string[]) => Sample,
): SampleTable<Sample> {
  const timestampOf = timestampReader(table);
  const idColumns = ID_COLUMNS.filter((name) => table.find(name) !== undefined);
  const idIndices = idColumns.map((name) => table.require(name));
  return {
    name: table.name,
    idColumns,
    async *batches() {
      for await (const rows of table.batches()) {
        yield rows.map((row) => read(row, timestampOf(row), idIndices.map((at) => row.cells[at])));
      }
    },
  };
}

/** All the samples of a table at once. */
export async function allSamples<Sample>(table: SampleTable<Sample>): Promise<Sample[]> {
  return (await Array.fromAsync(table.batches())).flat();
}
