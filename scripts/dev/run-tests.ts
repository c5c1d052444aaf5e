// Runs every test, installing what they lack: `deno task test`. `--quick` runs the quick tier.
// Other arguments, as in `deno task test tests/print`, go to `deno test`, and nothing else runs.
import { dirname } from "node:path";
import { run, runScript } from "./programs.ts";
import { ensureRust } from "./rust-toolchain.ts";
import { addToPath, ensurePrograms, isInstalled, type Program } from "./system-packages.ts";
import { allSuites, DENO_TEST, fileSuites, QUICK, runTests } from "./test-suites.ts";

const PROGRAMS: Program[] = ["ffmpeg", "git", "pdftoppm", "parallel", "ps", "jupyter-kernelspec"];

await runScript(async () => {
  // Under `deno task` this would send the commands that tests run to the caller's folder.
  Deno.env.delete("INIT_CWD");
  addToPath(dirname(Deno.execPath()));
  const isQuick = Deno.args.join() === "--quick";
  const hasBrowser = Deno.env.get("CHROMIUM") ||
    ["chromium-browser", "google-chrome"].some(isInstalled);
  await ensurePrograms(isQuick ? ["ffmpeg"] : hasBrowser ? PROGRAMS : [...PROGRAMS, "chromium"]);
  if (!isQuick) await ensureRust();
  if (!isQuick && Deno.args.length > 0) return await run([...DENO_TEST, ...Deno.args]);
  await runTests(isQuick ? fileSuites(...QUICK) : allSuites());
});
