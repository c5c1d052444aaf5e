// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { measure, measureBatch, openSource, UsageError } from "../../mod.ts";
import { readTimestamps } from "../../scripts/sources/read-timestamps.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { sharedPath, sharedTest } from "../support/shared-data.ts";
import { differences, ffmpeg, framesOf, PASSTHROUGH } from "./media.ts";

const CLIP = "-f lavfi -i testsrc2=64x48:r=30:d=1.2 -preset ultrafast";
const tagged = (fps) => `-movflags use_metadata_tags -metadata com.android.capture.fps=${fps}`;
const intent = (value) =>
  `-movflags use_metadata_tags -metadata com.apple.quicktime.full-frame-rate-playback-intent=${value}`;
const retimed = (ticks) =>
  `-vf settb=1/2400,setpts='${ticks}' -enc_time_base 1:2400 ${PASSTHROUGH.join(" ")}`;
/** Twelve frames in real time at 240 fps, and the rest eight times slower. */
const RAMP = retimed("10*N+70*max(0,N-12)");
const evenly = (fps, count = 36) => Array.from({ length: count }, (_, index) => index / fps);

async function assertTimes(input, options, expectedS, said) {
  const notices = [];
  const onNotice = (text) => notices.push(text);
  const frames = await framesOf(openSource({ input, ...options, onNotice }));
  const { largest } = differences(frames.map(({ timeS }) => timeS), expectedS);
  assert.ok(largest < 1e-5, `${input} is off by ${largest} s`);
  assert.equal(notices.length, said ? 1 : 0, notices.join());
  if (said) assert.match(notices[0], said);
}

