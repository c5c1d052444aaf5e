import { withFile } from "../formats/file-error.ts";

/** The names of a folder's files and links, in no order. */
export async function listFiles(folder: string): Promise<string[]> {
  const entries = await withFile(folder, "read", () => Array.fromAsync(Deno.readDir(folder)));
  return entries.filter(({ isFile, isSymlink }) => isFile || isSymlink).map(({ name }) => name);
}
