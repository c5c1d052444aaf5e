// The page is imported rather than read, so that it is there when Goniotag runs by URL.

import axes from "./page/axes.js" with { type: "text" };
import benchState from "./page/bench-state.js" with { type: "text" };
import benchStyle from "./page/bench.css" with { type: "text" };
import bench from "./page/bench.js" with { type: "text" };
import cards from "./page/cards.css" with { type: "text" };
import chosenList from "./page/chosen-list.js" with { type: "text" };
import controls from "./page/controls.js" with { type: "text" };
import handles from "./page/handles.js" with { type: "text" };
import icon from "./page/icon.svg" with { type: "text" };
import index from "./page/index.html" with { type: "text" };
import main from "./page/main.js" with { type: "text" };
import narrow from "./page/narrow.css" with { type: "text" };
import pictureView from "./page/picture-view.js" with { type: "text" };
import picture from "./page/picture.js" with { type: "text" };
import plot from "./page/plot.js" with { type: "text" };
import readings from "./page/readings.js" with { type: "text" };
import style from "./page/style.css" with { type: "text" };
import surface from "./page/surface.js" with { type: "text" };
import timeline from "./page/timeline.js" with { type: "text" };
import tools from "./page/tools.js" with { type: "text" };

const OF_VIEWER = {
  axes,
  controls,
  main,
  picture,
  "picture-view": pictureView,
  plot,
  readings,
  surface,
};
const OF_BENCH = {
  bench,
  "bench-state": benchState,
  "chosen-list": chosenList,
  handles,
  timeline,
  tools,
};

/** The page's files, by their address under the secret. */
export const PAGE_FILES: ReadonlyMap<string, { text: string; type: string }> = new Map([
  ["", { text: index, type: "text/html" }],
  ["style.css", { text: style + cards + benchStyle + narrow, type: "text/css" }],
  ["icon.svg", { text: icon, type: "image/svg+xml" }],
  ...Object.entries({ ...OF_VIEWER, ...OF_BENCH })
    .map(([name, text]) => [`${name}.js`, { text, type: "text/javascript" }] as const),
]);
