import type { DecodeOptions } from "../formats/decode-text.ts";
import { type Quaternion, quaternionNorm } from "../core/rotation.ts";
import type { Vector3 } from "../core/vector.ts";
import {
  allSamples,
  axisColumns,
  openNeonTable,
  type SampleTable,
  sampleTable,
  vectorReader,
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
/** Stored lengths are within 4e-5 of 1. One this far off has a damaged cell. */
const LENGTH_TOLERANCE = 0.02;

export async function openImu(
  path: string,
  options: DecodeOptions,
): Promise<SampleTable<NeonImuSample>> {
  const table = await openNeonTable(path, [...QUATERNION, ...axisColumns(ACCELERATION)], options);
  const [w, x, y, z] = QUATERNION.map((name) => table.require(name));
  const accelerationOf = vectorReader(table, ACCELERATION);
  return sampleTable(table, (row, timestampNs) => {
    const stored = {
      w: table.number(row, w),
      x: table.number(row, x),
      y: table.number(row, y),
      z: table.number(row, z),
    };
    const orientation = Math.abs(quaternionNorm(stored) - 1) < LENGTH_TOLERANCE ? stored : null;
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
