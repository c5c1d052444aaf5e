// What the report adds for motion in space.
import type { Analysis } from "../analysis/analyze.ts";
import type { AngleSeries } from "../analysis/angle-series.ts";
import { inSpace, QUANTITIES } from "../angles/quantities.ts";
import { nearestTurnDeg } from "../math/degrees.ts";
import { rounded } from "../outputs/write-table.ts";
import { type Content, html } from "../plot/html.ts";
import { columns, section } from "../plot/parts.ts";
import { keyRows } from "./key-rows.ts";
import { columnPlot } from "./plots.ts";

/** The most frames in the view that turns, which is drawn anew at every move of the pointer. */
const MOST_VIEW_FRAMES = 3000;

/** The angles in space, and a view that can be turned, as far as the table has them. */
export function spatialSection(analysis: Analysis): Content {
  const { series } = analysis, figures: Content[] = [];
  for (const { key, applies, shown, caption } of QUANTITIES) {
    const values = series[key as keyof AngleSeries];
    if (applies !== inSpace || !shown || !caption || !(values instanceof Float64Array)) continue;
    figures.push(columnPlot(analysis, shown, unwrapped(values), caption));
  }
  if (figures.length === 0 && !series.points?.z) return null;
  return section("Motion in space", turningView(analysis), columns(figures));
}

/** Continued past ±180° within each run of readings. A gap may hide whole turns, so it starts anew. */
function unwrapped(valuesDeg: Float64Array): Float64Array {
  let lastDeg = NaN;
  return valuesDeg.map((value) =>
    lastDeg = Number.isNaN(lastDeg) ? value : nearestTurnDeg(value, lastDeg)
  );
}

/** The page's script draws it, from each frame's time, angle and points. */
function turningView(analysis: Analysis): Content {
  const { series: { points, timeS }, rawDeg } = analysis;
  if (!points?.z) return null;
  const { x, y, z } = points, stride = Math.ceil(timeS.length / MOST_VIEW_FRAMES);
  const frames = Array.from({ length: Math.ceil(timeS.length / stride) }, (_, i) => {
    const row = i * stride,
      places = x.map((_, k) => [x, y, z].map((axis) => rounded(axis[k][row], 2)));
    return {
      timeS: rounded(timeS[row], 3),
      angleDeg: rounded(rawDeg[row], 2),
      points: places.flat().every(Number.isFinite) ? places : null,
    };
  });
  const shown = Math.floor(keyRows(analysis).peak / stride);
  // deno-fmt-ignore
  return html`<figure class="turning" data-frames="${JSON.stringify(frames)}">
<canvas width="1200" height="800" tabindex="0" role="img" aria-label="The markers' paths in space"></canvas>
<label><input type="range" max="${frames.length - 1}" value="${shown}" aria-label="Time"><output></output></label>
<figcaption>The markers' paths, and the actuator at the chosen time. Drag, or press the arrow keys, to turn the view.</figcaption>
</figure>\n`;
}
