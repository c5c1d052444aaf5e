// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { textOf, waitForText, withPage } from "../support/browser.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { runCommand } from "../support/run-command.ts";
import { sharedPath, sharedTest } from "../support/shared-data.ts";
import {
  assertAngles,
  commandLine,
  cutClip,
  linuxTest,
  measured,
  parseRows,
  readRows,
  remoteControl,
  start,
} from "./running.ts";

/** A recording of eight frames in a folder of its own, with the rows that it gave. */
async function record(...flags) {
  const folder = tempFolder();
  await cutClip(folder.join("clip.mp4"), 8);
  const recording = folder.join("take");
  const { rows } = await measured(
    "track",
    "-i",
    folder.join("clip.mp4"),
    "-o",
    recording,
    ...flags,
  );
  return { ...folder, recording, rows };
}

sharedTest("the classic tool's recording replays with its true times and angles", async () => {
  const truth = readRows(sharedPath("classic/truth.csv"));
  const { rows } = await measured("replay", sharedPath("classic/test"));
  assertAngles(rows, truth, 0.3);
  rows.forEach((row, frame) => assert.ok(Math.abs(row.time_s - truth[frame].time_s) < 1e-4));

  const manual = await measured("track", "-i", sharedPath("classic/test"), "--perspective=manual");
  assert.deepEqual(manual.rows.slice(0, 2).map(({ plane }) => plane), ["none", "none"]);
  assertAngles(manual.rows.slice(2), truth.slice(2), 0.3);
});

Deno.test("a replay uses the stored settings, under its flags", async () => {
  using take = await record("--reference-size", "182", "--perspective", "off");
  assert.deepEqual((await measured("replay", take.recording)).rows, take.rows);
  const [flagged] = (await measured("replay", take.recording, "--perspective", "auto")).rows;
  assert.ok(flagged.plane === "reference" && flagged.x1_mm !== null);
  const [fresh] = (await measured("replay", take.recording, "--ignore-stored")).rows;
  assert.ok(fresh.plane === "reference" && !("x1_mm" in fresh));
});

Deno.test("--fps times numbered frames, and is said to be ignored where there are times", async () => {
  using take = await record();
  const [frame] = [...Deno.readDirSync(take.recording)].filter(({ name }) => /_orig_/.test(name));
  Deno.mkdirSync(take.join("old"));
  Deno.copyFileSync(take.join("take", frame.name), take.join("old", "old_orig_1.png"));
  Deno.writeTextFileSync(
    take.join("old", "old.csv"),
    `x1,orig_path\n${"1,old_orig_1.png\n".repeat(2)}`,
  );
  const { rows } = await measured("replay", take.join("old"), "--fps", "4");
  assert.deepEqual(rows.map(({ time_s }) => time_s), [0, 0.25]);
  for (const input of [take.recording, take.join("clip.mp4")]) {
    const timed = await measured("track", "-i", input, "--fps", "4");
    assert.deepEqual(timed.rows, take.rows);
    assert.match(timed.stderr, /--fps is ignored/);
  }
});

Deno.test("in a loop the frames and times run on, and the readings repeat", async () => {
  using take = await record();
  const { rows } = await measured("replay", take.recording, "--loop", "--duration", "0.65");
  // The lap that is cut short has fewer frames to learn from.
  const durationS = (20 - 2 * take.rows.length - 0.5) / 30;
  const last = await measured("replay", take.recording, "--duration", `${durationS}`);
  assertAngles(rows, [...take.rows, ...take.rows, ...last.rows], 0);
  rows.forEach(({ frame, time_s }, i) =>
    assert.ok(frame === i && Math.abs(time_s - i / 30) < 1e-4)
  );
});

Deno.test("no output can replace part of the recording", async () => {
  using take = await record();
  const lines = [["--csv", "take/take.csv"], ["--csv", "take/angles.csv"], ["-o", "take/"]];
  for (const flags of lines) {
    const { code } = await runCommand("replay", ["take", "--headless", ...flags], {
      cwd: take.path,
    });
    assert.notEqual(code, 0);
  }
  assert.deepEqual(readRows(take.join("take", "angles.csv")), take.rows);
  assert.deepEqual((await measured("replay", take.recording)).rows, take.rows);
});

