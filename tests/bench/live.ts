// @ts-nocheck: tests carry no type annotations.
// `track` on an emulated webcam: dropped frames and memory. Linux only.
//   deno run -A tests/bench/live.ts [SECONDS OF RECORDING = 60] [SECONDS FOR MEMORY = 600]
import { film, median } from "./film-camera.ts";

const [recordingS = 60, memoryS = 600] = Deno.args.map(Number);

for (const [size, frames] of [["1280x720", "png"], ["1920x1080", "jpeg"]]) {
  const recording = (folder) => ["-o", folder.join("take"), "--frames", frames];
  const { dropped, memoryMb } = await film(size, recordingS, recording, "VmHWM");
  console.log(
    `${recordingS} s of ${size} recorded as ${frames}: ${dropped} frames dropped (target 0), ` +
      `at most ${Math.max(...memoryMb).toFixed(0)} MB (target under 400)`,
  );
}
const { memoryMb } = await film("1280x720", memoryS);
const quarter = Math.ceil(memoryMb.length / 4);
const [earlyMb, lateMb] = [memoryMb.slice(quarter, 2 * quarter), memoryMb.slice(-quarter)].map(
  median,
);
console.log(
  `Memory over ${memoryS} s: ${earlyMb.toFixed(0)} MB in the second quarter, ` +
    `${lateMb.toFixed(0)} MB in the last (target flat and under 400)`,
);
