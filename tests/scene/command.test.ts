// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { quatToMatrix } from "../../scripts/math/rigid.ts";
import { encodePng } from "../../scripts/core/codec.ts";
import { waitForText, withPage } from "../support/browser.ts";
import { cameraTest, runWithCamera } from "../support/camera.ts";
import { tempFolder } from "../support/paths.ts";
import { truePixel } from "../support/render.ts";
import { commandArguments, runCommand, runProgram, succeeded } from "../support/run-command.ts";
import { DESK, DESK_OPTICS, deskFile, deskView, photographDesk } from "./desk.ts";
import { assertNear, assertPose } from "./stage.ts";

const HEADER = "frame,time_s,status,tx_cm,ty_cm,tz_cm,qw,qx,qy,qz,rms_px,markers";
const PHOTO = ["-i", deskFile("desk.jpg")];
const CONFIG = ["--scene", deskFile("camera.json")];
const TO_STDOUT = ["--headless", "--csv", "-"];

function rowsOf(csv) {
  assert.ok(csv.startsWith(HEADER), csv);
  const [names, ...rows] = csv.trimEnd().split("\n").map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(names.map((name, i) => [name, cells[i]])));
}

const poseIn = (row) => ({
  rotation: quatToMatrix([+row.qx, +row.qy, +row.qz, +row.qw]),
  translationCm: [+row.tx_cm, +row.ty_cm, +row.tz_cm],
});

const ffmpeg = async (...args) => succeeded(await runProgram("ffmpeg", ["-v", "error", ...args]));

async function stillClip(path, seconds) {
  await ffmpeg("-loop", "1", "-r", "5", ...PHOTO, "-t", `${seconds}`, "-crf", "10", path);
  return path;
}

Deno.test("an OBJ and its JSON twin give the same, true pose, and name the moved marker", async () => {
  const rows = [];
  for (const name of ["desk.obj", "desk.json"]) {
    const files = ["--scene", deskFile(name), "--optics", deskFile("optics.json")];
    const { stdout, stderr } = succeeded(
      await runCommand("pose", [...PHOTO, ...files, ...TO_STDOUT]),
    );
    assert.match(stderr, /a pose in 1 of 1 frame.*\n.*Marker 5 is not at its place/);
    rows.push(...rowsOf(stdout));
  }
  assert.deepEqual(rows[0], rows[1]);
  assert.equal(rows[0].file, "desk.jpg");
  assertPose(poseIn(rows[0]), deskView(), 0.1, 0.001);
  assert.deepEqual([rows[0].markers, rows[0].used_ids, rows[0].moved_ids], ["5", "0 1 2 3 4", "5"]);
});

Deno.test("a video gives a row for each frame, without numbers in a gap, and its overlay", async () => {
  using folder = tempFolder();
  const layouts = [DESK, [], DESK.slice(2)];
  layouts.forEach((layout, i) =>
    Deno.writeFileSync(folder.join(`${i}.png`), encodePng(photographDesk(deskView(i), layout)))
  );
  const [clip, overlay, csv] = ["a clip.mp4", "overlay.mp4", "é.csv"].map((n) => folder.join(n));
  await ffmpeg("-r", "10", "-i", folder.join("%d.png"), "-crf", "8", "-pix_fmt", "yuv420p", clip);
  const outputs = ["--headless", "--csv", csv, "--video", overlay];
  succeeded(await runCommand("pose", ["-i", clip, ...CONFIG, ...outputs]));

  const rows = rowsOf(Deno.readTextFileSync(csv));
  assert.deepEqual(rows.map((row) => [row.frame, row.time_s, row.markers].join()), [
    "0,0,6",
    "1,0.1,",
    "2,0.2,4",
  ]);
  assert.deepEqual(Object.values(rows[1]).filter(Boolean), ["1", "0.1", "no-markers", "Desk"]);
  for (const i of [0, 2]) assertPose(poseIn(rows[i]), deskView(i), 0.1, 0.001);

  await ffmpeg("-i", overlay, folder.join("out%d.png"));
  const [x, y] = truePixel(DESK_OPTICS, deskView(), [10, 15, 0]).map(Math.round);
  const tintOf = async (name) => {
    const { rgb, width } = await readPicture(folder.join(name), { color: true });
    return rgb[3 * (y * width + x)] - rgb[3 * (y * width + x) + 2];
  };
  assert.ok(await tintOf("out1.png") > 20 && await tintOf("out3.png") > 20, "the screen is tinted");
  assertNear(await tintOf("out2.png"), 0, 5);
});

