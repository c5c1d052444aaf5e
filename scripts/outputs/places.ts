// What a path leads to, whatever name or link it goes by.

import { basename, dirname, join, resolve } from "node:path";
import { ifPossible } from "../errors.ts";

/** As many links as Linux follows. */
const MOST_LINKS = 40;

/** Undefined where there is nothing, or nothing that can be reached. */
export function infoOf(path: string): Deno.FileInfo | undefined {
  return ifPossible(() => Deno.statSync(path));
}

/** The path with every link followed, also where it leads to nothing yet. */
export function realPlace(path: string, linksLeft = MOST_LINKS): string {
  if (infoOf(path)) return Deno.realPathSync(path);
  const full = resolve(path);
  if (dirname(full) === full) return full;
  const folder = realPlace(dirname(full), linksLeft);
  const target = ifPossible(() => Deno.readLinkSync(full));
  if (target === undefined) return join(folder, basename(full));
  if (linksLeft === 0) throw Object.assign(new Error("A loop of links"), { code: "ELOOP" });
  return realPlace(resolve(folder, target), linksLeft - 1);
}

/** Whether two paths lead to one file or folder that exists. */
export function isSameFile(one: string, other: string): boolean {
  const [a, b] = [infoOf(one), infoOf(other)];
  if (!a || !b) return false;
  return a.ino ? a.dev === b.dev && a.ino === b.ino : realPlace(one) === realPlace(other);
}

/** Whether the path is a device, a pipe or a name for an open file, which is written as it is. */
export function isStream(path: string): boolean {
  const info = infoOf(path);
  return !!info && !info.isDirectory &&
    (!info.isFile || /^\/dev\/(?:std|fd\/)|^\/proc\//.test(path));
}
