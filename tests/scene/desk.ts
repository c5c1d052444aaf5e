// @ts-nocheck: tests carry no type annotations.
// The truth behind tests/fixtures/scene/desk.jpg. Run this file to render that picture again.
import { encodeJpeg } from "../../scripts/core/codec.ts";
import { fixturePath } from "../support/paths.ts";
import { rectanglePattern, render, sheetPattern } from "../support/render.ts";
import { at, facing, markerObjects, moveBy, placed, withMoved } from "./stage.ts";

const FACE_UP = [-90, 0, 0];

export const deskFile = (name) => fixturePath("scene", name);
export const DESK_OPTICS = JSON.parse(Deno.readTextFileSync(deskFile("optics.json")));
export const DESK = [
  ...[[-5, 20], [45, 20], [-5, 3], [45, 3]].map(([x, y], id) => at(id, [x, y, 0], [0, 0, 0], 6)),
  at(4, [0, -6, 18], FACE_UP, 6),
  at(5, [43, -6, 20], FACE_UP, 6),
];

/** Looks down on the desk from the right, at a point just below the screen. */
export function deskView(turnDeg = 0) {
  const turned = facing([0, 0, 0], [33, 14 + turnDeg, 0]);
  const [x, y, z] = moveBy(turned, [20, 4, 7]);
  return { R: turned.R, t: [-x, -y, 82 - z] };
}

/** A light screen with a dark menu bar and a round gauge, as in camera.json; 16 px to the cm. */
const screen = {
  bounds: [-20, -11.25, 20, 11.25],
  shade(x, y) {
    if (Math.abs(x) > 20 || Math.abs(y) > 11.25) return undefined;
    return y < -8.75 ? 0.08 : Math.hypot(x - 10, y - 1.25) < 5 ? 0.2 : 0.45;
  },
};

export function photographDesk(view, layout = DESK) {
  const notebook = rectanglePattern([-10.5, -7.5, 10.5, 7.5], 0.5);
  const table = sheetPattern([rectanglePattern([-39, -24, 39, 13], 0.17), notebook]);
  return render(DESK_OPTICS, [
    placed(table, at(0, [21, -6, 19], FACE_UP), view),
    placed(rectanglePattern([-31, -14, 31, 17.25], 0.01), at(0, [20, 11.25, 0]), view),
    placed(screen, at(0, [20, 11.25, 0]), view),
    ...markerObjects(layout, view),
  ], { background: 0.07, noise: 1 });
}

if (import.meta.main) {
  const picture = photographDesk(deskView(), withMoved(DESK, 5, [-2.5, 0, 2]));
  Deno.writeFileSync(deskFile("desk.jpg"), encodeJpeg(picture, { quality: 85 }));
}
