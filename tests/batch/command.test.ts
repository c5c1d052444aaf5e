// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { textOf, withPage } from "../support/browser.ts";
import { fixturePath, ROOT, tempFolder } from "../support/paths.ts";
import { commandArguments, runCommand, runProgram, succeeded } from "../support/run-command.ts";
import { until } from "../viewer/open-viewer.ts";
import { assertTableOf, namesIn, readRows, writeClip } from "./clips.ts";

Deno.test("videos and a recording give track's own tables, and one summary", async () => {
  using folder = tempFolder();
  const run = (name, ...args) => runCommand(name, args, { cwd: folder.path });
  const oddName = "=1+1 é%20:<img src=x onerror=alert(1)>.mkv";
  await writeClip(folder.join(oddName), 45);
  await writeClip(folder.join("blank.mkv"), 0, "lutyuv=y=128");
  const scale = ["--reference-size", "90"];
  const track = ["-i", oddName, "--headless", ...scale, "--csv", "track.csv", "-o", "rec"];
  succeeded(await run("track", ...track));

  const inputs = [oddName, "rec", "blank.mkv", "missing.mp4"];
  const { code, stdout, stderr } = await run("batch", ...inputs, "-o", "out");
  assert.deepEqual([code, stdout], [1, ""]);
  assert.match(stderr, /Failed: .*missing\.mp4.*3 measured, 0 done before, 1 failed/s);
  assert.match(stderr, /Left out of the summary: blank\.mkv: None of the 12 frames/);

  const summary = readRows(folder.join("out", "summary.csv"));
  assert.deepEqual(summary.map(({ input }) => input), [`'${oddName}`, ...inputs.slice(1)]);
  const recordingsTable = folder.join("out", summary[1].table);
  assertTableOf(recordingsTable, 45);
  assert.ok("x1_mm" in readRows(recordingsTable)[0], "a recording keeps its own settings");

  await withPage(`file://${folder.join("out", "summary.html")}`, async (page, log) => {
    const text = await textOf(page, "body");
    for (const input of inputs) assert.ok(text.includes(input), input);
    assert.match(text, /Comparison.*goniotag batch '=1.* rec blank.mkv missing.mp4 -o out/s);
    assert.deepEqual(log.problems, []);
  });

  succeeded(await run("batch", oddName, "-o", "scaled", "--no-summary", ...scale));
  const [table, receipt] = namesIn(folder.join("scaled"));
  assert.match(receipt, /json$/);
  assert.deepEqual(readRows(folder.join("scaled", table)), readRows(folder.join("track.csv")));
});

Deno.test("the manual's run under GNU parallel keeps same-named videos apart", async () => {
  using folder = tempFolder();
  const firstFrames = [0, 45, 25];
  for (const [day, first] of firstFrames.entries()) {
    await writeClip(folder.join("videos", `day ${day}`, "trial.mp4"), first);
  }
  const launcher = `#!/bin/sh\nexec "${Deno.execPath()}" run -A -q "${ROOT}/cli/main.ts" "$@"\n`;
  Deno.writeTextFileSync(folder.join("goniotag"), launcher, { mode: 0o755 });
  const [, lines] = Deno.readTextFileSync(`${ROOT}/docs/reference/commands.md`).match(
    /^(parallel .*?)^```/ms,
  );
  const env = {
    PATH: `${folder.path}:${Deno.env.get("PATH")}`,
    PARALLEL: "--jobs 3",
    PARALLEL_HOME: folder.path,
  };
  const { stderr } = succeeded(await runProgram("sh", ["-ec", lines], { cwd: folder.path, env }));

  assert.match(stderr, /0 measured, 3 done before, 0 failed/);
  const summary = readRows(folder.join("results", "summary.csv"));
  for (const [day, first] of firstFrames.entries()) {
    assert.equal(summary[day].input, `videos/day ${day}/trial.mp4`);
    assertTableOf(folder.join("results", summary[day].table), first);
  }
  assert.equal(namesIn(folder.join("results")).length, 2 * 3 + 3);
});

Deno.test("Ctrl-C leaves no part of a table, and no process", async () => {
  using folder = tempFolder();
  const long = folder.join("long.mp4");
  const loop = [
    "-v",
    "error",
    "-stream_loop",
    "30",
    "-i",
    fixturePath("actuator.mp4"),
    "-c",
    "copy",
  ];
  succeeded(await runProgram("ffmpeg", [...loop, long]));
  const out = folder.join("out");
  const args = commandArguments("batch", [long, "-o", out]);
  const child = spawn(Deno.execPath(), args, { detached: true, stdio: "ignore" });
  const closed = new Promise((resolve) => child.on("close", resolve));
  const processes = async () => (await runProgram("ps", ["-eww", "-o", "args"])).stdout;
  await until(async () => child.exitCode !== null || (await processes()).includes(`file:${long}`));
  // A terminal signals the whole group, which here is the child's own.
  Deno.kill(-child.pid, "SIGINT");
  assert.equal(await closed, 130);
  assert.deepEqual(namesIn(out), []);
  assert.ok(!(await processes()).includes(long));
});
