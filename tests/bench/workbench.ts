// @ts-nocheck: tests carry no type annotations.
// From a key or a move of the seek bar to the frame in Chromium, in 1080p H.264 as x264 makes it by
// default: with B-frames, and a key frame in every 250.
import { ffmpeg } from "../sources/media.ts";
import { tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { withBench } from "../workbench/drive.ts";
import { hdClip } from "./hd-clip.ts";

const FRAME_COUNT = 720;
using folder = tempFolder();
const clip = folder.join("long.mp4"), random = seededRandom(1);
await ffmpeg(
  "-stream_loop 5 -i",
  await hdClip(),
  ..."-c:v libx264 -sc_threshold 0".split(" "),
  clip,
);

await withBench([clip], async (user) => {
  await user.showsFrame(0);
  await user.measure();
  const timed = (index, key) =>
    user.page.evaluate(
      (index, key) =>
        new Promise((resolve) => {
          const startMs = performance.now(), position = document.getElementById("position");
          const observer = new MutationObserver(() => {
            if (position.textContent.match(/\d+$/)[0] !== `${index}`) return;
            observer.disconnect();
            resolve(performance.now() - startMs);
          });
          observer.observe(position, { childList: true });
          if (key) return dispatchEvent(new KeyboardEvent("keydown", { key }));
          Object.assign(document.getElementById("seek"), { value: index }).dispatchEvent(
            new Event("input"),
          );
        }),
      index,
      key,
    ).finally(() => new Promise((resolve) => setTimeout(resolve, 150)));
  const timesMs = { "Seek": [], "Step on": [], "Step back": [] };
  for (let round = 0; round < 24; round++) {
    let index = 20 + Math.floor(random.uniform(0, FRAME_COUNT - 40));
    timesMs.Seek.push(await timed(index));
    const [name, key, step] = round % 2
      ? ["Step on", "ArrowRight", 1]
      : ["Step back", "ArrowLeft", -1];
    for (let count = 0; count < 8; count++) timesMs[name].push(await timed(index += step, key));
  }
  for (const [name, all] of Object.entries(timesMs)) {
    const [median, worst] = [all.length >> 1, -1].map((at) =>
      all.sort((a, b) => a - b).at(at).toFixed(0)
    );
    console.log(
      `${name.padEnd(10)} median ${median} ms (target: ${
        name === "Seek" ? 500 : 100
      }), worst ${worst} ms`,
    );
  }
});
