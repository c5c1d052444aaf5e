// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { openInput } from "../../scripts/sources/open-input.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { runCommand } from "../support/run-command.ts";
import {
  assertAngles,
  CLIP,
  commandLine,
  cutClip,
  linuxTest,
  measured,
  parseRows,
  readRows,
  start,
  TRUTH,
} from "./running.ts";

Deno.test("a video gives one true row for each frame, and a summary", async () => {
  const { rows, stderr } = await measured("track", "-i", CLIP, "--rig", fixturePath("rig-v1.json"));
  assertAngles(rows, TRUTH, 0.3);
  rows.forEach((row, frame) => {
    assert.deepEqual([row.frame, row.status, row.plane], [frame, "ok", "reference"]);
    assert.ok(Math.abs(row.time_s - frame / 30) < 2e-6);
    // The actuator is an arc 110 mm long that turns by twice the bend, 8 mm nearer than the sheet.
    const curvature = 2 * TRUTH[frame].bend_deg * Math.PI / 180 / 110;
    assert.ok(Math.abs(Math.abs(row.curvature_per_mm) / curvature - 1) < 0.05);
  });
  assert.match(stderr, /measured 300 of 300 frames.*by the reference markers/s);
});

Deno.test("flags override a rig file, and --duration ends the run", async () => {
  const rig = ["--rig", fixturePath("rig-v1.json"), "--duration", "0.1"];
  const [{ rows: plain }, { rows: doubled }] = await Promise.all([
    measured("track", "-i", CLIP, ...rig),
    measured("track", "-i", CLIP, ...rig, "--reference-size", "36.4cm"),
  ]);
  assert.equal(plain.length, 3);
  assert.ok(Math.abs(plain[0].curvature_per_mm / doubled[0].curvature_per_mm - 2) < 1e-3);
});

Deno.test("when little is found, the summary names the flag that then works", async () => {
  using folder = tempFolder();
  for (const [filter, flag] of [["hflip", "--mirrored"], ["negate", "--inverted"]]) {
    const clip = folder.join(`${filter}.mp4`);
    const truth = await cutClip(clip, 4, filter);
    const { rows, stderr } = await measured("track", "-i", clip);
    assert.ok(rows.every((row) => row.plane !== "reference"));
    assert.ok(stderr.includes(flag), stderr);
    assertAngles((await measured("track", "-i", clip, flag)).rows, truth, 0.3);
  }
  const { stderr } = await measured("track", "-i", CLIP, "--ids", "0,1,2", "--duration", "0.1");
  assert.match(stderr, /measured 0 of 3 frames.*--ids/s);
  const spots = await measured("track", "-i", CLIP, "--method", "dots", "--duration", "0.1");
  assert.match(spots.stderr, /use --method aruco/);
  await cutClip(folder.join("blank.mp4"), 1, "crop=64:64:0:0");
  assert.match((await measured("track", "-i", folder.join("blank.mp4"))).stderr, /white margin/);
});

Deno.test("--optics removes the distortion of a lens", async () => {
  using folder = tempFolder();
  const clip = folder.join("lens.mp4");
  // The pixel at radius r shows what an ideal lens has at r (1 + k r^2), with r in half diagonals.
  const truth = await cutClip(clip, 24, "lenscorrection=k1=0.15:i=bilinear");
  const focal = Math.hypot(480, 270);
  const K = [[focal, 0, 480], [0, focal, 270], [0, 0, 1]];
  // The inverse of that, as a series.
  const D = [-0.15, 3 * 0.15 ** 2, 0, 0, -12 * 0.15 ** 3];
  Deno.writeTextFileSync(
    folder.join("lens.json"),
    JSON.stringify({ dimensions: [960, 540], K, D }),
  );
  const { rows } = await measured("track", "-i", clip, "--optics", folder.join("lens.json"));
  assertAngles(rows, truth, 0.3);
  // Adjusting would learn the lens from the clip.
  const { rows: uncorrected } = await measured("track", "-i", clip, "--adjust", "off");
  const error = (rows) => Math.hypot(...rows.map((row, i) => row.angle_deg - truth[i].angle_deg));
  assert.ok(error(rows) < error(uncorrected) / 2, `${error(rows)} and ${error(uncorrected)}`);
});

