// @ts-nocheck: tests carry no type annotations.
// The fixtures come from make-series.py.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { cpSync } from "node:fs";
import { basename } from "node:path";
import { encodePng } from "../../scripts/core/codec.ts";
import { openInput } from "../../scripts/sources/open-input.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { differences, framesOf } from "./media.ts";

const PNG = encodePng({ width: 1, height: 1, luma: Uint8Array.of(0) });

async function read(path, options) {
  const notices = [];
  const frames = await framesOf(openInput(path, { ...options, onNotice: (t) => notices.push(t) }));
  const names = frames.map(({ file }) => basename(file));
  return { frames, names, timesS: frames.map(({ timeS }) => timeS), said: notices.join("\n") };
}

/** `stems` are in their true order, with commas between. */
async function assertSeries(stems, options, expectedS, said) {
  using folder = tempFolder();
  const names = stems.split(", ").map((stem) => `${stem}.png`);
  for (const name of names) Deno.writeFileSync(folder.join(name), PNG);
  const series = await read(folder.path, options);
  assert.deepEqual(series.names, names);
  assert.ok(differences(series.timesS, expectedS).largest < 1e-6, `${stems}: ${series.timesS}`);
  assert.match(series.said, said, stems);
}

Deno.test("at a rate, pictures are ordered and spaced by their numbers", async () => {
  const slots = {
    "cam_0007, cam_0008, cam_0011, cam_0013": [0, 1, 4, 6],
    "frame-1, frame-2, frame-3": [0, 1, 2],
    "every10th_0, every10th_10, every10th_30": [0, 1, 3],
    "Img-000002, Img-000001, Img000000, Img000002": [0, 1, 2, 4],
    "shot-1_-10, shot-1_-9, shot-1_-7": [0, 1, 3],
    "run_-1-1, run_-1-2, run_-1-3": [0, 1, 2],
    "-3, -2, -1": [0, 1, 2],
    "IMG_9998, IMG_9999, IMG_0001, IMG_0002": [0, 1, 2, 3],
    "f9997, f9998, f0000, f0001": [0, 1, 3, 4],
    "65534, 65535, 0, 1": [0, 1, 2, 3],
    "0, 1, 2, 3, 8, 9": [0, 1, 2, 3, 8, 9],
    "0, 10, 510": [0, 1, 51],
    "t0.25, t0.5, t0.75, t1.25": [0, 1, 2, 4],
    "shot1.0001, shot1.0002, shot1.0003, shot1.0005": [0, 1, 2, 4],
    "run1.9, run1.10, run1.12": [0, 1, 3],
    "0, 33, 67, 133, 167": [0, 1, 2, 4, 5],
    "7_81233, 8_81266, 10_81333": [0, 1, 3],
    "a1_8, a1_9, a2_1, a2_2": [0, 1, 2, 3],
    "background, f5, f6, f8, ruler": [0, 1, 2, 4, 5],
    "20250304_143807_001, 20250304_143807_002, 20250304_143807_004": [0, 1, 3],
    "143858, 143859, 143900, 143902": [0, 1, 2, 4],
  };
  for (const [stems, all] of Object.entries(slots)) {
    const lost = all.at(-1) + 1 - all.length;
    const said = lost ? new RegExp(`keep the gaps: ${lost}\\.$`) : /^$/;
    await assertSeries(stems, { fps: 50 }, all.map((slot) => slot / 50), said);
  }
});

Deno.test("names that are times give the order and the times", async () => {
  const timesS = {
    "1741089600.25, 1741089600.5, 1741089601": [0, 0.25, 0.75],
    "1403636579763555584, 1403636579813555456": [0, 0.05],
    "PXL_20250228_235959900, PXL_20250301_000000150": [0, 0.25],
    "31-03-2025_23-59-50, 01-04-2025_00-00-10": [0, 20],
    "12-31-2024 23.59.50, 01-01-2025 00.00.10": [0, 20],
    "250304_120000, 250305_120000": [0, 86_400],
    "Shot 2025-03-04 at 11.59.58 AM, Shot 2025-03-04 at 1.00.00 PM": [0, 3602],
    "23-59-58_500, 23-59-59_000, 00-00-01_250": [0, 0.5, 2.75],
    "t=-0.5s, t=0s, t=0.25s, t=0.5s": [0, 0.5, 0.75, 1],
    "creep-30s, creep-1min, creep-90s, creep-2h": [0, 30, 60, 7170],
  };
  for (const [stems, all] of Object.entries(timesS)) {
    await assertSeries(stems, {}, all, /^[^\n]* is timed by its pictures' names[^\n]*$/);
  }
  const untimed = ["000010, 000020", "1_20ms, 2_10ms", "5kPa, 20kPa", "120000_001, 120000_002"];
  for (const stems of untimed) await assertSeries(stems, {}, [0, 1], /^$/);
  await assertSeries("12-00-00_a, 12-00-00_b, 12-00-05_a", {}, [0, 1, 2], /too coarse/);
});

Deno.test("Exif gives photos of any kind their order and times, if all have it", async () => {
  using folder = tempFolder();
  cpSync(fixturePath("series", "exif"), folder.path, { recursive: true });
  const { frames, names, timesS, said } = await read(folder.path);
  assert.deepEqual(names, ["d.jpg", "c.heic", "b.png", "a.tif"]);
  assert.deepEqual(timesS, [0, 0.25, 2.525, 61.5]);
  assert.ok(frames.every(({ unrelated }) => unrelated));
  assert.match(said, /Exif times, over 61.5 s/);
  const film = await read(folder.path, { fps: 2 });
  assert.deepEqual([film.names, film.timesS], [names, [0, 0.5, 1, 1.5]]);
  Deno.writeFileSync(folder.join("e.png"), PNG);
  const mixed = await read(folder.path);
  assert.deepEqual(mixed.timesS, [0, 1, 2, 3, 4]);
  assert.match(mixed.said, /go unused, as .*e.png has none/);
});

Deno.test("a hyperstack gives one frame for each instant, at its own interval", async () => {
  const cases = [
    ["imagej-tzc", 3, 250e-6, true],
    ["imagej-zc", 3, 7200, true],
    ["imagej-channels", 9, 1, false],
    ["ome-tcz", 3, 40e-6, true],
    ["ome-ct", 3, 0.5, true],
    ["ome-rgb", 3, 0.02, false],
  ];
  for (const [name, length, stepS, hasLayers] of cases) {
    const { frames, timesS, said } = await read(fixturePath("series", `${name}.tif`));
    const steps = (step) => Array.from({ length }, (_, instant) => instant * step);
    assert.deepEqual(frames.map(({ picture }) => picture.luma[0]), steps(10), name);
    assert.ok(differences(timesS, steps(stepS)).largest < 1e-9, name);
    assert.equal(/several channels/.test(said), hasLayers, name);
  }
});

Deno.test("an OME file that holds only some of its channels is refused", async () => {
  using folder = tempFolder();
  const bytes = Deno.readFileSync(fixturePath("series", "ome-ct.tif"));
  bytes[Buffer.from(bytes).indexOf('SizeC="2"') + 7] = "4".charCodeAt(0);
  Deno.writeFileSync(folder.join("part.tif"), bytes);
  await assert.rejects(openInput(folder.join("part.tif")), /part.tif lacks some of its channels/);
});
