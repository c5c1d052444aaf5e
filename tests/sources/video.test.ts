// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { openInput } from "../../scripts/sources/open-input.ts";
import { PacketReader } from "../../scripts/sources/packet-reader.ts";
import { VideoWriter } from "../../scripts/outputs/video-writer.ts";
import { GoniotagError, UsageError } from "../../scripts/errors.ts";
import { lumaOf } from "../../scripts/core/codec.ts";
import { cameraTest, ffmpegsWith } from "../support/camera.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { runProgram, succeeded } from "../support/run-command.ts";
import {
  brightBox,
  collect,
  differences,
  ffmpeg,
  ffmpegPixels,
  framesOf,
  PASSTHROUGH,
} from "./media.ts";

const IS_BEFORE_5_1 = PASSTHROUGH[0] === "-vsync";
const joined = (frames, plane) => Buffer.concat(frames.map(({ picture }) => picture[plane]));
const boxed = (size, box, seconds = 0.2) =>
  `-f lavfi -i color=black:${size}:d=${seconds},drawbox=${box}:white:fill`;

/** Runs code with `openInput` in a Deno of its own, and gives what it prints. */
async function inDeno(code, { flags = ["-A"], env } = {}) {
  using folder = tempFolder();
  const module = import.meta.resolve("../../scripts/sources/open-input.ts");
  Deno.writeTextFileSync(folder.join("main.js"), `import { openInput } from "${module}";${code}`);
  const args = ["run", "--quiet", ...flags, folder.join("main.js")];
  return succeeded(await runProgram(Deno.execPath(), args, { env })).stdout.trim();
}

Deno.test("every pixel format gives full-range luma, the same in grey and in colour", async (t) => {
  const kinds = {
    "limited.mp4": "-pix_fmt yuv420p -crf 10",
    "full.avi": "-c:v mjpeg -pix_fmt yuvj422p -q:v 2",
    "flagged-full.webm": "-vf scale=out_range=full -pix_fmt yuv420p -color_range pc -c:v vp9",
    "ten-bits.mp4": "-c:v libx265 -x265-params log-level=none -pix_fmt yuv420p10le",
    "rgb.mkv": "-c:v ffv1 -pix_fmt bgr0",
    "packed.avi": "-c:v rawvideo -pix_fmt yuyv422",
    "grey.mkv": "-c:v ffv1 -pix_fmt gray",
    "odd.mkv": "-vf scale=95:63 -c:v ffv1 -pix_fmt yuv420p",
    "palette.gif": "",
  };
  using folder = tempFolder();
  for (const [name, options] of Object.entries(kinds)) {
    await t.step(name, async () => {
      const path = folder.join(name);
      await ffmpeg(
        `-f lavfi -i testsrc=96x64:d=0.12,hue=s=0.4,format=gbrp,gblur=4 ${options}`,
        path,
      );
      const [grey, color, luma, rgb] = await Promise.all([
        ...[false, true].map((color) => framesOf(openInput(path, { color }))),
        ...["gray", "rgb24"].map((format) => ffmpegPixels(path, format)),
      ]);
      assert.equal(grey.length, 3);
      assert.ok(differences(joined(grey, "luma"), luma).largest <= 2);
      assert.deepEqual(joined(color, "luma"), joined(grey, "luma"));
      if (name === "grey.mkv") return assert.deepEqual(joined(grey, "luma"), Buffer.from(luma));
      const { mean } = differences(joined(color, "rgb"), rgb);
      assert.ok(mean < 2, `colours differ by ${mean}`);
      assert.deepEqual(lumaOf(color[0].picture.rgb), color[0].picture.luma);
    });
  }
});

