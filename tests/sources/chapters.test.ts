// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { basename } from "node:path";
import { measure, openSource } from "../../mod.ts";
import { recordingsAmong } from "../../scripts/sources/chapters.ts";
import { Scrubber } from "../../scripts/workbench/scrubber.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { runCommand, succeeded } from "../support/run-command.ts";
import { differences, ffmpeg, framesOf } from "./media.ts";

const FPS = 30000 / 1001;
const SOURCE = "-f lavfi -i testsrc2=64x48:r=30000/1001";
const stamped = (second) => `-metadata creation_time=2025-03-04T12:00:${second}Z`;

Deno.test("chapters are told from takes and from cameras", async () => {
  const cases = [
    [true, "GX010042.MP4", "GX020042.MP4", stamped(10), stamped(10)],
    [true, "GOPR0042.MP4", "GP010042.MP4"],
    [true, "GHAA0001.MP4", "GHAA0002.MP4", stamped(10), stamped(16)],
    [true, "DJI_0007.MP4", "DJI_0008.MP4", stamped(10), stamped(17)],
    [true, "DJI_0007.MP4", "DJI_0007_001.MP4", stamped(10), stamped(16)],
    [true, "MVI_9999.MOV", "MVI_0001.MOV"],
    [true, "00003.MTS", "00004.MTS"],
    [true, "2025_0304_235957_041.MP4", "2025_0305_000003_042.MP4"],
    [true, "it's part 9.mkv", "it's part 10.mkv"],
    [false, "GX010042.MP4", "GX010043.MP4"],
    [false, "DJI_0007.MP4", "DJI_0009.MP4"],
    [false, "DJI_0007.MP4", "DJI_0008.MP4", stamped(10), stamped(30)],
    [false, "IMG_0007.MOV", "IMG_0008.MOV", stamped(10), stamped(11)],
    [false, "C0001.MP4", "C0002.MP4", stamped(10), stamped(10)],
    [false, "C0001.MP4", "C0002.MP4", "", "-s 32x24"],
    [false, "20250304_120000_F.MP4", "20250304_120000_R.MP4"],
    [false, "cam1.mp4", "cam2.mp4"],
    [false, "left.mp4", "right.mp4", stamped(10), stamped(16)],
  ];
  for (const [isOne, first, second, ...options] of cases) {
    using folder = tempFolder();
    const paths = [first, second].map((name) => folder.join(name));
    for (const at of [0, 1]) await ffmpeg(`${SOURCE} -t 6 -r 5 ${options[at] ?? ""}`, paths[at]);
    const found = await recordingsAmong(paths.toReversed());
    const names = found.map((parts) => parts.map(({ path }) => basename(path)));
    assert.deepEqual(names, isOne ? [[first, second]] : [[first], [second]], `${names} ${options}`);
  }
});

Deno.test("a folder of chapters gives the frames and times of the whole", async (t) => {
  const kinds = {
    "GX0%d0042.MP4": "-c:v libx264 -c:a aac",
    "0000%d.MTS": "-c:v libx264 -c:a ac3",
    "MVI_000%d.AVI": "-c:v mjpeg -c:a pcm_s16le",
    "it's part %d.mkv": "-c:v libx264 -c:a flac",
  };
  for (const [pattern, codecs] of Object.entries(kinds)) {
    await t.step(pattern, async () => {
      using folder = tempFolder();
      const expected = [];
      for (const part of [1, 2, 3]) {
        // The sound runs on beyond the last frame.
        const input = folder.join(pattern.replace("%d", part));
        await ffmpeg(`${SOURCE}:d=0.6,hue=b=${part} -f lavfi -i sine=d=0.7 ${codecs}`, input);
        expected.push(...await framesOf(openSource({ input, color: true })));
      }
      const notices = [], onNotice = (text) => notices.push(text);
      const frames = await framesOf(openSource({ input: folder.path, color: true, onNotice }));
      assert.deepEqual(
        frames.map(({ picture }) => picture),
        expected.map(({ picture }) => picture),
      );
      const timesS = frames.map(({ timeS }) => timeS);
      assert.ok(differences(timesS, expected.map((_, at) => at / FPS)).largest < 2e-3, `${timesS}`);
      assert.match(notices[0], /is read as one recording/);
      const scrubber = await Scrubber.open(folder.path, {});
      assert.deepEqual((await scrubber.frameAt(40)).picture, expected[40].picture);
      await scrubber.close();
    });
  }
});

Deno.test("a stream that was cut at any packet is joined, and a cut chapter is refused", async () => {
  using folder = tempFolder();
  const [whole, card] = [folder.join("whole.MTS"), folder.join("card")];
  await ffmpeg(`${SOURCE}:d=4 -c:v libx264 -g 15`, whole);
  const bytes = Deno.readFileSync(whole), middle = 192 * Math.floor(bytes.length / 384);
  Deno.mkdirSync(card);
  Deno.writeFileSync(`${card}/00000.MTS`, bytes.subarray(0, middle));
  Deno.writeFileSync(`${card}/00001.MTS`, bytes.subarray(middle));
  const expected = await framesOf(openSource({ input: whole }));
  assert.deepEqual(await framesOf(openSource({ input: card })), expected);

  const stream = `${SOURCE}:d=4 -f lavfi -i sine=d=4 -c:v libx264 -c:a ac3 -g 15`;
  await ffmpeg(`${stream} -f segment -segment_time 2 -segment_format mpegts`, `${card}/%05d.MTS`);
  const timesS = (await framesOf(openSource({ input: card }))).map(({ timeS }) => timeS);
  assert.ok(differences(timesS, expected.map((_, at) => at / FPS)).largest < 1e-4);

  const [one, two] = ["GX010042.MP4", "GX020042.MP4"].map((name) => folder.join(name));
  for (const path of [one, two]) await ffmpeg(`${SOURCE}:d=4 -movflags +faststart`, path);
  Deno.removeSync(whole);
  Deno.truncateSync(one, Math.floor(0.7 * Deno.statSync(one).size));
  await assert.rejects(openSource({ input: folder.path }), /GX010042.MP4 is cut short/);
});

Deno.test("track joins the chapters that it is given, and they never pass for cameras", async () => {
  using folder = tempFolder();
  const [one, two, three] = [1, 2, 3].map((part) => folder.join(`GH0${part}0042.MP4`));
  for (const path of [one, two]) {
    await ffmpeg("-i", fixturePath("actuator.mp4"), "-frames:v", "5", path);
  }
  const track = (...flags) => runCommand("track", [...flags, "--headless", "--csv", "-"]);
  const { stdout } = succeeded(await track("-i", two, "-i", one));
  assert.equal(stdout.match(/,ok,/g).length, 10);
  assert.equal(succeeded(await track("-i", folder.path)).stdout, stdout);
  assert.match((await track("-i", one, "-i", two, "--video", two)).stderr, /is an input/);
  const asCameras = measure(one, { furtherCameras: [{ input: two }] });
  await assert.rejects(asCameras.next(), /goes on from .*no further camera/);
  Deno.renameSync(two, three);
  await assert.rejects(openSource({ input: folder.path }), /chapter between .* is missing/);
  Deno.renameSync(three, folder.join("GH010043.MP4"));
  await assert.rejects(openSource({ input: folder.path }), /holds several recordings/);
});
