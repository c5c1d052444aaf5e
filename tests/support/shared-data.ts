// @ts-nocheck: tests carry no type annotations.
// Real photos, videos and recordings belong to other people, so they lie beside the project, in
// ../shared/data, and not in it.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./paths.ts";

const FOLDER = join(ROOT, "..", "shared", "data");

export const hasSharedData = existsSync(FOLDER);

/** The path of a file in the shared data, such as `sharedPath("photos/duckietown")`. */
export const sharedPath = (...parts) => join(FOLDER, ...parts);

/** `Deno.test` for a test that reads the shared data. Without the data it skips. */
export function sharedTest(name, fn) {
  if (hasSharedData) Deno.test(name, fn);
  else Deno.test.ignore(`${name} (needs ../shared/data, which is absent)`, fn);
}
