import { isMissing } from "../formats/parse-number.ts";
import type { Row } from "../formats/read-table.ts";
import type { Point } from "../core/types.ts";
import { allSamples, openSamples, type SampleFormat, tupleReader } from "./samples.ts";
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

export const GAZE: SampleFormat<NeonGazeSample> = {
  columns: [...PIXEL, ...ANGLES],
  reader(table) {
    const has = (name: string): boolean => table.find(name) !== undefined;
    if (!ANGLES.every(has) && !PIXEL.every(has)) {
      (ANGLES.some(has) ? ANGLES : PIXEL).forEach((name) => table.require(name));
    }
    const [pixelOf, anglesOf] = [PIXEL, ANGLES]
      .map((names) => names.every(has) ? tupleReader<Point>(table, names) : () => null);
    const [fixation, blink, worn] = ["fixation id", "blink id", "worn"].map((n) => table.find(n));
    const numberOf = (row: Row, column?: number) =>
      column === undefined || isMissing(row.cells[column]) ? null : table.number(row, column);
    const wornOf = (row: Row): boolean | null => {
      const cell = worn === undefined ? "" : row.cells[worn];
      if (isMissing(cell)) return null;
      return TRUE.test(cell) || (!FALSE.test(cell) && numberOf(row, worn) !== 0);
    };
    return (row, timestampNs) => {
      const angles = anglesOf(row);
      return {
        timestampNs,
        pixel: pixelOf(row),
        angles: angles && { elevationDeg: angles[0], azimuthDeg: angles[1] },
        worn: wornOf(row),
        fixationId: numberOf(row, fixation),
        blinkId: numberOf(row, blink),
      };
    };
  },
};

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
  return allSamples(await openSamples(GAZE, path, options.onNotice));
}
