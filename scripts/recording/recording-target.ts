// Makes room for a new recording without ever losing what is there.

import { basename, isAbsolute, relative, resolve, sep } from "node:path";
import { GoniotagError, UsageError } from "../errors.ts";
import { withFile } from "../formats/file-error.ts";
import { setAside } from "../outputs/set-aside.ts";
import { findRecordingTable } from "../sources/find-recording.ts";
import { MANIFEST_FILE, originalId } from "../sources/recording-format.ts";

/** With the rest of a frame's name, this fits the 255 bytes that file systems allow. */
const LONGEST_NAME_BYTES = 200;

/**
 * Refuses a place that is the input, holds it, or holds anything but a recording. It changes
 * nothing, and says whether a recording is there.
 */
export async function checkRecordingTarget(folder: string, input?: string): Promise<boolean> {
  const name = basename(resolve(folder));
  const isTooLong = new TextEncoder().encode(name).length > LONGEST_NAME_BYTES;
  if (!folder || !name || isTooLong || /[\p{Cc}\\]/u.test(name)) {
    throw new UsageError(`${JSON.stringify(folder)} cannot name a recording. Give a plainer name.`);
  }
  const info = await Deno.stat(folder).catch(() => null);
  if (!info) return false;
  if (input !== undefined && await holds(folder, input)) {
    throw new UsageError(`${folder} is the input or holds it. Record to another folder.`);
  }
  if (!info.isDirectory) {
    throw new GoniotagError(`${folder} is a file, and a recording is a folder. Name a new folder.`);
  }
  const entries = await withFile(folder, "read", () => Array.fromAsync(Deno.readDir(folder)));
  // File managers leave these in any folder that they have shown.
  if (entries.every(({ name }) => /^(?:\.DS_Store|Thumbs\.db|desktop\.ini)$/.test(name))) {
    return false;
  }
  // A folder of other things is no recording just because a table was copied into it.
  const hasItsFiles = entries.length === 1 ||
    entries.some(({ name }) => name === MANIFEST_FILE || originalId(name) !== undefined);
  if (!hasItsFiles || !await findRecordingTable(folder) || await holds(folder, ".")) {
    throw new GoniotagError(
      `${folder} is not empty, and is not a recording that can be moved aside. ` +
        "Name a new or empty folder.",
    );
  }
  return true;
}

/** Makes the folder, after moving any recording that is there aside under a dated name. */
export async function prepareRecordingTarget(
  folder: string,
  input: string | undefined,
  onNotice?: (message: string) => void,
): Promise<void> {
  const isTaken = await checkRecordingTarget(folder, input);
  await withFile(folder, "write", async () => {
    // A link to a folder on another disk must stay, and still lead there.
    const real = isTaken ? await Deno.realPath(folder) : folder;
    if (isTaken) {
      const aside = setAside(real, await findRecordingTable(real) ?? real);
      onNotice?.(`${folder} held a recording, which was moved to ${aside}.`);
    }
    await Deno.mkdir(real, { recursive: true });
  });
}

async function holds(folder: string, path: string): Promise<boolean> {
  const inner = await Deno.realPath(path).catch(() => null);
  const way = inner === null ? ".." : relative(await Deno.realPath(folder), inner);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}
