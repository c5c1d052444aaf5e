/** `deno task demo`: measures the bundled clip with the real commands, and reports on it. */
import { join } from "node:path";
import { openInBrowser, personIsAtDesktop } from "../viewer/desktop.ts";
import { ROOT, run, runScript } from "./programs.ts";
import { ensurePrograms } from "./system-packages.ts";

const CLIP = "tests/fixtures/actuator.mp4";
const PRESSURE = "tests/fixtures/actuator.pressure.csv";
const TABLE = ".cache/demo/angles.csv";
const REPORT = ".cache/demo/report.html";
const RIG = ["--reference-size", "182"];

/** Shows the line that a user would type, and runs it. */
function runTask(name: string, ...args: string[]): Promise<void> {
  console.error(`\n$ deno task ${name} ${args.join(" ")}`);
  return run([Deno.execPath(), "run", "-A", "--quiet", `cli/${name}.ts`, ...args]);
}

await runScript(async () => {
  await ensurePrograms(["ffmpeg"]);
  // The paths above are from the project's root, wherever the task was started.
  Deno.env.delete("INIT_CWD");
  const isWatched = Deno.stderr.isTerminal() && !Deno.env.get("CI");
  console.error("A simulated actuator bends four times in ten seconds.");
  await runTask("track", "-i", CLIP, ...RIG, "--csv", TABLE, ...(isWatched ? [] : ["--headless"]));
  await runTask("report", CLIP, ...RIG, "--sensor", PRESSURE, "-o", REPORT);
  console.error(`\nThe table is ${join(ROOT, TABLE)}\nThe report is ${join(ROOT, REPORT)}`);
  if (personIsAtDesktop()) await openInBrowser(join(ROOT, REPORT));
});
