// @ts-nocheck: tests carry no type annotations.
// Short clips of mechanisms whose geometry is known. Lengths are in mm.
import { Buffer } from "node:buffer";
import { writeFileSync } from "node:fs";
import { CAMERA, marker } from "./marker-views.ts";
import { poseAt, render } from "./render.ts";

export const MARKER_MM = 32;
export const REFERENCE_MM = [300, 200];
export const TABLE = poseAt([0, 0, 600], [20, -15, 4]);

/** Points `link` apart from `base` on, turning clockwise by `jointDeg` at each inner one. */
export function arc(jointDeg, count = 3, link = 75, base = [-75, -10]) {
  const points = [base];
  for (let i = 0; i < count - 1; i++) {
    const heading = i * jointDeg * Math.PI / 180, [x, y] = points[i];
    points.push([x + link * Math.cos(heading), y + link * Math.sin(heading)]);
  }
  return points;
}

/** A part is a pattern, and its pose on the table: by default flat on it. */
export function part(pattern, heightMm = 0) {
  return { pattern, pose: poseAt([0, 0, -heightMm]) };
}

export function referenceParts() {
  const [width, height] = REFERENCE_MM;
  return [[-1, -1], [1, -1], [1, 1], [-1, 1]]
    .map(([x, y]) => part(marker(42, MARKER_MM, [x * width / 2, y * height / 2])));
}

/** Three markers, each turned with its link. `sizes` are shares of `MARKER_MM`. */
export function chainParts(bendDeg, options = {}) {
  const { ids = [8, 9, 8], link, base, heightsMm = [0, 0, 0], sizes = [1, 1, 1] } = options;
  return arc(bendDeg, 3, link, base).map((at, i) =>
    part(marker(ids[i], MARKER_MM * sizes[i], at, { turnDeg: i * bendDeg / 2 }), heightsMm[i])
  );
}

/** A hinge whose markers are stuck on anyhow, and neither on the axis. */
export function hingeParts(turnDeg) {
  return [
    part(marker(1, 44, [-75, -15], { turnDeg: 25 })),
    {
      pattern: marker(2, 44, [65, -10], { turnDeg: -10 }),
      pose: poseAt([0, -10, 0], [0, 0, turnDeg]),
    },
  ];
}

/** Markers along an arc whose chords make `bendDeg`, in a plane rolled about the base's axis. */
export function inSpace(bendDeg, rollDeg, twistDeg) {
  const radiusMm = 80 / (bendDeg * Math.PI / 180), turn = (turnsDeg) => poseAt([0, 0, 0], turnsDeg);
  return [0, 1, 2].map((i) => ({
    pattern: marker(i + 1, 1.4 * MARKER_MM, [0, 0]),
    pose: [
      poseAt([-80, -40, -20], [rollDeg, 0, 0]),
      poseAt([0, radiusMm, 0], [0, 0, i * bendDeg], [0, radiusMm]),
      turn([i * twistDeg / 2 - rollDeg, 0, 0]),
    ].reduce(compose),
  }));
}

/** The pose of what stands at `inner` on something that stands at `outer`. */
export function compose(outer, inner) {
  const turned = (vector) =>
    outer.R.map((row) => row.reduce((sum, r, k) => sum + r * vector[k], 0));
  const columns = [0, 1, 2].map((column) => turned(inner.R.map((row) => row[column])));
  return {
    R: [0, 1, 2].map((row) => columns.map((column) => column[row])),
    t: turned(inner.t).map((value, axis) => value + outer.t[axis]),
  };
}

/** The picture of parts on a table that stands at `table` before the camera. */
export function shoot(parts, { table = TABLE, optics = CAMERA, ...options } = {}) {
  const objects = parts.map(({ pattern, pose }) => ({ pattern, pose: compose(table, pose) }));
  return render(optics, objects, { noise: 1, samples: 21, ...options });
}

/** Writes grey pictures as an uncompressed video, and gives its path. */
export function writeClip(path, pictures, fps = 10) {
  const [{ width, height }] = pictures;
  const header = `YUV4MPEG2 W${width} H${height} F${fps}:1 Ip A1:1 Cmono XCOLORRANGE=FULL\n`;
  const frames = pictures.flatMap(({ luma }) => [Buffer.from("FRAME\n"), luma]);
  writeFileSync(path, Buffer.concat([Buffer.from(header), ...frames]));
  return path;
}

/** `count` values from `first` to `last`. */
export function sweep(first, last, count) {
  return Array.from({ length: count }, (_, i) => first + (last - first) * i / (count - 1));
}
