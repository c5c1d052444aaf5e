// @ts-nocheck: tests carry no type annotations.
// Repeats the simulated figures of docs/reference/accuracy.md, and prints them as Markdown:
//   deno task accuracy [CASE...] [--seeds 1,2,3] [--plot FILE.svg]
// The simulators and judges in accuracy/ share no code with the product.
import { dirname, join } from "node:path";
import { parseArgs } from "node:util";
import { outputOf, ROOT, run, runScript } from "../../scripts/dev/programs.ts";
import { addToPath, ensurePrograms } from "../../scripts/dev/system-packages.ts";
import { GoniotagError } from "../../scripts/errors.ts";
import { tempFolder } from "../support/paths.ts";
import { installOpenCv } from "./native-opencv.ts";

const JUDGES = join(import.meta.dirname, "accuracy");
/** A line of rigs.py: found, RMS error, its target, worst error, stated uncertainty, covered. */
const RIG_LINE = /^([\w-]+) +(\d+)% +(\S+) +\S+ +(\S+) +(\S+) +(\d+)%/gm;

/** The manual's OpenCV is Debian 12's. Without that one, a later release stands in. */
async function findPython() {
  const system = "/usr/bin/python3";
  const isReady = outputOf([system, "-c", "import cv2.aruco, scipy"]) !== null;
  return isReady ? system : await installOpenCv();
}

/** Shows a judge's table as it grows, and gives it. Its exit code only says that a case is short. */
async function judge(python, script, cases, seed) {
  const args = ["-B", join(JUDGES, script), ...cases, "--seed", seed];
  const child = new Deno.Command(python, { args, cwd: ROOT, stdout: "piped" }).spawn();
  let table = "";
  for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
    table += text;
    await Deno.stderr.write(new TextEncoder().encode(text));
  }
  await child.status;
  if (/^(short of target|every \w+ meets)/m.test(table)) return table;
  throw new GoniotagError(`${script} did not run to its end.`);
}

/** Over all measured frames; a case has as many frames with every seed. */
function rigRow(name, tables) {
  const runs = tables.flatMap((table) => [...table.matchAll(RIG_LINE)])
    .filter((line) => line[1] === name).map((line) => line.slice(2).map(Number));
  if (runs.length < tables.length) return [name, "failed", "", "", "", ""];
  const found = runs.reduce((sum, [percent]) => sum + percent, 0);
  const mean = (of) => runs.reduce((sum, figures) => sum + figures[0] * of(figures), 0) / found;
  const [errorDeg, statedDeg] = [1, 3].map((at) => Math.sqrt(mean((figures) => figures[at] ** 2)));
  const degrees = [errorDeg, Math.max(...runs.map((figures) => figures[2])), statedDeg];
  const percents = [mean((figures) => figures[4]), found / runs.length];
  const shown = (digits, unit) => (value) =>
    Number.isNaN(value) ? "–" : value.toFixed(digits) + unit;
  return [name, ...degrees.map(shown(3, "°")), ...percents.map(shown(0, "%"))];
}

await runScript(async () => {
  const { values, positionals: wanted } = parseArgs({
    args: Deno.args,
    allowPositionals: true,
    options: { seeds: { type: "string", default: "1,2,3" }, plot: { type: "string" } },
  });
  Deno.env.delete("INIT_CWD");
  addToPath(dirname(Deno.execPath()));
  await ensurePrograms(["ffmpeg"]);
  const python = await findPython(), seeds = values.seeds.split(",");
  const listing = "import rigs, simulated; print(*rigs.TARGETS); print(*simulated.TARGETS)";
  const known = outputOf([python, "-B", "-c", listing], JUDGES).split(/\r?\n/)
    .map((line) => line.split(" "));
  const unknown = wanted.find((name) => !known.flat().includes(name));
  if (unknown) throw new GoniotagError(`"${unknown}" is none of ${known.flat().join(", ")}.`);
  const [rigs, scenes] = known.map((all) =>
    all.filter((name) => !wanted.length || wanted.includes(name))
  );

  using folder = tempFolder();
  const rigTables = [];
  for (const seed of seeds) {
    if (rigs.length > 0) rigTables.push(await judge(python, "rigs.py", rigs, seed));
    if (scenes.length === 0) continue;
    Deno.writeTextFileSync(folder.join(seed), await judge(python, "simulated.py", scenes, seed));
  }
  if (rigs.length > 0) {
    const heading = ["Rig", "RMS error", "Worst", "Stated", "Within twice that", "Frames measured"];
    const rows = [
      heading,
      heading.map(() => "---"),
      ...rigs.map((name) => rigRow(name, rigTables)),
    ];
    console.log(rows.map((cells) => `| ${cells.join(" | ")} |\n`).join(""));
  }
  if (scenes.length === 0) return;
  const plot = ["run", "-A", join(import.meta.dirname, "plot-accuracy.ts")];
  const output = values.plot ?? folder.join("accuracy.svg");
  await run([
    Deno.execPath(),
    ...plot,
    "--output",
    output,
    ...seeds.map((seed) => folder.join(seed)),
  ]);
});