Deno.test("a variable frame rate keeps each frame once, at its own time", async () => {
  using folder = tempFolder();
  const path = folder.join("uneven.mkv");
  const stamps = "-vf settb=1/1000,setpts=5000+12*N*N -enc_time_base 1:1000";
  await ffmpeg(`-f lavfi -i testsrc2=64x48:d=0.24 ${stamps}`, ...PASSTHROUGH, path);
  const frames = await framesOf(openInput(path));
  assert.deepEqual(frames.map(({ timeS }) => timeS), [0, 0.012, 0.048, 0.108, 0.192, 0.3]);
  assert.deepEqual(frames.map(({ index }) => index), [0, 1, 2, 3, 4, 5]);

  // Without the permission for a socket, frames come by the pipe.
  const code = `for await (const { timeS, picture } of await openInput(${JSON.stringify(path)}))
    console.log(JSON.stringify([timeS, ...picture.luma]));`;
  const piped = await inDeno(code, { flags: ["--allow-read", "--allow-run"] });
  const expected = frames.map(({ timeS, picture }) => JSON.stringify([timeS, ...picture.luma]));
  assert.ok(piped === expected.join("\n"));
});

Deno.test("frames come upright, with square pixels, and unstretched", async () => {
  using folder = tempFolder();
  const last = async (name) => (await framesOf(openInput(folder.join(name)))).at(-1).picture;
  await ffmpeg(boxed("96x64", "0:0:24:12"), folder.join("plain.mp4"));
  const copy = (options, name) =>
    ffmpeg("-i", folder.join("plain.mp4"), "-c", "copy", ...options.split(" "), folder.join(name));

  // A phone's quarter turn clockwise, as a matrix in the track's header.
  const file = Buffer.from(Deno.readFileSync(folder.join("plain.mp4")));
  const matrix = file.indexOf("tkhd") + 44;
  [0, 65536, 0, -65536, 0].forEach((value, index) => file.writeInt32BE(value, matrix + 4 * index));
  Deno.writeFileSync(folder.join("turned.mp4"), file);
  const turned = await last("turned.mp4");
  assert.deepEqual([turned.width, turned.height], [64, 96]);
  assert.deepEqual(brightBox(turned), { left: 52, top: 0, width: 12, height: 24 });

  const rotation = async (name) => (await framesOf(openInput(folder.join(name))))[0].rotationDeg;
  assert.deepEqual([await rotation("plain.mp4"), await rotation("turned.mp4")], [0, 90]);

  await copy("-aspect 2:1", "wide.mp4");
  const wide = await last("wide.mp4");
  assert.deepEqual([wide.width, wide.height], [128, 64]);
  assert.deepEqual(brightBox(wide), { left: 0, top: 0, width: 32, height: 12 });

  const first = await ffmpeg(`${boxed("96x64", "0:0:24:24")} -f h264 -`);
  const second = await ffmpeg(`${boxed("64x128", "0:0:24:24")} -f h264 -`);
  Deno.writeFileSync(folder.join("changes.h264"), Buffer.concat([first, second]));
  assert.deepEqual(brightBox(await last("changes.h264")), {
    left: 0,
    top: 0,
    width: 12,
    height: 12,
  });
});

Deno.test("interlaced video comes without combs", async () => {
  using folder = tempFolder();
  const moving = "-f lavfi -i color=black:96x64:r=50:d=0.16,geq=lum=16+219*lt(X\\,20+8*N):cb=128";
  await ffmpeg(`${moving} -vf interlace=lowpass=0 -flags +ildct -crf 4`, folder.join("a.mp4"));
  const frames = await framesOf(openInput(folder.join("a.mp4")));
  assert.deepEqual(frames.map(({ picture }) => brightBox(picture).width), [20, 36, 52, 68]);
});

Deno.test("odd file names are read as they are", async () => {
  using folder = tempFolder();
  await ffmpeg("-f lavfi -i testsrc2=32x32:d=0.08", folder.join("a.mp4"));
  await ffmpeg("-f lavfi -i testsrc2=32x32:d=0.04", folder.join("a.bmp"));
  const names = [
    "-v: é 50%d [1] 'x'|.mp4",
    "[error] partial file.mp4",
    "x%03d.bmp",
    "no extension",
  ];
  for (const name of names) {
    const isPicture = name.endsWith("bmp");
    Deno.copyFileSync(folder.join(isPicture ? "a.bmp" : "a.mp4"), folder.join(name));
    assert.equal((await framesOf(openInput(folder.join(name)))).length, isPicture ? 1 : 2, name);
  }
});

