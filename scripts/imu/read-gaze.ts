import type { DecodeOptions } from "../formats/decode-text.ts";
import { isMissing } from "../formats/parse-number.ts";
import type { Row, Table } from "../formats/read-table.ts";
import type { Point } from "../core/types.ts";
import {
  allSamples,
  openNeonTable,
  type SampleTable,
  sampleTable,
  tupleReader,
} from "./sample-table.ts";
import type { SphericalAngles } from "./spherical.ts";

/** A row of `gaze.csv`. Whatever the file lacks is null. */
export interface NeonGazeSample {
  /** UTC nanoseconds; null where the cell is empty. */
  timestampNs: bigint | null;
  /** In the scene video, with the lens's distortion. */
  pixel: Point | null;
  /** In the scene camera's frame. */
  angles: SphericalAngles | null;
  /** Whether the glasses were on a head. */
  worn: boolean | null;
  /** The fixation that it belongs to. */
  fixationId: number | null;
  /** The blink that it belongs to. */
  blinkId: number | null;
}

const PIXEL = ["gaze x [px]", "gaze y [px]"];
const ANGLES = ["elevation [deg]", "azimuth [deg]"];
/** As the exporter writes them, and as spreadsheets in some languages save them again. */
const TRUE = /^(?:true|wahr|vrai|verdadero|vero|waar)$/i;
const FALSE = /^(?:false|falsch|faux|falso|onwaar)$/i;

function optionalReader<Value>(
  table: Table,
  name: string,
  read: (row: Row, column: number) => Value,
): (row: Row) => Value | null {
  const column = table.find(name);
  if (column === undefined) return () => null;
  return (row) => isMissing(row.cells[column]) ? null : read(row, column);
}

export async function openGaze(
  path: string,
  options: DecodeOptions,
): Promise<SampleTable<NeonGazeSample>> {
  const table = await openNeonTable(path, [...PIXEL, ...ANGLES], options);
  const has = (name: string): boolean => table.find(name) !== undefined;
  if (!ANGLES.every(has) && !PIXEL.every(has)) {
    (ANGLES.some(has) ? ANGLES : PIXEL).forEach((name) => table.require(name));
  }
  const [pixelOf, anglesOf] = [PIXEL, ANGLES].map((names): (row: Row) => Point | null =>
    names.every(has) ? tupleReader(table, names) : () => null
  );
  const [fixationOf, blinkOf] = ["fixation id", "blink id"].map((name) =>
    optionalReader(table, name, (row, column) => table.number(row, column))
  );
  const wornOf = optionalReader(table, "worn", (row, column) => {
    const cell = row.cells[column];
    return TRUE.test(cell) || (!FALSE.test(cell) && table.number(row, column) !== 0);
  });
  return sampleTable(table, (row, timestampNs) => {
    const angles = anglesOf(row);
    return {
      timestampNs,
      pixel: pixelOf(row),
      angles: angles && { elevationDeg: angles[0], azimuthDeg: angles[1] },
      worn: wornOf(row),
      fixationId: fixationOf(row),
      blinkId: blinkOf(row),
    };
  });
}

/**
 * The rows of a Neon export's `gaze.csv`, from any of the vendor's programs.
 *
 * ```ts
 * const [first] = await readNeonGaze("tests/fixtures/neon/gaze.csv");
 * console.log(first.timestampNs, first.angles, first.pixel);
 * ```
 */
export async function readNeonGaze(
  path: string,
  options: { onNotice?: (message: string) => void } = {},
): Promise<NeonGazeSample[]> {
  return allSamples(await openGaze(path, options));
}
