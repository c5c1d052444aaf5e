// @ts-nocheck: tests carry no type annotations.
// The fixtures come from make-stacks.py.
import assert from "node:assert/strict";
import { GoniotagError } from "../../scripts/errors.ts";
import { openInput } from "../../scripts/sources/open-input.ts";
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { brightBox, collect, ffmpeg, ffmpegPixels, framesOf } from "./media.ts";

const stack = (name) => fixturePath("stacks", name);
const STACKS = [...Deno.readDirSync(stack(""))].map(({ name }) => name)
  .filter((name) => name.endsWith(".tif") && name !== "rare.tif");
const PAGES = [0, 1, 2].map((page) =>
  new Uint8Array(21 * 18).map((_, at) => 11 * (at % 21) + 2 * Math.floor(at / 21) + 20 * page)
);
const lumas = (frames) => frames.map(({ picture }) => picture.luma);

Deno.test("every page of a TIFF is a frame, at any depth and in any layout", async () => {
  assert.equal(STACKS.length, 7);
  for (const name of STACKS) {
    const frames = await framesOf(openInput(stack(name), { fps: 500 }));
    assert.deepEqual(lumas(frames), PAGES, name);
    assert.deepEqual(frames.map(({ timeS }) => timeS), [0, 0.002, 0.004]);
  }
  await assert.rejects(openInput(stack("rare.tif")), /rare.tif is a rare kind of TIFF/);
});

Deno.test("a stack says how it was timed", async () => {
  const cases = [["imagej-one-directory.tif", 0.004, /500 fps/], [
    "12-packed.tif",
    2,
    /without times/,
  ]];
  for (const [name, lastS, said] of cases) {
    const notices = [];
    const frames = await framesOf(openInput(stack(name), { onNotice: (t) => notices.push(t) }));
    assert.equal(frames.at(-1).timeS, lastS);
    assert.match(notices.join(), said);
  }
});

Deno.test("a folder's stacks are joined, with HEIC photos among them", async () => {
  using folder = tempFolder();
  const names = ["12-packed.tif", "16-big-endian.tif", "orientation-1.heic"];
  for (const name of names) Deno.copyFileSync(stack(name), folder.join(name.toUpperCase()));
  const source = await openInput(folder.join(""), { filmedFps: 10 });
  const frames = await framesOf(source);
  assert.deepEqual([source.frameCount, frames.at(-1).timeS], [7, 0.6]);
  assert.deepEqual(lumas(frames.slice(0, 6)), [...PAGES, ...PAGES]);
});

Deno.test("a stack that is cut anywhere gives only true pages, and then an error", async () => {
  using folder = tempFolder();
  const [random, path] = [seededRandom(3), folder.join("cut.tif")];
  for (const name of STACKS) {
    const bytes = Deno.readFileSync(stack(name));
    for (let round = 0; round < 12; round++) {
      Deno.writeFileSync(path, bytes.subarray(0, random.integer(4, bytes.length - 1)));
      const { frames, error } = await collect(openInput(path));
      assert.deepEqual(lumas(frames), PAGES.slice(0, frames.length), name);
      assert.ok(frames.length === 3 || error instanceof GoniotagError, `${name}: ${error}`);
    }
  }
});

Deno.test("a TIFF that ffmpeg writes is read as ffmpeg reads it", async () => {
  using folder = tempFolder();
  // Noise fills LZW's table many times over. The last kind is left to ffmpeg.
  for (const format of ["gray", "monob", "rgb24", "yuv420p"]) {
    const path = folder.join(`${format}.tif`);
    const noise = "-f lavfi -i color=gray:512x64,format=gray,noise=c0s=100 -frames:v 1";
    await ffmpeg(`${noise} -compression_algo lzw -pix_fmt ${format}`, path);
    assert.deepEqual((await readPicture(path)).luma, await ffmpegPixels(path, "gray"), format);
  }
});

Deno.test("a HEIC photo's tiles are joined and turned upright, and a cut one is refused", async () => {
  const seen = async (name) => {
    const [{ picture, rotationDeg }] = await framesOf(openInput(stack(name)));
    return [picture.width, rotationDeg, brightBox(picture)];
  };
  const [flat, upright] = [await seen("orientation-1.heic"), await seen("orientation-6.heic")];
  assert.deepEqual(flat, [160, 0, { left: 0, top: 0, width: 80, height: 16 }]);
  assert.deepEqual(upright, [96, 90, { left: 80, top: 0, width: 16, height: 80 }]);
  using folder = tempFolder();
  const bytes = Deno.readFileSync(stack("orientation-6.heic"));
  for (const length of [50, 400, bytes.length - 20]) {
    Deno.writeFileSync(folder.join("cut"), bytes.subarray(0, length));
    await assert.rejects(readPicture(folder.join("cut")), /cut is damaged/);
  }
});
