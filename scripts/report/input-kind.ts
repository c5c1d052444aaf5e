import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { statFile } from "../formats/file-error.ts";
import { type MeasureOptions, measureOptionsOf } from "../settings/released.ts";
import { findRecordingTable } from "../sources/find-recording.ts";
import type { TimingOptions } from "../sources/clock.ts";
import { ANGLES_FILE } from "../sources/recording-format.ts";

/** What an input of a report offers. */
export interface InputKind {
  /** The angle table to read. Without one the input has to be measured. */
  table?: string;
  /** Whether it has pictures. */
  hasFrames: boolean;
}

/** Tells tables from footage. A recording's own table serves unless other settings are asked for. */
export async function inputKind(
  path: string,
  options: MeasureOptions & TimingOptions,
): Promise<InputKind> {
  const info = await statFile(path);
  const stored = (folder: string) =>
    existsSync(join(folder, ANGLES_FILE)) && !asksForSettings(options)
      ? join(folder, ANGLES_FILE)
      : undefined;
  if (info.isDirectory) return { table: stored(path), hasFrames: true };
  if (await findRecordingTable(path)) return { table: stored(dirname(path)), hasFrames: true };
  // What is not an ordinary file is a pipe, as from track --csv -.
  const isTable = !info.isFile || /\.(?:csv|tsv|tab|txt|dat|log|xlsx?|ods)$/i.test(path);
  return { table: isTable ? path : undefined, hasFrames: !isTable };
}

/** Whether the options say anything about how to measure. */
export function asksForSettings(options: MeasureOptions & TimingOptions): boolean {
  const { rig, ...others } = measureOptionsOf(options);
  return Object.values({ ...rig, ...others }).some((value) => value !== undefined);
}
