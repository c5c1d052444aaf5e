/** What the tests are made of, and how those parts run side by side. */
import { globSync } from "node:fs";
import { availableParallelism } from "node:os";
import { stripVTControlCharacters } from "node:util";
import { GoniotagError } from "../errors.ts";
import { type CommandLine, CORE, ROOT } from "./programs.ts";

/** Tests that run in one process. */
export interface Suite {
  name: string;
  command: CommandLine;
  cwd?: string;
}

/** Types are the job of `deno task check`. */
export const DENO_TEST: CommandLine = [Deno.execPath(), "test", "-A", "--no-check"];

/** Together under a minute on two cores. They need ffmpeg, but no browser, camera or Rust. */
export const QUICK = [
  "analysis/{angles,cycles,low-pass,read-sensor-log}*",
  "angles/{angle-table,goniometer,unmarked}*",
  "cli/{command-layer,detect}*",
  "core/{draw,tracking}*",
  "dev/manual",
  "formats/*",
  "imu/{convert-export,transforms}*",
  "math/*",
  "optics/{lens,optics-files}*",
  "outputs/write-table*",
  "plot/*",
  "promises/{released-program*,stored-data}",
  "recording/open-recording*",
  "run/pacer*",
  "scene/{formulas,scene-files}*",
  "settings/rig",
  "sources/codec*",
];

/** The test files that match. Each gets a process, as some change its folder or environment. */
export function fileSuites(...globs: string[]): Suite[] {
  return globSync(globs.map((glob) => `tests/${glob}.test.ts`), { cwd: ROOT })
    .map((name) => name.replaceAll("\\", "/")).sort()
    .map((file) => ({ name: file, command: [...DENO_TEST, file] }));
}

/** Every test. The quick ones come last, to keep all cores busy to the end. */
export function allSuites(): Suite[] {
  const quick = fileSuites(...QUICK);
  const examples = ["test", "-A", "--doc", "mod.ts", "scripts", "docs", "README.md"];
  return [
    { name: "Rust", command: ["cargo", "test", "--locked"], cwd: CORE },
    { name: "Examples", command: [Deno.execPath(), ...examples] },
    ...fileSuites("**/*").filter(({ name }) => !quick.some((suite) => suite.name === name)),
    ...quick,
  ];
}

/** Adds up one figure of the closing lines of cargo and Deno. */
function total(output: string, word: string): number {
  const closingLines = output.match(/^(test result:|(ok|FAILED) \|).*/gm) ?? [];
  const counts = closingLines.map((line) => Number(line.match(`(\\d+) ${word}`)?.[1] ?? 0));
  return counts.reduce((sum, count) => sum + count, 0);
}

/** Runs suites side by side. Of one that passes it prints a line and what it skipped; else all. */
export async function runSuites(suites: Suite[], print = console.log) {
  const outcome = { passed: 0, failed: 0, skipped: 0, failedSuites: [] as string[] };
  const waiting = suites.values();
  const work = async (): Promise<void> => {
    for (const { name, command: [program, ...args], cwd = ROOT } of waiting) {
      const startMs = performance.now();
      const { success, stdout, stderr } = await new Deno.Command(program, { args, cwd }).output();
      const [output, errors] = [stdout, stderr]
        .map((bytes) => stripVTControlCharacters(new TextDecoder().decode(bytes)));
      const passed = total(output, "passed");
      const seconds = Math.round((performance.now() - startMs) / 1000);
      outcome.passed += passed;
      outcome.failed += total(output, "failed");
      outcome.skipped += total(output, "ignored");
      if (!success) outcome.failedSuites.push(name);
      const details = success ? output.match(/^.* \.\.\. ignored.*/gm) ?? [] : [output, errors];
      const heading = `${success ? "ok" : "FAILED"} ${name}: ${passed} passed in ${seconds} s`;
      print([heading, ...details].join("\n"));
    }
  };
  // One more than there are cores, since tests of cameras and pages mostly wait.
  await Promise.all(Array.from({ length: availableParallelism() + 1 }, work));
  return outcome;
}

/** Runs suites, prints their total, and throws unless all pass. */
export async function runTests(suites: Suite[]): Promise<void> {
  const { passed, failed, skipped, failedSuites } = await runSuites(suites);
  console.log(`Total: ${passed} passed, ${failed} failed, ${skipped} skipped`);
  if (failedSuites.length > 0) throw new GoniotagError(`These failed: ${failedSuites.join(", ")}.`);
}
