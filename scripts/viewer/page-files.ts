// The page's files, by their names under the secret. They are imported rather than read, so that
// they are there when Goniotag runs by URL.

import bench from "./page/bench.css" with { type: "text" };
import cards from "./page/cards.css" with { type: "text" };
import narrow from "./page/narrow.css" with { type: "text" };
import base from "./page/style.css" with { type: "text" };

const style = base + cards + bench + narrow;

export { style as "style.css" };
export { default as "" } from "./page/index.html" with { type: "text" };
export { default as "axes.js" } from "./page/axes.js" with { type: "text" };
export { default as "bench-state.js" } from "./page/bench-state.js" with { type: "text" };
export { default as "bench.js" } from "./page/bench.js" with { type: "text" };
export { default as "chosen-list.js" } from "./page/chosen-list.js" with { type: "text" };
export { default as "controls.js" } from "./page/controls.js" with { type: "text" };
export { default as "handles.js" } from "./page/handles.js" with { type: "text" };
export { default as "icon.svg" } from "./page/icon.svg" with { type: "text" };
export { default as "main.js" } from "./page/main.js" with { type: "text" };
export { default as "picture-view.js" } from "./page/picture-view.js" with { type: "text" };
export { default as "picture.js" } from "./page/picture.js" with { type: "text" };
export { default as "plot.js" } from "./page/plot.js" with { type: "text" };
export { default as "readings.js" } from "./page/readings.js" with { type: "text" };
export { default as "surface.js" } from "./page/surface.js" with { type: "text" };
export { default as "timeline.js" } from "./page/timeline.js" with { type: "text" };
export { default as "tools.js" } from "./page/tools.js" with { type: "text" };
