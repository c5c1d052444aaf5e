// What the report adds for a bare body: its curvature from the base to the tip, over time.
import type { Analysis } from "../analysis/analyze.ts";
import { RADIANS_PER_DEGREE } from "../math/degrees.ts";
import type { Content } from "../plot/html.ts";
import { columns, section } from "../plot/parts.ts";
import { keyRows } from "./key-rows.ts";
import { columnPlot, overlaidStyle, overTime, timePlot } from "./plots.ts";

/** So many instants of a stroke are drawn along the body. */
const PROFILES = 8;

export function bodySection(analysis: Analysis): Content {
  const { turnsDeg, lengthMm, lengthPx, timeS } = analysis.series, length = lengthMm ?? lengthPx;
  if (!turnsDeg || !length) return null;
  const unit = lengthMm ? "1/m" : "1/1000 px", count = turnsDeg.length;
  const y = { label: "Curvature", unit };
  const curvatures = turnsDeg.map((turns) =>
    turns.map((turnDeg, row) => 1000 * turnDeg * RADIANS_PER_DEGREE * count / length[row])
  );
  const percents = turnsDeg.map((_, part) => 100 * (part + 0.5) / count);
  const ofParts = curvatures.map((values, part) => ({
    ...overTime(analysis, values),
    ...overlaidStyle(part, count, part === 0 ? "At the base" : "At the tip"),
  }));
  const [from, to] = Object.values(keyRows(analysis)).sort((a, b) => a - b);
  const rows = [
    ...new Set(
      Array.from(
        { length: PROFILES },
        (_, i) => Math.round(from + (to - from) * i / (PROFILES - 1)),
      ),
    ),
  ].filter((row) => Number.isFinite(length[row]));
  const ofInstants = rows.map((row, i) => ({
    x: percents,
    y: curvatures.map((values) => values[row]),
    ...overlaidStyle(i, rows.length, `${timeS[row].toFixed(2)} s`),
  }));
  const parts = {
    name: "curvature of each part",
    caption: "The curvature of each tenth of the body, from the base (dark) to the tip (light).",
    ...timePlot(analysis, y, ofParts),
  };
  const profiles = {
    name: "curvature along the body",
    caption:
      "The curvature along the body, between the rest and the first peak. Where the picture " +
      "shows no change along it, the body is taken for an arc.",
    x: { label: "From the base", unit: "%", min: 0, max: 100 },
    y,
    series: ofInstants,
  };
  const lengthAxis = { label: "Length", unit: lengthMm ? "mm" : "px" };
  const lengths = columnPlot(analysis, lengthAxis, length, "The length of the centreline.");
  return section("Along the body", parts, columns(profiles, { ...lengths, name: "length" }));
}
