// @ts-nocheck: tests carry no type annotations.
// How long `report` takes on an angle table of a million rows, and how quickly its page opens.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { cosine, sample, seriesOf, tableOf } from "../analysis/signals.ts";
import { withPage } from "../support/browser.ts";
import { tempFolder } from "../support/paths.ts";
import { runCommand, succeeded } from "../support/run-command.ts";

const ROWS = 1_000_000;
const [PERIOD_S, CYCLES, LAG_S] = [4, 8300, 1.234];
const DURATION_S = (ROWS - 1) / 30;

/** A fatigue test whose cycles vary in size, between two rests. */
const drive = (t) =>
  t < 20 || t > 20 + CYCLES * PERIOD_S
    ? 0
    : cosine(PERIOD_S)(t) * (0.85 + 0.15 * Math.sin(t * t / 5e4));

function show(label, value, unit, target) {
  const verdict = value <= target ? "met" : "MISSED";
  console.log(
    `${label.padEnd(44)} ${value.toFixed(2).padStart(7)} ${unit}  (at most ${target}: ${verdict})`,
  );
}

async function secondsFor(work) {
  const startedMs = performance.now();
  await work();
  return (performance.now() - startedMs) / 1000;
}

using folder = tempFolder();
const [angles, log, page] = ["angles.csv", "pressure.csv", "report.html"].map((n) =>
  folder.join(n)
);
const hidden = [[5000, 5060], [20_000, 20_001]];
Deno.writeTextFileSync(
  angles,
  tableOf(seriesOf((t) => 60 * drive(t), DURATION_S, { noise: 0.05, hidden })),
);
const { timeS, values } = sample((t) => 80 * drive(t + LAG_S), DURATION_S, { noise: 0.2, seed: 2 });
const lines = timeS.map((t, i) => `${t.toFixed(4)},${values[i].toFixed(2)}\n`);
Deno.writeTextFileSync(log, `time [s],pressure [kPa]\n${lines.join("")}`);

let result;
const report = async (...flags) => {
  const { stdout } = succeeded(
    await runCommand("report", [angles, "-o", page, "--json", ...flags]),
  );
  result = JSON.parse(stdout);
};
show("Report of a million rows", await secondsFor(report), "s ", 10);
show(
  "With a sensor log of a million rows",
  await secondsFor(() => report("--sensor", log)),
  "s ",
  20,
);
assert.ok(result.cycles.length > CYCLES - 20 && result.cycles.length <= CYCLES);
show("Error of the lag", 1000 * Math.abs(result.lag_s - LAG_S), "ms", 16);
show("Size of the page", Deno.statSync(page).size / 1e6, "MB", 3);
await withPage("about:blank", async (tab) => {
  const open = () => tab.goto(pathToFileURL(page).href).then(() => tab.screenshot());
  show("Opening and drawing it in Chromium", await secondsFor(open), "s ", 2);
});
