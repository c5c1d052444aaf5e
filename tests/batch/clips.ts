// @ts-nocheck: tests carry no type annotations.
// Short pieces of the simulated actuator, each with its true angles.

import assert from "node:assert/strict";
import { dirname } from "node:path";
import { PASSTHROUGH } from "../sources/media.ts";
import { fixturePath } from "../support/paths.ts";
import { runProgram, succeeded } from "../support/run-command.ts";

export const CLIP_FRAMES = 12;

/** The rows of a CSV file without quoted cells, as objects. */
export function readRows(path) {
  const [header, ...rows] = Deno.readTextFileSync(path).trim().split(/\r?\n/)
    .map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(header.map((name, i) => [name, cells[i]])));
}

const made = new Map();

/** Writes the frames from `firstFrame` on as a Matroska video, whatever the name. */
export async function writeClip(path, firstFrame, filter = "null") {
  const select = `trim=start_frame=${firstFrame}:end_frame=${firstFrame + CLIP_FRAMES},${filter}`;
  if (!made.has(select)) {
    const encode = ["-vf", select, ...PASSTHROUGH, "-c:v", "mjpeg", "-q:v", "2", "-f", "matroska"];
    const args = ["-v", "error", "-i", fixturePath("actuator.mp4"), ...encode, "-"];
    made.set(select, succeeded(await runProgram("ffmpeg", args)).bytes);
  }
  Deno.mkdirSync(dirname(path), { recursive: true });
  Deno.writeFileSync(path, made.get(select));
  return path;
}

/** Fails unless the table has the true angles of the clip that starts at `firstFrame`. */
export function assertTableOf(table, firstFrame) {
  const truth = readRows(fixturePath("actuator.truth.csv")).slice(firstFrame);
  const rows = readRows(table);
  assert.equal(rows.length, CLIP_FRAMES);
  for (const [index, row] of rows.entries()) {
    const errorDeg = Math.abs(row.angle_deg - truth[index].angle_deg);
    assert.ok(errorDeg < 0.5, `${table}, frame ${index}: off by ${errorDeg}°`);
  }
}

export const namesIn = (folder) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();
