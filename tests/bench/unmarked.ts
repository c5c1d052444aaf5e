// @ts-nocheck: tests carry no type annotations.
// Each way of measuring without printed markers, on simulated 1080p H.264. On Linux the whole process,
// with its ffmpeg, is held to one core.
import { writeFileSync } from "node:fs";
import { encodePng, measure } from "../../mod.ts";
import { readRows } from "../cli/running.ts";
import { ffmpeg } from "../sources/media.ts";
import { bodyShot, PIXELS, RED, sourceOf } from "../support/bodies.ts";
import { tempFolder } from "../support/paths.ts";
import { commandArguments, runProgram, succeeded } from "../support/run-command.ts";
import { printTable, verdict } from "./print-table.ts";

const [CYCLE, CYCLES, WANTED_FPS] = [60, 10, 60];
const BODY = { size: [1920, 1080], base: [700, 250], lengthPx: 700, widthPx: 90, markPx: 12 };
const WAYS = [
  ["5 dots", "dotColor", "--dot-color", { dots: Array(5).fill(RED) }],
  ["3 points", "points", "--points", { crosses: 3 }],
  ["An outline", "outline", "--outline", { ribs: 11 }],
  ["A thin outline", "outline", "--outline", { widthPx: 6 }],
];

async function secondsOf(work) {
  const startMs = performance.now();
  await work();
  return (performance.now() - startMs) / 1000;
}

const rows = [["", "read", "measuring, ms a frame", "whole process, fps", ""]];
for (const [name, option, flag, look] of WAYS) {
  using folder = tempFolder();
  const turnDeg = (i) => 75 - 75 * Math.cos(2 * Math.PI * i / CYCLE);
  const shots = Array.from(
    { length: CYCLE },
    (_, i) => bodyShot({ ...BODY, ...look, seed: i, turnDeg: turnDeg(i) }),
  );
  shots.forEach(({ picture }, i) =>
    writeFileSync(folder.join(`${i}.png`), encodePng(picture, { fast: true }))
  );
  const [cycle, clip, table] = ["cycle.mp4", "clip.mp4", "angles.csv"].map((file) =>
    folder.join(file)
  );
  await ffmpeg("-r 60 -i", folder.join("%d.png"), "-pix_fmt", "yuv420p", cycle);
  await ffmpeg(`-stream_loop ${CYCLES - 1} -i`, cycle, "-c", "copy", clip);

  const [{ points }] = shots, count = CYCLE * CYCLES, all = Array(CYCLES).fill(shots).flat();
  const options = look.dots ? { dotColor: "red", dotCount: 5 } : { [option]: points };
  const measuringS = await secondsOf(() => Array.fromAsync(measure(sourceOf(all), options)));
  const flags = look.dots ? [flag, "red", "--dot-count", "5"] : [flag, PIXELS(points)];
  const [program, ...args] = [
    ...Deno.build.os === "linux" ? ["taskset", "-c", "0"] : [],
    Deno.execPath(),
    ...commandArguments("track", ["-i", clip, ...flags, "--headless", "--csv", table]),
  ];
  const wholeS = await secondsOf(async () => succeeded(await runProgram(program, args)));
  const statuses = readRows(table).map(({ status }) => status), fps = statuses.length / wholeS;
  const read = statuses.filter((status) => status === "ok").length;
  const met = verdict(`${WANTED_FPS} fps`, fps >= WANTED_FPS);
  rows.push([
    name,
    `${read} of ${statuses.length}`,
    (1000 * measuringS / count).toFixed(1),
    fps.toFixed(0),
    met,
  ]);
}
printTable("Without printed markers", rows);
