import type { Vector3 } from "../core/types.ts";
import type { Row, Table } from "../formats/read-table.ts";
import { allSamples, axisColumns, openSamples, type SampleFormat, tupleReader } from "./samples.ts";
import type { EyeState } from "./transforms.ts";

/** A row of `3d_eye_states.csv`, in the scene camera's frame. */
export interface NeonEyeSample {
  /** UTC nanoseconds; null where the cell is empty. */
  timestampNs: bigint | null;
  /** Null where any of its cells is empty. */
  left: EyeState | null;
  /** Null where any of its cells is empty. */
  right: EyeState | null;
}

const SIDES = ["left", "right"];
// The manual's "eye ball center" matches too, since spaces in names do not count.
const centerColumns = (side: string): string[] => axisColumns(`eyeball center ${side} * [mm]`);
const opticalAxisColumns = (side: string): string[] => axisColumns(`optical axis ${side} *`);

function eyeReader(table: Table, side: string): (row: Row) => EyeState | null {
  const centerOf = tupleReader<Vector3>(table, centerColumns(side));
  const axisOf = tupleReader<Vector3>(table, opticalAxisColumns(side));
  return (row) => {
    const [centerMm, axis] = [centerOf(row), axisOf(row)];
    return centerMm && axis && { centerMm, axis };
  };
}

export const EYE_STATES: SampleFormat<NeonEyeSample> = {
  // Both centres, then both axes, as the vendor orders them.
  columns: [centerColumns, opticalAxisColumns].flatMap((columnsOf) => SIDES.flatMap(columnsOf)),
  reader(table) {
    const [leftOf, rightOf] = SIDES.map((side) => eyeReader(table, side));
    return (row, timestampNs) => ({ timestampNs, left: leftOf(row), right: rightOf(row) });
  },
};

/**
 * The rows of a Neon export's `3d_eye_states.csv`, from any of the vendor's programs.
 *
 * ```ts
 * const [first] = await readNeonEyeStates("tests/fixtures/neon/3d_eye_states.csv");
 * console.log(first.timestampNs, first.left?.axis);
 * ```
 */
export async function readNeonEyeStates(
  path: string,
  options: { onNotice?: (message: string) => void } = {},
): Promise<NeonEyeSample[]> {
  return allSamples(await openSamples(EYE_STATES, path, options.onNotice));
}
