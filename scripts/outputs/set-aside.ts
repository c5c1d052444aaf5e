import { existsSync } from "node:fs";
import { extname } from "node:path";
import { infoOf } from "./places.ts";

/**
 * Renames a file or a folder to such as `test-2025-03-14-153012`, by the local time at which
 * `dated` was last written, and gives the new path.
 */
export function setAside(path: string, dated = path): string {
  const aside = datedName(path, Deno.statSync(dated).mtime ?? new Date());
  Deno.renameSync(path, aside);
  return aside;
}

/** The path with this date in its name, and a number too if that is taken. */
export function datedName(path: string, date: Date): string {
  const ending = infoOf(path)?.isDirectory ? "" : extname(path);
  const stem = `${path.slice(0, path.length - ending.length)}-${localStamp(date)}`;
  let name = stem + ending;
  for (let copy = 2; existsSync(name); copy++) name = `${stem}-${copy}${ending}`;
  return name;
}

/** Such as `2025-03-14-153012`. */
export function localStamp(date: Date): string {
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString();
  return local.slice(0, 19).replace("T", "-").replaceAll(":", "");
}