Deno.test("each estimator finds the pose in a recording", async () => {
  using folder = tempFolder();
  succeeded(await runCommand("track", [...PHOTO, "--headless", "-o", folder.join("take")]));
  for (const [estimator, count] of [["single", "1"], ["average", "5"], ["axis", "3"]]) {
    const choice = estimator === "axis" ? ["--axis-ids", "2,3,0"] : ["--distance-tolerance", "5mm"];
    const flags = ["-i", folder.join("take"), ...CONFIG, "--estimator", estimator, ...choice];
    const [row] = rowsOf(succeeded(await runCommand("pose", [...flags, ...TO_STDOUT])).stdout);
    assertPose(poseIn(row), deskView(), 1, 0.01);
    assert.equal(row.markers, count);
  }
});

Deno.test("a scene of the wrong dictionary is told which one the picture shows", async () => {
  using folder = tempFolder();
  const scene = Deno.readTextFileSync(deskFile("desk.json")).replace("4X4_50", "6X6_50");
  Deno.writeTextFileSync(folder.join("a.json"), scene);
  const files = ["--scene", folder.join("a.json"), "--optics", deskFile("optics.json")];
  const { stderr } = succeeded(await runCommand("pose", [...PHOTO, ...files, "--headless"]));
  assert.match(stderr, /show markers 0, 1, 2, 3, 4, 5 of DICT_4X4_50/);
});

Deno.test("wrong usage exits with 2 and a bad file with 1, and no input is overwritten", async () => {
  using folder = tempFolder();
  for (const name of ["camera.json", "desk.json", "desk.obj", "optics.json"]) {
    Deno.copyFileSync(deskFile(name), folder.join(name));
  }
  for (
    const [flags, code, message] of [
      ["--csv new.csv", 2, /--scene FILE/],
      ["--scene desk.obj --csv new.csv", 2, /desk.obj holds no calibration/],
      ["--scene optics.json --optics optics.json --csv new.csv", 1, /"places" is missing/],
      ["--scene camera.json --angle-tolerance 3", 2, /use --place-tolerance/],
      ["--scene camera.json --csv desk.json", 2, /desk.json is an input/],
    ]
  ) {
    const args = [...PHOTO, "--headless", ...flags.split(" ")];
    const result = await runCommand("pose", args, { cwd: folder.path });
    assert.match(result.stderr, message);
    assert.deepEqual([result.code, result.stdout], [code, ""]);
  }
  assert.ok(!existsSync(folder.join("new.csv")));
  assert.deepEqual(...[folder.join, deskFile].map((path) => Deno.readFileSync(path("desk.json"))));
});

cameraTest("a camera gives poses until the duration is over", async () => {
  using folder = tempFolder();
  const args = commandArguments("pose", ["-c", "0", "--duration", "1", ...CONFIG, ...TO_STDOUT]);
  const clip = await stillClip(folder.join("a.mp4"), 1);
  const rows = rowsOf(succeeded(await runWithCamera(clip, ["--fps", "10"], args)).stdout);
  assert.ok(rows.length > 0);
  for (const row of rows) assertPose(poseIn(row), deskView(), 0.2, 0.002);
});

Deno.test("the viewer shows the distance and the moved marker, steps, and quits", async () => {
  using folder = tempFolder();
  const clip = await stillClip(folder.join("a.mp4"), 4);
  await using child = new Deno.Command(Deno.execPath(), {
    args: commandArguments("pose", ["-i", clip, ...CONFIG, "-d", "999"]),
    stdin: "null",
    stderr: "piped",
  }).spawn();
  const lines = child.stderr.pipeThrough(new TextDecoderStream()).values();
  let said = "";
  while (!/Viewer: \S+\n/.test(said)) said += (await lines.next()).value ?? assert.fail(said);
  const [, url] = /Viewer: (\S+)/.exec(said);
  await withPage(url, async (page) => {
    await page.waitForSelector("button[data-action=step]");
    await page.keyboard.press("ArrowRight");
    await waitForText(page, "button[data-action=pause]", "Play");
    await waitForText(page, "#readout-text", `${Math.floor(Math.hypot(...deskView().t))}.`);
    await waitForText(page, "#status", "Left out as moved: marker 5");
    await page.click("button[data-action=quit]");
    for await (const text of lines) said += text;
  });
  assert.equal((await child.status).code, 0);
  assert.match(said, /a pose in 2 of 2 frames/);
});