Deno.test("a file that is cut short gives only true frames, then an error", async (t) => {
  using folder = tempFolder();
  const kinds = {
    "a.mp4": "-movflags +faststart",
    "a.mkv": "",
    "a.avi": "-c:v mjpeg",
    "b.avi": "",
    "a.ts": "",
  };
  for (const [name, options] of Object.entries(kinds)) {
    await t.step(name, async () => {
      const path = folder.join(name);
      await ffmpeg(`-f lavfi -i testsrc2=128x96:d=1.2,noise=c0s=30:c0f=t ${options}`, path);
      const whole = await framesOf(openInput(path));
      Deno.truncateSync(path, Math.round(Deno.statSync(path).size * 0.61));
      const { frames, error } = await collect(openInput(path));
      assert.ok(error instanceof GoniotagError, `${error}`);
      assert.ok(error.message.includes(path) && /cut short/.test(error.message), error.message);
      assert.ok(frames.length >= 3 && frames.length < 25, `${frames.length} frames`);
      for (const { timeS, picture } of frames) {
        const truth = whole.find((frame) => frame.timeS === timeS).picture;
        assert.equal(differences(picture.luma, truth.luma).largest, 0, `at ${timeS} s`);
      }
    });
  }
});

Deno.test("damage in the middle is not painted over", async (t) => {
  using folder = tempFolder();
  const kinds = {
    "a.mp4": "-movflags +faststart",
    "a.mkv": "",
    "b.avi": "",
    "a.mov": "-c:v mjpeg",
    "a.ts": "-c:v libx264",
  };
  for (const [name, options] of Object.entries(kinds)) {
    await t.step(name, async () => {
      const path = folder.join(name);
      await ffmpeg(`-f lavfi -i testsrc2=128x96:d=1.2,noise=c0s=30:c0f=t ${options}`, path);
      const [bytes, whole] = [Deno.readFileSync(path), await framesOf(openInput(path))];
      let stops = 0;
      for (const share of [0.45, 0.6, 0.75]) {
        const at = Math.round(bytes.length * share);
        Deno.writeFileSync(path, bytes.slice().fill(0xff, at, at + 600));
        const { frames, error } = await collect(openInput(path));
        // No decoder notices all damage.
        if (!error) continue;
        assert.match(error.message, /damaged|cut short/);
        assert.ok(frames.length >= 3 && frames.length < whole.length, `${frames.length} frames`);
        // Damage can begin unnoticed in the frame before, on which up to three others depend.
        const spoiled = frames.filter(({ timeS, picture }) => {
          const truth = whole.find((frame) => frame.timeS === timeS).picture;
          return differences(picture.luma, truth.luma).largest > 0;
        });
        const isDisowned = name === "a.ts" && IS_BEFORE_5_1 && /do not trust/.test(error.message);
        assert.ok(spoiled.length <= 4 || isDisowned, `${spoiled.length} spoiled frames`);
        stops++;
      }
      assert.ok(stops > 0);
    });
  }
});

Deno.test("a stream that starts in the middle of a group is read from its next key frame", async () => {
  using folder = tempFolder();
  const [whole, late] = [folder.join("whole.ts"), folder.join("late.ts")];
  await ffmpeg("-f lavfi -i testsrc2=128x96:d=2 -c:v libx264 -g 10", whole);
  Deno.writeFileSync(late, Deno.readFileSync(whole).subarray(188 * 25));
  const [all, { frames }] = [await framesOf(openInput(whole)), await collect(openInput(late))];
  assert.ok(frames.length >= 30, `${frames.length} frames`);
  assert.deepEqual(joined(frames, "luma"), joined(all.slice(-frames.length), "luma"));
});

