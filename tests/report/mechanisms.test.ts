// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { analyzeAngles } from "../../scripts/analysis/analyze.ts";
import { readAngleSeries } from "../../scripts/analysis/read-angle-series.ts";
import { trialJson } from "../../scripts/report/trial-json.ts";
import { renderReport } from "../../scripts/report/render-report.ts";
import { formatTrc } from "../../scripts/report/trc.ts";
import { burst, cosine, near } from "../analysis/signals.ts";
import { withPage } from "../support/browser.ts";
import { tempFolder } from "../support/paths.ts";
import { chainCells, mechanismTable } from "./tables.ts";

const drive = burst(cosine(2), 2, 3, 1);

async function seriesOfTable(cellsAt) {
  using folder = tempFolder();
  Deno.writeTextFileSync(folder.join("a.csv"), mechanismTable(8, cellsAt));
  return await readAngleSeries(folder.join("a.csv"));
}

Deno.test("each chain has its own gaps and figures, and they are compared", async () => {
  const analysis = analyzeAngles(
    await seriesOfTable((t, noise) => ({
      ...chainCells(t < 0.5 ? NaN : 60 * drive(t) + noise),
      ...chainCells(NaN, { prefix: "chain2_" }),
      ...chainCells(-35 * drive(t) + noise, { prefix: "chain3_" }),
    })),
  );
  const { measured, warnings, further_chains: [second, third] } = trialJson({ analysis });
  assert.deepEqual([measured, second, third.measured], [226, null, 241]);
  assert.match(warnings.join(), /Chain 2 is left out.*missing-tip/);
  near(third.statistics.peak_deg.mean, -35, 0.05);
  near(third.statistics.peak_deg.uncertainty, 0.75, 0.01);
  assert.match(
    await renderReport([{ name: "a", analysis }]),
    /Comparison[^]*1: chain 1[^]*2: chain 3/,
  );
});

Deno.test("a hinge's zero is called arbitrary until it is set, and it has no arc", async () => {
  const series = await seriesOfTable((t, noise) =>
    chainCells(17 + 50 * drive(t) + noise, { pointCount: 2 })
  );
  assert.match(analyzeAngles(series).notices.join(), /arbitrary/);
  const { cycles, notices } = analyzeAngles(series, { zero: true });
  assert.deepEqual(notices, []);
  near(cycles[0].peakDeg, 50, 0.1);
  assert.throws(() => analyzeAngles(series, { angle: "arc" }), /no arc/);
});

const spatial = (t) => chainCells(t < 0.05 ? NaN : 60 * drive(t), { directionDeg: 30 });

Deno.test("TRC has the paths with y upward, and empty cells in a gap", async () => {
  const series = await seriesOfTable(spatial);
  const lines = formatTrc(series, "a").split("\n").map((line) => line.split("\t"));
  assert.deepEqual(lines[2], ["30", "30", "241", "3", "mm", "30", "1", "241"]);
  // OpenSim 4.6 refuses a row with a gap at its end, unless a tab follows.
  assert.deepEqual(lines[6], ["1", "0.000000", ...Array(9).fill(""), ""]);
  // At the peak the second arm is 60° from x, and 30° round from y towards z.
  assert.deepEqual(lines[66].slice(0, -1).map(Number), [
    61,
    2,
    0,
    0,
    0,
    50,
    0,
    0,
    75,
    -37.5,
    -21.6506,
  ]);
  assert.throws(() => formatTrc({ ...series, points: undefined }, "a"), /millimetres/);
});

Deno.test("in Chromium the view of spatial motion turns, and follows the slider", async () => {
  using folder = tempFolder();
  const analysis = analyzeAngles(await seriesOfTable(spatial));
  Deno.writeTextFileSync(folder.join("r.html"), await renderReport([{ name: "a", analysis }]));
  await withPage(pathToFileURL(folder.join("r.html")).href, async (page, log) => {
    const picture = () => page.$eval("canvas", (canvas) => canvas.toDataURL());
    const text = () => page.evaluate(() => document.body.innerText);
    assert.match(await text(), /2\.00 s: 60°[^]*Twist \(°\)[^]*Direction \(°\)/);
    const before = await picture();
    await (await page.$("canvas")).press("ArrowLeft");
    assert.notEqual(await picture(), before);
    await (await page.$(".turning input")).press("Home");
    assert.match(await text(), /0\.00 s: no reading/);
    assert.deepEqual(log.problems, []);
  });
});
