// Runs every test, installing what they lack: `deno task test`. With arguments, such as
// `deno task test tests/print`, it hands them to `deno test` and runs nothing else.
import { dirname } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { GoniotagError } from "../errors.ts";
import { type CommandLine, CORE, ROOT, runScript } from "./programs.ts";
import { ensureRust } from "./rust-toolchain.ts";
import { addToPath, ensurePrograms, isInstalled } from "./system-packages.ts";

interface Suite {
  name: string;
  command: CommandLine;
  cwd?: string;
}

const DENO_TEST: CommandLine = [Deno.execPath(), "test", "-A"];

const SUITES: Suite[] = [
  { name: "Rust", command: ["cargo", "test", "--locked"], cwd: CORE },
  { name: "Deno", command: [...DENO_TEST, "tests"] },
  { name: "Examples", command: [...DENO_TEST, "--doc", "mod.ts", "scripts", "docs", "README.md"] },
];

/** Shows a suite's output as it comes, and gives that output and whether the suite passed. */
async function runSuite({ command: [program, ...args], cwd = ROOT }: Suite) {
  const child = new Deno.Command(program, { args, cwd, stdout: "piped" }).spawn();
  const [shown, kept] = child.stdout.tee();
  const [output, { success }] = await Promise.all([
    new Response(kept).text(),
    child.status,
    shown.pipeTo(Deno.stdout.writable, { preventClose: true }),
  ]);
  return { success, output: stripVTControlCharacters(output) };
}

/** Adds up one figure of the closing lines of cargo and Deno. */
function total(output: string, word: string): number {
  const closingLines = output.match(/^(test result:|(ok|FAILED) \|).*/gm) ?? [];
  return closingLines.reduce(
    (sum, line) => sum + Number(line.match(`(\\d+) ${word}`)?.[1] ?? 0),
    0,
  );
}

await runScript(async () => {
  // Under `deno task` this would send the commands that tests run to the caller's folder.
  Deno.env.delete("INIT_CWD");
  addToPath(dirname(Deno.execPath()));
  await ensurePrograms(["ffmpeg", "git", "pdftoppm", "parallel", "ps", "jupyter-kernelspec"]);
  if (!Deno.env.get("CHROMIUM") && !["chromium-browser", "google-chrome"].some(isInstalled)) {
    await ensurePrograms(["chromium"]);
  }
  await ensureRust();

  const chosen: Suite = { name: "Deno", command: [...DENO_TEST, ...Deno.args] };
  const failed: string[] = [];
  let outputs = "";
  for (const suite of Deno.args.length > 0 ? [chosen] : SUITES) {
    const { success, output } = await runSuite(suite);
    if (!success) failed.push(suite.name);
    outputs += output;
  }
  const [passes, failures, skips] = ["passed", "failed", "ignored"].map((w) => total(outputs, w));
  console.log(`Total: ${passes} passed, ${failures} failed, ${skips} skipped`);
  if (failed.length > 0) throw new GoniotagError(`These suites failed: ${failed.join(", ")}.`);
});
