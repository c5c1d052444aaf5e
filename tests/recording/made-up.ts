// @ts-nocheck: tests carry no type annotations.
// Frames and measurements for the recorder, which measures nothing itself.
import { parseTable } from "../../scripts/formats/read-table.ts";
import { DEFAULT_SETTINGS } from "../../scripts/settings/settings.ts";
import { Recorder } from "../../scripts/recording/recorder.ts";
import { fromReleased } from "../../scripts/angles/released.ts";
import { lumaOf } from "../../scripts/core/codec.ts";
import { seededRandom } from "../support/random.ts";

export function noiseFrame(index, { width = 48, height = 32, ...rest } = {}) {
  const rgb = seededRandom(index + 1).bytes(3 * width * height);
  return { index, timeS: index / 25, picture: { width, height, rgb, luma: lumaOf(rgb) }, ...rest };
}

/** A right angle in the picture, unless `fields` say otherwise. */
export function measurementOf(frame, fields = {}) {
  return fromReleased({
    ...{ frame: frame.index, timeS: frame.timeS, status: "ok", reason: "", plane: "none" },
    ...{ angleDeg: 90, bendDeg: 90, sigmaDeg: 0.1, jointsDeg: [90], tipRotationDeg: null },
    ...{ pointsPx: [[5, 5], [25, 5], [25, 25]], pointsMm: null, curvaturePerMm: null },
    ...{ pointsInPlane: [[5, 5], [25, 5], [25, 25]] },
    ...{ toPlane: null, references: [], markers: [], ...fields },
  });
}

export const lost = (status) => ({
  status,
  angleDeg: null,
  bendDeg: null,
  pointsPx: null,
  pointsInPlane: null,
});

export function startRecorder(directory, { kind = "video", name = "made-up", ...options } = {}) {
  return Recorder.create(directory, {
    source: { kind, name },
    settings: DEFAULT_SETTINGS,
    ...options,
  });
}

export async function record(directory, frames, options) {
  await using recorder = await startRecorder(directory, options);
  for (const frame of frames) await recorder.add(frame, measurementOf(frame));
}

/** A table's rows as objects, without its comments. */
export async function rowsOf(path) {
  const table = await parseTable(Deno.readTextFileSync(path), path);
  return (await Array.fromAsync(table)).map(({ cells }) =>
    Object.fromEntries(table.columns.map(({ name }, index) => [name, cells[index]]))
  );
}