Deno.test("clips that were cut and joined without encoding are read to the end", async () => {
  using folder = tempFolder();
  const [whole, part, joined] = ["whole.mp4", "part.mp4", "joined.mp4"].map((n) => folder.join(n));
  await ffmpeg(
    "-f lavfi -i testsrc2=128x96:d=3 -x264-params keyint=20:open-gop=1:b-adapt=0",
    whole,
  );
  await ffmpeg("-ss 1.7 -i", whole, "-c", "copy", part);
  Deno.writeTextFileSync(folder.join("list.txt"), "file whole.mp4\nfile part.mp4\n");
  await ffmpeg("-f concat -i", folder.join("list.txt"), "-c", "copy", joined);
  const expected = (await ffmpegPixels(joined, "gray")).length / (128 * 96);
  assert.ok(expected > 100);
  assert.equal((await framesOf(openInput(joined))).length, expected);
});

Deno.test("a timestamp out of order loses no frame", async () => {
  using folder = tempFolder();
  const [plain, odd] = [folder.join("plain.mkv"), folder.join("odd.mkv")];
  await ffmpeg("-f lavfi -i testsrc2=128x96:d=1.2 -bf 0", plain);
  // A block starts with its track, its time in milliseconds, and its flags.
  const file = Buffer.from(Deno.readFileSync(plain));
  file.writeInt16BE(900, file.indexOf(Buffer.from([0x81, 800 >> 8, 800 & 255, 0])) + 1);
  Deno.writeFileSync(odd, file);
  assert.ok((await framesOf(openInput(odd))).some(({ timeS }) => timeS === 0.9));
  const lumas = async (path) => (await framesOf(openInput(path))).map((f) => f.picture.luma);
  assert.deepEqual(await lumas(odd), await lumas(plain));
});

Deno.test("what is not a readable video is refused with its name and the cause", async () => {
  using folder = tempFolder();
  Deno.writeTextFileSync(folder.join("notes.txt"), "Trial 3, left finger\n".repeat(300));
  Deno.writeFileSync(folder.join("noise.bin"), seededRandom(1).bytes(3001));
  Deno.writeTextFileSync(folder.join("empty.mp4"), "");
  await ffmpeg("-f lavfi -i sine=d=0.1", folder.join("sound.wav"));
  await ffmpeg("-f lavfi -i testsrc2=64x48:d=1", folder.join("cut.mp4"));
  Deno.truncateSync(folder.join("cut.mp4"), 2000);
  Deno.writeTextFileSync(folder.join("huge.pgm"), "P5 16000 9000 255\n0000");
  const causes = {
    "notes.txt": /not a video or picture.*text/,
    "noise.bin": /not a video or picture/,
    "empty.mp4": /is empty/,
    "sound.wav": /holds no video/,
    "cut.mp4": /cut short/,
    "huge.pgm": /16000 x 9000.*128 megapixels/,
    "absent.mp4": /no such file/,
  };
  await Promise.all(
    Object.entries(causes).map(([name, cause]) =>
      assert.rejects(openInput(folder.join(name)), (error) => {
        assert.match(error.message, cause);
        return error instanceof GoniotagError && error.message.includes(name);
      })
    ),
  );
});

Deno.test("without ffmpeg a photo is read, and a video says what to install", async () => {
  const paths = [fixturePath("pictures", "upright.jpg"), fixturePath("actuator.mp4")];
  const code = `for (const path of ${JSON.stringify(paths)})
    console.log(await openInput(path).then(({ kind }) => kind, ({ message }) => message));`;
  assert.match(await inDeno(code, { env: { PATH: "" } }), /^images\n.*need ffmpeg.*install ffmpeg/);
});

cameraTest("no ffmpeg outlives its source, and one that is killed is a failure", async () => {
  using folder = tempFolder();
  const path = folder.join("long.mp4");
  await ffmpeg("-f lavfi -i color=gray:640x480:d=12 -preset ultrafast", path);
  await (await openInput(path)).close();
  for await (const _ of await openInput(path)) break;
  const closed = await openInput(path);
  for await (const { index } of closed) assert.equal(index, 0, await closed.close());
  assert.deepEqual(ffmpegsWith(path), []);

  const source = await openInput(path);
  Deno.kill(Number(ffmpegsWith(path)[0]), "SIGKILL");
  assert.match((await collect(source)).error.message, /ffmpeg stopped reading/);
});

