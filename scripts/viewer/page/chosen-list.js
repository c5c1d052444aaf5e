// Lists all that has been chosen, each with its numbers and a button that removes it.

import { bench, change } from "./bench-state.js";
import { createButton } from "./controls.js";
import { create, element, setList } from "./surface.js";
import { chooseTool, finishPending, tool } from "./tools.js";

/** @typedef {import("./bench-state.js").Settings} Settings */

/**
 * @typedef {object} Item
 * @property {string} text
 * @property {(number | "")[]} [numbers]
 * @property {string} [unit]
 * @property {(numbers: number[]) => void} [set]
 * @property {(settings: Settings) => unknown} remove
 */

/** @type {(settings: Settings) => (Item | false | undefined)[]} */
function itemsOf(settings) {
  const { chains, dictionary, scale, referencePoints, referenceIds, referenceSizeMm } = settings;
  const { zeroHinges, startS, endS, exclude = [] } = settings;
  return [
    ...chains.flatMap(({ target, corrections = [] }, i) => [
      {
        text: (chains.length > 1 ? `${i + 1}. ` : "") +
          ("ids" in target
            ? `Markers ${target.ids.join(", ")} of ${dictionary.replace("DICT_", "")}`
            : "clicks" in target
            ? `${target.kind === "points" ? "Chain" : "Body"} of ${target.clicks.length} points`
            : "colors" in target
            ? `Dots of ${[...new Set(target.colors)].join(", ")}`
            : "White spots"),
        ..."colors" in target && new Set(target.colors).size === 1 && {
          numbers: [target.colors.length],
          set: (/** @type {number[]} */ [count]) =>
            change((all) =>
              all.chains[i] = { target: { ...target, colors: Array(count).fill(target.colors[0]) } }
            ),
        },
        remove: (/** @type {Settings} */ all) => (chooseTool(), all.chains.splice(i, 1)),
      },
      ...corrections.map(({ frame }, k) => ({
        text: `Corrected in frame ${frame}`,
        remove: (/** @type {Settings} */ all) => all.chains[i].corrections?.splice(k, 1),
      })),
    ]),
    scale && {
      text: "Ruler",
      numbers: [scale.lengthMm],
      unit: "mm",
      set: ([lengthMm]) => change((all) => all.scale = { ...scale, lengthMm }),
      remove: (all) => delete all.scale,
    },
    (referencePoints ?? referenceSizeMm) && {
      text: referencePoints ? "Plane" : `Plane of ${referenceIds.join(", ")}`,
      numbers: referenceSizeMm ?? ["", ""],
      unit: "mm",
      set: ([width, height]) => change((all) => all.referenceSizeMm = [width, height]),
      remove(all) {
        all.referencePoints = all.referenceSizeMm = undefined;
        all.referenceIds = [42, 42, 42, 42];
      },
    },
    tool.pending.length === { scale: 2, plane: 4 }[tool.name] && {
      text: tool.name === "scale" ? "Its length" : "First side, second",
      numbers: tool.name === "scale" ? [""] : ["", ""],
      unit: "mm",
      set: finishPending,
      remove: () => (chooseTool(), false),
    },
    zeroHinges && plain("Rotation counts from the start", "zeroHinges"),
    startS !== undefined && plain(`Start at ${startS.toFixed(2)} s`, "startS"),
    endS !== undefined && plain(`End at ${endS.toFixed(2)} s`, "endS"),
    ...exclude.map((ends, i) => ({
      text: `Excluded ${ends.map((timeS) => timeS.toFixed(2)).join(" to ")} s`,
      remove: (/** @type {Settings} */ all) => all.exclude?.splice(i, 1),
    })),
  ];
}

/** @type {(text: string, key: "zeroHinges" | "startS" | "endS") => Item} */
const plain = (text, key) => ({ text, remove: (all) => delete all[key] });

/** @type {Item[]} */
let items = [];

export function showChosen() {
  items = bench.clip ? itemsOf(bench.clip.settings).filter((item) => !!item) : [];
  // A row is kept while it looks the same, so it asks `items` for what to do.
  const isNew = setList("chosen", items, ({ text, numbers = [], unit = "" }, i) => {
    const field = { type: "number", min: 0, step: "any", ariaLabel: text };
    const fields = numbers.map((value) => Object.assign(create("input"), field, { value }));
    const remove = createButton(() => change(items[i].remove), "×");
    remove.ariaLabel = `Remove: ${text}`;
    const row = create("li", create("span", text), ...fields, unit, remove);
    row.onchange = () =>
      fields.every(({ value }) => value !== "") &&
      items[i].set?.(fields.map(({ value }) => Number(value)));
    return row;
  });
  if (isNew) {
    [...element("chosen").querySelectorAll("input")].find(({ value }) => value === "")?.focus();
  }
}
