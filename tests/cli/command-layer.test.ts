// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { join } from "node:path";
import { flag } from "../../cli/support/flags.ts";
import { parseArguments } from "../../cli/support/parse-arguments.ts";
import { parseLengthMm } from "../../scripts/formats/length.ts";
import { fixturePath, ROOT, tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { runCommand, runProgram, succeeded } from "../support/run-command.ts";

const FLAGS = {
  output: flag.text("FILE", "", { short: "o" }),
  lag: flag.number("S", ""),
  dpi: flag.number("N", "", { default: "300", integer: true, min: 1 }),
  referenceSize: flag.length(""),
  format: flag.choice(["pdf", "svg"], ""),
  headless: flag.switch(""),
};

Deno.test("flags are read in every usual spelling", () => {
  const args = "a -o=-x.csv --lag -0.5 --reference-size=3.5cm --format SVG -- --headless".split(
    " ",
  );
  assert.deepEqual(parseArguments(args, FLAGS), {
    flags: {
      output: "-x.csv",
      lag: -0.5,
      dpi: 300,
      referenceSize: 35,
      format: "svg",
      headless: false,
    },
    operands: ["a", "--headless"],
  });
  for (const name of ["-", "-clip.mp4", "a=b"]) {
    assert.equal(parseArguments(["-o", name], FLAGS).flags.output, name);
  }
});

Deno.test("wrong flags are named, with the remedy", () => {
  const cases = {
    "--haedless": /Did you mean --headless\?/,
    "-headless": /no flag -headless\. Did you mean --headless\?/,
    "--reference_size 3cm": /Did you mean --reference-size\?/,
    "--ref 3cm": /Did you mean --reference-size\?/,
    "-clip.mp4": /write \.\/-clip\.mp4/,
    "-o": /-o needs a value/,
    "-o --headless": /-o needs a value/,
    "-o a -o b": /given twice/,
    "--headless=no": /takes no value/,
    "--dpi 1.5": /--dpi: "1.5" is not a whole number of at least 1/,
    "--lag Infinity": /not a number/,
    "--reference-size 35": /needs a unit/,
    "--format png": /not one of pdf, svg/,
  };
  for (const [line, message] of Object.entries(cases)) {
    assert.throws(() => parseArguments(line.split(" "), FLAGS), { name: "UsageError", message });
  }
});

Deno.test("any command line gives values or a usage error", () => {
  const random = seededRandom(4);
  for (let trial = 0; trial < 2000; trial++) {
    const line = random.damaged("-o x --lag -1 --dpi=3 --reference-size 1in --__proto__ -- y");
    try {
      assert.ok(parseArguments(line.split(" "), FLAGS).flags.dpi >= 1);
    } catch (error) {
      assert.equal(error.name, "UsageError", line);
    }
  }
});

Deno.test("lengths take a unit", () => {
  const texts = ["35mm", "3.5 CM", ".035m", "1.4in"];
  assert.deepEqual(texts.map((text) => parseLengthMm(text)), [35, 35, 35, 35.56]);
  assert.equal(parseLengthMm("2", "cm"), 20);
});

Deno.test("goniotag lists, runs and suggests its commands", async () => {
  const files = [...Deno.readDirSync(join(ROOT, "cli"))].filter(({ isFile }) => isFile);
  const { stdout } = succeeded(await runCommand("main", ["--help"]));
  for (const { name } of files.filter(({ name }) => name !== "main.ts")) {
    assert.match(stdout, new RegExp(`^  ${name.replace(".ts", "")} +[A-Z]`, "m"));
  }
  const help = succeeded(await runCommand("main", ["help", "replay"])).stdout;
  assert.match(help, /Usage: goniotag replay DIR.*--loop.*Examples/s);
  const { version } = JSON.parse(Deno.readTextFileSync(join(ROOT, "deno.json")));
  assert.equal((await runCommand("main", ["track", "--version"])).stdout, `goniotag ${version}\n`);
  const typo = await runCommand("main", ["trakc"]);
  assert.deepEqual([typo.code, typo.stdout], [2, ""]);
  assert.match(typo.stderr, /Did you mean track\?/);
});

Deno.test("every command has examples, which its own flags accept", async () => {
  for (const { name, isFile } of Deno.readDirSync(join(ROOT, "cli"))) {
    if (!isFile || name === "main.ts") continue;
    const { command: { examples, flags } } = await import(`../../cli/${name}`);
    assert.ok(examples.length > 0, name);
    for (const [line] of examples) {
      const words = line.match(/"[^"]*"|'[^']*'|\S+/g) ?? [];
      parseArguments(words.map((word) => word.replace(/^["']|["']$/g, "")), flags);
    }
  }
});

Deno.test("under deno task, paths are from where the user is", async () => {
  using folder = tempFolder();
  Deno.copyFileSync(fixturePath("actuator.mp4"), folder.join("my clip.mp4"));
  const task = ["task", "--config", join(ROOT, "deno.json"), "track", "-i", "my clip.mp4"];
  const flags = ["--headless", "--duration", "0.1", "--csv", "out/a.csv"];
  succeeded(await runProgram(Deno.execPath(), [...task, ...flags], { cwd: folder.path }));
  assert.match(Deno.readTextFileSync(folder.join("out/a.csv")), /^frame,time_s/);
});
