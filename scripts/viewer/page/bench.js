// The workbench's buttons, their keys, and its list of files.

import { adopt, ask, bench, change, nearestFrame, seek, timeOf } from "./bench-state.js";
import { showChosen } from "./chosen-list.js";
import { clickByKey, createButton, keyName, keyOf, seekBar } from "./controls.js";
import { benchLayer } from "./handles.js";
import { resetZoom } from "./picture-view.js";
import { create, element, setOptionalText, setText } from "./surface.js";
import { drawTimeline, seekGap } from "./timeline.js";
import { chooseTool, hint, tool } from "./tools.js";

/** @typedef {import("../../workbench/shelf.ts").Entry} Entry */
/** @typedef {import("../../sources/list-cameras.ts").CameraInfo} CameraInfo */

const chooser = /** @type {HTMLDialogElement} */ (element("chooser"));
const buttons =
  /** @type {HTMLButtonElement[]} */ ([...document.querySelectorAll("[data-do], [data-tool]")]);
/** @type {import("./bench-state.js").BenchState["job"]} */
let job;
let [clipNumber, plotRevision, folder] = [0, -1, "."];
/** Where a stretch to be excluded begins, and the timer of playing. */
let [excludeFromS, playing] = [NaN, 0];

/** Any other action is the server's. */
const ACTIONS = /** @type {Record<string, () => unknown>} */ ({
  files: () => showFolder(folder),
  back: () => seek(bench.wantedIndex - 1),
  step: () => seek(bench.wantedIndex + 1),
  play,
  gap: () => seekGap() || setOptionalText("refusal", "There is no gap."),
  start: (startS = timeOf()) => change((settings) => settings.startS = startS),
  end: (endS = timeOf()) => change((settings) => settings.endS = endS),
  zero: () => change((settings) => settings.zeroHinges = true),
  exclude() {
    const ends = /** @type {[number, number]} */ ([excludeFromS, timeOf()].sort((a, b) => a - b));
    const isSecond = !Number.isNaN(excludeFromS);
    excludeFromS = isSecond ? NaN : timeOf();
    if (isSecond) change((settings) => (settings.exclude ??= []).push(ends));
  },
  undo: () => tool.pending.pop() ?? (tool.colors.pop(), change()),
  measure: () => job ? ask("stop") : chooseTool().then(() => ask("measure")),
  async download() {
    const { name, text } = await ask("table");
    const href = URL.createObjectURL(new Blob([text]));
    Object.assign(create("a"), { download: name, href }).click();
  },
});

/** @param {import("../page-update.ts").PageState} state */
export async function takeState(state) {
  const { clip, job: running } = /** @type {import("./bench-state.js").BenchState} */ (state.bench);
  if (!document.body.matches(".bench") && !clip && !running) showFolder(folder);
  document.body.classList.add("bench");
  if (clip && clip.plotRevision !== plotRevision) bench.plot = await ask("plot") ?? bench.plot;
  adopt(clip);
  [job, plotRevision, bench.index] = [running, clip?.plotRevision ?? -1, state.frame?.index ?? 0];
  if (!clip || clip.number === clipNumber) return;
  [clipNumber, bench.wantedIndex, excludeFromS] = [clip.number, bench.index, NaN];
  tool.found = { index: -1 };
  resetZoom();
  chooseTool(clip.settings.chains.length > 0 || clip.isCamera ? "" : "markers");
}

/** Gives what to draw on the picture. */
export function drawBench() {
  const { clip } = bench;
  document.body.classList.toggle("camera", !!clip?.isCamera);
  for (const button of buttons) {
    const { do: action = "", tool: name } = button.dataset;
    button.disabled = !["files", "quit"].includes(action) &&
      (!clip || (action === "undo" && !clip.canUndo && !tool.pending.length));
    if (name) button.ariaPressed = String(name === tool.name);
  }
  const measure = clip?.isCurrent || !bench.plot.bendsDeg ? "Measure" : "Measure again";
  setText("measure", job ? "Stop" : measure);
  setText("play", playing ? "Pause" : "Play");
  setText("exclude", Number.isNaN(excludeFromS) ? "Exclude from" : "Exclude to");
  setOptionalText("hint", job ? `${job.label}…` : hint());
  setOptionalText("problem", clip?.problem);
  setOptionalText("command", clip?.command);
  element("download").hidden = !(clip?.problem && clip.isCurrent);
  element("job").hidden = !job;
  if (job?.fraction) element("job").setAttribute("value", `${job.fraction}`);
  else element("job").removeAttribute("value");
  showChosen();
  drawTimeline();
  return benchLayer();
}

function play() {
  const startMs = performance.now();
  const fromS = timeOf(bench.wantedIndex % (bench.plot.timesS.length - 1) || 0);
  clearInterval(playing);
  playing = playing ? 0 : setInterval(() => {
    // No further ahead than frames can be read in order.
    const due = nearestFrame(fromS + (performance.now() - startMs) / 1000);
    if (bench.index === bench.wantedIndex && due !== bench.index) {
      seek(Math.min(due, bench.index + 4));
    }
    if (bench.wantedIndex === bench.plot.timesS.length - 1) play();
  }, 15);
}

/** @param {string} path */
async function showFolder(path) {
  /** @type {{ entries: Entry[], cameras: CameraInfo[] } | undefined} */
  const listing = await ask("list", { path });
  if (!listing) return;
  folder = path;
  /** @type {(name: string, kind: string, what: { path?: string, camera?: number }) => HTMLElement} */
  const entry = (name, kind, what) =>
    createButton(
      () => kind === "folder" ? showFolder(`${what.path}`) : (chooser.close(), ask("open", what)),
      create("span", name),
      create("small", kind),
    );
  const above = path.replace(/[\\/]?[^\\/]*$/, "") || ".";
  element("entries").replaceChildren(
    ...path === "." ? [] : [entry("..", "folder", { path: above })],
    ...listing.entries.map((one) => entry(one.name, one.kind, one)),
    ...listing.cameras.map((one) => entry(one.name, "camera", { camera: one.index })),
  );
  setText("folder", path === "." ? "Choose footage" : path);
  if (!chooser.open) chooser.showModal();
}

for (const button of buttons) {
  const { do: action = "", tool: name, key } = button.dataset;
  if (key) button.title += ` (key ${keyName(key.replace("Arrow", ""))})`;
  button.addEventListener("mousedown", (event) => {
    // It takes no focus, so that Space stays with playing; but a number that was typed must count.
    event.preventDefault();
    /** @type {HTMLElement | null} */ (document.activeElement)?.blur();
  });
  button.addEventListener("click", () => {
    // Pointing needs a picture that stands still.
    if (name && job && bench.clip?.isCamera) ask("stop");
    if (name) chooseTool(name);
    else if (ACTIONS[action]) ACTIONS[action]();
    else chooseTool().then(() => ask(action));
    bench.redraw();
  });
}
addEventListener("keydown", (event) => {
  const key = (event.ctrlKey || event.metaKey) && event.key === "z" ? "u" : keyOf(event);
  if (!bench.clip || chooser.open) return;
  if (key === "Escape") chooseTool();
  clickByKey(event, buttons.find(({ dataset }) => dataset.key === key));
});
seekBar.addEventListener("input", () => bench.wantedIndex = Number(seekBar.value));