linuxTest("stepping and seeking show any frame, and leave the table as it would be", async () => {
  using take = await record();
  await using replay = start(commandLine("replay", [take.recording, "--csv", "-", "-d", "999"]));
  const page = remoteControl(await replay.viewerUrl());
  const shows = async (index) => {
    const { readout } = await page.shows(index);
    assert.ok(Math.abs(readout.text - take.rows[index].angle_deg) < 0.1);
  };
  await shows(0);
  await page.press("step");
  await shows(1);
  await page.seek(5);
  await shows(5);
  await page.press("step-back");
  await shows(4);
  await page.press("rewind");
  await shows(0);
  await page.seek(7);
  await shows(7);
  await page.press("pause");
  assert.equal(await replay.code, 0);
  assert.deepEqual(parseRows(replay.stdout), take.rows);
});

linuxTest("while paused, C acts on the frame on show, and stays after a seek", async () => {
  using take = await record("--perspective", "manual");
  await using replay = start(commandLine("replay", [take.recording, "-d", "999"]));
  const page = remoteControl(await replay.viewerUrl());
  await page.shows(0);
  await page.press("step");
  await page.shows(1, ({ status }) => status.text.includes("press C"));
  await page.press("take-plane");
  await page.shows(1, ({ status }) => status.text.startsWith("Plane"));
  await page.seek(6);
  assert.match((await page.shows(6)).status.text, /^Plane/);
  await page.seek(0);
  assert.match((await page.shows(0)).status.text, /press C/);
});

linuxTest("in a browser the angle shows, the arrow steps and Backspace quits", async () => {
  using take = await record();
  await using replay = start(commandLine("replay", [take.recording, "-d", "999"]));
  await withPage(await replay.viewerUrl(), async (page, log) => {
    const angleOf = (frame) => take.rows[frame].bend_deg.toFixed(4).slice(0, -3);
    await waitForText(page, "#readout-text", angleOf(0));
    assert.match(await textOf(page, "#status"), /reference markers/);
    await page.keyboard.press("v");
    await page.keyboard.press("ArrowRight");
    await waitForText(page, "#readout-text", angleOf(1));
    assert.deepEqual(log.problems, []);
    await page.keyboard.press("Backspace");
    assert.equal(await replay.code, 0);
  });
});

linuxTest("N and Enter change the vertex among spots, and a replay repeats them", async () => {
  using folder = tempFolder();
  const input = ["-i", fixturePath("spots.mp4"), "--method", "dots", "-d", "999"];
  await using track = start(commandLine("track", [...input, "--csv", "-", "-o", folder.join("a")]));
  const page = remoteControl(await track.viewerUrl());
  for (const [index, action] of ["next-vertex", "new-search"].entries()) {
    await page.shows(index);
    await page.press(action);
    await page.press("step");
  }
  await page.shows(2);
  await page.press("quit");
  assert.equal(await track.code, 0);
  const live = parseRows(track.stdout);
  // The actuator is nearly straight, so the angle at an end is small.
  assert.deepEqual(live.map(({ angle_deg }) => angle_deg > 90), [true, false, true]);
  assert.deepEqual((await measured("replay", folder.join("a"))).rows, live);
});

linuxTest("a watched replay holds its last frame, and one that a program steers ends", async () => {
  using take = await record();
  await using watched = start(commandLine("replay", [take.recording, "--csv", "-", "-d", "999"]));
  await withPage(await watched.viewerUrl(), async (page) => {
    await waitForText(page, "#position", "frame 0");
    for (let step = 0; step < 7; step++) await page.keyboard.press("ArrowRight");
    await waitForText(page, "#position", "frame 7");
    await page.keyboard.press("Space");
    await waitForText(page, "#notices", "This is the last frame");
    await watched.hasRows(8);
    await page.keyboard.press("ArrowLeft");
    await waitForText(page, "#position", "frame 6");
    await page.keyboard.press("Backspace");
    assert.equal(await watched.code, 0);
  });
  assert.deepEqual(parseRows(watched.stdout), take.rows);

  await using steered = start(commandLine("replay", [take.recording, "-d", "999"]));
  const program = remoteControl(await steered.viewerUrl());
  await program.stepThrough(7);
  await program.shows(7);
  await program.press("pause");
  assert.equal(await steered.code, 0);
});
