// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { analyzeAngles } from "../../scripts/analysis/analyze.ts";
import { parseTable } from "../../scripts/formats/read-table.ts";
import { angleDiagram } from "../../scripts/report/angle-diagram.ts";
import { renderReport } from "../../scripts/report/render-report.ts";
import { burst, cosine, firstOrder, near, sample, seriesOf } from "../analysis/signals.ts";
import { withPage } from "../support/browser.ts";
import { ROOT, tempFolder } from "../support/paths.ts";

const NAME = `=1+1 <img src=x onerror=alert(1)> "é".csv`;
const LABEL = "=p</text><script>alert(2)</script>";

function trials() {
  const drive = burst(cosine(2), 2, 4, 1);
  const sensor = { label: LABEL, unit: "kPa", ...sample((t) => 80 * drive(t), 10) };
  const series = seriesOf((t) => -60 * drive(t), 10, { noise: 0.05, hidden: [[9.3, 9.7]] });
  return [
    { name: NAME, analysis: analyzeAngles(series, { sensor }) },
    { name: "step", analysis: analyzeAngles(seriesOf((t) => 30 * firstOrder(0.3)(t - 1), 5)) },
    { name: "still", analysis: analyzeAngles(seriesOf(() => 4, 3, { noise: 0.05 })) },
  ];
}

/** Presses a button, and gives the text of the file that it offers. */
function saved(page, fileName) {
  return page.evaluate(async (fileName) => {
    const offered = new Promise((resolve) => URL.createObjectURL = (blob) => (resolve(blob), "#"));
    HTMLAnchorElement.prototype.click = () => {};
    document.querySelector(`button[data-save$="${fileName}"]`).click();
    return (await offered).text();
  }, fileName);
}

Deno.test("in Chromium the report is offline, keeps text as text, saves, and fits a phone", async () => {
  using folder = tempFolder();
  const failures = [{ name: "<b>bad</b>", error: "It is broken." }];
  await Deno.writeTextFile(folder.join("r.html"), await renderReport(trials(), { failures }));
  const url = pathToFileURL(folder.join("r.html")).href;
  await withPage(url, async (page, log) => {
    await page.$$eval("details", (all) => all.forEach((one) => one.open = true));
    const text = await page.evaluate(() => document.body.innerText);
    for (
      const part of [NAME, LABEL, "<b>bad</b>: It is broken.", "one step", "Mean angle", "absorbs"]
    ) {
      assert.ok(text.includes(part), part);
    }
    assert.doesNotMatch(text, /NaN|undefined|null|Infinity/);
    assert.equal(await page.$$eval("img, b, script", (all) => all.length), 1);

    const svg = await saved(page, "hysteresis.svg");
    const titles = await page.evaluate((svg) => {
      const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
      return [...parsed.querySelectorAll("text")].map((text) => text.textContent);
    }, svg);
    assert.ok(titles.includes(`${LABEL} (kPa)`) && titles.includes("Bend (°)"));

    const cycles = await parseTable(await saved(page, "cycles.csv"), "cycles");
    const [peaks] = await cycles.numbers([cycles.require("peak_deg")]);
    assert.equal(peaks.length, 4);
    for (const peakDeg of peaks) near(peakDeg, -60, 0.1);
    assert.match(await saved(page, "comparison.csv"), /\n1,"'=1\+1 <img/);
    const frames = (await saved(page, "frames.csv")).trim().split("\n");
    assert.equal(frames.length, 302);
    assert.ok(frames[0].endsWith(`,'${LABEL} [kPa]`));

    for (const width of [1280, 360]) {
      await page.setViewport({ width, height: 800 });
      const { overflowPx, leastTextPx } = await page.evaluate(() => ({
        overflowPx: document.documentElement.scrollWidth - innerWidth,
        leastTextPx: Math.min(
          ...[...document.querySelectorAll("svg text")].filter((text) =>
            text.getClientRects().length
          )
            .map((text) => 12 * Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b)),
        ),
      }));
      assert.ok(overflowPx <= 0 && leastTextPx > 8, `${width}: ${overflowPx}, ${leastTextPx}`);
    }
    assert.deepEqual(log.problems, []);
    assert.deepEqual(log.requests.filter((request) => !request.startsWith("data:")), [url]);
  });
});

Deno.test("the manual's diagram of the angles is the report's", async () => {
  const inManual = await Deno.readTextFile(`${ROOT}/docs/pictures/angles.svg`);
  assert.equal(inManual.replace(/\s/g, ""), angleDiagram(4).replace(/\s/g, ""));
});
