// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { cpSync } from "node:fs";
import { crc32 } from "node:zlib";
import { GoniotagError, UsageError } from "../../scripts/errors.ts";
import { openRecording } from "../../scripts/recording/open-recording.ts";
import { isRecording, openSource } from "../../scripts/run/open-source.ts";
import { encodePng } from "../../scripts/core/codec.ts";
import { differences, framesOf } from "../sources/media.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { sharedPath, sharedTest } from "../support/shared-data.ts";
import { rowsOf } from "./made-up.ts";

const HEADER = "x1,y1,x2,y2,x3,y3,vertex,angle,orig_path,marked_path";
const row = (path) => `531,222,314,250,380,214,2,21,${path},./test/test_marked_1.png`;
const dot = (level) => encodePng({ width: 1, height: 1, luma: Uint8Array.of(level) });
const levels = (frames) => frames.map(({ picture, fault }) => fault ?? picture.luma[0]);

/** The classic tool's documented form. Frame ID shows the level ID. */
function classic(lines, ids = [1, 2, 3]) {
  const folder = tempFolder();
  Deno.mkdirSync(folder.join("test"));
  for (const id of ids) {
    Deno.writeFileSync(folder.join("test", `test_orig_${id}.png`), dot(Number(id) % 256));
  }
  Deno.writeTextFileSync(folder.join("test", "test.csv"), [HEADER, ...lines, ""].join("\n"));
  return { ...folder, directory: folder.join("test") };
}

const LINES = [1, 2, 3].map((id) => row(`./test/test_orig_${id}.png`))
  .toSpliced(1, 0, "# c pressed", "# valve open");

sharedTest("the classic tool's real form opens, renamed, with its true times", async () => {
  using folder = tempFolder();
  cpSync(sharedPath("classic", "test"), folder.join("renamed"), { recursive: true });
  const source = await openSource({ input: folder.join("renamed") });
  assert.ok(isRecording(source) && source.settings === null);
  const frames = await framesOf(source);
  const truth = (await rowsOf(sharedPath("classic", "truth.csv"))).map(({ time_s }) => +time_s);
  assert.ok(differences(frames.map(({ timeS }) => timeS), truth).largest < 5e-5);
  assert.deepEqual(frames.map(({ actions }) => actions.join()), ["", "", "take-plane", "", "", ""]);
  assert.ok(frames.every(({ picture }) => picture.width === 720));
});

Deno.test("a recording of version 1 gives the pixels, times and keys that it always did", async () => {
  const recording = await openRecording(fixturePath("recording-v1"));
  assert.equal(recording.settings.perspective, "manual");
  assert.deepEqual(recording.settings.rig.referenceSizeMm, [182, 182]);
  const frames = await framesOf(recording);
  // The checksums are of the documented luma formula, applied to ffmpeg's decoding.
  assert.deepEqual(
    frames.map(({ timeS, actions, picture }) => [timeS, actions, crc32(picture.luma)]),
    [[0, [], 869384518], [0.1, ["take-plane"], 3716681913], [0.2, [], 1061511450]],
  );
});

Deno.test("the documented form opens by its folder or its table, and lacks times", async () => {
  using folder = classic(LINES);
  const notices = [];
  const onNotice = (text) => notices.push(text);
  const frames = await framesOf(openSource({ input: folder.directory, onNotice }));
  assert.deepEqual(levels(frames), [1, 2, 3]);
  assert.deepEqual(frames.map(({ actions }) => actions), [[], ["take-plane"], []]);
  assert.match(notices.join(), /stores no times, so 30 fps is assumed.*`fps`/);
  const timed = await openSource({ input: folder.join("test", "test.csv"), fps: 4 });
  assert.deepEqual(timed.entries.map(({ timeS }) => timeS), [0, 0.25, 0.5]);
});

Deno.test("a table opens as Windows and spreadsheets save it, also beside a copy", async () => {
  using folder = classic([]);
  const text = [HEADER.toUpperCase(), ...LINES, ""].join("\r\n").replaceAll("/", "\\")
    .replace("# c pressed", "# C pressed,,,,,,,,,").replaceAll("test_orig", "Test_orig");
  Deno.writeTextFileSync(folder.join("test", "copy of test.csv"), `${HEADER}\n`);
  const saved = [
    Buffer.from(`\ufeff${text.replaceAll(",", "\t")}`, "utf16le"),
    Buffer.from(`Essai é\r\n\r\n${text.replaceAll(",", ";").replaceAll("531", "531,5")}`, "latin1"),
  ];
  for (const bytes of saved) {
    Deno.writeFileSync(folder.join("test", "test.csv"), bytes);
    const frames = await framesOf(openRecording(folder.directory));
    assert.deepEqual([levels(frames), frames[1].actions], [[1, 2, 3], ["take-plane"]]);
  }
});

