// The note beside each table that says what it was made from, so that a later run can skip it.

import { createHash, type Hash } from "node:crypto";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { fileError } from "../formats/file-error.ts";
import { VERSION } from "../version.ts";
import type { MeasureOptions, MeasureSettings } from "../angles/settings.ts";
import type { OutputKind } from "../outputs/kinds.ts";
import type { TrialFindings } from "../report/trial-findings.ts";
import type { TimingOptions } from "../sources/clock.ts";
import { buildDigest } from "./build-digest.ts";
import { TABLE_WORKER_URL } from "./table-worker.ts";

export const RECEIPT_FILE: OutputKind = /^\{\s*"goniotag":/;

let thisBuild: Promise<string> | undefined;

/** All that a table depends on. */
export interface Origin {
  goniotag: string;
  /** The digest of the code that measured. */
  build: string;
  /** The input's path from the output folder. */
  input: string;
  /** The input's size and time of change; for a folder, those of all its files. The survey's too. */
  inputStamp: string;
  /** What was asked for. A recording's own settings are part of the input. */
  options: MeasureOptions;
}

/** What is stored beside a finished table. */
export interface Receipt extends Origin {
  settings: MeasureSettings;
  findings: TrialFindings;
  notices: string[];
  tableSha256: string;
}

/** The origin of a table made now, and the size of the input. */
export async function originOf(
  path: string,
  input: string,
  options: MeasureOptions & TimingOptions,
): Promise<{ origin: Origin; sizeBytes: number }> {
  const stamp = createHash("sha256"), sizeBytes = await addStamps(stamp, path);
  const { survey } = options;
  if (survey !== undefined) {
    await addStamps(stamp, survey).catch((error) => Promise.reject(fileError(error, survey)));
  }
  if (options.timestamps !== undefined) stamp.update(await readTimes(options.timestamps));
  const build = await (thisBuild ??= buildDigest(TABLE_WORKER_URL));
  const origin = { goniotag: VERSION, build, input, inputStamp: stamp.digest("hex"), options };
  return { origin: JSON.parse(JSON.stringify(origin)), sizeBytes };
}

/** Adds the size and time of change of a file, or of each in a folder, and gives their whole size. */
async function addStamps(stamp: Hash, path: string): Promise<number> {
  const isFolder = (await Deno.stat(path)).isDirectory;
  const names = isFolder ? [...Deno.readDirSync(path)].map(({ name }) => name) : [""];
  let sizeBytes = 0;
  for (const name of names.filter((name) => !name.startsWith(".")).sort()) {
    const file = await Deno.stat(name ? join(path, name) : path).catch(() => null);
    if (!file?.isFile) continue;
    stamp.update(JSON.stringify([name, file.size, file.mtime]));
    sizeBytes += file.size;
  }
  return sizeBytes;
}

function readTimes(path: string): Promise<Uint8Array> {
  return Deno.readFile(path).catch((error) => Promise.reject(fileError(error, path)));
}

/** The SHA-256 of a table, in hexadecimal. */
export function sha256Of(table: string | Uint8Array): string {
  return createHash("sha256").update(table).digest("hex");
}

/** The receipt at `path`, if it has this origin and the table is still the one that it describes. */
export async function validReceipt(
  path: string,
  origin: Origin,
  table: string,
): Promise<Receipt | undefined> {
  try {
    const receipt: Receipt = JSON.parse(await Deno.readTextFile(path));
    const { settings, findings, notices, tableSha256, ...stored } = receipt;
    const isWhole = [settings.rig.ids, findings.budgets, findings.learnt].every(Array.isArray) &&
      notices.every((text) => text.trim());
    const isSame = isWhole && isDeepStrictEqual(stored, origin);
    return isSame && tableSha256 === sha256Of(await Deno.readFile(table)) ? receipt : undefined;
  } catch {
    // Whatever is missing or damaged is made again.
    return undefined;
  }
}
