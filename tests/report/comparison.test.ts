// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { analyzeAngles } from "../../scripts/analysis/analyze.ts";
import { renderReport } from "../../scripts/report/render-report.ts";
import { burst, cosine, firstOrder, sample, seriesOf, stairs } from "../analysis/signals.ts";
import { withPage } from "../support/browser.ts";
import { tempFolder } from "../support/paths.ts";

function trialOf(name, drive, motion, durationS) {
  const sensor = {
    name: `${name}.log`,
    label: "p",
    unit: "kPa",
    ...sample(drive, durationS, { rateHz: 50 }),
  };
  return {
    name,
    analysis: analyzeAngles(seriesOf(motion, durationS, { noise: 0.03 }), { sensor, lagS: 0 }),
  };
}

Deno.test("staircases and sweeps are compared by their own figures and curves", async () => {
  const chirp = (t) => Math.sin(2 * Math.PI * t * (0.2 + t / 25));
  const page = await renderReport([1, 2].flatMap((gain) => [
    trialOf(
      `stairs ${gain}`,
      stairs([0, 10, 20, 10, 0], 2),
      stairs([0, 25, 50, 29, 0].map((deg) => gain * deg), 2, firstOrder(0.2)),
      10,
    ),
    trialOf(`sweep ${gain}`, (t) => 10 * chirp(t), (t) => 10 * gain * chirp(t), 30),
  ]));
  const comparison = page.slice(page.indexOf("<h2>Comparison"), page.indexOf("<h2>Each trial"));
  assert.match(
    comparison,
    /Static hysteresis \(%\).*>(8\.0|7\.9)\d* ± .*static curve.*Bode gain.*Bode phase.*sweep 2\.log/s,
  );
  assert.doesNotMatch(comparison, /Cycles|middle cycle|>Hysteresis/);
});

Deno.test("with 20 long names no label covers the data or another, and printed tables are whole", async () => {
  using folder = tempFolder();
  const drive = burst(cosine(2), 2, 2, 1);
  const trials = Array.from(
    { length: 20 },
    (_, i) =>
      trialOf(
        `${"WIDE_MOULD_".repeat(i % 4)}specimen ${i} of the second casting, cured at 60 °C`,
        (t) => 50 * drive(t),
        (t) => (100 + i) * drive(t - 0.1),
        6,
      ),
  );
  Deno.writeTextFileSync(folder.join("r.html"), await renderReport(trials));
  await withPage(pathToFileURL(folder.join("r.html")).href, async (page) => {
    const faults = () =>
      page.$$eval("main > section:first-of-type svg", (plots) =>
        plots.flatMap((svg) => {
          const whole = svg.getBoundingClientRect(), texts = [...svg.querySelectorAll("text")];
          const boxes = [...texts, ...svg.querySelectorAll("g[clip-path] path")].map((one) =>
            one.getBoundingClientRect()
          );
          const meet = (a, b) =>
            a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 2 &&
            b.top < a.bottom - 2;
          const isWrong = (box, i) =>
            box.right > whole.right || box.left < whole.left - 1 ||
            boxes.slice(i + 1).some((other) => meet(box, other));
          return texts.filter((_, i) => whole.width > 0 && isWrong(boxes[i], i)).map((text) =>
            text.textContent
          );
        }));
    assert.match(await page.$eval("svg", (svg) => svg.textContent), /20: .*specimen 19/);
    assert.deepEqual(await faults(), []);

    // An A4 page within margins of 12 mm.
    await page.setViewport({ width: 703, height: 1000 });
    await page.emulateMediaType("print");
    await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
    const rights = await page.$$eval(
      "table",
      (all) =>
        all.map((table) =>
          table.checkVisibility() ? table.getBoundingClientRect().right : Infinity
        ),
    );
    assert.ok(rights.length > 40 && Math.max(...rights) <= 703, `${Math.max(...rights)}`);
  });
});
