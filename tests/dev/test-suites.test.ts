// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { allSuites, DENO_TEST, runSuites } from "../../scripts/dev/test-suites.ts";
import { tempFolder } from "../support/paths.ts";

Deno.test("a failure or a crash in any suite is counted and shown, and the others still run", async () => {
  using folder = tempFolder();
  const scripts = {
    fails: 'Deno.test("a", () => { throw new Error("the cause"); });',
    crashes: "Deno.kill(Deno.pid, 'SIGKILL');",
    skips: 'Deno.test.ignore("needs data", () => {}); Deno.test("b", () => {});',
    passes: 'Deno.test("c", () => {});',
  };
  const suites = Object.entries(scripts).map(([name, script]) => {
    writeFileSync(folder.join(`${name}.js`), script);
    return { name, command: [...DENO_TEST, `${name}.js`], cwd: folder.path };
  });
  const printed = [];
  const { failedSuites, ...counts } = await runSuites(suites, (text) => printed.push(text));
  assert.deepEqual([counts, failedSuites.sort()], [{ passed: 2, failed: 1, skipped: 1 }, [
    "crashes",
    "fails",
  ]]);
  for (const shown of [/the cause/, /needs data/]) assert.match(printed.join("\n"), shown);
});

Deno.test("each test file is in one suite", () => {
  const names = allSuites().map(({ name }) => name);
  assert.ok(names.includes("tests/dev/test-suites.test.ts"));
  assert.equal(new Set(names).size, names.length);
});
