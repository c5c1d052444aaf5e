// A long 1080p video to a table, beside ffmpeg alone; and start-up for one photo.
//   deno run -A tests/bench/video.ts [A 1080P H.264 CLIP, WHICH IS LOOPED]
import { ffmpeg } from "../capture/media.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { runCommand, succeeded } from "../support/run-command.ts";

const FRAMES = 1200;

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
const [clip = folder.join("clip.mp4")] = Deno.args;
const [long, photo] = [folder.join("long.mp4"), folder.join("photo.jpg")];
if (Deno.args.length === 0) {
  const options = "-t 4 -vf scale=1920:1080 -preset veryfast -crf 20".split(" ");
  await ffmpeg("-i", fixturePath("actuator.mp4"), ...options, clip);
}
await ffmpeg("-stream_loop -1 -i", clip, "-frames:v", `${FRAMES}`, "-c", "copy", long);
await ffmpeg("-i", clip, "-frames:v", "1", "-q:v", "3", photo);

const run = async (name, ...args) => succeeded(await runCommand(name, args));
const [aloneS, trackS] = await leastSeconds(3, [
  () => ffmpeg("-i", long, "-f", "null", "-"),
  () => run("track", "-i", long, "--headless", "--csv", folder.join("angles.csv")),
]);
console.log(
  `${FRAMES} frames of 1080p H.264 to a table: ${trackS.toFixed(2)} s; ffmpeg -f null: ` +
    `${aloneS.toFixed(2)} s. That is ${(aloneS / trackS).toFixed(2)} of its speed (target 0.5)`,
);
const photoS = await leastSeconds(7, [
  () => run("detect", photo, "--json"),
  () => run("track", "-i", photo, "--headless", "--csv", "-"),
]);
const [detectMs, trackMs] = photoS.map((seconds) => (1000 * seconds).toFixed(0));
console.log(`One 1080p photo: detect ${detectMs} ms, track ${trackMs} ms (target under 200)`);