Deno.test("spots are measured, and replay with their stored method", async () => {
  using folder = tempFolder();
  const flags = ["--method", "dots", "-o", folder.join("spots")];
  const { rows } = await measured("track", "-i", fixturePath("spots.mp4"), ...flags);
  assertAngles(rows, readRows(fixturePath("spots.truth.csv")), 0.6);
  assertAngles((await measured("replay", folder.join("spots"))).rows, rows, 0.001);
});

Deno.test("--video writes every frame with its overlay", async () => {
  using folder = tempFolder();
  const video = folder.join("talk.mp4");
  const { rows } = await measured("track", "-i", CLIP, "--duration", "0.2", "--video", video);
  let count = 0;
  for await (const { picture, timeS } of await openInput(video, { color: true })) {
    const { x2_px: x, y2_px: y, time_s } = rows[count++];
    assert.ok(Math.abs(timeS - time_s) < 1e-3);
    const [red, green] = picture.rgb.subarray(3 * (Math.round(y) * picture.width + Math.round(x)));
    assert.ok(green > red + 80, "the vertex has a green dot");
  }
  assert.equal(count, 6);
});

Deno.test("a video that is cut short gives its rows, and fails", async () => {
  using folder = tempFolder();
  const clip = folder.join("cut.mkv");
  await cutClip(clip, 40);
  Deno.truncateSync(clip, Math.round(Deno.statSync(clip).size * 0.7));
  const { code, stdout, stderr } = await runCommand("track", ["-i", clip, "--headless", "--csv=-"]);
  assert.equal(code, 1);
  assert.ok(parseRows(stdout).length > 5);
  assert.match(stderr, /measured \d+ of.*goniotag track: .*cut\.mkv/s);
});

Deno.test("wrong usage exits with 2 and a wrong file with 1, touching nothing", async () => {
  using folder = tempFolder();
  Deno.copyFileSync(CLIP, folder.join("a.mp4"));
  Deno.copyFileSync(CLIP, folder.join("b.mp4"));
  Deno.writeTextFileSync(folder.join("old.csv"), "kept");
  const cases = [
    ["", 2, /--camera 0/],
    ["-c 0 -i a.mp4", 2, /exclude each other/],
    ["-i a.mp4 --paused", 2, /add -o DIR/],
    ["-i a.mp4 --ids 0-70", 2, /3 to 64 ids/],
    ["-i a.mp4 -o out.csv", 2, /Did you mean --csv out.csv/],
    ["-i a.mp4 --csv ./a.mp4", 2, /is an input/],
    ["-i a.mp4 --csv old.csv -o out --video a.mp4", 2, /is an input/],
    ["-i a.mp4 --csv old.csv --video talk.gif", 2, /\.mp4/],
    ["-i a.mp4 --csv ./c.mp4 --video c.mp4", 2, /two outputs/],
    ["a.mp4", 2, /put -i before it/],
    ["-i a b.mp4", 2, /quotes/],
    ["-i none.mp4 --csv old.csv -o out", 1, /none\.mp4/],
    ["-i a.mp4 --rig old.csv", 1, /old\.csv, line 1/],
  ];
  for (const [line, expected, message] of cases) {
    const args = [...line.split(" ").filter(Boolean), "--headless"];
    const { code, stdout, stderr } = await runCommand("track", args, { cwd: folder.path });
    assert.deepEqual([code, stdout], [expected, ""], `${line}: ${stderr}`);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /\n\s+at /);
  }
  for (const name of ["a.mp4", "b.mp4"]) {
    assert.deepEqual(Deno.readFileSync(folder.join(name)), Deno.readFileSync(CLIP));
  }
  assert.equal(Deno.readTextFileSync(folder.join("old.csv")), "kept");
  assert.ok(!existsSync(folder.join("out")));
});

linuxTest("a reader that leaves ends the run quietly", async () => {
  await using track = start(commandLine("track", ["-i", CLIP, "--headless", "--csv=-", "-d0.01"]));
  await track.hasRows(1);
  track.child.stdout.destroy();
  assert.equal(await track.code, 0);
  assert.doesNotMatch(track.stderr, /goniotag track|pipe/i);
});

linuxTest("Ctrl-C in a file keeps the rows so far, and tells a script so", async () => {
  const flags = ["-i", CLIP, "--adjust", "running", "--headless", "--csv=-", "-d999"];
  await using track = start(commandLine("track", flags));
  await track.hasRows(1);
  track.signalGroup("SIGINT");
  assert.equal(await track.code, 130);
  assert.match(track.stderr, /measured 1 of 1 frame/);
});
