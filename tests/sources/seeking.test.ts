// @ts-nocheck: tests carry no type annotations.
// Whatever the order of the seeks, a frame is the one that reading from the start gives.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { openSource } from "../../mod.ts";
import { Scrubber } from "../../scripts/workbench/scrubber.ts";
import { ffmpeg, framesOf, PASSTHROUGH } from "./media.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";

const FILM = "-f lavfi -i testsrc2=s=96x64:r=30000/1001:d=3";
const H264 = "-c:v libx264 -g 20 -bf 3 -pix_fmt yuv420p";

async function assertExact(input, timing = {}) {
  const frames = await framesOf(openSource({ input, color: true, ...timing }));
  const scrubber = await Scrubber.open(input, timing), random = seededRandom(frames.length);
  assert.equal(scrubber.timesS.length, frames.length);
  frames.forEach(({ timeS }, i) =>
    assert.ok(Math.abs(scrubber.timesS[i] - timeS) < 1.5e-6, `${i}`)
  );
  const anywhere = Array.from({ length: 4 }, () => Math.floor(random.uniform(0, frames.length)));
  const steps = anywhere.flatMap((index) => [index, Math.max(0, index - 1)]);
  for (const index of [frames.length - 1, ...steps, 0]) {
    const frame = await scrubber.frameAt(index);
    assert.equal(frame.index, index);
    assert.ok(`${frame.picture.rgb}` === `${frames[index].picture.rgb}`, `frame ${index} differs`);
  }
  await scrubber.close();
}

for (
  const [name, options, timing] of [
    ["b-frames.mp4", H264],
    ["open-gop.mp4", `${H264} -x264-params open-gop=1`, { filmedFps: 240 }],
    ["uneven.mkv", `-vf select=lt(mod(n\\,7)\\,4) ${PASSTHROUGH.join(" ")} ${H264}`],
    ["late.mov", `${H264} -output_ts_offset 7.3`],
    ["sound.ts", `-f lavfi -i sine=d=3 ${H264}`],
    ["no-pts.avi", H264],
    ["raw.h264", H264],
    ["jpeg.avi", "-c:v mjpeg"],
  ]
) {
  Deno.test(`seeking is exact in ${name}`, async () => {
    using folder = tempFolder();
    await ffmpeg(`${FILM} ${options}`, folder.join(name));
    await assertExact(folder.join(name), timing);
  });
}

Deno.test("seeking is exact in a video that was cut without encoding, and in two that were joined", async () => {
  using folder = tempFolder();
  for (const name of ["whole.mp4", "a.ts"]) await ffmpeg(`${FILM} ${H264}`, folder.join(name));
  await ffmpeg("-ss 0.5 -i", folder.join("whole.mp4"), "-c", "copy", folder.join("cut.mp4"));
  await assertExact(folder.join("cut.mp4"));
  const [a, joined] = [readFileSync(folder.join("a.ts")), folder.join("joined.ts")];
  await ffmpeg(`${FILM} -vf hflip ${H264} -mpegts_flags initial_discontinuity`, joined);
  writeFileSync(joined, Buffer.concat([a, readFileSync(joined)]));
  await assertExact(joined);
});

Deno.test("seeking is exact in photos and in a recording", async () => {
  using folder = tempFolder();
  mkdirSync(folder.join("photos"));
  await ffmpeg(`${FILM} -frames:v 12`, folder.join("photos", "%d.png"));
  await assertExact(folder.join("photos"), { fps: 5 });
  await assertExact(folder.join("photos", "3.png"));
  await assertExact(fixturePath("recording-v3"));
});
