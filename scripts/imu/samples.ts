// What the tables of a Neon export have in common: ids, a timestamp, and vectors in columns.

import { openTable, type Row, type Table } from "../formats/read-table.ts";
import type { Cell } from "../outputs/write-table.ts";
import { TIMESTAMP, TIMESTAMP_NAMES, timestampReader } from "./timestamps.ts";

const ID_COLUMNS = ["section id", "recording id"];

/** One kind of table: the columns that it may have, and how a row becomes a sample. */
export interface SampleFormat<Sample> {
  columns: string[];
  reader(table: Table): (row: Row, timestampNs: bigint | null) => Sample;
}

/** A table of a Neon export whose columns have been found. It can be read more than once. */
export interface SampleTable<Sample> {
  /** Its path. */
  name: string;
  /** The names of the columns in `keys`. */
  keyColumns: string[];
  /** `keys` are the cells of each row that a result repeats: its ids and its timestamp. */
  batches(): AsyncIterable<{ samples: Sample[]; keys: Cell[][] }>;
}

/** The three columns of a vector, from a name with `*` in place of the axis. */
export function axisColumns(pattern: string): string[] {
  return ["x", "y", "z"].map((axis) => pattern.replace("*", axis));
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

export async function openSamples<Sample>(
  format: SampleFormat<Sample>,
  path: string,
  onNotice?: (message: string) => void,
): Promise<SampleTable<Sample>> {
  const expect = [...TIMESTAMP_NAMES, ...ID_COLUMNS, ...format.columns];
  const table = await openTable(path, { onNotice, expect });
  const read = format.reader(table), timestampOf = timestampReader(table);
  const idColumns = ID_COLUMNS.filter((name) => table.find(name) !== undefined);
  const idIndices = idColumns.map((name) => table.require(name));
  return {
    name: table.name,
    keyColumns: [...idColumns, TIMESTAMP],
    async *batches() {
      for await (const rows of table.batches()) {
        const timestampsNs = rows.map(timestampOf);
        yield {
          samples: rows.map((row, i) => read(row, timestampsNs[i])),
          keys: rows.map(({ cells }, i) => [...idIndices.map((at) => cells[at]), timestampsNs[i]]),
        };
      }
    },
  };
}

/** All the samples of a table at once. */
export async function allSamples<Sample>(table: SampleTable<Sample>): Promise<Sample[]> {
  return (await Array.fromAsync(table.batches(), ({ samples }) => samples)).flat();
}
