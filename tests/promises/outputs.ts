// @ts-nocheck: tests carry no type annotations.
// The columns and JSON keys that the commands write, read from their real output.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { runCommand, succeeded } from "../support/run-command.ts";

const columnsOf = (what, csv) => csv.split(/\r?\n/)[0].split(",").map((c) => `column ${what} ${c}`);

/** Nested keys are joined by dots. A list stands for its first item. */
function keyPaths(value) {
  if (Array.isArray(value)) return keyPaths(value[0]);
  if (value === null || typeof value !== "object") return [];
  return Object.entries(value)
    .flatMap(([key, inner]) => [key, ...keyPaths(inner).map((path) => `${key}.${path}`)]);
}

const keysOf = (what, json) => keyPaths(JSON.parse(json)).map((path) => `key ${what} ${path}`);

export async function outputNames() {
  using folder = tempFolder();
  const run = async (name, ...args) =>
    succeeded(await runCommand(name, args, { cwd: folder.path })).stdout;
  const read = (...parts) => readFileSync(folder.join(...parts), "utf8");
  const clip = ["-i", fixturePath("actuator.mp4"), "--headless", "--duration", "0.05"];
  const trial = ["angles", "pressure"].map((name) => fixturePath("analysis", `${name}.csv`));
  const places = { 9: { translation: [0, 0, 0], rotation: [0, 0, 0] } };
  const scene = { dictionary: "DICT_4X4_50", marker_size: 1, places };
  writeFileSync(folder.join("scene.json"), JSON.stringify(scene));
  const optics = { K: [[860, 0, 480], [0, 860, 270], [0, 0, 1]], D: [0, 0, 0, 0] };
  writeFileSync(folder.join("optics.json"), JSON.stringify(optics));

  const angles = await run("track", ...clip, "--ids", "0-3", "--reference-size", "9", "--csv", "-");
  await run("track", ...clip, "-o", "take");
  const markers = await run("detect", "take", "--json");
  const poses = await run("pose", ...clip, "--scene=scene.json", "--optics=optics.json", "--csv=-");
  const report = await run("report", trial[0], "--sensor", trial[1], "--json", "--table=all.csv");
  await run("batch", "take", "-o", "batch");
  await run("imu", fixturePath("neon"), "-o", "world");
  return [
    ...columnsOf("track", angles),
    ...columnsOf("recording", read("take", "take.csv")),
    ...keysOf("recording", read("take", "recording.json")),
    ...keysOf("detect", markers.split("\n")[0]),
    ...columnsOf("pose", poses),
    ...keysOf("report", report),
    ...columnsOf("report", read("all.csv")),
    ...columnsOf("batch", read("batch", "summary.csv")),
    ...readdirSync(folder.join("world")).filter((name) => name.endsWith(".csv"))
      .flatMap((name) => columnsOf(name, read("world", name))),
  ];
}
