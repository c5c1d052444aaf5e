// @ts-nocheck: tests carry no type annotations.
// From the moment an emulated webcam's frame is ready to the arrival of its row by UDP. Linux only.
//   deno run -A tests/bench/latency.ts [SECONDS = 20]
import { film, median } from "./film-camera.ts";

/** The first second's frames waited for the program to start. */
const WARM_UP_FRAMES = 30;

const { latenciesMs, dropped } = await film("1280x720", Number(Deno.args[0] ?? 20));
const sorted = latenciesMs.slice(WARM_UP_FRAMES).sort((a, b) => a - b);
console.log(
  `From a 720p frame to its datagram: median ${
    median(sorted).toFixed(1)
  } ms (target at most 12), ` +
    `95% within ${sorted[Math.floor(0.95 * sorted.length)].toFixed(1)} ms; ${dropped} dropped`,
);