Deno.test("missing and damaged frames are gaps, and no path leads outside", async () => {
  using outside = tempFolder();
  Deno.writeFileSync(outside.join("x_orig_9.png"), dot(9));
  const paths = ["../up_orig_8.png", outside.join("x_orig_9.png"), "link.png", "..", ""];
  using folder = classic([...paths, "test_orig_1.png", "test_orig_2.png"].map(row));
  Deno.writeFileSync(folder.join("up_orig_8.png"), dot(8));
  Deno.symlinkSync(outside.join("x_orig_9.png"), folder.join("test", "link.png"));
  Deno.truncateSync(folder.join("test", "test_orig_2.png"), 40);
  const notices = [];
  const onNotice = (text) => notices.push(text);
  const frames = await framesOf(openRecording(folder.directory, { fps: 1, onNotice }));
  assert.deepEqual(levels(frames), [...paths.map(() => "missing-frame"), 1, "damaged-frame"]);
  assert.match(notices[0], /^Frame 0 is a gap: "up_orig_8.png" is missing/);
});

Deno.test("a row without a path lies between its neighbours in time", async () => {
  const ids = ["16935552000000000", "16935552010000000"];
  using folder = classic([`test_orig_${ids[0]}.png`, "", `test_orig_${ids[1]}.png`].map(row), ids);
  const { entries } = await openRecording(folder.directory);
  assert.deepEqual(entries.map(({ timeS }) => timeS), [0, 0.5, 1]);
});

Deno.test("a recording can be moved about in, and read again", async () => {
  using folder = classic(LINES);
  const recording = await openRecording(folder.directory);
  const seen = [];
  for await (const { index, unrelated } of recording) {
    if (seen.push([index, unrelated]) === 1) recording.seek(2);
    assert.equal((await recording.frameAt(1)).picture.luma[0], 2);
  }
  assert.deepEqual(seen, [[0, false], [2, true]]);
  recording.seek(1);
  assert.deepEqual(levels(await framesOf(recording)), [2, 3]);
  for (const index of [-1, 3, 0.5]) assert.throws(() => recording.seek(index), UsageError);
});

Deno.test("what cannot be replayed says why", async () => {
  using folder = classic(LINES);
  const refused = (cause) => assert.rejects(openSource({ input: folder.directory }), cause);
  const manifest = folder.join("test", "recording.json");
  Deno.writeTextFileSync(manifest, '{"formatVersion": 4, "rig": "anything"}');
  await refused(/recording.json: It has format version 4, which is newer.*Update Goniotag/);
  Deno.writeTextFileSync(manifest, "null");
  await refused(/recording.json: It must be an object/);
  Deno.writeTextFileSync(manifest, '{"formatVersion": 0}');
  await refused(/recording.json: "formatVersion" must be the number 1, 2 or 3/);
  Deno.writeTextFileSync(manifest, '{"formatVersion": 1, "settings": {"method": "lasers"}}');
  await refused(/recording.json: "method" must be/);
  Deno.writeTextFileSync(manifest, '{"formatVersion": 1}');
  Deno.writeTextFileSync(folder.join("test", "test.csv"), `${HEADER}\n${row("a_orig_7.png")}\n`);
  await refused(/holds none of the original frames/);
  Deno.writeTextFileSync(folder.join("test", "test.csv"), `${HEADER}\n`);
  await refused(/lists no frames/);
  Deno.removeSync(folder.join("test", "test.csv"));
  await refused(/its table \(test.csv.*is missing/);
  await assert.rejects(openRecording(folder.path), /is not a recording/);
  await assert.rejects(openSource({ camera: 0, input: "a" }), UsageError);
  await assert.rejects(openSource({}), UsageError);
});

Deno.test("a damaged table or manifest gives frames or a clear error", async () => {
  using folder = classic([]);
  const random = seededRandom(1);
  const table = [HEADER, ...LINES, "# damaged-frame 4", "# unrelated", ""].join("\n");
  const manifest = '{"formatVersion":1,"rig":{"ids":[8,9,8]},"settings":{"inverted":false}}';
  let opened = 0;
  for (let round = 0; round < 200; round++) {
    const [first, second] = [table, manifest]
      .map((text, index) => round % 2 === index ? random.damaged(text) : text);
    Deno.writeTextFileSync(folder.join("test", "test.csv"), first);
    Deno.writeTextFileSync(folder.join("test", "recording.json"), second);
    try {
      const frames = await framesOf(openRecording(folder.directory));
      assert.ok(frames.every(({ timeS, picture, fault }) => timeS >= 0 && (picture || fault)));
      opened++;
    } catch (error) {
      if (!(error instanceof GoniotagError)) throw error;
    }
  }
  assert.ok(opened > 20);
});
