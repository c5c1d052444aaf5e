// The buttons, their keys, the view switch and the seek bar.

import { create, element, setList } from "./surface.js";

/** @type {Record<string, string>} */
const KEY_CAPS = { Backspace: "⌫", ArrowLeft: "←", ArrowRight: "→" };

export const seekBar = /** @type {HTMLInputElement} */ (element("seek"));
/** The view that the user has chosen. */
export let viewIndex = 0;
let isDragging = false;
/** Commands go one after another, so that they arrive in the order given. */
let sending = Promise.resolve();

/** @param {string} key */
export const keyName = (key) => key.length === 1 ? key.toUpperCase() : key;

/** @param {string} command */
export function send(command) {
  // A lost connection is reported by the loop that fetches frames.
  sending = sending.then(() => fetch(command, { method: "POST" })).then(() => {}, () => {});
}

/** @type {(state: import("../page-update.ts").PageState, onViewChange: () => void) => void} */
export function showControls(state, onViewChange) {
  setList("buttons", state.buttons, ({ action, label, key }) => {
    const cap = create("kbd", KEY_CAPS[key] ?? keyName(key));
    const press = () => send(`press?${new URLSearchParams({ action })}`);
    const button = createButton(press, create("span", label), cap);
    button.dataset.action = action;
    button.title = `Key: ${key}`;
    button.ariaKeyShortcuts = key;
    return button;
  });

  const views = state.frame?.views ?? [];
  setList("views", views, (name, i) => createButton(() => (viewIndex = i, onViewChange()), name));
  element("views").hidden = views.length < 2;
  for (const [i, button] of [...element("views").children].entries()) {
    button.ariaPressed = String(i === viewIndex);
  }

  seekBar.hidden = !state.frameCount;
  seekBar.max = String((state.frameCount ?? 1) - 1);
  if (!isDragging) seekBar.value = String(state.frame?.index ?? 0);
}

/**
 * The key as buttons name it, or "" if it is meant for the browser or for what has the focus.
 * @param {KeyboardEvent} event
 */
export function keyOf({ key: typed, target, ctrlKey, metaKey, altKey }) {
  const key = typed === " " ? "Space" : typed.length === 1 ? typed.toLowerCase() : typed;
  const isTaken = target instanceof HTMLButtonElement
    ? ["Space", "Enter"].includes(key)
    : target instanceof HTMLInputElement && target.type === "number";
  return isTaken || ctrlKey || metaKey || altKey ? "" : key;
}

/** @type {(event: KeyboardEvent, button?: HTMLElement) => void} */
export function clickByKey(event, button) {
  if (!button) return;
  event.preventDefault();
  // Holding an arrow steps on, but holding R must not flicker the recording.
  if (!event.repeat || event.key.startsWith("Arrow")) button.click();
}

/**
 * @param {() => void} onClick
 * @param {...(string | Node)} content
 */
export function createButton(onClick, ...content) {
  const button = create("button", ...content);
  button.addEventListener("click", onClick);
  // A click leaves the focus alone, so that Space and Enter keep their own meaning afterwards.
  button.addEventListener("mousedown", (event) => event.preventDefault());
  return button;
}

addEventListener("keydown", (event) => {
  const key = keyOf(event), views = element("views").querySelectorAll("button");
  const buttons = [...element("buttons").querySelectorAll("button")];
  const named = buttons.find((button) => button.ariaKeyShortcuts === key);
  clickByKey(event, key === "v" ? views[(viewIndex + 1) % views.length] : named);
});
seekBar.addEventListener("input", () => send(`seek?frame=${seekBar.value}`));
seekBar.addEventListener("pointerdown", () => isDragging = true);
for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => isDragging = false);
