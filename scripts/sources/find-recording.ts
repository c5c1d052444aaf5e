// Tells a recording from any other folder or file.

import { existsSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { listFiles } from "./list-files.ts";
import { GoniotagError } from "../errors.ts";
import { fileStart } from "../formats/file-start.ts";
import { MANIFEST_FILE, originalId, OWN_FILES } from "./recording-format.ts";

/** Titles and remarks that people add above the header fit in this. */
const HEAD_BYTES = 8192;

/**
 * The path of the classic table, if `path` is a recording's folder or that table itself. The table
 * is known by its header, since the folder may have been renamed.
 */
export async function findRecordingTable(path: string): Promise<string | null> {
  const info = await Deno.stat(path).catch(() => null);
  if (info?.isFile) return isClassicTable(path) ? path : null;
  if (!info?.isDirectory) return null;
  const names = await listFiles(path);
  const tables = names.filter((name) => isClassicTable(join(path, name))).sort();
  const original = names.find((name) => originalId(name) !== undefined);
  // Among copies, the table is the one that is named as the frames or the folder are.
  const stems = [original?.replace(/_orig_[^_]*$/, ""), basename(resolve(path))];
  const table = tables.length === 1 ? tables[0] : stems
    .map((stem) => tables.find((name) => basename(name, extname(name)) === stem))
    .find(Boolean);
  if (table) return join(path, table);
  if (tables.length > 1) {
    throw new GoniotagError(
      `${path} holds several recordings' tables (${tables.join(", ")}). Name the one you mean.`,
    );
  }
  // Read as a folder of pictures, its marked frames would be measured along with the originals.
  if (original && names.some((name) => name === MANIFEST_FILE || name.includes("_marked_"))) {
    throw new GoniotagError(
      `${path} is a recording, but its table (${stems[0]}.csv, with a column orig_path) is ` +
        "missing. Put it back, or copy the _orig_ frames to a folder of their own and name that.",
    );
  }
  return null;
}

/** Whether the file is part of a recording, or would be taken for part of one. */
export function isRecordingFile(path: string): boolean {
  const name = basename(path).toLowerCase();
  if (OWN_FILES.includes(name)) return existsSync(join(dirname(path), MANIFEST_FILE));
  if (/_(?:orig|marked)_\d+\.(?:png|jpe?g)$/.test(name)) return existsSync(path);
  return isClassicTable(path);
}

function isClassicTable(path: string): boolean {
  if (!/\.(?:csv|tsv|txt)$/i.test(path) || basename(path).startsWith("._")) return false;
  try {
    // Without its zero bytes, UTF-16 reads as ASCII does.
    return /orig\W?_?path/i.test(fileStart(path, HEAD_BYTES).replaceAll("\0", ""));
  } catch {
    return false;
  }
}
