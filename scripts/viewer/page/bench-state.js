// What the workbench's parts share: the server's state, and the way to change it.

import { send } from "./controls.js";
import { setOptionalText } from "./surface.js";

/** @typedef {import("../../workbench/workbench.ts").BenchState} BenchState */
/** @typedef {import("../../settings/settings.ts").Settings} Settings */
/** @typedef {import("../../workbench/results.ts").Results} Results */
/** @typedef {{ timesS: number[] } & Partial<ReturnType<Results["traces"]>>} Plot */

export const bench = {
  /** @type {BenchState["clip"]} */
  clip: undefined,
  plot: /** @type {Plot} */ ({ timesS: [] }),
  /** The frame on show, and the one that was last asked for. */
  index: 0,
  wantedIndex: 0,
  redraw() {},
};
/** Changes go one after another, each made on the outcome of the last. */
let changing = Promise.resolve(false);

/**
 * Gives the answer, or else shows why there is none.
 * @param {string} name
 */
export async function ask(name, body = {}) {
  const response = await fetch(`bench/${name}`, { method: "POST", body: JSON.stringify(body) });
  const answer = response.ok ? await response.json() : { error: await response.text() };
  if (answer.error || !["plot", "markers"].includes(name)) setOptionalText("refusal", answer.error);
  return answer.error ? undefined : answer;
}

/**
 * Edits a copy of the settings, unless `edit` gives false; or without `edit` undoes the last change.
 * Resolves to whether the server took it.
 * @param {(settings: Settings) => unknown} [edit]
 */
export function change(edit) {
  return changing = changing.then(async () => {
    const settings = structuredClone(bench.clip?.settings), firstFrame = bench.clip?.firstFrame;
    const answer = settings && edit?.(settings) !== false &&
      await ask(edit ? "choose" : "undo", settings);
    if (answer) adopt(answer.clip);
    // Clicks may need a look there.
    if (hasClicks() && bench.clip?.firstFrame !== firstFrame) seekFirst();
    bench.redraw();
    return !!answer;
  }).catch((error) => (setOptionalText("refusal", `${error}`), false));
}

/**
 * States come by two ways, so an older one may come last.
 * @param {BenchState["clip"]} clip
 */
export function adopt(clip) {
  if (!clip || !bench.clip || clip.revision > bench.clip.revision) bench.clip = clip;
}

/** @param {number} index */
export function seek(index) {
  if (bench.clip?.isCamera) return;
  bench.wantedIndex = Math.max(0, Math.min(index, bench.plot.timesS.length - 1));
  send(`seek?frame=${bench.wantedIndex}`);
}

/** Whether any chain was clicked, which it was in the frame that `seekFirst` goes to. */
export const hasClicks = () => bench.clip?.settings.chains.some(({ target }) => "clicks" in target);
export const seekFirst = () => seek(bench.clip?.firstFrame ?? 0);

/** A frame's time as the table gives it. */
export const timeOf = (index = bench.wantedIndex) => Number(bench.plot.timesS[index].toFixed(6));

/** @param {number} timeS */
export function nearestFrame(timeS) {
  const { timesS } = bench.plot, before = Math.max(0, timesS.findLastIndex((one) => one <= timeS));
  return before + Number(timesS[before + 1] - timeS < timeS - timesS[before]);
}
