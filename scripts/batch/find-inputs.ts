import { readdirSync } from "node:fs";
import { join } from "node:path";
import { isClipName } from "../sources/file-kinds.ts";
import { inNaturalOrder } from "../sources/natural-order.ts";
import { findRecordingTable } from "../sources/find-recording.ts";

/**
 * The paths, with each folder replaced by the videos and recordings anywhere under it. A folder
 * with none stays, as it may hold pictures; so does a wrong path, to fail in its turn.
 */
export async function findInputs(paths: readonly string[]): Promise<string[]> {
  const found = await Array.fromAsync(paths, search);
  return paths.flatMap((path, i) => found[i].length > 0 ? found[i] : [path]);
}

/** Links to folders are not followed, as they may form a loop. */
async function search(folder: string): Promise<string[]> {
  let entries;
  try {
    entries = readdirSync(folder, { withFileTypes: true });
    if (await findRecordingTable(folder)) return [folder];
  } catch {
    // Not a folder, an unreadable one or a broken recording: measuring it will say which.
    return [folder];
  }
  const found: string[][] = [];
  const folders = new Set(entries.filter((entry) => entry.isDirectory()).map(({ name }) => name));
  for (const name of inNaturalOrder(entries.map(({ name }) => name))) {
    // Hidden files include the `._NAME.mp4` that macOS leaves on memory cards.
    if (name.startsWith(".")) continue;
    const path = join(folder, name);
    if (folders.has(name)) found.push(await search(path));
    else if (isClipName(name)) found.push([path]);
  }
  return found.flat();
}
