import type { Quaternion, Vector3 } from "../core/types.ts";
import { quat } from "../math/rigid.ts";
import { allSamples, axisColumns, openSamples, type SampleFormat, tupleReader } from "./samples.ts";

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

export const IMU: SampleFormat<NeonImuSample> = {
  columns: [...QUATERNION, ...axisColumns(ACCELERATION)],
  reader(table) {
    const quaternionOf = tupleReader(table, QUATERNION);
    const accelerationOf = tupleReader<Vector3>(table, axisColumns(ACCELERATION));
    return (row, timestampNs) => {
      const [w, x, y, z] = quaternionOf(row) ?? [0, 0, 0, 0];
      const isUnit = Math.abs(quat.length([x, y, z, w]) - 1) < NORM_TOLERANCE;
      const orientation = isUnit ? { w, x, y, z } : null;
      return { timestampNs, orientation, accelerationG: accelerationOf(row) };
    };
  },
};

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
  return allSamples(await openSamples(IMU, path, options.onNotice));
}
