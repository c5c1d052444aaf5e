// What a click on the picture does with each of the workbench's tools.

import { ask, bench, change, hasClicks, seekFirst, timeOf } from "./bench-state.js";
import { colorAt } from "./picture.js";

/** @typedef {import("../../core/types.ts").Point} Point */
/** @typedef {import("../../core/goniometer.ts").Target} Target */
/** @typedef {import("./bench-state.js").Settings} Settings */
/** @typedef {import("../../workbench/find-markers.ts").FoundMarker} FoundMarker */

/** @type {Record<string, string>} */
const HINTS = {
  markers: "Click the markers in order, base first.",
  dots: "Click a dot to take its colour. If the colours differ, click each dot, base first.",
  points: "Click marks or corners in order, base first.",
  outline: "Click along the body's middle: the base, each bend, and the tip.",
  scale: "Click both ends of a known length in the plane of bending, and type it.",
  plane: "Click a rectangle's corners, or four markers, in order round it, and type its sides.",
};
/** The order of the table's chains. */
const KINDS = ["markers", "spots", "dots", "points", "outline"];
/** Colours whose hues are closer than this, in radians, are one. */
const SAME_HUE = 0.4;

export const tool = {
  name: "",
  /** The clicks that are too few to be chosen yet, or that wait for a length. */
  pending: /** @type {Point[]} */ ([]),
  /** The chain that further clicks add to. */
  chain: -1,
  colors: /** @type {string[]} */ ([]),
  found: /** @type {{ index: number, markers?: FoundMarker[] }} */ ({ index: -1 }),
};

/** Each choice of a tool begins a new chain. It waits for the clicks that were made with the last. */
export function chooseTool(name = "") {
  return change(() => {
    Object.assign(tool, { name, pending: [], chain: -1, colors: [] });
    if (hasClicks() && ["points", "outline"].includes(name)) seekFirst();
    return false;
  });
}

/** Those of the frame on show, while a tool can use them. They are sought once the frame rests. */
export function labelledMarkers() {
  const { index } = bench;
  if (!["markers", "plane"].includes(tool.name)) return [];
  if (tool.found.index !== index) {
    const found = tool.found = { index };
    setTimeout(async () => {
      if (tool.found === found) Object.assign(found, { markers: (await ask("markers"))?.markers });
      bench.redraw();
    }, 150);
  }
  return tool.found.markers ?? [];
}

export function hint() {
  const { name, chain, found: { markers } } = tool;
  if (name === "markers" && markers?.length === 0) {
    return "No marker is in this frame. Choose Dots, Points or Body.";
  }
  if (name) return HINTS[name] + (chain < 0 ? "" : " For a further chain, choose the tool again.");
  const { places = [], settings } = bench.clip ?? {};
  return places.length > 0 && KINDS.indexOf(settings?.chains[0]?.target.kind ?? "") > 1
    ? "Drag a lost point back, and it is followed on from there."
    : "";
}

/** @param {Point} point */
export async function clickAt(point) {
  const marker = markerAt(point), color = colorAt(point), { index } = bench;
  let picked = tool.colors;
  const isTaken = await change((settings) => {
    const { name, pending } = tool;
    if (name === "markers" && marker) return addMarker(settings, marker);
    if (name === "points" || name === "outline") return addClick(settings, name, point, index);
    if (name === "dots") {
      const isLike = (/** @type {string} */ other) =>
        Math.cos(hueOf(other) - hueOf(color)) > Math.cos(SAME_HUE);
      picked = [...tool.colors, tool.colors.find(isLike) ?? color];
      const colors = new Set(picked).size > 1
        ? picked
        : Array(Math.max(3, picked.length)).fill(picked[0]);
      return begin(settings, { kind: "dots", colors });
    }
    if (name === "scale") pending[Math.min(pending.length, 1)] = point;
    if (name === "plane") pending[Math.min(pending.length, 3)] = marker?.center ?? point;
    return false;
  });
  if (isTaken) tool.colors = picked;
}

/**
 * A rig has one dictionary, so chains of another go.
 * @type {(settings: Settings, marker: FoundMarker) => void}
 */
function useDictionary(settings, { dictionary, inverted, mirrored }) {
  const family = (/** @type {string} */ name) => name.replace(/(X\d)_\d+$/, "$1");
  const chains = settings.chains.filter(({ target }) =>
    target.kind !== "markers" || family(dictionary) === family(settings.dictionary)
  );
  Object.assign(settings, { chains, dictionary, inverted, mirrored });
}

/** @type {(settings: Settings, marker: FoundMarker) => void} */
function addMarker(settings, marker) {
  const { id } = marker;
  useDictionary(settings, marker);
  const target = settings.chains[tool.chain]?.target;
  if (target?.kind !== "markers") return begin(settings, { kind: "markers", ids: [id] });
  // What was said of a chain's points no longer fits once it has another.
  settings.chains[tool.chain] = { target: { ...target, ids: [...target.ids, id] } };
}

/**
 * Chooses the ruler or the plane that waits for its size.
 * @param {number[]} lengthsMm
 */
export function finishPending([first, second]) {
  const { name, pending } = tool, markers = pending.flatMap((point) => markerAt(point) ?? []);
  change((settings) => {
    if (name === "scale") {
      return Object.assign(settings, { scale: { ends: pending, lengthMm: first } });
    }
    const plane = markers.length === 4
      ? (useDictionary(settings, markers[0]),
        { referenceIds: markers.map(({ id }) => id), referencePoints: undefined })
      : { referencePoints: pending };
    Object.assign(settings, plane, { referenceSizeMm: [first, second], scale: undefined });
  });
  chooseTool();
}

/** @type {(settings: Settings, kind: "points" | "outline", point: Point, index: number) => boolean} */
function addClick(settings, kind, point, index) {
  const target = settings.chains[tool.chain]?.target, { firstFrame = index } = bench.clip ?? {};
  if (index !== firstFrame) {
    // Clicks hold for the first frame that is measured, so that is where they begin or belong.
    if (hasClicks()) return seekFirst(), false;
    settings.startS = timeOf(index);
  }
  if (target?.kind === kind) {
    settings.chains[tool.chain] = { target: { kind, clicks: [...target.clicks, point] } };
  } else if (tool.pending.push(point) < 2) return false;
  else begin(settings, { kind, clicks: tool.pending.splice(0) });
  return true;
}

/**
 * Printed and unmarked chains do not mix, and there is one of dots at most.
 * @type {(settings: Settings, target: Target) => void}
 */
function begin(settings, target) {
  const fits = (/** @type {string} */ kind) =>
    target.kind === "markers"
      ? kind === "markers"
      : KINDS.indexOf(kind) > (target.kind === "dots" ? 2 : 1);
  const rank = (/** @type {{ target: Target }} */ chain) => KINDS.indexOf(chain.target.kind);
  const chains = [...settings.chains.filter((chain) => fits(chain.target.kind)), { target }];
  settings.chains = chains.sort((a, b) => rank(a) - rank(b));
  tool.chain = chains.findIndex((chain) => chain.target === target);
}

/** @param {Point} point */
function markerAt([x, y]) {
  const reach = (/** @type {FoundMarker} */ { center: [u, v], corners: [[s, t]] }) =>
    Math.hypot(x - u, y - v) / Math.hypot(s - u, t - v);
  return labelledMarkers().filter((one) => reach(one) < 1.5).sort((a, b) => reach(a) - reach(b))[0];
}

/** @param {string} color */
function hueOf(color) {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));
  return Math.atan2(Math.sqrt(3) * (green - blue), 2 * red - green - blue);
}
