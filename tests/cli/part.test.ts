// @ts-nocheck: tests carry no type annotations.
// The part of a clip that matters, and settings files.
import assert from "node:assert/strict";
import { copyFileSync, cpSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { measureBatch, measureTrial } from "../../mod.ts";
import { PIXELS } from "../support/bodies.ts";
import { clipIn } from "../support/body-clip.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { succeeded } from "../support/run-command.ts";
import {
  assertColumn,
  assertTrackFails,
  CLIP,
  commandLine,
  cutClip,
  linuxTest,
  measured,
  measuredHere,
  parseRows,
  readRows,
  runHere,
  start,
} from "./running.ts";

const PART = ["--start", "0.1", "--end", "0.5", "--exclude", "0.2-0.24", "--exclude", "0.4-0.4"];
const marks = (rows) => rows.map(({ frame, status }) => status === "excluded" ? -frame : frame);
const MARKS = [3, 4, 5, -6, -7, 8, 9, 10, 11, -12, 13, 14, 15];

Deno.test("a part keeps the file's frames and times, in a video, a recording and a table", async () => {
  using folder = tempFolder();
  const [clip, whole] = [folder.join("clip.mp4"), folder.join("whole")],
    truth = await cutClip(clip, 20);
  await measured("track", "-i", clip, "-o", whole);
  for (const input of [clip, whole]) {
    const { rows } = await measured("track", "-i", input, ...PART, "-o", folder.join("part"));
    assert.deepEqual(marks(rows), MARKS);
    assertColumn(rows, "time_s", MARKS.map((frame) => Math.abs(frame) / 30), 1e-6);
    assertColumn(rows, "angle_deg", MARKS.map((frame) => truth[frame]?.angle_deg ?? null), 0.3);
    const replayed = (await measured("replay", folder.join("part"))).rows;
    assertColumn(replayed, "bend_deg", rows.map((row) => row.bend_deg), 1e-3);
    assert.equal(replayed[3].status, "excluded");
  }
  for (const input of [clip, whole, `${whole}/angles.csv`]) {
    const { stdout } = succeeded(await runHere("report", input, ...PART, "--table", "-"));
    assert.deepEqual(marks(parseRows(stdout)), MARKS);
  }
  const { stdout } = succeeded(await runHere("detect", clip, "--json", "--start", "0.6"));
  assert.deepEqual(stdout.trim().split("\n").map((line) => JSON.parse(line).frame), [18, 19]);
  const laps = await measuredHere(
    "replay",
    whole,
    "--start",
    "0.1",
    "--end",
    "0.14",
    "--loop",
    "--duration",
    "0.19",
  );
  assertColumn(laps.rows, "time_s", [3, 4, 5, 6, 7, 8].map((frame) => frame / 30), 1e-5);
  for (const input of [clip, whole]) {
    await assertTrackFails(["-i", input, "--start", "9"], 1, /no frame from.*0\.633 s/);
  }
  await assertTrackFails(
    ["-i", clip, "--start", "2", "--end", "1"],
    2,
    /--start 2 comes after|comes after/,
  );
  await assertTrackFails(["-i", clip, "--exclude", "1,5"], 2, /not a stretch/);
});

Deno.test("settings move with their clip and its times, and flags override them", async () => {
  using folder = tempFolder();
  mkdirSync(folder.join("a"));
  await cutClip(folder.join("a/clip.mp4"), 12);
  writeFileSync(folder.join("a/times.txt"), Array.from({ length: 12 }, (_, i) => i / 8).join("\n"));
  const told = [
    "--timestamps",
    folder.join("a/times.txt"),
    "--ids",
    "8,9,8",
    "--reference-size",
    "182",
  ];
  const { rows } = await measuredHere(
    "track",
    "-i",
    folder.join("a/clip.mp4"),
    ...told,
    "--start",
    "0.25",
    "--duration",
    "1",
    "--save-settings",
    folder.join("a/clip.goniotag.json"),
  );
  assert.deepEqual(marks(rows), [2, 3, 4, 5, 6, 7, 8, 9]);
  renameSync(folder.join("a"), folder.join("b"));
  const [clip, file] = [folder.join("b/clip.mp4"), folder.join("b/clip.goniotag.json")];
  assert.deepEqual((await measuredHere("track", "-i", clip)).rows, rows);
  assert.deepEqual([...(await measureTrial(clip)).rows], rows);
  assert.equal((await measuredHere("track", "-i", clip, "--ignore-stored")).rows.length, 12);
  assert.deepEqual(marks((await measuredHere("track", "-i", clip, "--filmed-fps", "2")).rows), [
    1,
    2,
  ]);

  const batch = async () => (await measureBatch([clip], { outputDir: folder.join("out") }))[0];
  assert.deepEqual(readRows((await batch()).table), rows);
  assert.equal((await batch()).outcome, "skipped");
  const text = readFileSync(file, "utf8");
  writeFileSync(file, text.replace('"startS": 0.25', '"startS": 1'));
  assert.deepEqual(marks(readRows((await batch()).table)), [8, 9]);

  for (
    const [from, to, message] of [
      [
        '"startS"',
        '"startSec"',
        /clip.goniotag.json: There is no key "startSec". Did you mean "startS"/,
      ],
      ['"startS": 0.25', '"startS": "soon"', /"startS" must be a number/],
      ['"formatVersion": 1', '"formatVersion": 2, "later": 1', /newer than this Goniotag/],
    ]
  ) {
    writeFileSync(file, text.replace(from, to));
    await assertTrackFails(["-i", clip], 1, message);
  }
  await assertTrackFails(
    ["-i", clip, "--ignore-stored", "--save-settings", clip],
    2,
    /is an input/,
  );
});

Deno.test("stored clicks follow a later start, and refuse an earlier one", async () => {
  using folder = tempFolder();
  const { clip, shots } = await clipIn(folder, { crosses: 3 }),
    bends = shots.map(({ bendDeg }) => bendDeg);
  const clicked = ["--points", PIXELS(shots[3].points), "--start", "0.1"];
  await measured(
    "track",
    "-i",
    clip,
    ...clicked,
    "--save-settings",
    folder.join("clip.goniotag.json"),
    "-o",
    folder.join("run"),
  );
  for (
    const [input, flags, first] of [[clip, ["--start", "0.3"], 9], [folder.join("run"), [
      "--start",
      "0.2",
    ], 9]]
  ) {
    assertColumn(
      (await measuredHere("track", "-i", input, ...flags)).rows,
      "bend_deg",
      bends.slice(first),
      0.7,
    );
  }
  const { rows } = await measuredHere(
    "track",
    "-i",
    clip,
    "--exclude",
    "0-0.28",
    "--exclude",
    "0.51-0.79",
  );
  assertColumn(
    rows,
    "bend_deg",
    bends.map((deg, i) => i < 9 || (i > 15 && i < 24) ? null : deg).slice(3),
    0.7,
  );
  await assertTrackFails(["-i", clip, "--start", "0"], 2, /cannot be followed to frame 0/);
});

Deno.test("a settings file of format version 1 gives the table that it gave", async () => {
  using folder = tempFolder();
  cpSync(fixturePath("settings-v1"), folder.path, { recursive: true });
  const { rows } = await measuredHere("track", "-i", folder.join("clip.mp4"));
  const stored = readRows(folder.join("clip.goniotag.csv"));
  for (const column of ["time_s", "bend_deg", "x2_mm", "corrections", "chain2_bend_deg"]) {
    assertColumn(rows, column, stored.map((row) => row[column]), 0.1);
  }
});

linuxTest("wrong ids are told for their chain while a file plays, and at its end", async () => {
  using folder = tempFolder();
  copyFileSync(CLIP, folder.join("my clip.mp4"));
  const flags = [
    "-i",
    folder.join("my clip.mp4"),
    "--ids",
    "9",
    "--ids",
    "3,4",
    "--csv",
    "-",
    "-d",
    "0.02",
  ];
  await using playing = start(commandLine("track", [...flags, "--reference-ids", "0,1,2,5"]));
  await playing.until(() =>
    playing.stderr.includes("Hint: Chain 2: found ids 8, 9 and 42, but not 3 and 4")
  );
  assert.doesNotMatch(playing.stderr, /Hint: Chain 1/);
  const { stderr } = await measured("track", ...flags.slice(0, 2), "--ids", "3,4", "--end", "0.2");
  assert.match(stderr, /but not 3 and 4.*goniotag open '.*my clip.mp4'/s);
});
