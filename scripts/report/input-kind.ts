import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { statFile } from "../formats/file-error.ts";
import { settingsPathFor } from "../run/with-settings-file.ts";
import { measureOptionsOf, type RunOptions } from "../settings/released.ts";
import { findRecordingTable } from "../sources/find-recording.ts";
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
  options: RunOptions,
): Promise<InputKind> {
  const info = await statFile(path);
  const stored = (folder: string) =>
    existsSync(join(folder, ANGLES_FILE)) && !asksForSettings(options) &&
      !settingsPathFor(path, options)
      ? join(folder, ANGLES_FILE)
      : undefined;
  if (info.isDirectory) return { table: stored(path), hasFrames: true };
  if (await findRecordingTable(path)) return { table: stored(dirname(path)), hasFrames: true };
  // What is not an ordinary file is a pipe, as from track --csv -.
  const isTable = !info.isFile || /\.(?:csv|tsv|tab|txt|dat|log|xlsx?|ods)$/i.test(path);
  return { table: isTable ? path : undefined, hasFrames: !isTable };
}

/** Whether the options say anything about how to measure. A part can be cut from any table. */
export function asksForSettings(options: RunOptions): boolean {
  const { rig, startS: _start, endS: _end, exclude: _exclude, ...others } = measureOptionsOf(
    options,
  );
  return Object.values({ ...rig, ...others }).some((value) => value !== undefined);
}
