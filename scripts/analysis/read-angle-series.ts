import { GoniotagError } from "../errors.ts";
import { openTable, type Row, type Table } from "../formats/read-table.ts";
import { type AngleSeries, ifMeasured } from "./angle-series.ts";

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
  const time = table.require("time_s"), angle = table.require("bend_deg", "angle_deg");
  const unsigned = table.find("bend_deg") === undefined;
  if (unsigned) onNotice?.(`${path} has no bend_deg, so the bend is taken as 180° − angle_deg.`);
  const [frame, status, plane] = ["frame", "status", "plane"].map((name) => table.find(name));
  const unit = table.find("x1_mm") === undefined ? "px" : "mm";
  const pointNames = pointColumns(table, unit);
  const extras = ["sigma_deg", "tip_rotation_deg", "curvature_per_mm", ...pointNames]
    .flatMap((name) => {
      const column = table.find(name);
      return column === undefined ? [] : [{ name, column, values: [] as number[] }];
    });

  const frames: number[] = [], timesS: number[] = [], bendsDeg: number[] = [];
  const statuses: string[] = [], planes: string[] = [], word = wordPool();
  for await (const rows of table.batches()) {
    for (const row of rows) {
      const said = status === undefined ? "" : word(row.cells[status]);
      const reading = said === "" || said === "ok" ? readAngle(table, row, angle) : NaN;
      const measured = !Number.isNaN(reading);
      timesS.push(readTime(table, row, time, timesS.at(-1)));
      frames.push(frame === undefined ? frames.length : table.number(row, frame));
      bendsDeg.push(unsigned ? 180 - reading : reading);
      statuses.push(measured ? "ok" : said === "" || said === "ok" ? "empty" : said);
      planes.push(plane === undefined ? "" : word(row.cells[plane]));
      for (const { column, values } of extras) {
        values.push(measured ? table.number(row, column) : NaN);
      }
    }
  }
  if (timesS.length === 0) {
    throw new GoniotagError(`${path} has no rows. Measure again, with track --csv.`);
  }
  const extra = (wanted: string) => {
    const found = extras.find(({ name }) => name === wanted);
    return ifMeasured(found && new Float64Array(found.values));
  };
  const points = pointNames.flatMap((name) => extra(name) ?? []);
  const [x, y] = [0, 1].map((axis) => points.filter((_, i) => i % 2 === axis));
  return {
    frame: new Float64Array(frames),
    timeS: new Float64Array(timesS),
    status: statuses,
    bendDeg: new Float64Array(bendsDeg),
    sigmaDeg: extra("sigma_deg") ?? new Float64Array(timesS.length).fill(NaN),
    plane: planes,
    pointCount: Math.max(3, pointNames.length / 2),
    tipRotationDeg: extra("tip_rotation_deg"),
    curvaturePerMm: extra("curvature_per_mm"),
    points: x.length >= 3 && points.length === pointNames.length ? { unit, x, y } : undefined,
  };
}

function pointColumns(table: Table, unit: string): string[] {
  const names: string[] = [];
  for (let point = 1;; point++) {
    const pair = [`x${point}_${unit}`, `y${point}_${unit}`];
    if (pair.some((name) => table.find(name) === undefined)) return names;
    names.push(...pair);
  }
}

function readTime(table: Table, row: Row, column: number, previousS = -Infinity): number {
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
