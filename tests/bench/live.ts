// @ts-nocheck: tests carry no type annotations.
// `track` on an emulated webcam: dropped frames, latency and memory. Linux only.
//   deno run -A tests/bench/live.ts [SECONDS OF RECORDING = 60] [SECONDS FOR MEMORY = 600]
import { commandLine, cutClip, parseRows, start } from "../cli/running.ts";
import { readCameraLog } from "../support/camera.ts";
import { tempFolder } from "../support/paths.ts";

const [recordingS = 60, memoryS = 600] = Deno.args.map(Number);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** `VmRSS` is the memory now, and `VmHWM` its peak so far, which samples of the first would miss. */
function residentMb(pid, field) {
  try {
    return Deno.readTextFileSync(`/proc/${pid}/status`).match(`${field}:\\s+(\\d+)`)[1] / 1024;
  } catch {
    return undefined;
  }
}

/** Tracks a noisy clip of this size for so long, since a clean one would compress too easily. */
async function film(size, seconds, flags, memoryField) {
  using folder = tempFolder();
  const [clip, log] = [folder.join("clip.mp4"), folder.join("frames.txt")];
  const truth = await cutClip(
    clip,
    60,
    `scale=${size},noise=alls=4:allf=t`,
    "-preset",
    "ultrafast",
  );
  const args = ["-c", "0", "--size", size, "--headless", "--csv", "-", "--duration", `${seconds}`];
  const camera = ["--log", log, clip];
  await using track = start(commandLine("track", [...args, ...flags(folder)], camera));
  const [arrivalsS, memoryMb] = [[], []];
  track.child.stdout.on("data", (text) => {
    const nowS = (performance.timeOrigin + performance.now()) / 1000;
    arrivalsS.push(...text.match(/\n/g)?.fill(nowS) ?? []);
  });
  const sampler = setInterval(
    () => arrivalsS.length && memoryMb.push(residentMb(track.child.pid, memoryField)),
    500,
  );
  const code = await track.code;
  clearInterval(sampler);
  if (code !== 0) throw new Error(track.stderr);

  // The angles tell which frame of the looping clip became the first row, and the log tells when.
  const rows = parseRows(track.stdout);
  const mismatches = truth.map((_, first) =>
    rows.reduce(
      (sum, { time_s, angle_deg }) =>
        sum +
        Math.abs(angle_deg - truth[(first + Math.round(time_s * 30)) % truth.length].angle_deg),
      0,
    )
  );
  const firstIndex = mismatches.indexOf(Math.min(...mismatches));
  const startsS = rows.map(({ time_s }, row) => arrivalsS[row + 1] - time_s);
  const { wallS: firstReadyS } = readCameraLog(log)
    .findLast(({ clipIndex, wallS }) => clipIndex === firstIndex && wallS <= median(startsS));
  return {
    dropped: Math.round(rows.at(-1).time_s * 30) + 1 - rows.length,
    latencyMs: 1000 * (median(startsS) - firstReadyS),
    memoryMb: memoryMb.filter(Boolean),
  };
}

for (const [size, frames] of [["1280x720", "png"], ["1920x1080", "jpeg"]]) {
  const recording = (folder) => ["-o", folder.join("take"), "--frames", frames];
  const { dropped, memoryMb } = await film(size, recordingS, recording, "VmHWM");
  console.log(
    `${recordingS} s of ${size} recorded as ${frames}: ${dropped} frames dropped (target 0), ` +
      `at most ${Math.max(...memoryMb).toFixed(0)} MB (target under 400)`,
  );
}
const { latencyMs, memoryMb } = await film("1280x720", memoryS, () => [], "VmRSS");
const quarter = Math.ceil(memoryMb.length / 4);
const [earlyMb, lateMb] = [memoryMb.slice(quarter, 2 * quarter), memoryMb.slice(-quarter)].map(
  median,
);
console.log(`From a 720p frame to its row: median ${latencyMs.toFixed(1)} ms (target at most 20)`);
console.log(
  `Memory over ${memoryS} s: ${earlyMb.toFixed(0)} MB in the second quarter, ` +
    `${lateMb.toFixed(0)} MB in the last (target flat and under 400)`,
);
