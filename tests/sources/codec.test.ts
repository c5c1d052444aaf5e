// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { crc32, deflateSync } from "node:zlib";
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { GoniotagError } from "../../scripts/errors.ts";
import * as codec from "../../scripts/core/codec.ts";
import { decodeFrameFile } from "../../scripts/sources/read-picture.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { brightBox, differences, ffmpeg, ffmpegPixels } from "./media.ts";

const { decodePicture, encodeJpeg, encodePng, lumaOf, pictureOfYuv } = codec;
const fixture = (name) => Deno.readFileSync(fixturePath("pictures", name));
const JPEGS = [...Deno.readDirSync(fixturePath("pictures"))].map(({ name }) => name)
  .filter((name) => name.endsWith(".jpg")).sort();

function pngOf(width, height, depth, colorType, rows, chunks = []) {
  const chunk = ([type, data]) => {
    const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
    const [length, sum] = [data.length, crc32(body)].map(bigEndian);
    return Buffer.concat([length, body, sum]);
  };
  const bigEndian = (value) => Buffer.from(value.toString(16).padStart(8, "0"), "hex");
  const header = [...bigEndian(width), ...bigEndian(height), depth, colorType, 0, 0, 0];
  const data = deflateSync(Buffer.from(rows.flatMap((row) => [0, ...row])));
  const all = [["IHDR", header], ...chunks, ["IDAT", data], ["IEND", []]];
  return Buffer.concat([Buffer.from("89504e470d0a1a0a", "hex"), ...all.map(chunk)]);
}

function exif(orientation, order) {
  const hex = order === "MM"
    ? `4d4d002a00000008000101120003000000010${"00" + orientation}000000000000`
    : `49492a0008000000010012010300010000000${orientation}00000000000000`;
  return Buffer.from(hex, "hex");
}

function withSegment(jpeg, marker, body) {
  const head = [0xff, 0xd8, 0xff, marker, (body.length + 2) >> 8, (body.length + 2) & 255];
  return Uint8Array.from([...head, ...body, ...jpeg.subarray(2)]);
}

Deno.test("every kind of JPEG decodes as in ffmpeg, to one luma in grey and in colour", async () => {
  const trueColors = await ffmpegPixels(fixturePath("pictures", "baseline-1x1.jpg"), "rgb24");
  const trueLuma = await ffmpegPixels(fixturePath("pictures", "baseline-1x1.jpg"), "gray");
  // Thirds of the width are beyond both decoders.
  for (const name of JPEGS.filter((name) => !name.includes("3x1"))) {
    const grey = decodePicture(fixture(name));
    const color = decodePicture(fixture(name), { color: true });
    assert.deepEqual([grey.width, grey.height, grey.rgb], [53, 37, undefined], name);
    assert.deepEqual(color.luma, grey.luma, name);
    if (name === "grey.jpg") {
      const luma = await ffmpegPixels(fixturePath("pictures", name), "gray");
      assert.ok(differences(grey.luma, luma).largest <= 1 && !color.rgb);
      continue;
    }
    assert.ok(differences(grey.luma, trueLuma).largest <= (name === "cmyk.jpg" ? 16 : 1), name);
    assert.ok(differences(color.rgb, trueColors).mean < 5, name);
    assert.deepEqual(lumaOf(color.rgb), grey.luma, name);
  }
  assert.throws(() => decodePicture(fixture("baseline-3x1.jpg")), /usual kind/);
});

Deno.test("webcam JPEGs decode without Huffman tables, and with padding", async () => {
  const jpeg = Buffer.from(
    await ffmpeg(
      "-f lavfi -i testsrc2=96x56 -frames:v 1 -pix_fmt yuvj422p -huffman default -f mjpeg -",
    ),
  );
  const at = jpeg.indexOf(Buffer.from([0xff, 0xc4]));
  const after = jpeg.subarray(at + 2 + jpeg.readUInt16BE(at + 2));
  assert.ok(at > 0 && !after.includes(Buffer.from([0xff, 0xc4])));
  const bare = Buffer.concat([jpeg.subarray(0, at), Buffer.alloc(3), after, Buffer.alloc(50)]);
  assert.deepEqual(decodePicture(bare, { color: true }), decodePicture(jpeg, { color: true }));
});

Deno.test("flat JPEGs of every small size decode, although they hold hardly any data", () => {
  for (const [width, height] of [[1, 1], [1, 70], [8, 200], [17, 33], [70, 1]]) {
    const luma = new Uint8Array(width * height).fill(128);
    for (const rgb of [undefined, new Uint8Array(3 * width * height).fill(128)]) {
      for (const color of [false, true]) {
        assert.deepEqual(
          decodePicture(encodeJpeg({ width, height, luma, rgb }), { color }).luma,
          luma,
        );
      }
    }
  }
});

