// Small helpers for drawing on the page. Text only ever goes in as text, never as markup.

/** @param {string} id */
export function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * Leaves an unchanged element alone, so that its text can be selected and is not read out again.
 * @param {string} id
 * @param {string} text
 */
export function setText(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

/**
 * Shows an element with `text`, or hides it if there is none.
 * @param {string} id
 * @param {string | undefined} text
 */
export function setOptionalText(id, text) {
  setText(id, text ?? "");
  element(id).hidden = !text;
}

/**
 * @param {string} tag
 * @param {...(string | Node)} children
 */
export function create(tag, ...children) {
  const created = document.createElement(tag);
  created.append(...children);
  return created;
}

/** @type {Map<string, string>} */
const listed = new Map();

/**
 * Fills an element from `items`, but only if they changed: a button that is replaced between press
 * and release is never clicked. Says whether they did.
 * @template Item
 * @param {string} id
 * @param {Item[]} items
 * @param {(item: Item, index: number) => Node | Node[]} build
 */
export function setList(id, items, build) {
  const key = JSON.stringify(items);
  if (listed.get(id) === key) return false;
  listed.set(id, key);
  const list = element(id);
  const focused = [...list.children].findIndex((child) => child === document.activeElement);
  list.replaceChildren(...items.flatMap(build));
  list.hidden = items.length === 0;
  /** @type {HTMLElement | undefined} */ (list.children[focused])?.focus();
  return true;
}

/**
 * Clears a canvas and sizes it to the screen's own pixels. Drawing is then in CSS pixels.
 * @param {string} id
 */
export function freshCanvas(id) {
  const canvas = /** @type {HTMLCanvasElement} */ (element(id));
  const { clientWidth: width, clientHeight: height } = canvas;
  const [columns, rows] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== columns) canvas.width = columns;
  if (canvas.height !== rows) canvas.height = rows;
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  context.lineJoin = context.lineCap = "round";
  return { context, width, height };
}
