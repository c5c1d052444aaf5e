// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { parseTable } from "../../scripts/formats/read-table.ts";
import { burst, cosine, near, seriesOf, tableOf } from "../analysis/signals.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { runCommand, succeeded } from "../support/run-command.ts";

const ANGLES = fixturePath("analysis", "angles.csv");
const PRESSURE = fixturePath("analysis", "pressure.csv");
const linesOf = ({ stdout }) => stdout.trim().split("\n").map((line) => JSON.parse(line));

Deno.test("--json gives the cycles and the lag, and writes no page", async () => {
  using folder = tempFolder();
  const run = await runCommand("report", [ANGLES, "--sensor", PRESSURE, "--json"], {
    cwd: folder.path,
  });
  const [result] = linesOf(succeeded(run));
  // The simulated actuator follows 0.05 s late, and bends 0.8° further in each cycle.
  near(result.lag_s, -0.75 + 0.05, 0.005);
  assert.equal(result.cycles.length, 4);
  result.cycles.forEach(({ peak_deg }, i) => near(peak_deg, 56.82 + 0.8 * i, 0.1));
  assert.match(run.stderr, /absorbs the actuator's own delay/);
  assert.deepEqual([...Deno.readDirSync(folder.path)], []);
});

Deno.test("--table merges the sensor with the raw and filtered angle at a given lag", async () => {
  const flags = [
    "--sensor",
    PRESSURE,
    "--lag",
    "-0.75",
    "--table",
    "-",
    "--angle",
    "arc",
    "--cutoff",
    "2",
  ];
  const table = await parseTable(
    succeeded(await runCommand("report", [ANGLES, ...flags])).stdout,
    "",
  );
  const names = ["time_s", "cycle", "raw_deg", "filtered_deg", "Pressure [kPa]"];
  const [timeS, cycle, raw, filtered, pressure] = await table.numbers(
    names.map((n) => table.require(n)),
  );
  assert.deepEqual([timeS.length, timeS[70], cycle[70], cycle[0]], [200, 3.5, 2, NaN]);
  near(pressure[70], 40, 0.3);
  near(filtered[81], 2 * 57.62, 0.5);
  assert.deepEqual([raw[190], filtered[190]], [NaN, NaN]);
});

Deno.test("bad inputs are named and do not stop the rest, whatever the paths hold", async () => {
  using folder = tempFolder();
  const odd = "-é 100%: b.csv", motion = (t) => -35 * burst(cosine(2), 2, 3, 1)(t);
  await Deno.writeTextFile(folder.join(odd), tableOf(seriesOf(motion, 8)));
  await Deno.writeTextFile(folder.join("notes.txt"), "Nothing here\n");
  const inputs = ["missing.csv", ANGLES, "notes.txt", odd];
  const run = await runCommand("report", ["--json", "-o", "new/r.html", "--", ...inputs], {
    cwd: folder.path,
  });
  assert.equal(run.code, 1);
  assert.deepEqual(
    linesOf(run).map(({ file, cycles, error }) => [file, cycles?.length ?? error.includes(file)]),
    [["missing.csv", true], [ANGLES, 4], ["notes.txt", true], [odd, 3]],
  );
  const page = await Deno.readTextFile(folder.join("new", "r.html"));
  for (const part of ["Comparison", "Left out: ", "missing.csv", "−35.00", `&#39;${odd}&#39;`]) {
    assert.ok(page.includes(part), part);
  }
});

Deno.test("wrong usage exits with 2 and overwrites nothing", async () => {
  using folder = tempFolder();
  await Deno.copyFile(ANGLES, folder.join("a.csv"));
  await Deno.copyFile(PRESSURE, folder.join("p.csv"));
  await Deno.writeTextFile(folder.join("report.html"), "<p>My own</p>");
  for (
    const [flags, message] of [
      ["-o a.csv", /is an input/],
      ["-o p.csv", /ending in .html/],
      ["--sensor p.csv --table p.csv", /is an input/],
      ["-o new.pdf", /ending in .html/],
      ["-o new/", /is a folder/],
      ["-o new.html --table ./new.html", /two outputs/],
      ["--lag 1", /--sensor/],
      ["--cutoff fast", /not a frequency/],
      ["--json --table -", /standard output/],
      ["--sensor p.csv --sensor p.csv", /2 sensor logs for 1/],
    ]
  ) {
    const run = await runCommand("report", ["a.csv", ...flags.split(" ")], { cwd: folder.path });
    assert.deepEqual([run.code, message.test(run.stderr)], [2, true], run.stderr);
  }
  assert.equal(Deno.readTextFileSync(folder.join("p.csv")), Deno.readTextFileSync(PRESSURE));
  assert.equal(Deno.readTextFileSync(folder.join("report.html")), "<p>My own</p>");
  assert.deepEqual(readdirSync(folder.path).sort(), ["a.csv", "p.csv", "report.html"]);
});

Deno.test("a second run replaces its own page and table", async () => {
  using folder = tempFolder();
  for (const angle of ["bend", "arc"]) {
    for (const flags of [[], ["--table", "t.csv"]]) {
      const args = [ANGLES, "--angle", angle, ...flags];
      succeeded(await runCommand("report", args, { cwd: folder.path }));
    }
  }
  assert.match(Deno.readTextFileSync(folder.join("report.html")), /Arc angle \(°\)/);
  assert.match(Deno.readTextFileSync(folder.join("t.csv")), /^0,0,ok,,0\.1272,/m);
});
