// @ts-nocheck: tests carry no type annotations.
// The time and the memory of a study of 100 angle tables, each of a minute with its own log.
import assert from "node:assert/strict";
import { join } from "node:path";
import { writeTrial } from "../study/trials.ts";
import { ROOT, tempFolder } from "../support/paths.ts";
import { runProgram, succeeded } from "../support/run-command.ts";

using folder = tempFolder();
const rows = Array.from({ length: 100 }, (_, seed) => {
  writeTrial(folder.join(`${seed}`), {
    peakDeg: 40 + seed / 2,
    lagS: seed / 100,
    cycles: 29,
    seed,
  });
  return `${seed}.csv,${seed}.log.csv,${seed % 2 ? seed / 100 : ""},${Math.floor(seed / 5)},${
    Math.floor(seed / 25)
  }\n`;
});
Deno.writeTextFileSync(
  folder.join("study.csv"),
  `file,sensor,lag,specimen,group\n${rows.join("")}`,
);
Deno.writeTextFileSync(
  folder.join("peak.js"),
  `addEventListener("unload", () => console.error("maxRSS", process.resourceUsage().maxRSS));`,
);
const flags = "--study study.csv -o study.html --table all.csv --figures paper --json".split(" ");
const args = ["run", "-A", "--preload", "./peak.js", join(ROOT, "cli", "report.ts"), ...flags];
const startedMs = performance.now();
const { stdout, stderr } = succeeded(await runProgram(Deno.execPath(), args, { cwd: folder.path }));
const seconds = (performance.now() - startedMs) / 1000,
  peakMb = stderr.match(/maxRSS (\d+)/)[1] * 1024 / 1e6;
assert.equal(JSON.parse(stdout.trim().split("\n").at(-1)).study.specimens.length, 20);
for (const [value, unit, target] of [[seconds, "s", 20], [peakMb, "MB", 500]]) {
  const verdict = value <= target ? "met" : "MISSED";
  console.log(
    `Page, figures and table: ${value.toFixed(1)} ${unit} (at most ${target}: ${verdict})`,
  );
}
