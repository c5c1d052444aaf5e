// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { formatFixed } from "../../scripts/plot/format.ts";
import { html } from "../../scripts/plot/html.ts";
import { plotToSvg } from "../../scripts/plot/plot-to-svg.ts";
import { equalizeScales, fitScale, ticksOf } from "../../scripts/plot/scale.ts";
import { thinGaps, thinSeries } from "../../scripts/plot/thin.ts";
import { seededRandom } from "../support/random.ts";

const AXES = { x: { label: "Time", unit: "s" }, y: { label: "Bend", unit: "°" } };
const scalesOf = ({ x, y }) => [fitScale(AXES.x, [x], 800), fitScale(AXES.y, [y], 300)];

function longSeries() {
  const random = seededRandom(1);
  const x = Float64Array.from({ length: 1e6 }, (_, i) => i / 30);
  return { x, y: x.map((t) => Math.sin(t) + random.uniform(-0.1, 0.1)) };
}

Deno.test("a million points are thinned to a few thousand, with every peak and gap", async () => {
  const series = longSeries(), spikes = [[123_456, 7], [400_001, -5], [999_998, 3]];
  for (const [i, value] of spikes) series.y[i] = value;
  series.y.fill(NaN, 600_000, 620_000);
  const drawn = thinSeries(series, ...scalesOf(series));
  assert.ok(drawn.length < 5000);
  assert.deepEqual(
    drawn.filter((point) => point && Math.abs(point[1]) > 2),
    spikes.map(([i, value]) => [i / 30, value]),
  );
  const gap = drawn.indexOf(null);
  assert.deepEqual([drawn[gap - 1][0], drawn[gap + 1][0]], [599_999 / 30, 620_000 / 30]);
  assert.ok((await plotToSvg({ ...AXES, series: [series] })).length < 100_000);
});

Deno.test("a path that repeats is thinned, and keeps its one excursion", () => {
  const { x: t } = longSeries(), series = { x: t.map(Math.cos), y: t.map(Math.sin) };
  series.x[700_000] = 3;
  const drawn = thinSeries(series, ...scalesOf(series)).filter(Boolean);
  assert.ok(drawn.length < 5000);
  assert.ok(drawn.some(([x]) => x === 3));
});

Deno.test("a plot has its axes' units, a break and a band at a gap, and a lone reading", async () => {
  const series = [{ x: [0, 1, 2, 3, 4, 5, 6], y: [1, 2, NaN, 5, null, 3, 4], color: "#123456" }];
  const svg = await plotToSvg({ ...AXES, series, gaps: [[1, 3], [3, 5]] });
  assert.match(svg, /^<svg[^>]*xmlns="http:\/\/www.w3.org\/2000\/svg"/);
  for (const text of ["Time (s)", "Bend (°)", "No reading"]) assert.ok(svg.includes(`>${text}<`));
  const [, line] = /<path d="([^"]*)" fill="none" stroke="#123456"/.exec(svg);
  assert.equal(line.match(/M[^ML]*L/g).length, 2);
  assert.equal(svg.match(/matrix[^>]*fill="#123456"/g).length, 1);
  assert.match(svg, /<polygon[^>]*fill="#f6d9cf"/);
});

Deno.test("a gap of one frame stays a pixel wide", () => {
  const scale = { min: 0, max: 800, lengthPx: 800 };
  assert.deepEqual(thinGaps([[5, 5.01], [5.5, 5.51], [900, 901]], scale), [[5, 6.5]]);
});

Deno.test("empty, constant and extreme data still give a plot", async () => {
  for (const y of [[], [NaN, NaN], [5, 5], [0, 1e-12], [1e15, 2e15], [0, Infinity]]) {
    for (const style of ["line", "dots", "bars"]) {
      const svg = await plotToSvg({ ...AXES, series: [{ x: y.map((_, i) => i), y, style }] });
      assert.doesNotMatch(svg, /NaN|Infinity/);
    }
  }
});

Deno.test("ticks are round, and equal scales have one length for a pixel", () => {
  assert.deepEqual(ticksOf({ min: -0.03, max: 0.33, lengthPx: 200 }), [0, 0.1, 0.2, 0.3]);
  assert.deepEqual(ticksOf({ min: 0.9, max: 2.1, lengthPx: 400 }, { integer: true }), [1, 2]);
  const decades = ticksOf({ min: -0.8, max: 0.8, lengthPx: 400 }, { logarithmic: true });
  assert.deepEqual(
    decades,
    [0.2, 0.5, 1, 2, 5].map((at, i) => i < 2 ? Math.log10(10 * at) - 1 : Math.log10(at)),
  );
  const scales = [{ min: 0, max: 10, lengthPx: 400 }, { min: 0, max: 20, lengthPx: 200 }];
  equalizeScales(scales);
  assert.deepEqual(scales.map(({ min, max }) => [min, max]), [[-15, 25], [0, 20]]);
});

Deno.test("text stays text in markup and in plots", async () => {
  assert.equal(html`<p>${["<b>", html`<br>`, null, 0]}</p>`.markup, "<p>&#60;b&#62;<br>0</p>");
  const label = `<style>"\0 class="a" {value}`;
  const svg = await plotToSvg({ x: { label }, y: AXES.y, series: [{ label, x: [0], y: [0] }] });
  assert.equal(svg.split("&lt;style&gt;&quot;\ufffd class=&quot;a&quot; {value}").length, 3);
  assert.deepEqual([-0.001, -1.25, null].map((n) => formatFixed(n, 2)), ["0.00", "−1.25", "–"]);
});
