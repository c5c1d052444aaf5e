// @ts-nocheck: tests carry no type annotations.
// Scenes at known poses, as exact corners or as rendered pictures. Nothing here uses the product's
// geometry. A layout is a list of `{ id, sizeCm, translationCm, rotation }`, the last in degrees.
import assert from "node:assert/strict";
import { createScene } from "../../scripts/scene/places.ts";
import { getDictionary, markerCells } from "../../scripts/core/dictionary.ts";
import { markerPattern, poseAt, render, simpleOptics, truePixel } from "../support/render.ts";

export const DICTIONARY = "DICT_4X4_50";
export const OPTICS = simpleOptics(1920, 1080, 1400, [-0.12, 0.06, 0.001, -0.0008, -0.01]);

export const at = (id, translationCm, rotation = [0, 0, 0], sizeCm = 5) => ({
  id,
  sizeCm,
  translationCm,
  rotation,
});
export const FLAT = [[-15, 10], [15, 10], [-15, -10], [15, -10]].map(([x, y], id) =>
  at(id, [x, y, 0])
);
export const SOLID = [
  at(0, [-15, 10, 0]),
  at(1, [14, 9, -8], [0, -25, 10], 6),
  at(2, [-13, -10, 9], [-30, 15, 0]),
  at(3, [15, -9, 4], [-15, -10, 90], 4),
  at(4, [0, 1, -12], [10, 0, -30], 7),
];
export const TEN = Array.from(
  { length: 10 },
  (_, id) => at(id, [id % 5 * 9 - 18, id < 5 ? 8 : -8, id % 3 * 3], [0, (id % 3 - 1) * 15, 0]),
);

export const sceneOf = (places) => createScene({ dictionary: DICTIONARY, places });

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
export const distance = (a, b) => Math.hypot(...a.map((value, i) => value - b[i]));
export const moveBy = ({ R, t }, point) => R.map((row, i) => dot(row, point) + t[i]);
const flipYZ = ({ R, t }) => ({ R: R.map(([x, y, z]) => [x, -y, -z]), t });

/** The pose of a scene that faces the camera with y up, and is then turned about x, y and z. */
export const facing = (originCm, turnsDeg = [0, 0, 0]) => flipYZ(poseAt(originCm, turnsDeg));
export const asPose = ({ R, t }) => ({ rotation: R, translationCm: t });

export function randomView({ uniform }, distanceCm = uniform(60, 110), tiltDeg = 35) {
  const origin = [uniform(-0.12, 0.12), uniform(-0.04, 0.04), 1].map((v) => v * distanceCm);
  return facing(origin, [uniform(-tiltDeg, tiltDeg), uniform(-tiltDeg, tiltDeg), uniform(-15, 15)]);
}

/** The pose of one marker, with y up. */
export function markerPose(view, { translationCm, rotation }) {
  const { R } = poseAt([0, 0, 0], rotation);
  return {
    R: view.R.map((row) => [0, 1, 2].map((j) => dot(row, R.map((line) => line[j])))),
    t: moveBy(view, translationCm),
  };
}

/** The markers as a detector with this much noise on each corner would give them. */
export function seen(layout, view, { noisePx = 0, random, optics = OPTICS } = {}) {
  return layout.map((place) => ({
    id: place.id,
    sigmaPx: noisePx / 2,
    corners: [[-1, 1], [1, 1], [1, -1], [-1, -1]].map((corner) =>
      truePixel(optics, markerPose(view, place), corner.map((c) => c * place.sizeCm / 2))
        .map((value) => value + (noisePx && random.normal(0, noisePx)))
    ),
  }));
}

/** For `render`: a pattern, whose y runs down, at a place. */
export const placed = (pattern, place, view) => ({
  pattern,
  pose: flipYZ(markerPose(view, place)),
});

export function markerObjects(layout, view, dictionary = DICTIONARY) {
  return layout.map((place) => {
    const cells = markerCells(getDictionary(dictionary), place.id);
    return placed(markerPattern(cells, place.sizeCm), place, view);
  }).sort((a, b) => b.pose.t[2] - a.pose.t[2]);
}

export function photograph(layout, view, { optics = OPTICS, seed = 1 } = {}) {
  return render(optics, markerObjects(layout, view), { noise: 2, seed });
}

/** The layout with one marker shifted. */
export const withMoved = (layout, id, shiftCm) =>
  layout.map((place) =>
    place.id === id
      ? { ...place, translationCm: place.translationCm.map((value, i) => value + shiftCm[i]) }
      : place
  );

/** The angle to the true rotation, and the error of the translation as a share of its length. */
export function poseError({ rotation, translationCm }, { R, t }) {
  const chord = Math.min(1, distance(rotation.flat(), R.flat()) / Math.sqrt(8));
  return {
    deg: 2 * Math.asin(chord) * 180 / Math.PI,
    share: distance(translationCm, t) / Math.hypot(...t),
  };
}

export function assertPose(pose, truth, deg = 1e-5, share = deg / 100) {
  assert.ok(pose, "there is no pose");
  const error = poseError(pose, truth);
  assert.ok(error.deg < deg && error.share < share, `off by ${JSON.stringify(error)}`);
}

export function assertNear(actual, expected, tolerance = 1e-6) {
  const [a, b] = [actual, expected].map((value) => [value].flat(3));
  assert.ok(a.length === b.length && distance(a, b) < tolerance, `${a} is not ${b}`);
}
