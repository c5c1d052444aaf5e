// What a conversion found, as figures and in words.

import { listed } from "../formats/listed.ts";
import type { GazeAreasSummary } from "./areas/gaze-on-areas.ts";
import type { Head } from "./head.ts";
import type { NeonTableSummary } from "./result-table.ts";
import type { TimeInterval } from "./timestamps.ts";

/** A part of a recording, in seconds since the IMU's first sample. */
export interface NeonStretch {
  /** Its start. */
  fromS: number;
  /** Its end. */
  toS: number;
}

/** What the conversion of a Neon export found. */
export interface NeonExportSummary {
  /** The folder that was read. */
  folder: string;
  /** The timestamp of the IMU's first sample. */
  startNs: bigint;
  /** From the IMU's first sample to its last. */
  durationS: number;
  /** Where the IMU has no samples. */
  gaps: NeonStretch[];
  /** Where its orientation contradicts gravity. */
  gravityConflicts: NeonStretch[];
  /** The tables that have a row for each row of the export. */
  tables: NeonTableSummary[];
  /** Where the gaze went, if a marker scene was given. */
  areas?: GazeAreasSummary;
  /** The paths of all the files that were written. */
  written: string[];
}

export function summarizeHead({ track, gaps, conflicts }: Head) {
  const inSeconds = ([fromNs, toNs]: TimeInterval): NeonStretch => ({
    fromS: track.secondsOf(fromNs),
    toS: track.secondsOf(toNs),
  });
  return {
    startNs: track.startNs,
    durationS: track.secondsOf(track.timesNs.at(-1)!),
    gaps: gaps.map(inSeconds),
    gravityConflicts: conflicts.map(inSeconds),
  };
}

function spans(stretches: NeonStretch[]): string {
  return listed(stretches.map(({ fromS, toS }) => `${fromS.toFixed(1)}–${toS.toFixed(1)} s`), 5);
}

/** What the user must know before trusting the tables. */
export function warningsOf({ gaps, gravityConflicts, tables }: NeonExportSummary): string[] {
  const warnings: string[] = [];
  if (gaps.length > 0) {
    const effect = "Rows there have the status imu-gap and no numbers.";
    warnings.push(`The IMU has no samples at ${spans(gaps)}. ${effect}`);
  }
  if (gravityConflicts.length > 0) {
    warnings.push(
      `The IMU's orientation contradicts gravity at ${spans(gravityConflicts)}. Rows there have ` +
        "the status contradicts-gravity: their numbers are wrong, so leave them out.",
    );
  }
  for (const { file, rows, statuses } of tables) {
    if (rows === 0) warnings.push(`${file} has no rows, as the export's table has none.`);
    else if ((statuses["before-imu"] ?? 0) + (statuses["after-imu"] ?? 0) === rows) {
      warnings.push(
        `No row of ${file} lies within the IMU's time. Check that the export's files are of one ` +
          "recording, with timestamps in nanoseconds.",
      );
    }
  }
  return warnings;
}

/** Such as "1702 ok, 86 after-imu", with the commonest status first. */
export function describeStatuses({ statuses }: NeonTableSummary): string {
  return Object.entries(statuses).sort((a, b) => b[1] - a[1])
    .map(([status, count]) => `${count} ${status}`).join(", ");
}
