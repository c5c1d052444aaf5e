// What the tables of a Neon export have in common: ids, a timestamp, and vectors in columns.

import type { DecodeOptions } from "../formats/decode-text.ts";
import { openTable, type Row, type Table } from "../formats/read-table.ts";
import type { Cell } from "../outputs/write-table.ts";
import { TIMESTAMP, timestampReader } from "./timestamps.ts";

const ID_COLUMNS = ["section id", "recording id"];

/** Some rows of a table. */
export interface SampleBatch<Sample> {
  samples: Sample[];
  /** The cells of each that a result repeats: its ids and its timestamp. */
  keys: Cell[][];
}

/** A table of a Neon export whose columns have been found. It can be read more than once. */
export interface SampleTable<Sample> {
  /** Its path. */
  name: string;
  /** The names of the columns in `keys`. */
  keyColumns: string[];
  batches(): AsyncIterable<SampleBatch<Sample>>;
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
  const expect = [TIMESTAMP, "timestamps [ns]", ...ID_COLUMNS, ...names];
  return openTable(path, { onNotice: options.onNotice, expect });
}

/** Reads the numbers in these columns; null where any of them is empty. */
export function tupleReader<Tuple extends number[]>(
  table: Table,
  names: string[],
): (row: Row) => Tuple | null {
  const columns = names.map((name) => table.require(name));
  return (row) => {
    const numbers = columns.map((column) => table.number(row, column));
    return numbers.some(Number.isNaN) ? null : numbers as Tuple;
  };
}

/** The table as samples, which `read` makes from a row and its timestamp. */
export function sampleTable<Sample>(
  table: Table,
  read: (row: Row, timestampNs: bigint | null) => Sample,
): SampleTable<Sample> {
  const timestampOf = timestampReader(table);
  const idColumns = ID_COLUMNS.filter((name) => table.find(name) !== undefined);
  const idIndices = idColumns.map((name) => table.require(name));
  return {
    name: table.name,
    keyColumns: [...idColumns, TIMESTAMP],
    async *batches() {
      for await (const rows of table.batches()) {
        const batch: SampleBatch<Sample> = { samples: [], keys: [] };
        for (const row of rows) {
          const timestampNs = timestampOf(row);
          const keys: Cell[] = idIndices.map((at) => row.cells[at]);
          keys.push(timestampNs);
          batch.keys.push(keys);
          batch.samples.push(read(row, timestampNs));
        }
        yield batch;
      }
    },
  };
}

/** All the samples of a table at once. */
export async function allSamples<Sample>(table: SampleTable<Sample>): Promise<Sample[]> {
  return (await Array.fromAsync(table.batches(), ({ samples }) => samples)).flat();
}
