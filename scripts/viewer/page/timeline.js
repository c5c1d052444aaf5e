// The workbench's plot of the whole clip. A click seeks, and the limits of the part can be dragged.

import { colorOf, drawAxes } from "./axes.js";
import { bench, change, nearestFrame, seek, timeOf } from "./bench-state.js";
import { drawOverTime, LEAST_RANGE, rangeOf } from "./plot.js";
import { create, element, setList, setText } from "./surface.js";

const COLORS = ["--trace", "--sensor", "--good", "--recording", "--text", "--warning"].map(colorOf);
const GRIP_PX = 6;
const canvas = element("plot");
/** @type {import("./axes.js").Axes | null} */
let axes = null;
/** The limit that is being dragged, and where it is now. */
let dragged = { limit: -1, timeS: 0 };
/** @type {{ plot?: unknown, traces: Float64Array[] }} */
let drawn = { traces: [] };

/** The start, the end, and the two ends of each excluded stretch. */
function limits() {
  const { startS, endS, exclude = [] } = bench.clip?.settings ?? {};
  return [startS, endS, ...exclude.flat()].map((timeS, i) =>
    i === dragged.limit ? dragged.timeS : timeS ?? NaN
  );
}

export function drawTimeline() {
  const { plot } = bench, { timesS, first = 0, names = [], bendsDeg = [] } = plot;
  if (drawn.plot !== plot) {
    const traceOf = (/** @type {(number | null)[]} */ bends) =>
      new Float64Array(bends.flatMap((deg, row) => [timesS[first + row], deg ?? NaN]));
    drawn = { plot, traces: bendsDeg.map(traceOf) };
  }
  const lastS = timesS.at(-1) || 1;
  const times = { low: timesS[0] ?? 0, high: lastS, exact: true, suffix: " s" };
  axes = drawAxes("plot", times, rangeOf(drawn.traces, LEAST_RANGE));
  canvas.toggleAttribute("data-stale", !bench.clip?.isCurrent && !bench.clip?.isCamera);
  setText("plot-label", `${plot.label ?? "Bend"} (°)`);
  setList("legend", names, (name, i) => {
    const entry = create("span", name);
    entry.style.color = COLORS[i % COLORS.length];
    return entry;
  });
  if (!axes) return;
  const { context, x, top, bottom } = axes, [startS, endS, ...excluded] = limits();
  drawn.traces.forEach((trace, chain) => drawOverTime(axes, trace, COLORS[chain % COLORS.length]));
  /** @type {(color: string, fromS: number, toS?: number) => void} */
  const band = (color, fromS, toS = fromS) => {
    context.fillStyle = color;
    context.fillRect(x(fromS) - 1, top, x(toS) - x(fromS) + 2, bottom - top);
  };
  const leftOut = [0, startS, endS, lastS, ...excluded];
  for (let i = 0; i < leftOut.length; i += 2) band("#303a47e0", leftOut[i], leftOut[i + 1]);
  for (const timeS of limits()) band(colorOf("--quiet"), timeS);
  for (const { corrections = [] } of bench.clip?.settings.chains ?? []) {
    for (const { frame } of corrections) band("#ff7ad9", timesS[frame]);
  }
  if (!bench.clip?.isCamera) band("#fff", timesS[bench.index]);
}

/** Goes to the start of the next gap in any chain, or round to the first. False if there is none. */
export function seekGap() {
  const { first = 0, bendsDeg = [] } = bench.plot, { exclude = [] } = bench.clip?.settings ?? {};
  const isGap = (/** @type {number} */ index) =>
    bendsDeg.some((bends) => bends[index - first] === null) &&
    !exclude.some(([fromS, toS]) => timeOf(index) >= fromS && timeOf(index) <= toS);
  const starts = [...bench.plot.timesS.keys()].filter((index) => isGap(index) && !isGap(index - 1));
  if (starts.length > 0) seek(starts.find((index) => index > bench.wantedIndex) ?? starts[0]);
  return starts.length > 0;
}

/** @param {PointerEvent} event */
function onPointer(event) {
  if (!axes || !bench.clip || bench.clip.isCamera) return;
  const { x } = axes, index = nearestFrame((event.offsetX - x(0)) / (x(1) - x(0)));
  const limit = limits().findIndex((timeS) => Math.abs(x(timeS) - event.offsetX) < GRIP_PX);
  canvas.style.cursor = limit < 0 ? "pointer" : "ew-resize";
  if (event.type === "pointerdown") {
    canvas.setPointerCapture(event.pointerId);
    dragged = { limit, timeS: limits()[limit] };
  } else if (event.buttons) dragged.timeS = timeOf(index);
  if (event.buttons) seek(index);
  if (event.type !== "pointerup") return;
  const [startS, endS, ...ends] = limits().map((timeS) => Number.isNaN(timeS) ? undefined : timeS);
  const moved = dragged.limit;
  dragged.limit = -1;
  if (moved < 0 || limits()[moved] === dragged.timeS) return;
  const exclude = ends.flatMap((fromS = 0, i) =>
    i % 2 ? [] : [[fromS, ends[i + 1] ?? 0].sort((a, b) => a - b)]
  );
  change((settings) => Object.assign(settings, { startS, endS, exclude }));
}

for (const type of /** @type {const} */ (["pointerdown", "pointermove", "pointerup"])) {
  canvas.addEventListener(type, onPointer);
}
