// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { analyzeAngles } from "../../scripts/analysis/analyze.ts";
import { toAngleSeries } from "../../scripts/analysis/angle-series.ts";
import { measureBatch } from "../../scripts/batch/measure-batch.ts";
import { planTask } from "../../scripts/batch/task.ts";
import { measureTrial } from "../../scripts/notebook/measure-trial.ts";
import { eachChain } from "../../scripts/report/chains.ts";
import { budgetSection } from "../../scripts/report/findings-sections.ts";
import { loadTrial } from "../../scripts/report/load-trial.ts";
import { settingsFacts } from "../../scripts/report/method-facts.ts";
import { methodsParagraph } from "../../scripts/report/methods-paragraph.ts";
import { renderReport } from "../../scripts/report/render-report.ts";
import { formatTrc } from "../../scripts/report/trc.ts";
import { trialJson } from "../../scripts/report/trial-json.ts";
import { near } from "../analysis/signals.ts";
import { writeClip } from "../batch/clips.ts";
import { tempFolder } from "../support/paths.ts";

async function trialOf(options, keyFrame = false) {
  using folder = tempFolder();
  return await loadTrial(await writeClip(folder.join("a.mkv"), 10), options, { keyFrame });
}

function wordsOf(trial) {
  const [chain] = eachChain(trial);
  return [methodsParagraph(chain), settingsFacts(chain).markup, budgetSection(chain).markup].join();
}

Deno.test("the budget adds up to the table's uncertainty, largest part first", async () => {
  using folder = tempFolder();
  const { findings, rows } = await measureTrial(await writeClip(folder.join("a.mkv"), 10));
  const [{ combinedDeg, parts }] = findings.budgets;
  const rmsDeg = Math.hypot(...rows.map((row) => row.uncertainty_deg)) / Math.sqrt(rows.length);
  near(combinedDeg, rmsDeg, 1e-4);
  assert.deepEqual(parts, parts.toSorted((a, b) => b.uncertaintyDeg - a.uncertaintyDeg));
  assert.match(parts.find(({ cause }) => cause === "heights").remedy, /markerHeightsMm/);
});

Deno.test("the methods and the settings say what this run did, and no more", async () => {
  const untold = wordsOf(await trialOf({}));
  assert.match(untold, /bundle adjustment to the whole footage[^]*not measured separately/);
  assert.match(untold, /Of 12 frames[^]*12 gave a reading/);
  assert.doesNotMatch(untold, /not corrected|prior calibration/);

  const told = wordsOf(await trialOf({ adjust: "running", rig: { markerHeightsMm: [0] } }));
  assert.match(told, /preceded each reading[^]*stated to be level/);
  assert.doesNotMatch(told, /whole footage|RMS over the readings/);

  for (const options of [{ adjust: "off" }, { perspective: "off" }]) {
    const words = wordsOf(await trialOf({ ...options, rig: { markerHeightsMm: [0] } }));
    assert.match(words, /Lens distortion was not corrected[^]*image noise alone/);
    assert.doesNotMatch(words, /bundle|combined standard|stated to be level/);
  }
});

Deno.test("a batch measures as asked, and its receipt keeps the findings", async () => {
  using folder = tempFolder();
  const clip = await writeClip(folder.join("a.mkv"), 10), outputDir = folder.join("out");
  const run = async (options) => (await measureBatch([clip], { outputDir, ...options }))[0];
  const [first, again] = [await run(), await run()];
  assert.equal(again.outcome, "skipped");
  assert.deepEqual(again.findings, first.findings);
  const trial = await loadTrial(clip, {}, { keyFrame: false, measured: again });
  assert.equal(trialJson(trial).budget[0].cause, first.findings.budgets[0].parts[0].cause);

  const table = await loadTrial(again.table, {}, { keyFrame: false });
  assert.equal(trialJson(table).budget, null);
  assert.match(wordsOf(table), /of the bend is [\d.]+°[^]*make the report from the video/);

  const unadjusted = await run({ adjust: "off" });
  assert.deepEqual([unadjusted.outcome, unadjusted.findings.budgets], ["measured", [null]]);
});

Deno.test("a table's origin changes with its survey", async () => {
  using folder = tempFolder();
  const [input, survey] = ["a.mp4", "survey.mp4"].map((name) => folder.join(name));
  const stampWith = async (text) => {
    Deno.writeTextFileSync(survey, text);
    return (await planTask(input, folder.path, { survey })).origin.inputStamp;
  };
  Deno.writeTextFileSync(input, "");
  assert.notEqual(await stampWith("one"), await stampWith("another"));
});

Deno.test("a first chain without readings leaves the others their report and names", async () => {
  const rig = { name: "Thumb", ids: [1, 2, 3], furtherChains: [{ name: "<i>", ids: [8, 9, 8] }] };
  const trial = await trialOf({ rig }, true);
  const { name, measured, mean_deg, budget, further_chains: [second] } = trialJson(trial);
  assert.deepEqual([name, measured, mean_deg, budget], ["Thumb", 0, null, null]);
  assert.deepEqual([second.name, second.measured], ["<i>", 12]);
  assert.ok(second.budget.length > 0 && trial.keyFrame);
  const page = await renderReport([trial]);
  assert.match(page, /&#60;i&#62;[^]*Chain 1 is left out[^]*Error budget[^]*What was learnt/);
  assert.match(page, /ids 8, 9, 8/);
  assert.doesNotMatch(page, /<i>/);
  const { series } = trial.analysis, [chain] = series.furtherChains;
  const inMm = {
    ...series,
    furtherChains: [{ ...chain, points: { ...chain.points, unit: "mm" } }],
  };
  assert.match(formatTrc(inMm, "a", ["Thumb", "Ring finger"]), /\tRing_finger_marker1\t/);
  assert.match(formatTrc(inMm, "a", ["a b", "a-b"]), /\tchain2_marker1\t/);
});

Deno.test("a series keeps further chains, twist and depths", () => {
  const chain = (bendDeg) => ({
    bendDeg,
    twistDeg: 2 * bendDeg,
    pointsMm: [[0, 1], [2, 3], [4, 5]],
    depthsMm: [0, 0, bendDeg],
  });
  const { twistDeg, furtherChains: [second] } = toAngleSeries([
    { timeS: 0, ...chain(1), furtherChains: [{ bendDeg: null, status: "missing-tip" }] },
    { timeS: 0.5, ...chain(2), furtherChains: [chain(7)] },
  ]);
  assert.deepEqual([...twistDeg], [2, 4]);
  assert.deepEqual([second.status, [...second.timeS]], [["missing-tip", "ok"], [0, 0.5]]);
  assert.deepEqual([...second.points.z[2]], [NaN, 7]);
});

Deno.test("a lone cycle that the recording cuts has no range or stroke on that side", () => {
  const cycleOf = (fromS, toS) =>
    analyzeAngles(toAngleSeries(Array.from({ length: 30 * (toS - fromS) }, (_, frame) => (
      { timeS: frame / 30, bendDeg: 10 - 10 * Math.cos(Math.PI * (fromS + frame / 30) / 2) }
    )))).cycles[0];
  const [lateStart, earlyEnd] = [cycleOf(0.8, 4.5), cycleOf(-0.5, 3.2)];
  assert.deepEqual([lateStart.rangeDeg, lateStart.riseS, earlyEnd.fallS], [null, null, null]);
  // A raised cosine of period 4 s takes 4 asin(0.8) / π s from 10% to 90%.
  near(lateStart.fallS, 1.181, 0.01);
  near(earlyEnd.rangeDeg, 20, 0.01);
});
