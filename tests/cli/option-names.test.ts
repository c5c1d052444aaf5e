// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { flagName } from "../../cli/support/flags.ts";
import { optionFlags } from "../../cli/support/option-flags.ts";
import { measureBatch } from "../../scripts/batch/mod.ts";
import { spellOptions } from "../../scripts/option-name.ts";
import { fixturePath, ROOT, tempFolder } from "../support/paths.ts";

const filesIn = (folder, recursive) =>
  readdirSync(join(ROOT, folder), { recursive }).filter((name) => name.endsWith(".ts"));

Deno.test("every option that a message names is a flag of some command", async () => {
  const flags = {};
  for (const name of filesIn("cli")) {
    Object.assign(flags, (await import(`../../cli/${name}`)).command?.flags);
  }
  const spelling = optionFlags(flags);
  const typed = Object.keys(flags).map((key) => `--${flagName(key)}`);
  const named = filesIn("scripts", true).flatMap((name) =>
    [...readFileSync(join(ROOT, "scripts", name), "utf8").matchAll(/\boption\("(\w+)"/g)]
      .map(([, option]) => option)
  );
  assert.ok(named.length > 20);
  assert.deepEqual(named.filter((option) => !typed.includes(spelling[option])), []);
});

Deno.test("a program hears of options, and a command's user of flags, also from a worker", async () => {
  using folder = tempFolder();
  const options = { outputDir: folder.path, force: true };
  const hint = async () => (await measureBatch([fixturePath("pictures/grey.jpg")], options))[0];
  assert.match((await hint()).notices.join(), /give `method`/);
  spellOptions(optionFlags({ method: {} }));
  assert.match((await hint().finally(() => spellOptions({}))).notices.join(), /give --method/);
});
