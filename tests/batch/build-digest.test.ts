// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { appendFileSync, cpSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildDigest } from "../../scripts/batch/build-digest.ts";
import { ROOT, tempFolder } from "../support/paths.ts";
import { serveFolder } from "../support/static-server.ts";

const WORKER = "scripts/batch/table-worker.ts";

Deno.test("a build's digest changes with the code that measures, and not with its place", async () => {
  using folder = tempFolder();
  for (const part of ["scripts", "markers", "core-wasm/pkg"]) {
    cpSync(join(ROOT, part), folder.join(part), { recursive: true });
  }
  const digestIn = (root) => buildDigest(pathToFileURL(join(root, WORKER)).href);
  const digests = new Set([await digestIn(ROOT), await digestIn(folder.path)]);
  assert.equal(digests.size, 1);
  for (const file of ["core-wasm/pkg/core_bg.wasm", "scripts/sources/video.ts"]) {
    appendFileSync(folder.join(file), "\n");
    digests.add(await digestIn(folder.path));
  }
  assert.equal(digests.size, 3);
});

Deno.test("a build that runs by URL has a digest too", async () => {
  await using server = serveFolder();
  assert.match(await buildDigest(`${server.url}/${WORKER}`), /^[\da-f]{64}$/);
});