Deno.test("a video is timed as it was filmed, and says what was assumed", async (t) => {
  using folder = tempFolder();
  const sound = "-f lavfi -i sine=d=1.2";
  const ramp = evenly(240).map((timeS) => timeS + 7 * Math.max(0, timeS - 0.05));
  const lost = evenly(120).map((timeS, index) => timeS + (index > 19 ? 2 / 120 : 0));
  const cases = [
    ["slow.mp4", `${CLIP} ${tagged("240.000000")}`, {}, evenly(240), /240 fps.*slow motion/],
    ["overruled.mp4", `${CLIP} ${tagged(240)}`, { filmedFps: 30 }, evenly(30)],
    ["lapse.mp4", `${CLIP} ${tagged(2)}`, {}, evenly(2), /time lapse/],
    ["ordinary.mp4", `${CLIP} ${tagged(30)}`, {}, evenly(30)],
    ["dim.mp4", `${sound} ${CLIP} ${tagged(60)}`, {}, evenly(30), /has sound/],
    ["shared.mov", `${CLIP} ${intent(0)}`, {}, evenly(30), /iPhone's tag for slow motion/],
    ["real-time.mov", `${CLIP} ${intent(1)}`, {}, evenly(30)],
    ["original.mov", `${CLIP.replace("30:d=1.2", "120:d=0.3")} ${intent(0)}`, {}, evenly(120)],
    ["ramp.mp4", `${CLIP} ${RAMP}`, {}, ramp, /from 240 fps to 30 fps at 0.05 s.*slow motion/],
    ["tagged-ramp.mp4", `${CLIP} ${RAMP} ${tagged(240)}`, {}, evenly(240), /changes speed/],
    ["known-ramp.mp4", `${CLIP} ${RAMP}`, { filmedFps: 240 }, evenly(240), /spaced evenly/],
    ["lost.mp4", `${CLIP} ${retimed("80*(N+2*gt(N,19))")}`, { filmedFps: 120 }, lost, /gaps: 1/],
    ["milliseconds.mkv", CLIP, { filmedFps: 1000 }, evenly(1000)],
    ["pi.h264", CLIP, { filmedFps: 90 }, evenly(90)],
    ["raw.mjpeg", "-f lavfi -i testsrc2=64x48:r=30:d=1.2", {}, evenly(25), /25 fps is assumed/],
  ];
  for (const [name, making, options, expectedS, said] of cases) {
    await t.step(name, async () => {
      await ffmpeg(making, folder.join(name));
      await assertTimes(folder.join(name), options, expectedS, said);
    });
  }
  // The encoder wrote its rate into this stream, as a Pi does not.
  await assertTimes(folder.join("pi.h264"), {}, evenly(30), /raw stream.* 30 fps is assumed/);
});

Deno.test("timestamps are read as capture programs write them", async () => {
  using folder = tempFolder();
  const [path, ms] = [folder.join("times.txt"), [0, 33, 67, 133, 167]];
  const forms = [
    ["# timecode format v2", (t) => t.toFixed(3)],
    ["Frame Number,Time Stamp (ms),Buffer Index", (t, n) => `${n},${t - 20},0`],
    ["frame;exposure time (us);Zeit [s]", (t, n) => `${n};${100 + n};${t / 1e3}`.replace(".", ",")],
    ["id,timestamp [ns]", (t) => `a,${1700000000000000000n + BigInt(t * 1e6)}`],
    ["", (t) => `${1.7e9 + t / 1000}`],
    ["pts,pts_time", (t) => `${90 * t},${t / 1000}`],
    ["", (t) => `${5000 + t}`],
    ["", (t, n) => `${n + 1}\t${t * 1000}`],
    ["", (t) => new Date(Date.UTC(2025, 0, 31, 23, 59, 59, 900 + t)).toISOString()],
  ];
  for (const [header, row] of forms) {
    Deno.writeTextFileSync(path, [header, ...ms.map(row)].filter(Boolean).join("\n") + "\n");
    const { largest } = differences(await readTimestamps(path), ms.map((t) => t / 1000));
    assert.ok(largest < 1e-6, `${header} ${row(33, 1)}`);
  }
  const refusals = {
    "0\n1\n2\n3\n": /seconds, milliseconds or a count/,
    "time_s\n0\n0.2\n0.1\n": /line 4.*earlier than/,
    "frame,time_s\n0,0\n1,\n2,0.2\n": /line 3.*no time/,
    "time_s\n0\n0\n0\n1\n": /2 of 4 frames have the time of the one before/,
    "0,000\n33,367\n66,733\n": /two columns, or one with decimal commas/,
    "frame,gain\n0,1\n1,1\n": /no column of times/,
  };
  for (const [text, said] of Object.entries(refusals)) {
    Deno.writeTextFileSync(path, text);
    await assert.rejects(readTimestamps(path), said);
  }
});

Deno.test("timestamps time any input, and must be as many as its frames", async () => {
  using folder = tempFolder();
  const [clip, timestamps] = [folder.join("clip.mp4"), folder.join("times.csv")];
  await ffmpeg(CLIP, clip);
  const inputs = [clip, fixturePath("stacks", "12-packed.tif"), fixturePath("recording-v1")];
  for (const input of [...inputs, fixturePath("board")]) {
    const count = (await framesOf(openSource({ input }))).length;
    const timesS = evenly(10, count).map((timeS) => timeS ** 2);
    Deno.writeTextFileSync(timestamps, `time_s\n${timesS.join("\n")}\n`);
    await assertTimes(input, { timestamps }, timesS);
    Deno.writeTextFileSync(timestamps, "99\n", { append: true });
    const both = new RegExp(`has ${count + 1} times, but .* has ${count} frames`);
    await assert.rejects(openSource({ input, timestamps }), both);
  }
  await assert.rejects(openSource({ input: clip, timestamps, filmedFps: 9 }), UsageError);
  await assert.rejects(openSource({ input: clip, filmedFps: 0 }), UsageError);
  await assert.rejects(openSource({ camera: "/no/such/camera", filmedFps: 9 }), UsageError);
});

Deno.test("measuring and batches take the timing, and a batch notices when it changes", async () => {
  using folder = tempFolder();
  const [input, timestamps] = [fixturePath("stacks", "12-packed.tif"), folder.join("times.csv")];
  const rows = await Array.fromAsync(measure(input, { filmedFps: 8 }));
  assert.deepEqual(rows.map(({ timeS }) => timeS), evenly(8, 3));
  for (const lastS of [0.7, 0.9]) {
    Deno.writeTextFileSync(timestamps, `time_s\n0\n0.1\n${lastS}\n`);
    const [{ table }] = await measureBatch([input], { outputDir: folder.join("out"), timestamps });
    assert.match(Deno.readTextFileSync(table), new RegExp(`^2,${lastS}0*,`, "m"));
  }
});

Deno.test("repeated frames get a notice, and a noisy scene at rest or a quick swing does not", async (t) => {
  using folder = tempFolder();
  const scene = (x) =>
    `-f lavfi -i color=black:160x64:r=25:d=2,format=gray,geq='30+190*clip(12-abs(X-(${x})),0,1)',` +
    "noise=c0s=12:c0f=t";
  const cases = {
    doubled: [`${scene("15+2.5*N")},fps=50`, true],
    "25 to 30": [`${scene("15+2.5*N")},fps=30`, true],
    moving: [scene("15+2.5*N"), false],
    resting: [scene("40"), false],
    "turning between two frames": [scene("80+30*cos(2*PI*(N+0.5)/10)"), false],
  };
  for (const [name, [making, repeats]] of Object.entries(cases)) {
    await t.step(name, async () => {
      const [input, notices] = [folder.join("clip.mp4"), []];
      await ffmpeg(`${making} -pix_fmt yuv420p -preset veryfast`, input);
      await framesOf(openSource({ input, onNotice: (text) => notices.push(text) }));
      assert.deepEqual(notices.map((text) => /repeats frames/.test(text)), repeats ? [true] : []);
    });
  }
});

sharedTest("a real video's slow, coarsely compressed motion is not taken for repeats", async () => {
  const [input, notices] = [sharedPath("videos", "deepcharuco", "video_test.mp4"), []];
  for await (const _ of await openSource({ input, onNotice: (text) => notices.push(text) }));
  assert.deepEqual(notices, []);
});
