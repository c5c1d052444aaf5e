import { fileError } from "../formats/file-error.ts";

/** The names of a folder's files and links, in no order. */
export async function listFiles(folder: string): Promise<string[]> {
  const names = [];
  try {
    for await (const entry of Deno.readDir(folder)) {
      if (entry.isFile || entry.isSymlink) names.push(entry.name);
    }
  } catch (error) {
    throw fileError(error, folder);
  }
  return names;
}
