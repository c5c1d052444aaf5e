// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { OLDEST_DENO } from "../../scripts/version.ts";
import { fixturePath, ROOT, tempFolder } from "../support/paths.ts";
import { runCommand, runProgram, succeeded } from "../support/run-command.ts";
import { linuxTest } from "./running.ts";

linuxTest("wildcards that no shell has expanded find their files, in counting order", async () => {
  using folder = tempFolder();
  const day = "day [1] (wet)", names = ["a10.jpg", "a2.jpg", ".a3.jpg", "b.jpeg", "odd?.jpeg"];
  mkdirSync(folder.join(day));
  for (const name of [...names, "odds.jpeg"]) {
    copyFileSync(fixturePath("pictures", "grey.jpg"), folder.join(day, name));
  }
  const run = (name, ...args) => runCommand(name, args, { cwd: folder.path });
  const found = async (...patterns) =>
    succeeded(await run("detect", ...patterns, "--json")).stdout.trim().split("\n")
      .map((line) => JSON.parse(line).file.replace(`${day}/`, ""));
  assert.deepEqual(await found(`${day}/*.jpg`, "*/?.jpeg"), ["a2.jpg", "a10.jpg", "b.jpeg"]);
  assert.deepEqual(await found(`${day}/odd?.jpeg`), ["odd?.jpeg"]);

  const { stderr } = await run("batch", "*/a*.jpg", "*.mp4", "-o", "out", "--no-summary");
  assert.match(stderr, /Cannot read \*\.mp4: there is no such file.*2 measured.*1 failed/s);
  assert.equal(readdirSync(folder.join("out")).filter((name) => /\.csv$/.test(name)).length, 2);
});

Deno.test("a Deno that is too old is told so before anything is done", async () => {
  using folder = tempFolder();
  const runAs = (version) => {
    const preload = folder.join(`${version}.js`);
    writeFileSync(
      preload,
      `Object.defineProperty(Deno, "version", { value: { deno: "${version}" } });`,
    );
    const args = ["run", "-A", "--preload", preload, join(ROOT, "cli", "track.ts"), "--version"];
    return runProgram(Deno.execPath(), args);
  };
  for (const version of ["1.46.3", "2.7.14", "2.8.0"]) {
    const { code, stdout, stderr } = await runAs(version);
    assert.deepEqual([code, stdout], [1, ""]);
    assert.ok(stderr.includes(`Deno ${OLDEST_DENO} or later, and this is ${version}`), stderr);
  }
  for (const version of [OLDEST_DENO, "2.10.0", "3.0.0+a1b2c3d"]) succeeded(await runAs(version));
  assert.ok(readFileSync(join(ROOT, "docs", "install.md"), "utf8").includes(OLDEST_DENO));
});
