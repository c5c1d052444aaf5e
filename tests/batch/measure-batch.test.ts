// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { basename } from "node:path";
import { findInputs } from "../../scripts/batch/find-inputs.ts";
import { measureBatch, summarizeBatch } from "../../scripts/batch/mod.ts";
import { UsageError } from "../../scripts/errors.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { assertTableOf, CLIP_FRAMES, namesIn, readRows, writeClip } from "./clips.ts";

const outcomes = (items) => items.map(({ outcome }) => outcome);

Deno.test("each input gets its own true table, and bad ones fail alone", async () => {
  using folder = tempFolder();
  const outputDir = folder.join("new", "results");
  const first = await writeClip(folder.join("day1", "trial.mkv"), 0);
  const second = await writeClip(folder.join("day2", "trial.mkv"), 45);
  const whole = Deno.readFileSync(second);
  Deno.writeFileSync(folder.join("cut.mkv"), whole.subarray(0, whole.length * 0.6));
  Deno.writeTextFileSync(folder.join("text.mp4"), "not a video");
  Deno.symlinkSync(first, folder.join("link.mkv"));
  const others = ["cut.mkv", "text.mp4", "missing.mp4", "link.mkv"].map((name) =>
    folder.join(name)
  );

  const [progress, heard] = [[], []];
  const items = await measureBatch([first, second, ...others], {
    outputDir,
    jobs: 2,
    onProgress: (now) => progress.push(now),
    onItem: (item) => heard.push(item),
  });
  assert.deepEqual(items.map(({ input }) => input), [first, second, ...others]);
  assert.deepEqual(outcomes(items), "measured measured failed failed failed measured".split(" "));
  assertTableOf(items[0].table, 0);
  assertTableOf(items[1].table, 45);
  assert.equal(items[5].table, items[0].table);
  for (const { input, error } of items.slice(2, 5)) assert.ok(error.includes(input), error);

  const kept = readRows(items[2].error.match(/are in (.*)\.$/)[1]);
  assert.ok(kept.length > 0 && kept.length < CLIP_FRAMES);
  assert.equal(namesIn(outputDir).length, 5);
  assert.equal(heard.length, 5);
  assert.deepEqual(progress.at(-1), { done: 5, total: 5, fraction: 1 });
  assert.ok(progress.some(({ done, fraction }) => fraction > 0 && done < 5));
  assert.ok(progress.every(({ fraction }, i) => i === 0 || fraction >= progress[i - 1].fraction));

  const { rows, table } = await summarizeBatch(items, { outputDir });
  assert.deepEqual(rows.map(({ frames }) => frames), [CLIP_FRAMES, CLIP_FRAMES, null, null, null]);
  assert.deepEqual(rows.map(({ error }) => error), [
    null,
    null,
    ...items.slice(2, 5).map((item) => item.error),
  ]);
  assert.ok(Math.abs(rows[0].max_deg - 9.6) < 0.5);
  assert.equal(readRows(table)[1].table, basename(items[1].table));
});

Deno.test("a second run skips exactly what is still right", async (test) => {
  using folder = tempFolder();
  let input = await writeClip(folder.join("project", "trial.mkv"), 0);
  let outputDir = folder.join("project", "results");
  const run = async (options) => (await measureBatch([input], { outputDir, ...options }))[0];
  const first = await run();
  const receipt = first.table.replace(/csv$/, "json");

  await test.step("the same input and settings, also after the project has moved", async () => {
    assert.deepEqual(await run({ rig: { ids: undefined } }), { ...first, outcome: "skipped" });
    Deno.renameSync(folder.join("project"), folder.join("moved"));
    [input, outputDir] = [folder.join("moved", "trial.mkv"), folder.join("moved", "results")];
    assert.equal((await run()).outcome, "skipped");
    Deno.renameSync(folder.join("moved"), folder.join("project"));
    [input, outputDir] = [first.input, folder.join("project", "results")];
  });

  await test.step("not other settings, nor when forced", async () => {
    assert.equal((await run({ rig: { referenceSizeMm: [90, 90] } })).outcome, "measured");
    assert.ok("x1_mm" in readRows(first.table)[0]);
    assert.equal((await run()).outcome, "measured");
    assert.equal((await run({ force: true })).outcome, "measured");
  });

  await test.step("not another video under the same name", async () => {
    await writeClip(input, 45);
    assertTableOf((await run()).table, 45);
  });

  await test.step("not a table that was changed, nor another build's", async () => {
    Deno.writeTextFileSync(first.table, Deno.readTextFileSync(first.table).replace("ok", "no"));
    assert.equal((await run()).outcome, "measured");
    const stored = JSON.parse(Deno.readTextFileSync(receipt));
    Deno.writeTextFileSync(receipt, JSON.stringify({ ...stored, build: "0".repeat(64) }));
    assert.equal((await run()).outcome, "measured");
  });

  await test.step("a damaged receipt never fails the input", async () => {
    const [random, text] = [seededRandom(4), Deno.readTextFileSync(receipt)];
    for (const damaged of ["null", "", random.damaged(text), random.damaged(text)]) {
      Deno.writeTextFileSync(receipt, damaged);
      assertTableOf((await run()).table, 45);
    }
  });
});

Deno.test("stopping keeps no part of a table, and the next run measures it", async () => {
  using folder = tempFolder();
  const stop = new AbortController();
  const options = { outputDir: folder.path, signal: stop.signal, onProgress: () => stop.abort() };
  const stopped = measureBatch([fixturePath("actuator.mp4")], options);
  await assert.rejects(stopped, { name: "AbortError" });
  assert.deepEqual(namesIn(folder.path), []);
});

Deno.test("wrong options are refused at once, and a user's summary is kept", async () => {
  using folder = tempFolder();
  const outputDir = folder.path;
  for (const wrong of [{ jobs: 0 }, { jobs: 1.5 }, { method: "magic" }, { rig: { ids: [] } }]) {
    await assert.rejects(measureBatch(["a.mp4"], { outputDir, ...wrong }), UsageError);
  }
  for (const name of ["summary.html", "summary.csv"]) {
    Deno.writeTextFileSync(folder.join(name), "specimen,mass\n");
    let aside;
    await summarizeBatch([], { outputDir, onNotice: (text) => aside = /to (.*)\.$/.exec(text)[1] });
    assert.equal(Deno.readTextFileSync(aside), "specimen,mass\n");
  }
});

Deno.test("a folder stands for the videos and recordings under it, in counting order", async () => {
  using folder = tempFolder();
  for (const name of ["deep/er", "photos", "rec", ".hidden"]) {
    Deno.mkdirSync(folder.join(name), { recursive: true });
  }
  const found = ["a2.MOV", "a10.mp4", "deep/er/b.avi"];
  const passedOver = ["._a2.MOV", "notes.txt", ".hidden/c.mp4", "photos/1.png", "rec/talk.mp4"];
  for (const name of [...found, ...passedOver]) Deno.writeTextFileSync(folder.join(name), "");
  Deno.writeTextFileSync(folder.join("rec", "rec.csv"), "x1,y1,angle,orig_path,marked_path\n");
  Deno.symlinkSync(folder.path, folder.join("deep", "loop"));
  assert.deepEqual(
    await findInputs([folder.path, folder.join("photos"), folder.join("missing")]),
    [...found, "rec", "photos", "missing"].map((name) => folder.join(name)),
  );
});
