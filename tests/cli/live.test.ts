// @ts-nocheck: tests carry no type annotations.
// `track` on an emulated webcam, through real ffmpeg.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { cameraTest, ffmpegsWith } from "../support/camera.ts";
import { tempFolder } from "../support/paths.ts";
import { runProgram } from "../support/run-command.ts";
import { until } from "../viewer/open-viewer.ts";
import {
  assertAngles,
  commandLine,
  cutClip,
  measured,
  parseRows,
  readRows,
  remoteControl,
  start,
  startInTerminal,
} from "./running.ts";

/** A folder with a short clip, and the command that tracks it as a camera and records it. */
async function bench(flags, cameraFlags = []) {
  const folder = tempFolder();
  const truth = await cutClip(folder.join("clip.mp4"), 15, "scale=640:360");
  const recording = folder.join("take 1");
  const plug = folder.join("pulled"), unplug = () => Deno.writeTextFileSync(plug, "");
  const camera = [
    "--fps",
    "15",
    "--fault",
    `unplug-at:${plug}`,
    ...cameraFlags,
    folder.join("clip.mp4"),
  ];
  const line = commandLine("track", ["-c", "0", "-o", recording, ...flags], camera);
  // The variable tells this run's ffmpeg from any other.
  const words = ["env", `TEST_RUN=${folder.path}`, ...line];
  return { ...folder, truth, recording, words, unplug };
}

const ROWS = ["--headless", "--csv", "-"];

for (const frames of ["png", "jpeg"]) {
  cameraTest(`Ctrl-C loses nothing, and ${frames} frames replay to the live angles`, async () => {
    using rig = await bench([...ROWS, "--frames", frames]);
    await using track = start(rig.words);
    await track.hasRows(12);
    assert.ok(ffmpegsWith(rig.path).length > 0);
    track.signalGroup("SIGINT");
    assert.equal(await track.code, 0, track.stderr);
    const live = parseRows(track.stdout);
    for (const row of live) {
      assert.ok(rig.truth.some(({ angle_deg }) => Math.abs(angle_deg - row.angle_deg) < 0.5));
    }
    assert.match(track.stderr, new RegExp(`Recorded ${live.length} frames`));
    assert.deepEqual(readRows(rig.join("take 1", "angles.csv")), live);
    assert.deepEqual((await measured("replay", rig.recording)).rows, live);
    await until(() => ffmpegsWith(rig.path).length === 0);
  });
}

cameraTest("after kill -9 what was stored replays, and ffmpeg ends", async () => {
  using rig = await bench(ROWS);
  await using track = start(rig.words);
  // How far a recording may lag is the recorder's own test.
  await track.hasRows(1);
  await track.until(() => readRows(rig.join("take 1", "angles.csv")).length > 20);
  track.child.kill("SIGKILL");
  await track.code;
  const live = parseRows(track.stdout);
  const { rows } = await measured("replay", rig.recording);
  assertAngles(rows, live.slice(0, rows.length), 0.001);
  assert.ok(rows.length >= 20);
  await until(() => ffmpegsWith(rig.path).length === 0);
});

cameraTest("an unplugged camera fails with a remedy, and leaves a whole recording", async () => {
  using rig = await bench(ROWS, ["--fault", "corrupt:4"]);
  await using track = start(rig.words);
  await track.until(() => new Set(parseRows(track.stdout).map(({ status }) => status)).size > 1);
  rig.unplug();
  assert.equal(await track.code, 1);
  const { stdout, stderr } = track;
  assert.match(stderr, /Recorded \d+ frames.*goniotag track: .*\/dev\/video0.*plug/is);
  const live = parseRows(stdout);
  assert.deepEqual(new Set(live.map(({ status }) => status)), new Set(["ok", "damaged-frame"]));
  assert.deepEqual((await measured("replay", rig.recording)).rows, live);
});

cameraTest("a busy camera leaves an earlier recording where it is", async () => {
  using rig = await bench(ROWS, ["--fault", "busy"]);
  await measured("track", "-i", rig.join("clip.mp4"), "--duration", "0.1", "-o", rig.recording);
  const { code, stderr } = await runProgram(rig.words[0], rig.words.slice(1));
  assert.equal(code, 1);
  assert.match(stderr, /busy|in use/);
  assert.equal(readRows(rig.join("take 1", "angles.csv")).length, 3);
});

cameraTest("C in the page takes the plane, at the same frame in the replay", async () => {
  using rig = await bench(["--csv", "-", "--perspective", "manual"]);
  await using track = start(rig.words);
  const page = remoteControl(await track.viewerUrl());
  await track.hasRows(2);
  await page.press("take-plane");
  await track.until(() => parseRows(track.stdout).at(-1).plane === "held");
  await page.press("quit");
  assert.equal(await track.code, 0);
  const live = parseRows(track.stdout);
  assert.equal(live[0].plane, "none");
  assert.match(Deno.readTextFileSync(rig.join("take 1", "take 1.csv")), /^# c pressed$/m);
  assert.deepEqual((await measured("replay", rig.recording)).rows, live);
});

for (const [name, key] of [["Backspace", "\x7f"], ["Ctrl-C", "\x03"]]) {
  cameraTest(`in a terminal R records, and ${name} restores the terminal`, async () => {
    using rig = await bench(["--headless", "--paused"]);
    const recorded = () => readRows(rig.join("take 1", "angles.csv")).length;
    await using terminal = startInTerminal(rig.words);
    await terminal.until(() => /not recording.*Bend +-?\d+\.\d\d°/.test(terminal.stdout));
    assert.equal(recorded(), 0);
    terminal.child.stdin.write("r");
    await terminal.until(() => terminal.stdout.includes("REC") && recorded() >= 2);
    terminal.child.stdin.write(key);
    await terminal.code;
    const ending = `Recorded ${recorded()} frames.*code 0.*\\sicanon.*\\secho\\s`;
    assert.match(terminal.stdout, new RegExp(ending, "s"));
  });
}

cameraTest("closing the terminal finishes the recording and the video", async () => {
  using folder = tempFolder();
  const [video, table] = [folder.join("talk.mp4"), folder.join("table.csv")];
  using rig = await bench(["--headless", "--video", video, "--csv", table]);
  await using terminal = startInTerminal(rig.words);
  await terminal.until(() => existsSync(table) && readRows(table).length >= 5);
  // This is the program that holds the terminal's other end.
  terminal.child.kill("SIGKILL");
  await until(() => existsSync(video) && ffmpegsWith(rig.path).length === 0);
  const live = readRows(table);
  await until(() => readRows(rig.join("take 1", "angles.csv")).length === live.length);
  assert.deepEqual((await measured("replay", rig.recording)).rows, live);
  assert.equal((await measured("track", "-i", video)).rows.length, live.length);
});
