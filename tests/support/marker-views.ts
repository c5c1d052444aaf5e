// @ts-nocheck: tests carry no type annotations.
// Pictures of markers and rigs whose geometry is known, for the detector's and the measurer's tests.
import { getDictionary, markerCells } from "../../scripts/core/dictionary.ts";
import { markerPattern, poseAt, render, simpleOptics, truePixel } from "./render.ts";

/** At `DISTANCE`, face-on, one unit of a pattern is one pixel. */
const DISTANCE = 600;
export const CAMERA = simpleOptics(480, 360, DISTANCE);

export function marker(id, size, center, { dictionary = "4x4_50", ...options } = {}) {
  const cells = markerCells(getDictionary(dictionary), id);
  return { id, ...markerPattern(cells, size, { center, ...options }) };
}

/** A white disc or square on a black square of side `size`. */
export function spot(size, [cx, cy], round = true) {
  const half = size / 2;
  return {
    center: [cx, cy],
    bounds: [cx - half, cy - half, cx + half, cy + half],
    shade(x, y) {
      const far = Math.max(Math.abs(x - cx), Math.abs(y - cy));
      if (far >= half) return undefined;
      return Number((round ? Math.hypot(x - cx, y - cy) : far) < 0.28 * size);
    },
  };
}

/** Patterns in one plane, turned by `turnsDeg` about `at`; `pixel` says where its points appear. */
export function view(patterns, options = {}) {
  const { turnsDeg = [0, 0, 0], at = [0, 0, DISTANCE], optics = CAMERA, ...rest } = options;
  const pose = poseAt(at, turnsDeg);
  const objects = patterns.map((pattern) => ({ pattern, pose }));
  const picture = render(optics, objects, { noise: 1.5, samples: 21, ...rest });
  return { picture, pixel: (point) => truePixel(optics, pose, point) };
}

export function apart([ax, ay], [bx, by]) {
  return Math.hypot(ax - bx, ay - by);
}

/** The largest distance between a found marker's corners and its pattern's. */
export function cornerError(found, pattern, pixel) {
  return Math.max(...pattern.corners.map((corner, i) => apart(found.corners[i], pixel(corner))));
}

/** The mean, in linear light, of the pictures that `at(time)` gives for times from -0.5 to 0.5. */
export function exposed(at, instants = 15) {
  const pictures = Array.from({ length: instants }, (_, i) => at((i + 0.5) / instants - 0.5));
  const linear = Float64Array.from({ length: 256 }, (_, grey) => (grey / 255) ** 2.2);
  const luma = pictures[0].luma.map((_, i) => {
    const light = pictures.reduce((sum, { luma }) => sum + linear[luma[i]], 0) / instants;
    return Math.round(255 * light ** (1 / 2.2));
  });
  return { ...pictures[0], luma };
}

export function flipped({ width, height, luma }) {
  return { width, height, luma: luma.map((_, i) => luma[i + width - 1 - 2 * (i % width)]) };
}

export function negative(picture) {
  return { ...picture, luma: picture.luma.map((value) => 255 - value) };
}
