// The page is imported rather than read, so that it is there when Goniotag runs by URL.

import cards from "./page/cards.css" with { type: "text" };
import axes from "./page/axes.js" with { type: "text" };
import controls from "./page/controls.js" with { type: "text" };
import icon from "./page/icon.svg" with { type: "text" };
import index from "./page/index.html" with { type: "text" };
import main from "./page/main.js" with { type: "text" };
import narrow from "./page/narrow.css" with { type: "text" };
import picture from "./page/picture.js" with { type: "text" };
import plot from "./page/plot.js" with { type: "text" };
import readings from "./page/readings.js" with { type: "text" };
import style from "./page/style.css" with { type: "text" };
import surface from "./page/surface.js" with { type: "text" };

/** The page's files, by their address under the secret. */
export const PAGE_FILES: ReadonlyMap<string, { text: string; type: string }> = new Map([
  ["", { text: index, type: "text/html" }],
  ["style.css", { text: style + cards + narrow, type: "text/css" }],
  ["icon.svg", { text: icon, type: "image/svg+xml" }],
  ...Object.entries({ axes, controls, main, picture, plot, readings, surface })
    .map(([name, text]) => [`${name}.js`, { text, type: "text/javascript" }] as const),
]);
