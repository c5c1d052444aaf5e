import type { DecodeOptions } from "../formats/decode-text.ts";
import { type Quaternion, quaternionNorm } from "../core/rotation.ts";
import type { Vector3 } from "../core/vector.ts";
import {
  allSamples,
  axisColumns,
  openNeonTable,
  type SampleTable,
  sampleTable,
  tupleReader,
} from "./sample-table.ts";

/** A row of `imu.csv`. */
export interface NeonImuSample {
  /** UTC nanoseconds; null where the cell is empty. */
  timestampNs: bigint | null;
  /** From the IMU's frame to the world's; null where it is empty or not of unit length. */
  orientation: Quaternion | null;
  /** In the IMU's frame, with gravity in it; null where it is empty. */
  accelerationG: Vector3 | null;
}

export const ACCELERATION = "acceleration * [g]";
const QUATERNION = ["quaternion w", ...axisColumns("quaternion *")];
/** Stored norms are within 4e-5 of 1. One this far off has a damaged cell. */
const NORM_TOLERANCE = 0.02;

export async function openImu(
  path: string,
  options: DecodeOptions,
): Promise<SampleTable<NeonImuSample>> {
  const table = await openNeonTable(path, [...QUATERNION, ...axisColumns(ACCELERATION)], options);
  const quaternionOf = tupleReader(table, QUATERNION);
  const accelerationOf = tupleReader<Vector3>(table, axisColumns(ACCELERATION));
  return sampleTable(table, (row, timestampNs) => {
    const [w, x, y, z] = quaternionOf(row) ?? [0, 0, 0, 0];
    const stored = { w, x, y, z };
    const orientation = Math.abs(quaternionNorm(stored) - 1) < NORM_TOLERANCE ? stored : null;
    return { timestampNs, orientation, accelerationG: accelerationOf(row) };
  });
}

/**
 * The rows of a Neon export's `imu.csv`, from any of the vendor's programs.
 *
 * ```ts
 * const [first] = await readNeonImu("tests/fixtures/neon/imu.csv");
 * console.log(first.timestampNs, first.orientation);
 * ```
 */
export async function readNeonImu(
  path: string,
  options: { onNotice?: (message: string) => void } = {},
): Promise<NeonImuSample[]> {
  return allSamples(await openImu(path, options));
}
