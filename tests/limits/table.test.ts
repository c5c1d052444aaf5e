// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT } from "../support/paths.ts";

const UNITS = { MiB: 2 ** 20, GiB: 2 ** 30, MB: 1e6, megapixels: 1e6, million: 1e6, km: 1e5 };

Deno.test("the manual states every limit that the code exports, at its value", async () => {
  const inCode = {};
  for (const name of readdirSync(join(ROOT, "scripts"), { recursive: true })) {
    if (!name.endsWith(".ts")) continue;
    const path = join(ROOT, "scripts", name);
    for (const [, limit] of readFileSync(path, "utf8").matchAll(/^export const (MAX_\w+)/gm)) {
      inCode[limit] = (await import(pathToFileURL(path).href))[limit];
    }
  }
  const rows = readFileSync(join(ROOT, "docs", "reference", "limits.md"), "utf8")
    .matchAll(/^\|[^|]+\| ([\d,.]+) (\w*)[^|]*\|.*`(MAX_\w+)`/gm);
  const stated = Object.fromEntries(
    rows.map(([, figure, unit, limit]) => [limit, figure.replaceAll(",", "") * (UNITS[unit] ?? 1)]),
  );
  assert.ok("MAX_PIXELS" in inCode);
  assert.deepEqual(stated, inCode);
});