Deno.test("a JPEG that has lost data is refused, even if it ends properly", async () => {
  const jpeg = await ffmpeg("-f lavfi -i testsrc2=160x120 -frames:v 1 -q:v 3 -f mjpeg -");
  const third = Math.floor(jpeg.length / 3);
  assert.throws(() => decodePicture(jpeg.subarray(0, -40), { name: "a.jpg" }), /a.jpg is cut/);
  const holed = Buffer.concat([jpeg.subarray(0, third), jpeg.subarray(2 * third)]);
  for (const color of [false, true]) {
    assert.throws(() => decodePicture(holed, { color }), /damaged/);
  }
});

Deno.test("EXIF orientation turns a photo upright, in either byte order", () => {
  // Where the white patch at (4, 4) of the stored 53 x 37 picture must be seen.
  const corners = ["TL", "TR", "BR", "BL", "TL", "TR", "BR", "BL"];
  const luma = new Uint8Array(53 * 37).map((_, at) =>
    at % 53 >= 4 && at % 53 < 20 && at >= 4 * 53 && at < 12 * 53 ? 255 : 0
  );
  const jpeg = encodeJpeg({ width: 53, height: 37, luma, rgb: rgbOf(luma) });
  corners.forEach(([vertical, horizontal], index) => {
    const body = [...Buffer.from("Exif\0\0"), ...exif(index + 1, index % 2 ? "MM" : "II")];
    const picture = decodePicture(withSegment(jpeg, 0xe1, body), { color: true });
    const [width, height] = index < 4 ? [16, 8] : [8, 16];
    assert.equal(picture.width, index < 4 ? 53 : 37);
    const left = horizontal === "L" ? 4 : picture.width - 4 - width;
    const top = vertical === "T" ? 4 : picture.height - 4 - height;
    assert.deepEqual(brightBox(picture), { left, top, width, height }, `orientation ${index + 1}`);
    assert.deepEqual(lumaOf(picture.rgb), picture.luma);
    const { rotationDeg } = decodeFrameFile(withSegment(jpeg, 0xe1, body), "a.jpg", false);
    assert.equal(rotationDeg, { 3: 180, 6: 90, 8: 270 }[index + 1]);
  });
  const turned = decodePicture(pngOf(2, 1, 8, 0, [[10, 20]], [["eXIf", exif(8, "MM")]]));
  assert.deepEqual([turned.width, ...turned.luma], [1, 20, 10]);
});

const rgbOf = (luma) => Uint8Array.from([...luma].flatMap((level) => [level, level, level]));

Deno.test("PNGs of every colour type and depth decode as in ffmpeg", async () => {
  using folder = tempFolder();
  const formats = "gray monob pal8 rgb24 rgba ya8 gray16be rgb48be rgba64be".split(" ");
  const outputs = [...formats.map((format) => ["-pix_fmt", format]), ["-flags", "+ildct"]];
  const paths = outputs.map((_, index) => folder.join(`${index}.png`));
  const args = outputs.flatMap((options, index) => [...options, "-frames:v", "1", paths[index]]);
  await ffmpeg("-f lavfi -i testsrc=45x31", ...args);
  await Promise.all(paths.map(async (path, index) => {
    const { luma, rgb = rgbOf(luma) } = await readPicture(path, { color: true });
    assert.ok(
      differences(rgb, await ffmpegPixels(path, "rgb24")).largest <= 2,
      `${outputs[index]}`,
    );
    assert.deepEqual((await readPicture(path)).luma, lumaOf(rgb));
  }));
});

Deno.test("what is transparent is white, and 12 bits stored in 16 are not black", () => {
  const luma = (png) => [...decodePicture(png).luma];
  assert.deepEqual(luma(pngOf(3, 1, 8, 4, [[0, 255, 0, 0, 0, 51]])), [0, 255, 204]);
  const palette = [["PLTE", [0, 0, 0, 0, 0, 0]], ["tRNS", [0, 255]]];
  assert.deepEqual(luma(pngOf(2, 1, 8, 3, [[0, 1]], palette)), [255, 0]);
  assert.deepEqual(luma(pngOf(3, 1, 16, 0, [[0, 0, 8, 0, 15, 255]])), [0, 128, 255]);
  assert.deepEqual(luma(pngOf(2, 1, 16, 0, [[8, 0, 200, 9]])), [8, 200]);
});

Deno.test("a picture beyond the limit is refused by its header", () => {
  const width = codec.MAX_PIXELS / 8000;
  assert.throws(() => decodePicture(pngOf(width, 8001, 8, 0, [])), /16000 x 8001.*128 megapixels/);
  assert.throws(() => decodePicture(pngOf(width, 8000, 1, 0, [])), /cut short|damaged/);
  const jpeg = Buffer.from(fixture("upright.jpg"));
  jpeg.writeUInt32BE(0xffffffff, jpeg.indexOf(Buffer.from([0xff, 0xc0])) + 5);
  assert.throws(() => decodePicture(jpeg), /65535 x 65535/);
});

