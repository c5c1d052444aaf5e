// @ts-nocheck: tests carry no type annotations.
// `deno task bench [NAME...]`: runs benchmarks one after another, each in a process of its own.
import { join } from "node:path";

const SPEED = {
  detector: "The detector on one thread, beside native OpenCV and opencv-js",
  video: "A long video to a table, beside ffmpeg and an OpenCV script; start-up",
  unmarked: "Dots, clicked points and a bare body at 1080p, on one core",
  calibrate: "The calibration solver",
  pose: "The pose of a scene",
  imu: "An hour of Neon data, and the table reader",
  report: "A report of a million rows",
  study: "A study of 100 angle tables",
  viewer: "What the viewer costs the measuring thread",
  workbench: "Steps and seeks in 1080p H.264, from the key to the picture in Chromium",
  latency: "An emulated webcam: from a frame to its datagram (Linux)",
  live: "An emulated webcam: dropped frames and memory (Linux; over ten minutes)",
};
const ACCURACY = {
  "real-geometry": "Known angles and distances in real photos, beside OpenCV",
  "real-angles": "Whether uncertainty_deg holds on real photos",
  "real-stereo": "Known angles and distances from two real cameras",
  "calibration-accuracy": "Board corners and calibrations, beside OpenCV",
};
const DEFAULT = ["detector", "video"];

const listed = (group) =>
  Object.entries(group).map(([name, what]) => `  ${name.padEnd(22)}${what}`).join("\n");
const HELP = `Usage: deno task bench [NAME...]

With no name it runs ${DEFAULT.join(" and ")}; "all" runs every speed benchmark.
Use an idle machine. Native OpenCV needs Python 3, and is installed once into .cache/.

Speed:
${listed(SPEED)}

Accuracy:
${listed(ACCURACY)}`;

if (Deno.args.includes("--help") || Deno.args.includes("-h")) {
  console.log(HELP);
  Deno.exit();
}
const names = (Deno.args.length > 0 ? Deno.args : DEFAULT)
  .flatMap((name) => name === "all" ? Object.keys(SPEED) : name);
const unknown = names.find((name) => !Object.hasOwn({ ...SPEED, ...ACCURACY }, name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}".\n\n${HELP}`);
  Deno.exit(2);
}

const failed = [];
for (const name of new Set(names)) {
  console.log(`\n== ${name} ==`);
  const args = ["run", "-A", "--quiet", join(import.meta.dirname, `${name}.ts`)];
  const { success } = await new Deno.Command(Deno.execPath(), { args }).spawn().status;
  if (!success) failed.push(name);
}
if (failed.length > 0) {
  console.error(`\nThese did not run to their end: ${failed.join(", ")}`);
  Deno.exit(1);
}
