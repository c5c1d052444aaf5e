// @ts-nocheck: tests carry no type annotations.
// The columns and JSON keys that the commands write, read from their real output.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { runCommand, runProgram, succeeded } from "../support/run-command.ts";

const columnsOf = (what, csv) => csv.split(/\r?\n/)[0].split(",").map((c) => `column ${what} ${c}`);

/** Nested keys are joined by dots. A list stands for all its items. */
function keyPaths(value) {
  if (Array.isArray(value)) return value.flatMap(keyPaths);
  if (value === null || typeof value !== "object") return [];
  return Object.entries(value)
    .flatMap(([key, inner]) => [key, ...keyPaths(inner).map((path) => `${key}.${path}`)]);
}

const keysOf = (what, json) => keyPaths(JSON.parse(json)).map((path) => `key ${what} ${path}`);

const HAND = fixturePath("release-v2", "hand");

async function measuringNames({ run, read }) {
  const clip = ["-i", fixturePath("actuator.mp4"), "--headless", "--duration", "0.05"];
  const [left, right, uneven] = ["left", "right", "uneven"]
    .map((name) => fixturePath("clips-v2", `${name}.mp4`));
  const chains = "--ids 0-3 --ids 4-7 --motion spatial --reference-size 9 --csv -".split(" ");
  const pair = "--reference-size 300x200 --camera-offset 0.33 --headless --csv -".split(" ");
  const names = [
    ...columnsOf("track", await run("track", ...clip, ...chains)),
    ...columnsOf("track", await run("track", "-i", left, "-i", right, ...pair)),
  ];
  await run("track", ...clip, "-o", "take");
  await run("replay", fixturePath("recording-v3"), "--headless", "-o", "body");
  await run("replay", HAND, "--headless", "-o", "hand", "--save-rig", "hand.json");
  await run("track", "-i", uneven, "--headless", "--save-rig", "uneven.json");
  await run("batch", "take", HAND, "-o", "batch");
  const markers = await run("detect", "take", "--json", "--explain");
  return [
    ...names,
    ...columnsOf("recording", read("take", "take.csv")),
    ...columnsOf("track", read("body", "angles.csv")),
    ...["take", "hand", "body"].flatMap((name) =>
      keysOf("recording", read(name, "recording.json"))
    ),
    ...["hand.json", "uneven.json"].flatMap((name) => keysOf("rig", read(name))),
    ...keysOf("detect", markers.split("\n")[0]),
    ...columnsOf("batch", read("batch", "summary.csv")),
  ];
}

/** A drive in kPa at each time, for each test that has figures of its own. */
const DRIVES = {
  staircase: (timeS) => 10 * (5 - Math.abs(5 - Math.floor(timeS / 3))),
  sweep: (timeS) => 25 + 20 * Math.sin(2 * Math.PI * (Math.exp(timeS / 10) - 1)),
};

/** The tables of an actuator that follows a drive with a time constant of 0.1 s, and of the drive. */
function drivenTables(drive) {
  let [angles, sensor, bendDeg] = ["frame,time_s,status,bend_deg\n", "time_s,p [kPa]\n", drive(0)];
  for (let frame = 0; frame < 33 * 50; frame++) {
    const timeS = frame / 50, noise = 0.02 * Math.sin(frame * frame);
    bendDeg += 0.18 * (drive(timeS) - bendDeg);
    angles += `${frame},${timeS},ok,${bendDeg + noise}\n`;
    sensor += `${timeS},${drive(timeS) - noise}\n`;
  }
  return [angles, sensor];
}

async function reportNames({ run, read, write }) {
  const [angles, pressure] = ["angles", "pressure"].map((n) => fixturePath("analysis", `${n}.csv`));
  const reports = [
    await run("report", angles, "--sensor", pressure, "--json", "--table=all.csv"),
    await run("report", HAND, "--json", "--table=hand.csv"),
  ];
  for (const drive of Object.values(DRIVES)) {
    const tables = drivenTables(drive).map((text, i) => write(`driven-${i}.csv`, text));
    reports.push(await run("report", tables[0], "--sensor", tables[1], "--lag=0", "--json"));
  }
  return [
    ...reports.flatMap((report) => keysOf("report", report)),
    ...["all.csv", "hand.csv"].flatMap((name) => columnsOf("report", read(name))),
  ];
}

async function sceneNames({ run, read, folder }) {
  const [desk, camera] = ["desk.jpg", "camera.json"].map((name) => fixturePath("scene", name));
  const poses = await run("pose", "-i", desk, "--scene", camera, "--headless", "--csv=-");
  const optics = await run("calibrate", "-i", fixturePath("board"), "--lens=fisheye", "-o", "-");
  // One frame of the scene camera's size for each of the export's timestamps.
  const video = "-v error -vf pad=1600:1200:320:330 -frames:v 3 scene.mp4".split(" ");
  succeeded(await runProgram("ffmpeg", ["-loop", "1", "-i", desk, ...video], { cwd: folder.path }));
  await run("imu", fixturePath("neon"), "--scene", camera, "--video=scene.mp4", "-o", "world");
  return [
    ...columnsOf("pose", poses),
    ...keysOf("calibrate", optics),
    ...readdirSync(folder.join("world")).filter((name) => name.endsWith(".csv"))
      .flatMap((name) => columnsOf(name, read("world", name))),
  ];
}

export async function outputNames() {
  using folder = tempFolder();
  const inFolder = {
    folder,
    run: async (name, ...args) =>
      succeeded(await runCommand(name, args, { cwd: folder.path })).stdout,
    read: (...parts) => readFileSync(folder.join(...parts), "utf8"),
    write: (name, text) => (writeFileSync(folder.join(name), text), name),
  };
  const names = [];
  for (const find of [measuringNames, reportNames, sceneNames]) names.push(...await find(inFolder));
  return names;
}