Deno.test("encoded files read back in ffmpeg, a PNG exactly and with its resolution", async () => {
  using folder = tempFolder();
  const picture = decodePicture(fixture("upright.jpg"), { color: true });
  for (const fast of [false, true]) {
    const png = Buffer.from(encodePng(picture, { fast, dpi: 254 }));
    assert.equal(png.readUInt32BE(png.indexOf("pHYs") + 4), 10_000);
    Deno.writeFileSync(folder.join("a.png"), png);
    assert.deepEqual(await ffmpegPixels(folder.join("a.png"), "rgb24"), picture.rgb);
  }
  Deno.writeFileSync(folder.join("a.jpg"), encodeJpeg(picture, { quality: 95 }));
  assert.ok(differences(await ffmpegPixels(folder.join("a.jpg"), "rgb24"), picture.rgb).mean < 2);
  assert.throws(() => encodePng({ ...picture, width: 54 }), GoniotagError);
  assert.throws(() => encodeJpeg({ width: 0, height: 0, luma: new Uint8Array() }), GoniotagError);
});

Deno.test("exactLuma stores any luma with any colours", () => {
  const random = seededRandom(1);
  const picture = { width: 99, height: 70, luma: random.bytes(6930), rgb: random.bytes(20790) };
  assert.deepEqual(decodePicture(encodePng(picture, { exactLuma: true })).luma, picture.luma);
});

Deno.test("the SIMD kernels agree with their scalar twins, which do runs under 16 pixels", () => {
  const random = seededRandom(2);
  const rgb = random.bytes(3 * 4096);
  const singly = Array.from({ length: 4096 }, (_, at) => lumaOf(rgb.slice(3 * at, 3 * at + 3))[0]);
  assert.deepEqual([...lumaOf(rgb)], singly);
  const levels = Uint8Array.from({ length: 256 }, (_, level) => level);
  const grey = (luma) =>
    pictureOfYuv(luma, { width: luma.length, height: 1, sampling: "gray", limitedRange: true })
      .luma;
  assert.deepEqual(grey(levels.slice()), levels.map((level) => grey(Uint8Array.of(level))[0]));

  for (const [sampling, across, down] of [["444", 1, 1], ["422", 2, 1], ["420", 2, 2]]) {
    for (const limitedRange of [false, true]) {
      const rowsOf = (width, height) => Array.from({ length: height }, () => random.bytes(width));
      const planes = [rowsOf(66, 2 * down), rowsOf(66 / across, 2), rowsOf(66 / across, 2)];
      const convert = (left, width) => {
        const bytes = planes.flatMap((rows, plane) => {
          const step = plane === 0 ? 1 : across;
          return rows.flatMap((row) => [...row.subarray(left / step, (left + width) / step)]);
        });
        const layout = { width, height: 2 * down, sampling, limitedRange };
        return pictureOfYuv(Uint8Array.from(bytes), layout).rgb;
      };
      const whole = convert(0, 66);
      // A strip 4 wide is too narrow for SIMD. Its first two columns see all their neighbours.
      for (let left = 0; left < 64; left += 2) {
        const strip = convert(left, 4);
        for (let y = 0; y < 2 * down; y++) {
          const at = 3 * (66 * y + left);
          assert.deepEqual(strip.subarray(12 * y, 12 * y + 6), whole.subarray(at, at + 6));
        }
      }
    }
  }
});

Deno.test("damaged files give a picture or a clear error, and never trap the core", () => {
  const random = seededRandom(3);
  const picture = decodePicture(fixture("upright.jpg"), { color: true });
  const turned = withSegment(fixture("upright.jpg"), 0xe1, [
    ...Buffer.from("Exif\0\0"),
    ...exif(6, "II"),
  ]);
  let decoded = 0;
  for (const file of [...JPEGS.map(fixture), turned, encodePng(picture)]) {
    for (let round = 0; round < Number(Deno.env.get("FUZZ_ROUNDS") ?? 150); round++) {
      const bytes = round % 3 ? file.slice() : random.damaged(file);
      for (let edits = round % 3; edits > 0; edits--) {
        bytes[random.integer(2, 260)] = random.pick([0, 1, 2, 0x11, 0x12, 0x21, 0x41, round & 255]);
      }
      try {
        const { width, height, luma } = decodePicture(bytes, { color: round % 2 === 0 });
        assert.equal(luma.length, width * height);
        decoded++;
      } catch (error) {
        if (!(error instanceof GoniotagError)) throw error;
      }
    }
  }
  assert.ok(decoded > 100);
  assert.deepEqual(decodePicture(fixture("upright.jpg"), { color: true }), picture);
});
