import { GoniotagError } from "../errors.ts";
import { openTable, type Row, type Table } from "../formats/read-table.ts";
import { isTimeNamed } from "../formats/sensor-columns.ts";
import { option } from "../option-name.ts";
import type { AngleSeries } from "./angle-series.ts";
import { packChains } from "../angles/released.ts";
import { chainSeries, chainsIn, seriesColumns } from "./series-columns.ts";

/** The most rows in an angle table or a sensor log that is analysed: two days at 30 fps. */
export const MAX_ANALYSIS_ROWS = 5_200_000;

const FIXED_COLUMNS = ["frame", "time_s", "status", "angle_deg", "bend_deg", "sigma_deg", "plane"];
/** More turns than an actuator can make: such a cell has lost its decimal mark. */
const LARGEST_BEND_DEG = 3600;

/**
 * Reads an angle table, also one that a spreadsheet has saved again. It needs only `time_s`, and
 * `bend_deg` or `angle_deg`.
 *
 * @example
 * ```ts
 * const { timeS, bendDeg } = await readAngleSeries("tests/fixtures/analysis/angles.csv");
 * ```
 */
export async function readAngleSeries(
  path: string,
  { onNotice }: { onNotice?: (message: string) => void } = {},
): Promise<AngleSeries> {
  const options = { expect: FIXED_COLUMNS, maxRows: MAX_ANALYSIS_ROWS, onNotice };
  const table = await openTable(path, options);
  if (table.find("time_s") === undefined && table.columns.some(isTimeNamed)) {
    onNotice?.(
      `For another program's table, name the angle's column with ${option("angleColumn")}.`,
    );
  }
  const time = table.require("time_s"), frame = table.find("frame");
  const chains = chainsIn((name) => table.find(name) !== undefined)
    .map(({ prefix, pointCount }) => chainReader(table, prefix, pointCount));
  if (table.find("bend_deg") === undefined) {
    onNotice?.(`${path} has no bend_deg, so the bend is taken as 180° − angle_deg.`);
  }
  const frames: number[] = [], timesS: number[] = [];
  for await (const rows of table.batches()) {
    for (const row of rows) {
      for (const chain of chains) chain.read(row);
      timesS.push(readTime(table, row, time, timesS.at(-1)));
      frames.push(frame === undefined ? frames.length : table.number(row, frame));
    }
  }
  if (timesS.length === 0) {
    throw new GoniotagError(`${path} has no rows. Measure the footage again.`);
  }
  const clock = { frame: new Float64Array(frames), timeS: new Float64Array(timesS) };
  return packChains(chains.map((chain) => chain.series(clock)));
}

/** Gathers the columns of the chain whose names start with `prefix`. */
function chainReader(table: Table, prefix: string, pointCount: number) {
  const find = (name: string) => table.find(prefix + name);
  const angle = table.require(`${prefix}bend_deg`, `${prefix}angle_deg`);
  const unsigned = find("bend_deg") === undefined;
  const status = find("status"), plane = find("plane") ?? table.find("plane");
  const extras = seriesColumns(pointCount).filter(({ column }) => find(column) !== undefined)
    .map(({ column: name }) => ({ name, column: find(name)!, values: [] as number[] }));
  const bendsDeg: number[] = [], statuses: string[] = [], planes: string[] = [], word = wordPool();
  return {
    read(row: Row): void {
      const said = status === undefined ? "" : word(row.cells[status]);
      const reading = said === "" || said === "ok" ? readAngle(table, row, angle) : NaN;
      const measured = !Number.isNaN(reading);
      bendsDeg.push(unsigned ? 180 - reading : reading);
      statuses.push(measured ? "ok" : said === "" || said === "ok" ? "empty" : said);
      planes.push(plane === undefined ? "" : word(row.cells[plane]));
      for (const { column, values } of extras) {
        values.push(measured ? table.number(row, column) : NaN);
      }
    },
    series(clock: Pick<AngleSeries, "frame" | "timeS">): AngleSeries {
      const core = {
        ...clock,
        status: statuses,
        bendDeg: new Float64Array(bendsDeg),
        plane: planes,
      };
      const byName = new Map(extras.map(({ name, values }) => [name, new Float64Array(values)]));
      return chainSeries(core, pointCount, ({ column }) => byName.get(column));
    },
  };
}

/** A row's time, which must be there and in order. */
export function readTime(table: Table, row: Row, column: number, previousS = -Infinity): number {
  const timeS = table.number(row, column);
  if (timeS >= previousS) return timeS;
  throw table.cellError(
    row,
    column,
    Number.isNaN(timeS)
      ? "is no time. Fill it in or remove the row"
      : "is earlier than the row above. Sort the rows by time, and keep each trial in its own file",
  );
}

function readAngle(table: Table, row: Row, column: number): number {
  const angleDeg = table.number(row, column);
  if (!(Math.abs(angleDeg) > LARGEST_BEND_DEG)) return angleDeg;
  throw table.cellError(row, column, "is no angle in degrees. Check its decimal mark");
}

/** Lower-cases words, and keeps one copy of each rather than one for every row. */
function wordPool(): (cell: string) => string {
  const words = new Map<string, string>();
  return (cell) => words.get(cell) ?? words.set(cell, cell.toLowerCase()).get(cell)!;
}
