// @ts-nocheck: tests carry no type annotations.
// Windows neither replaces nor renames a file that Excel has open. Here `renameSync` plays that part.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { measureBatch, summarizeBatch } from "../../scripts/batch/mod.ts";
import { PAGE } from "../../scripts/outputs/kinds.ts";
import { writeOutput } from "../../scripts/outputs/outputs.ts";
import { assertTableOf, writeClip } from "../batch/clips.ts";
import { assertAngles, CLIP, readRows, runHere, TRUTH } from "../cli/running.ts";
import { tempFolder } from "../support/paths.ts";

function holdOpen(path) {
  const { renameSync } = Deno, real = Deno.realPathSync(path);
  Deno.renameSync = (...paths) => {
    if (paths.includes(real)) throw new Deno.errors.PermissionDenied("Access is denied.");
    renameSync(...paths);
  };
  return { [Symbol.dispose]: () => Deno.renameSync = renameSync };
}

const newFileIn = (said) => /has it open.*the new file is (.*)\.$/m.exec(said)[1];

Deno.test("a table that cannot replace the open one is kept whole beside it", async () => {
  using folder = tempFolder();
  const path = folder.join("angles.csv");
  const track = (seconds) =>
    runHere("track", "-i", CLIP, "--headless", "--duration", seconds, "--csv", path);
  await track("0.1");
  for (const earlier of [readFileSync(path, "utf8"), "a user's own,file\n"]) {
    writeFileSync(path, earlier);
    using _excel = holdOpen(path);
    const { code, stderr } = await track("0.2");
    assert.deepEqual([code, readFileSync(path, "utf8")], [0, earlier]);
    assert.match(newFileIn(stderr), /angles-[\d-]+\.csv$/);
    assertAngles(readRows(newFileIn(stderr)), TRUTH.slice(0, 6), 0.5);
  }
  assert.equal(readdirSync(folder.path).length, 3);
});

Deno.test("a caller that hears no notices gets the other name in an error", () => {
  using folder = tempFolder();
  const path = folder.join("a.html");
  writeFileSync(path, "old");
  using _browser = holdOpen(path);
  assert.throws(
    () => writeOutput(path, PAGE, "new"),
    ({ message }) => readFileSync(newFileIn(message), "utf8") === "new",
  );
});

Deno.test("a batch summarises its new table, and never the open one", async () => {
  using folder = tempFolder();
  const input = await writeClip(folder.join("trial.mkv"), 0), outputDir = folder.join("results");
  const run = async () => (await measureBatch([input], { outputDir }))[0];
  const { table } = await run();
  await writeClip(input, 45);
  {
    using _excel = holdOpen(table);
    const item = await run();
    assert.equal(item.table, newFileIn(item.notices.join("\n")));
    assertTableOf(item.table, 45);
    assertTableOf(table, 0);
    const { rows: [{ max_deg }] } = await summarizeBatch([item], { outputDir });
    const truthDeg = Math.max(...TRUTH.slice(45, 57).map(({ angle_deg }) => 180 - angle_deg));
    assert.ok(Math.abs(max_deg - truthDeg) < 1, `${max_deg}, not ${truthDeg}`);
  }
  assert.deepEqual((await run()).notices, []);
  assertTableOf(table, 45);

  writeFileSync(table, "my own column\n", { flag: "a" });
  const [, aside] = /was edited after .* moved to (.*)\.$/.exec((await run()).notices);
  assert.match(readFileSync(aside, "utf8"), /my own column/);
});
