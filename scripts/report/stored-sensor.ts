// The sensor that was logged into a recording, on the clock of its frames.
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { SensorLog } from "../analysis/align-sensor.ts";
import type { AngleSeries } from "../analysis/angle-series.ts";
import { readAngleSeries } from "../analysis/read-angle-series.ts";
import { readSensorLog, type SensorLogOptions } from "../analysis/read-sensor-log.ts";
import { GoniotagError } from "../errors.ts";
import { readEntries } from "../recording/read-entries.ts";
import { findRecordingTable, isRecordingFile } from "../sources/find-recording.ts";
import {
  ANGLES_FILE,
  MANIFEST_FILE,
  SENSOR_FILE,
  SENSOR_TIME_COLUMN,
} from "../sources/recording-format.ts";

/** Both tables hold their times to a microsecond. */
const SAME_TIME_S = 1e-4;

/** The stored sensor of a recording that is named by its folder or by one of its tables. */
export function storedSensorPath(input: string): string | undefined {
  const folder = isRecordingFile(input) ? dirname(input) : input;
  const isThere = [MANIFEST_FILE, SENSOR_FILE].every((name) => existsSync(join(folder, name)));
  return isThere ? join(folder, SENSOR_FILE) : undefined;
}

/** Nobody asked for this log, so unless a column is named, its faults cost only a notice. */
export async function readStoredSensor(
  input: string,
  series: AngleSeries,
  { column, onNotice }: SensorLogOptions,
): Promise<SensorLog | undefined> {
  const path = storedSensorPath(input);
  if (!path) return;
  try {
    const log = await readSensorLog(path, { column, onNotice, timeColumn: SENSOR_TIME_COLUMN });
    const sharedClock = basename(input) === ANGLES_FILE ||
      await keepsItsClock(dirname(path), series);
    if (!sharedClock) onNotice?.(`${input} is only part of what ${path} was timed against.`);
    return { ...log, sharedClock };
  } catch (error) {
    if (!(error instanceof GoniotagError) || column !== undefined) throw error;
    onNotice?.(`The stored sensor is left out: ${error.message}`);
  }
}

/** A recording whose list of frames was cut counts its time from another frame when measured again. */
async function keepsItsClock(folder: string, { frame, timeS }: AngleSeries): Promise<boolean> {
  const recorded = (await readAngleSeries(join(folder, ANGLES_FILE))).timeS,
    last = recorded.length - 1;
  const isAsRecorded = (index: number, atS?: number) =>
    Math.abs(recorded[index] - atS!) < SAME_TIME_S;
  // After a kill the list may have one frame more, as it is written first.
  if (isAsRecorded(last, timeS[last - frame[0]])) return true;
  // The series may be only a part.
  const table = await findRecordingTable(folder),
    listed = table ? await readEntries(table, {}) : [];
  return isAsRecorded(last, listed[last]?.timeS) && isAsRecorded(frame.at(-1)!, timeS.at(-1));
}
