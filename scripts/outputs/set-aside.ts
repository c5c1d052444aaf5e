import { existsSync } from "node:fs";
import { extname } from "node:path";

/**
 * Renames a file or a folder to such as `test-2025-03-14-153012`, by the local time at which
 * `dated` was last written, and gives the new path.
 */
export function setAside(path: string, dated = path): string {
  const stamp = localStamp(Deno.statSync(dated).mtime ?? new Date());
  const ending = Deno.statSync(path).isDirectory ? "" : extname(path);
  const stem = `${path.slice(0, path.length - ending.length)}-${stamp}`;
  let aside = stem + ending;
  for (let copy = 2; existsSync(aside); copy++) aside = `${stem}-${copy}${ending}`;
  Deno.renameSync(path, aside);
  return aside;
}

/** Such as `2025-03-14-153012`. */
export function localStamp(date: Date): string {
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString();
  return local.slice(0, 19).replace("T", "-").replaceAll(":", "");
}
