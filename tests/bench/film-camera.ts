// @ts-nocheck: tests carry no type annotations.
// Runs `track` on an emulated webcam, and watches it. Linux only.
import { commandLine, cutClip, start } from "../cli/running.ts";
import { udpReceiver } from "../support/bench-devices.ts";
import { readCameraLog } from "../support/camera.ts";
import { tempFolder } from "../support/paths.ts";

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** `VmRSS` is the memory now, and `VmHWM` its peak so far, which samples of the first would miss. */
function residentMb(pid, field) {
  try {
    return Deno.readTextFileSync(`/proc/${pid}/status`).match(`${field}:\\s+(\\d+)`)[1] / 1024;
  } catch {
    return undefined;
  }
}

/** Tracks a noisy clip of this size for so long, since a clean one would compress too easily. */
export async function film(size, seconds, flags = () => [], memoryField = "VmRSS") {
  using folder = tempFolder();
  const [clip, log] = [folder.join("clip.mp4"), folder.join("frames.txt")];
  const truth = await cutClip(
    clip,
    60,
    `scale=${size},noise=alls=4:allf=t`,
    "-preset",
    "ultrafast",
  );
  using receiver = await udpReceiver();
  const args = [
    "-c",
    "0",
    "--size",
    size,
    "--headless",
    "--send",
    receiver.url,
    "--duration",
    `${seconds}`,
  ];
  const camera = ["--log", log, clip];
  await using track = start(commandLine("track", [...args, ...flags(folder)], camera));
  const { datagrams } = receiver, memoryMb = [];
  const sampler = setInterval(
    () => datagrams.length && memoryMb.push(residentMb(track.child.pid, memoryField)),
    500,
  );
  const code = await track.code;
  clearInterval(sampler);
  if (code !== 0) throw new Error(track.stderr);

  // The angles tell which frame of the looping clip became the first row, and the log tells when.
  const rows = datagrams.map(({ text }) => JSON.parse(text));
  const mismatches = truth.map((_, first) =>
    rows.reduce(
      (sum, { time_s, angle_deg }) =>
        sum +
        Math.abs(angle_deg - truth[(first + Math.round(time_s * 30)) % truth.length].angle_deg),
      0,
    )
  );
  const firstIndex = mismatches.indexOf(Math.min(...mismatches));
  const startsS = rows.map(({ time_s }, row) => datagrams[row].arrivedS - time_s);
  const { wallS: firstReadyS } = readCameraLog(log)
    .findLast(({ clipIndex, wallS }) => clipIndex === firstIndex && wallS <= median(startsS));
  return {
    dropped: Math.round(rows.at(-1).time_s * 30) + 1 - rows.length,
    latenciesMs: startsS.map((startS) => 1000 * (startS - firstReadyS)),
    memoryMb: memoryMb.filter(Boolean),
  };
}
