/** Tells whether the committed build of the core was made from the sources beside it. */
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { GoniotagError } from "../errors.ts";

const STAMP = "sources.sha256";

/** The same on every system, whatever its path separator and line ends. */
function hashSources(core: string): string {
  const sources = readdirSync(join(core, "src"), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".rs"))
    .map((name) => `src/${name.replaceAll("\\", "/")}`);
  const hash = createHash("sha256");
  for (const name of [".cargo/config.toml", "Cargo.lock", "Cargo.toml", ...sources.sort()]) {
    hash.update(`${name}\0${readFileSync(join(core, name), "utf8").replaceAll("\r\n", "\n")}\0`);
  }
  return hash.digest("hex");
}

/** Notes in a build which sources it was built from. */
export function recordSources(core: string, build = join(core, "pkg")): void {
  writeFileSync(join(build, STAMP), `${hashSources(core)}\n`);
}

/** Throws if the sources have changed since `pkg` was built. */
export function checkBuildIsCurrent(core: string): void {
  const stamp = join(core, "pkg", STAMP);
  if (existsSync(stamp) && readFileSync(stamp, "utf8").trim() === hashSources(core)) return;
  throw new GoniotagError(
    'core-wasm/pkg was built from other sources. Run "deno task build" and commit the result.',
  );
}
