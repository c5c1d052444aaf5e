// @ts-nocheck: tests carry no type annotations.
// Whole processes: a long 1080p video to a table, beside ffmpeg alone and an OpenCV script; how
// time and memory grow with its length; and start-up for one photo.
//   deno run -A tests/bench/video.ts [1080P H.264 CLIP, LOOPED = the scene hd] [FRAMES = 1200]
import { openSource } from "../../scripts/run/open-source.ts";
import { ffmpeg } from "../sources/media.ts";
import { readRows } from "../cli/running.ts";
import { tempFolder } from "../support/paths.ts";
import { commandArguments, runCommand, runProgram, succeeded } from "../support/run-command.ts";
import { hasSharedData, sharedPath } from "../support/shared-data.ts";
import { hdClip } from "./hd-clip.ts";
import { installOpenCv, runPython } from "./native-opencv.ts";
import { printTable, verdict } from "./print-table.ts";

/** Memory counts as flat while ten times the frames take no more than this many times as much. */
const FLAT_MEMORY = 1.2;

/** The least of several wall times of each job, taken in turn so that they share any load. */
async function leastSeconds(rounds, jobs) {
  const least = jobs.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    for (const [index, job] of jobs.entries()) {
      const startMs = performance.now();
      await job();
      least[index] = Math.min(least[index], (performance.now() - startMs) / 1000);
    }
  }
  return least;
}

using folder = tempFolder();
const [clip, frames] = [Deno.args[0] ?? await hdClip(), Number(Deno.args[1] ?? 1200)];
const [long, short] = [frames, Math.ceil(frames / 10)].map((count) => (
  { count, video: folder.join(`${count}.mp4`), table: folder.join(`${count}.csv`), peakMb: 0 }
));
const [photo, theirTable, probe] = ["photo.jpg", "opencv.csv", "probe.ts"].map((name) =>
  folder.join(name)
);
for (const { count, video } of [long, short]) {
  await ffmpeg("-stream_loop -1 -i", clip, "-frames:v", `${count}`, "-c", "copy", video);
}
await ffmpeg("-i", clip, "-frames:v", "1", "-q:v", "3", photo);
await installOpenCv();
// The command reports on itself as it exits, so that no tool of the system is needed.
Deno.writeTextFileSync(
  probe,
  `import process from "node:process";
  addEventListener("unload", () => console.error("maxRSS", process.resourceUsage().maxRSS));`,
);

async function track(job) {
  const flags = ["-i", job.video, "--headless", "--csv", job.table];
  const [run, ...args] = commandArguments("track", flags);
  const { stderr } = succeeded(
    await runProgram(Deno.execPath(), [run, "--preload", probe, ...args]),
  );
  job.peakMb = Math.max(job.peakMb, /maxRSS (\d+)/.exec(stderr)[1] * 1024 / 1e6);
}

function measured(table) {
  const rows = readRows(table);
  return `${rows.filter((row) => row.angle_deg !== null).length} of ${rows.length}`;
}

async function readOnly() {
  for await (const _ of await openSource({ input: long.video, onNotice() {} }));
}

const [aloneS, readingS, scriptS, longS, shortS] = await leastSeconds(2, [
  () => ffmpeg("-i", long.video, "-f", "null", "-"),
  readOnly,
  () => runPython("opencv-track.py", [long.video, theirTable]),
  () => track(long),
  () => track(short),
]);
const peerRow = (name, seconds, angles, target) => {
  const ratio = seconds / longS;
  const judged = verdict(`at least ${target}`, ratio >= target);
  return [name, seconds.toFixed(2), angles, ratio.toFixed(2), judged];
};
printTable(`${frames} frames of 1080p H.264, on ${navigator.hardwareConcurrency} cores`, [
  ["", "seconds", "angles", "our speed to its", "target"],
  ["track", longS.toFixed(2), measured(long.table)],
  ["its frames, read and ignored", readingS.toFixed(2), "", (readingS / longS).toFixed(2)],
  peerRow("ffmpeg -f null", aloneS, "", 0.55),
  peerRow("OpenCV script", scriptS, measured(theirTable), 3),
]);

const growthRow = (name, before, after, target) => [
  name,
  ...[before, after, after / before].map((figure) => figure.toFixed(2)),
  verdict(`at most ${target}`, after / before <= target),
];
printTable("Ten times the frames", [
  ["", `${short.count} frames`, `${long.count} frames`, "ratio", "target"],
  growthRow("seconds", shortS, longS, 10),
  growthRow("peak MB, without ffmpeg", short.peakMb, long.peakMb, FLAT_MEMORY),
]);

const run = async (name, ...args) => succeeded(await runCommand(name, args));
const photoS = await leastSeconds(7, [
  () => run("detect", photo, "--json"),
  () => run("track", "-i", photo, "--headless", "--csv", "-"),
]);
printTable("Start-up to the result for one 1080p photo", [
  ["", "ms", "target"],
  ...["detect", "track"].map((name, index) => {
    const ms = 1000 * photoS[index];
    return [name, ms.toFixed(0), verdict("under 200", ms < 200)];
  }),
]);

if (hasSharedData) {
  const robot = sharedPath("lab/gecko/v40_std_incl_00.mp4");
  const flags = [
    "-i",
    robot,
    ..."--dictionary apriltag_36h11 --ids 0,1,2 --headless --csv -".split(" "),
  ];
  const adjusts = ["whole", "off"];
  const [decodingS, ...ours] = await leastSeconds(5, [
    () => ffmpeg("-i", robot, "-f", "null", "-"),
    ...adjusts.map((adjust) => async () =>
      succeeded(await runCommand("track", [...flags, "--adjust", adjust]))
    ),
  ]);
  printTable(`The real robot, which ffmpeg decodes in ${decodingS.toFixed(2)} s`, [
    ["", "seconds", "our speed to its", "target"],
    ...ours.map((seconds, i) => [
      `track --adjust ${adjusts[i]}`,
      seconds.toFixed(2),
      (decodingS / seconds).toFixed(2),
      verdict("at least 0.35", decodingS / seconds >= 0.35),
    ]),
  ]);
}