Deno.test("packets are parsed however the pipe cuts them, and junk is refused", async () => {
  const random = seededRandom(4);
  const payloads = [3, 2000, 0, 700].map((length) => random.bytes(length));
  const whole = Buffer.concat([
    Buffer.from("#tb 0: 1/1000\n#dimensions 0: 4x3\n"),
    ...payloads.flatMap((
      bytes,
      n,
    ) => [Buffer.from(`0, 0, ${n}, 1, ${bytes.length}, 0x0\n`), bytes]),
  ]);
  const parse = async (bytes) => {
    const reader = new PacketReader(
      new ReadableStream({
        type: "bytes",
        pull(controller) {
          const piece = Uint8Array.from(bytes.subarray(0, random.integer(1, 900)));
          bytes = bytes.subarray(piece.length);
          if (piece.length > 0) return controller.enqueue(piece);
          controller.close();
          controller.byobRequest?.respond(0);
        },
      }),
    );
    const packets = [];
    for (let packet; (packet = await reader.read());) packets.push(packet);
    return packets;
  };
  for (let round = 0; round < 40; round++) {
    assert.deepEqual(await parse(whole), payloads.map((bytes, n) => ({ timeUs: 1000 * n, bytes })));
    await parse(random.damaged(whole)).catch((error) => assert.ok(error instanceof GoniotagError));
  }
});

Deno.test("a written video keeps uneven times, odd sizes and colours", async () => {
  using folder = tempFolder();
  const timesS = [0, 0.033367, 0.04, 0.5, 0.512];
  for (const name of ["-a: 5%d.mp4", "b.mkv"]) {
    const writer = await VideoWriter.create(folder.join(name));
    for (const [index, timeS] of timesS.entries()) {
      const luma = new Uint8Array(65 * 33).fill(40 * index);
      const rgb = new Uint8Array(3 * luma.length).map((_, at) => [200, 40 * index, 30][at % 3]);
      await writer.write({ width: 65, height: 33, luma, ...(index < 4 && { rgb }) }, 7 + timeS);
    }
    await writer.close();
    const frames = await framesOf(openInput(folder.join(name), { color: true }));
    const late = differences(frames.map(({ timeS }) => timeS), timesS).largest;
    assert.ok(late <= (name === "b.mkv" ? 5e-4 : 0), `${late}`);
    frames.forEach(({ picture: { width, height, rgb } }, index) => {
      assert.deepEqual([width, height], [66, 34]);
      const color = index < 4 ? [200, 40 * index, 30] : [160, 160, 160];
      assert.ok(differences([...rgb.subarray(0, 3)], color).largest <= 5, `${rgb.subarray(0, 3)}`);
    });
  }
});

Deno.test("a video is never written over an input, and a bad place is refused at once", async () => {
  using folder = tempFolder();
  const [input, link] = [folder.join("in.mp4"), folder.join("link.mp4")];
  Deno.writeTextFileSync(input, "precious");
  Deno.linkSync(input, link);
  await assert.rejects(VideoWriter.create(link, { inputs: [input] }), /is an input/);
  await assert.rejects(VideoWriter.create(folder.join("a.csv")), UsageError);
  await assert.rejects(VideoWriter.create(folder.join("in.mp4", "a.mp4")), /where a folder is/);
  await (await VideoWriter.create(input)).close();
  assert.equal(Deno.readTextFileSync(input), "precious");
});

cameraTest("a full disk fails the video with a message", async () => {
  using folder = tempFolder();
  Deno.symlinkSync("/dev/full", folder.join("full.mp4"));
  await assert.rejects(async () => {
    await using writer = await VideoWriter.create(folder.join("full.mp4"));
    await writer.write({ width: 8, height: 8, luma: new Uint8Array(64) }, 0);
  }, /Cannot write .*full.mp4.*No space/);
});
