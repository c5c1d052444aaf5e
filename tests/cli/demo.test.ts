// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { runProgram, succeeded } from "../support/run-command.ts";
import { assertAngles, readRows, TRUTH } from "./running.ts";

Deno.test("with nobody watching, the demo ends by itself with a table and a report", async () => {
  const { stderr } = succeeded(await runProgram(Deno.execPath(), ["task", "demo"]));
  assertAngles(readRows(/The table is (.*)/.exec(stderr)[1]), TRUTH, 0.3);
  assert.match(Deno.readTextFileSync(/The report is (.*)/.exec(stderr)[1]), /hysteresis/i);
  assert.doesNotMatch(stderr, /Viewer:/);
});
