// @ts-nocheck: tests carry no type annotations.
// Draws the error by scene, ours beside tuned OpenCV's, from saved runs of `bench simulated`, and
// prints the same figures as a Markdown table.
//   deno run -A tests/bench/plot-accuracy.ts [--output docs/pictures/accuracy.svg] LOG...
import { join } from "node:path";
import { parseArgs } from "node:util";
import { COLORS } from "../../scripts/plot/colors.ts";
import { ROOT } from "../support/paths.ts";

const HEADING = /^seed (\d+); OpenCV ([\w.-]+);/;
/** The scene, the classic script (not drawn), tuned OpenCV, ours, and the target. */
const ROW = /^(\w+) [^|]*\|([^|]*)\|([^|]*)\|\s*[\d.]+%/;
const CELL = /([\d.]+)%\s+([\d.]+|nan)\s+(\d+)/;
const [WIDTH, LEFT, RIGHT, TOP, ROW_HEIGHT] = [860, 110, 680, 112, 30];

function fail(message) {
  console.error(message);
  Deno.exit(2);
}

function parseCell(text) {
  const [found, rmsDeg, wrong] = CELL.exec(text)?.slice(1).map(Number) ?? [];
  return found === undefined ? null : { share: found / 100, rmsDeg, wrong };
}

/** Each scene's results by seed. A later run of a scene and seed replaces an earlier one. */
function readLogs(paths) {
  const [scenes, versions] = [new Map(), new Set()];
  for (const path of paths) {
    let seed, rows = 0;
    for (const line of Deno.readTextFileSync(path).split("\n")) {
      const [heading, row] = [HEADING.exec(line), ROW.exec(line)];
      if (heading) {
        seed = heading[1];
        versions.add(heading[2]);
      }
      if (!row || !seed) continue;
      const [name, theirs, ours] = [row[1], parseCell(row[2]), parseCell(row[3])];
      if (!ours) fail(`${path} has no result of ours for ${name}. Run that scene again.`);
      scenes.set(name, (scenes.get(name) ?? new Map()).set(seed, { ours, theirs }));
      rows++;
    }
    if (rows === 0) fail(`${path} holds no table from \`bench simulated\`.`);
  }
  const seedLists = new Set([...scenes.values()].map((runs) => [...runs.keys()].sort().join(", ")));
  if (seedLists.size > 1) fail(`Every scene needs the same seeds: ${[...seedLists].join(" or ")}.`);
  return { scenes, seeds: [...seedLists][0], version: [...versions].join(" and ") };
}

/** The figures over all measured frames; a scene has as many frames with every seed. */
function pooled(results) {
  if (results.includes(null)) return null;
  const sum = (of) => results.reduce((total, result) => total + of(result), 0);
  const shares = sum(({ share }) => share);
  const squares = sum(({ share, rmsDeg }) => share > 0 ? share * rmsDeg ** 2 : 0);
  const wrong = sum((result) => result.wrong);
  return { share: shares / results.length, rmsDeg: Math.sqrt(squares / shares), wrong };
}

const hasError = (result) => result?.rmsDeg > 0;
const degrees = (result) =>
  hasError(result) ? `${result.rmsDeg.toFixed(result.rmsDeg < 1 ? 3 : 1)}°` : "–";
const percent = (result) => result ? `${Number((100 * result.share).toFixed(1))}%` : "–";

function text(x, y, words, { anchor = "start", color = COLORS.ink, size = 13, bold } = {}) {
  const style = `text-anchor="${anchor}" fill="${color}" font-size="${size}"`;
  return `<text x="${x}" y="${y}" ${style}${bold ? ' font-weight="bold"' : ""}>${words}</text>`;
}

const line = (x1, y1, x2, y2, color, width = 1) =>
  `<path d="M${x1} ${y1}L${x2} ${y2}" stroke="${color}" stroke-width="${width}"/>`;

const SIDES = {
  ours: { name: "Goniotag", color: COLORS.blue, shareX: RIGHT + 80, radius: 6 },
  theirs: { name: "OpenCV", color: COLORS.red, shareX: RIGHT + 160, radius: 1 },
};

/** A disc for ours and a square for OpenCV, so that they differ in grey print too. */
const mark = (x, y, { color, radius }) =>
  `<rect x="${x - 6}" y="${y - 6}" width="12" height="12" rx="${radius}" fill="${color}"/>`;

