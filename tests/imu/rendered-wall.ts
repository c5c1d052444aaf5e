// @ts-nocheck: tests carry no type annotations.
// A wearer who looks at known points of a wall with four markers, filmed by a simulated Neon.
// The wall's frame is the scene's, in cm: x east, y up, z south, towards the wearer.
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { getDictionary, markerCells } from "../../scripts/core/dictionary.ts";
import { markerPattern, poseWithYUp, render, sheetPattern } from "../support/render.ts";
import { runProgram, succeeded } from "../support/run-command.ts";
import {
  apply,
  cameraMatrix,
  NEON_OPTICS,
  product,
  timesFrom,
  transposed,
  writeExport,
} from "./simulated-export.ts";

const WALL_TO_WORLD = [[1, 0, 0], [0, 0, -1], [0, 1, 0]];
const MARKER_CM = 12;
const MARKERS = [[-32, 20], [32, 20], [32, -20], [-32, -20]];

/** Left, bottom, width and height. */
export const AREAS = { Map: [-24, -10, 20, 20], Clock: [4, -10, 20, 16], Shelf: [-10, 25, 20, 8] };
export const DURATION_S = 2;
/** No marker can be seen in between. */
export const HIDDEN_S = [0.81, 1.19];
export const BLINK_S = [1.3, 1.4];

/** Until when the gaze rests on which point. */
const FIXATIONS = [
  { untilS: 0.6, area: "Map", pointCm: [-19, 5] },
  { untilS: 0.7, area: "", pointCm: [0, -15] },
  { untilS: 1.6, area: "Clock", pointCm: [14, -6] },
  { untilS: Infinity, area: "Map", pointCm: [-6, -8] },
];
export const fixationAt = (t) => FIXATIONS.find(({ untilS }) => t < untilS);

/** The head swings at up to 75°/s, and sways by a few centimetres. */
export const WEARER = {
  head: (t) => ({
    yaw: 15 * Math.sin(5 * t),
    pitch: 12 + 6 * Math.cos(4 * t),
    roll: 5 * Math.sin(3 * t),
  }),
  positionCm: (t) => [3 * Math.sin(1.5 * t), Math.cos(2 * t), 70 - 2 * t],
  gaze(t) {
    const [from, to] = [this.positionCm(t), [...fixationAt(t).pointCm, 0]];
    return apply(WALL_TO_WORLD, to.map((value, axis) => value - from[axis]));
  },
  blinks: (t) => t >= BLINK_S[0] && t < BLINK_S[1],
};

/** From the wall's frame to the camera's. */
export function truePose(t, wearer = WEARER) {
  const R = product(transposed(cameraMatrix(wearer.head(t))), WALL_TO_WORLD);
  return { R, t: apply(R, wearer.positionCm(t)).map((value) => -value) };
}

async function writeVideo(path, timesS, scale) {
  const [[fx, , cx], [, fy, cy]] = NEON_OPTICS.K;
  const center = (value) => (value + 0.5) * scale - 0.5;
  const optics = {
    dimensions: [1600 * scale, 1200 * scale],
    K: [[fx * scale, 0, center(cx)], [0, fy * scale, center(cy)], [0, 0, 1]],
    D: NEON_OPTICS.D,
  };
  const dictionary = getDictionary("DICT_APRILTAG_36h11");
  const pattern = sheetPattern(
    MARKERS.map(([x, y], id) =>
      markerPattern(markerCells(dictionary, id), MARKER_CM, { center: [x, -y] })
    ),
  );
  const frames = timesS.map((t, seed) => {
    const objects = t > HIDDEN_S[0] && t < HIDDEN_S[1]
      ? []
      : [{ pattern, pose: poseWithYUp(truePose(t)) }];
    return render(optics, objects, { noise: 2, seed, samples: 13 }).luma;
  });
  const from = `-v error -f rawvideo -pix_fmt gray -s ${optics.dimensions.join("x")} -r 30 -i -`;
  const as = "-c:v libx264 -preset veryfast -crf 20 -pix_fmt yuv420p";
  const args = [...`${from} ${as}`.split(" "), path];
  succeeded(await runProgram("ffmpeg", args, { input: Buffer.concat(frames) }));
}

/** Writes the export with its video, `scale` times Neon's size, and markers.json and areas.json. */
export async function writeWallExport(folder, scale) {
  const frameTimesS = timesFrom(0, DURATION_S + 0.02, 30);
  writeExport(folder, { durationS: DURATION_S, wearer: WEARER, frameTimesS });
  await writeVideo(join(folder, "scene.mp4"), frameTimesS, scale);
  const save = (name, value) => Deno.writeTextFileSync(join(folder, name), JSON.stringify(value));
  const place = ([x, y]) => ({ translation: [x, y, 0], rotation: [0, 0, 0], size: MARKER_CM });
  save("markers.json", { dictionary: "DICT_APRILTAG_36h11", places: { ...MARKERS.map(place) } });
  const corners = ([x, y, w, h]) => [[x, y, 0], [x + w, y, 0], [x + w, y + h, 0], [x, y + h, 0]];
  const areas = Object.entries(AREAS).map(([name, box]) => [name, corners(box)]);
  save("areas.json", Object.fromEntries(areas));
}

/** How far a row of gaze_areas.csv is from the true point, in cm. */
export function missCm(row, t) {
  const { area, pointCm: [x, y] } = fixationAt(t);
  const [left, bottom, , height] = AREAS[area];
  return Math.hypot(row["area x [cm]"] - (x - left), row["area y [cm]"] - (bottom + height - y));
}
