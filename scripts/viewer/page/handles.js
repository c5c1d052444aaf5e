// What the workbench draws on the picture, and the dragging of its points.

import { bench, change } from "./bench-state.js";
import { viewIndex } from "./controls.js";
import { currentScale, toPicture } from "./picture-view.js";
import { isInPicture } from "./picture.js";
import { element } from "./surface.js";
import { clickAt, labelledMarkers, tool } from "./tools.js";

/** @typedef {import("../../core/types.ts").Point} Point */
/** @typedef {import("../../core/shape.ts").Shape} Shape */
/** @typedef {import("./bench-state.js").Settings} Settings */

/**
 * Points that can be dragged. `within` finds them in the settings, making room for them if need be.
 * @typedef {{ points: Point[], color: `#${string}`, closed?: boolean, within?: (settings: Settings) => Point[] }} Group
 */

const [CLICKS, GEOMETRY, CORRECTION] = /** @type {const} */ (["#ffe14d", "#58aaff", "#ff7ad9"]);
/** On the screen: how near a point is gripped, and how far a click may slip. */
const [GRIP_PX, SLIP_PX] = [9, 3];

/** @type {{ from: PointerEvent, group?: Group, role: number, hasMoved?: boolean } | undefined} */
let press;
/** @type {Point | undefined} */
let pointer;

/** @returns {Group[]} */
function groups() {
  const { clip, index } = bench;
  if (!clip || viewIndex !== 0) return [];
  const { chains, scale, referencePoints } = clip.settings;
  /** @type {(Group | false | null | undefined)[]} */
  const ofChains = chains.map(({ target, corrections }, i) => {
    if ("clicks" in target && index === (clip.firstFrame ?? index)) {
      return {
        points: target.clicks,
        color: CLICKS,
        within: (all) => /** @type {typeof target} */ (all.chains[i].target).clicks,
      };
    }
    const corrected = corrections?.find(({ frame }) => frame === index)?.clicks;
    const points = corrected ??
      (!tool.name && !["markers", "spots"].includes(target.kind) && clip.places[i]);
    return points && {
      points,
      color: corrected ? CORRECTION : CLICKS,
      within({ chains: { [i]: chain } }) {
        const all = chain.corrections ??= [];
        if (!all.some(({ frame }) => frame === index)) {
          all.push({ frame: index, clicks: [...points] });
        }
        return all.find(({ frame }) => frame === index)?.clicks ?? [];
      },
    };
  });
  const corners = (/** @type {Settings} */ all) => all.referencePoints ?? [];
  return ofChains.concat(
    { points: tool.pending, color: CLICKS },
    scale && { points: scale.ends, color: GEOMETRY, within: (all) => all.scale?.ends ?? [] },
    referencePoints && { points: referencePoints, color: GEOMETRY, closed: true, within: corners },
  ).filter((group) => !!group);
}

/** The shapes to draw over the overlay, and where to magnify. */
export function benchLayer() {
  const pixel = 1 / currentScale();
  /** @type {Shape[]} */
  const shapes = [];
  for (const { id, corners, center: [x] } of viewIndex === 0 ? labelledMarkers() : []) {
    const aboveY = Math.min(...corners.map(([, y]) => y)) - 10 * pixel;
    shapes.push({ kind: "line", points: corners, closed: true, color: CLICKS });
    shapes.push({ kind: "text", at: [x, aboveY], text: `${id}`, color: CLICKS });
  }
  for (const { points: stored, color, closed } of groups()) {
    const isDragged = press?.hasMoved && `${press.group?.points}` === `${stored}`;
    const points = isDragged && press && pointer ? stored.with(press.role, pointer) : stored;
    shapes.push({ kind: "line", points, closed, color, widthPx: 0.01 });
    for (const [x, y] of points) {
      const ring = Array.from({ length: 16 }, (_, i) => /** @type {Point} */ (
        [x + 7 * pixel * Math.cos(i * Math.PI / 8), y + 7 * pixel * Math.sin(i * Math.PI / 8)]
      ));
      shapes.push({ kind: "line", points: ring, closed: true, color });
    }
  }
  const isAiming = press?.group || (tool.name && tool.name !== "markers");
  return { shapes, magnified: isAiming ? pointer : undefined };
}

/** @param {PointerEvent} event */
function gripped(event) {
  const [x, y] = toPicture(event), reach = GRIP_PX / currentScale();
  const all = groups().flatMap((group) =>
    group.points.map(([u, v], role) => ({ group, role, px: Math.hypot(x - u, y - v) }))
  );
  return all.sort((a, b) => a.px - b.px).find(({ px }) => px < reach);
}

/** To a hundredth, which keeps the settings file short. */
const pixelOf = (
  /** @type {PointerEvent} */ event,
) => /** @type {Point} */ (toPicture(event).map((value) => Number(value.toFixed(2))));

const canvas = element("picture");
canvas.addEventListener("pointerdown", (event) => {
  if (!bench.clip || viewIndex !== 0) return;
  press = { role: -1, ...gripped(event), from: event };
  canvas.setPointerCapture(event.pointerId);
  if (press.group) event.stopPropagation();
});
canvas.addEventListener("pointermove", (event) => {
  if (!bench.clip) return;
  pointer = pixelOf(event);
  if (press) {
    press.hasMoved ||= Math.hypot(event.x - press.from.x, event.y - press.from.y) > SLIP_PX;
  }
  canvas.style.cursor = gripped(event) ? "move" : tool.name ? "crosshair" : "grab";
  bench.redraw();
});
canvas.addEventListener("pointerleave", () => (pointer = undefined, bench.redraw()));
canvas.addEventListener("contextmenu", (event) => bench.clip && event.preventDefault());
canvas.addEventListener("pointerup", (event) => {
  const { group, role = -1, hasMoved } = press ?? {}, isPressed = press;
  const point = pixelOf(event);
  press = undefined;
  if (!isPressed || !isInPicture(point)) return bench.redraw();
  if (!group) return hasMoved || event.button !== 0 ? undefined : clickAt(point);
  // The right button removes a point.
  const edit = (/** @type {Point[]} */ points) =>
    event.button === 2 ? points.splice(role, 1) : hasMoved === true && (points[role] = point);
  change((settings) => group.within ? edit(group.within(settings)) : (edit(group.points), false));
});
