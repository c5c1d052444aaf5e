// Which part of the picture is on the screen. The wheel zooms, and dragging pans.

import { element } from "./surface.js";

/** @typedef {import("../../core/types.ts").Point} Point */

const MOST_ZOOM = 40;
const canvas = element("picture");
let size = { width: 1, height: 1 };
export let zoom = 1;
/** The place in the picture that is in the middle of the screen, as shares of its sides. */
let middle = [0.5, 0.5];

/** Screen pixels for one of the picture, when all of it is shown. */
export const fittedScale = () =>
  Math.min(canvas.clientWidth / size.width, canvas.clientHeight / size.height);
export const currentScale = () => zoom * fittedScale();

/** @param {{ width: number, height: number }} pictureSize */
export function fit(pictureSize) {
  size = pictureSize;
  const scale = currentScale();
  // A canvas without room has a scale of 0.
  const halves = [canvas.clientWidth / size.width, canvas.clientHeight / size.height].map((side) =>
    Math.min(0.5, side / scale / 2 || 0.5)
  );
  middle = middle.map((share, axis) => Math.min(Math.max(share, halves[axis]), 1 - halves[axis]));
}

/**
 * A picture's origin is the centre of its first pixel, and a canvas's is the corner.
 * @type {(point: Point) => Point}
 */
export const toScreen = ([x, y]) => [
  canvas.clientWidth / 2 + (x + 0.5 - middle[0] * size.width) * currentScale(),
  canvas.clientHeight / 2 + (y + 0.5 - middle[1] * size.height) * currentScale(),
];

/** @type {(event: MouseEvent) => Point} */
export function toPicture({ clientX, clientY }) {
  const [left, top] = toScreen([0, 0]), scale = currentScale();
  const box = canvas.getBoundingClientRect();
  return [(clientX - box.left - left) / scale, (clientY - box.top - top) / scale];
}

/**
 * Moves the picture so that a point of it lies under the pointer.
 * @type {(point: Point, event: MouseEvent) => void}
 */
function hold([x, y], event) {
  const [u, v] = toPicture(event);
  middle = [middle[0] + (x - u) / size.width, middle[1] + (y - v) / size.height];
}

export function resetZoom() {
  zoom = 1;
}

/** @param {(needsPixels: boolean) => void} onChange */
export function listenToZoom(onChange) {
  /** @type {Point | false} */
  let held = false;
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const point = toPicture(event);
    zoom = Math.min(Math.max(zoom * Math.exp(-event.deltaY / 400), 1), MOST_ZOOM);
    hold(point, event);
    onChange(event.deltaY < 0);
  }, { passive: false });
  // On the window, so that a handle of the workbench can take the pointer first.
  addEventListener("pointerdown", (event) => held = event.target === canvas && toPicture(event));
  addEventListener("pointerup", () => held = false, true);
  addEventListener("pointermove", (event) => held && (hold(held, event), onChange(false)));
}