function sceneParts(row, y, xOf) {
  const drawn = Object.keys(SIDES).filter((side) => hasError(row[side]))
    .map((side) => ({ ...SIDES[side], x: xOf(row[side].rmsDeg), label: degrees(row[side]) }))
    .sort((a, b) => a.x - b.x);
  return [
    text(20, y + 4, row.name),
    drawn.length === 2 ? line(drawn[0].x, y, drawn[1].x, y, COLORS.grey, 2) : "",
    ...drawn.flatMap((side, index) => {
      const [shift, anchor] = index === 0 ? [-11, "end"] : [11, "start"];
      const style = { anchor, color: side.color, size: 12 };
      return [mark(side.x, y, side), text(side.x + shift, y + 4, side.label, style)];
    }),
    ...Object.entries(SIDES).map(([side, { shareX, color }]) =>
      text(shareX, y + 4, percent(row[side]), { anchor: "end", color })
    ),
  ];
}

function chart(rows, subtitle) {
  const errors = rows.flatMap(({ ours, theirs }) => [ours, theirs]).filter(hasError)
    .map(({ rmsDeg }) => rmsDeg);
  // The margins leave room for the outermost labels.
  const [low, high] = [Math.min(...errors) / 2.2, Math.max(...errors) * 2];
  const xOf = (deg) =>
    Math.round(LEFT + (RIGHT - LEFT) * Math.log(deg / low) / Math.log(high / low));
  const ticks = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10].filter((t) => t > low && t < high);
  const bottom = TOP + ROW_HEIGHT * rows.length, height = bottom + 58;
  const middle = { anchor: "middle" };
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" ` +
    `viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" role="img">`,
    `<title>Simulated angle error by scene</title>`,
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    text(20, 32, "Simulated angle error by scene", { size: 19, bold: true }),
    text(20, 54, subtitle),
    text(RIGHT + 160, TOP - 30, "Frames measured", { anchor: "end", bold: true }),
    ...Object.values(SIDES).flatMap((side, index) => [
      mark(LEFT + 6 + 110 * index, TOP - 18, side),
      text(LEFT + 18 + 110 * index, TOP - 14, index ? "OpenCV, tuned" : side.name, side),
      text(side.shareX, TOP - 10, side.name, { anchor: "end", color: side.color }),
    ]),
    ...rows.map((_, index) =>
      index % 2 ? "" : `<rect x="12" y="${TOP + ROW_HEIGHT * index}" width="${WIDTH - 24}" ` +
        `height="${ROW_HEIGHT}" fill="#f3f5f8"/>`
    ),
    ...ticks.flatMap((tick) => [
      line(xOf(tick), TOP, xOf(tick), bottom + 4, "#d9dde3"),
      text(xOf(tick), bottom + 19, `${tick}°`, middle),
    ]),
    text((LEFT + RIGHT) / 2, bottom + 42, "RMS error (logarithmic; less is better)", middle),
    ...rows.flatMap((row, index) => sceneParts(row, TOP + ROW_HEIGHT * (index + 0.5), xOf)),
    "</svg>\n",
  ].filter(Boolean).join("\n");
}

const { values, positionals } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: { output: { type: "string", default: join(ROOT, "docs", "pictures", "accuracy.svg") } },
});
if (positionals.length === 0) fail("Name one or more saved outputs of `bench simulated`.");
const { scenes, seeds, version } = readLogs(positionals);
const rows = [...scenes].map(([name, runs]) => {
  const pool = (side) => pooled([...runs.values()].map((run) => run[side]));
  return { name, ours: pool("ours"), theirs: pool("theirs") };
});
const subtitle = `${seeds.includes(",") ? `Seeds ${seeds} pooled` : `Seed ${seeds}`}; ` +
  `OpenCV ${version} with its better corner refinement. A dash: OpenCV was not run.`;
Deno.writeTextFileSync(values.output, chart(rows, subtitle));
console.error(`Wrote ${values.output}. ${subtitle}`);

console.log(
  "| Scene | RMS error | OpenCV's | Frames measured | OpenCV's | Wrong readings | OpenCV's |",
);
console.log(`| --- |${" ---: |".repeat(6)}`);
for (const { name, ours, theirs } of rows) {
  const cells = [degrees, percent, (result) => result?.wrong ?? "–"]
    .flatMap((show) => [show(ours), show(theirs)]);
  console.log(`| \`${name}\` | ${cells.join(" | ")} |`);
}
