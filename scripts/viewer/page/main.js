// Fetches an update, draws it, and only then asks for the next. A hidden tab asks for nothing.

import { bench } from "./bench-state.js";
import { drawBench, takeState } from "./bench.js";
import { send, showControls, viewIndex } from "./controls.js";
import { listenToZoom, zoom } from "./picture-view.js";
import { drawPicture } from "./picture.js";
import { drawPlots } from "./plot.js";
import { showEnd, showReadings } from "./readings.js";
import { element, setOptionalText } from "./surface.js";

/** @typedef {import("../page-update.ts").PageState} PageState */

/** @type {PageState | undefined} */
let state;
/** @type {PageState["view"]} */
let view;
/** @type {ImageBitmap | undefined} */
let bitmap;
const traces = { trace: new Float64Array(), sensor: new Float64Array() };
/** Aborted when the user wants another picture than the one that was asked for. */
let asking = new AbortController();

async function fetchUpdate() {
  const revision = asking.signal.aborted ? 0 : state?.revision ?? 0;
  asking = new AbortController();
  // The workbench needs every pixel, for its magnifier.
  const width = state?.bench === undefined && state
    ? Math.round(element("picture").clientWidth * devicePixelRatio * zoom)
    : 0;
  const query = `page&revision=${revision}&view=${viewIndex}&width=${width}`;
  const response = await fetch(`next?${query}`, { signal: asking.signal });
  if (!response.ok) throw new Error(await response.text());
  const update = await response.formData();

  const picture = /** @type {File | null} */ (update.get("picture"));
  const decoded = picture ? await createImageBitmap(picture).catch(() => undefined) : undefined;
  for (const name of /** @type {const} */ (["trace", "sensor"])) {
    const values = /** @type {File | null} */ (update.get(name));
    if (values) traces[name] = new Float64Array(await values.arrayBuffer());
  }
  state = /** @type {PageState} */ (JSON.parse(String(update.get("state"))));
  if (state.bench) await takeState(state);
  if (!state.view && state.frame) return;
  bitmap?.close();
  [bitmap, view] = [decoded, state.view];
}

function draw() {
  if (!state) return;
  if (view?.width && viewIndex === 0) {
    element("screen").style.setProperty("--picture-shape", `${view.width} / ${view.height}`);
  }
  setOptionalText("view-note", view?.note);
  drawPicture(bitmap, view, state.bench && state.farewell === undefined ? drawBench() : undefined);
  if (state.plot) drawPlots(traces.trace, traces.sensor, state.plotSpanS);
}

/** Resolves to the last words. */
async function follow() {
  let failures = 0;
  while (state?.farewell === undefined) {
    await new Promise(requestAnimationFrame);
    try {
      await fetchUpdate();
      failures = 0;
    } catch {
      // A browser drops its connections when the network changes, so one failure proves nothing.
      if (asking.signal.aborted || ++failures < 3) continue;
      return "Goniotag no longer answers. This is the last frame that the page received.";
    }
    if (!state) continue;
    showReadings(state);
    showControls(state, () => asking.abort());
    draw();
  }
  send("leave");
  return state.farewell;
}

bench.redraw = draw;
listenToZoom((needsPixels) => (draw(), needsPixels && !state?.bench && asking.abort()));
document.addEventListener("visibilitychange", () => {
  if (document.hidden && !document.body.matches(".ended")) navigator.sendBeacon("leave");
});
new ResizeObserver(draw).observe(element("screen"));
showEnd(await follow());
