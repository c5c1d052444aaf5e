// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { openInput } from "../../scripts/sources/open-input.ts";
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { toMeasureSettings } from "../../scripts/settings/released.ts";
import { resolveSettings } from "../support/settings.ts";
import { CameraStrain } from "../../scripts/recording/camera-strain.ts";
import { classicCells } from "../../scripts/recording/classic-row.ts";
import { openRecording } from "../../scripts/recording/open-recording.ts";
import { decodePicture } from "../../scripts/core/codec.ts";
import { differences, ffmpeg, framesOf } from "../sources/media.ts";
import { cameraTest } from "../support/camera.ts";
import { tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { simpleOptics } from "../support/render.ts";
import { runProgram, succeeded } from "../support/run-command.ts";
import { lost, measurementOf, noiseFrame, record, rowsOf, startRecorder } from "./made-up.ts";

const FOREVER = join(import.meta.dirname, "record-forever.ts");

Deno.test("a recording has the classic table, and replays its frames, times and keys", async () => {
  using folder = tempFolder();
  const directory = folder.join("lab", "-é, 5%d");
  const rig = { ids: [1, 2, 3], referenceSizeMm: [182, 100.5] };
  const optics = simpleOptics(48, 32, 50.123456789);
  const settings = resolveSettings({ rig, optics, perspective: "manual", mirrored: true });
  const frames = [
    noiseFrame(7, { timeS: 3.000001 }),
    noiseFrame(8, { timeS: 3.033368, unrelated: true }),
    { index: 9, timeS: 3.1, picture: null, fault: "damaged-frame" },
    noiseFrame(30, { timeS: 9.5 }),
  ];
  const recorder = await startRecorder(directory, { settings });
  recorder.addAction("new-search");
  await recorder.add(frames[0], measurementOf(frames[0]));
  recorder.addAction("take-plane");
  await recorder.add(frames[1], measurementOf(frames[1], lost("missing-tip")));
  await recorder.add(frames[2], measurementOf(frames[2], lost("damaged-frame")));
  recorder.addAction("next-vertex");
  recorder.addAction("next-vertex");
  await recorder.add(frames[3], measurementOf(frames[3]));
  await recorder.close();

  const table = join(directory, "-é, 5%d.csv");
  const lines = Deno.readTextFileSync(table).split("\n");
  assert.equal(lines[0], "x1,y1,x2,y2,x3,y3,vertex,angle,orig_path,marked_path");
  assert.match(lines[2], /^5\.0+,5\.0+,25\.0+,25\.0+,25\.0+,5\.0+,3,90\.0000,".*_orig_\d{17}.png"/);
  assert.equal(lines[3], "# c pressed");
  assert.match(lines[5], /^(-1,){8}"/);
  const rows = await rowsOf(table);
  assert.equal(rows.length, 3);
  for (const row of rows) {
    const paths = [row.orig_path, row.marked_path].map((path) => folder.join("lab", path));
    const [original, marked] = await Promise.all(paths.map((path) => readPicture(path)));
    assert.ok(differences(original.luma, marked.luma).largest > 0);
  }
  const timesS = [0, 0.033367, 0.099999, 6.499999];
  const angles = await rowsOf(join(directory, "angles.csv"));
  assert.deepEqual(
    angles.map(({ frame, time_s, status }) => [+frame, +time_s, status]),
    ["ok", "missing-tip", "damaged-frame", "ok"].map((status, n) => [n, timesS[n], status]),
  );

  const recording = await openRecording(directory, { color: true });
  assert.deepEqual(recording.settings, toMeasureSettings(settings));
  const replayed = await framesOf(recording);
  const each = (list, key) => list.map((frame) => frame[key]);
  assert.deepEqual(each(replayed, "timeS"), timesS);
  for (const key of ["picture", "fault"]) assert.deepEqual(each(replayed, key), each(frames, key));
  assert.deepEqual(each(replayed, "unrelated"), [false, true, false, false]);
  assert.deepEqual(each(replayed, "actions"), [
    ["new-search"],
    ["take-plane"],
    [],
    ["next-vertex", "next-vertex"],
  ]);
});

Deno.test("replay decodes the very pixels that were measured, from any source", async () => {
  using folder = tempFolder();
  // Saturated colours, many of which lie outside the RGB cube once they are compressed.
  await ffmpeg("-f lavfi -i testsrc2=96x64:d=0.12", folder.join("clip.mp4"));
  const jpeg = await ffmpeg("-f lavfi -i testsrc2=96x64 -frames:v 1 -f mjpeg -");
  const frames = [
    ...await framesOf(openInput(folder.join("clip.mp4"), { color: true })),
    { index: 3, timeS: 1, jpeg, picture: decodePicture(jpeg, { color: true }) },
    { index: 4, timeS: 2, picture: { width: 3, height: 1, luma: Uint8Array.of(1, 2, 3) } },
  ];
  for (const format of ["png", "jpeg"]) {
    const recorder = await startRecorder(folder.join(format), { frames: format });
    const measured = [];
    for (const frame of structuredClone(frames)) {
      const stored = recorder.asStored(frame);
      measured.push(structuredClone(stored.picture));
      await recorder.add(stored, measurementOf(stored));
      // A source reuses its memory.
      for (const bytes of [frame.picture.luma, frame.picture.rgb, frame.jpeg]) bytes?.fill(0);
    }
    await recorder.close();
    const [color, grey] = await Promise.all(
      [true, false].map((color) => framesOf(openRecording(folder.join(format), { color }))),
    );
    assert.deepEqual(color.map(({ picture }) => picture), measured);
    assert.deepEqual(grey.map(({ picture }) => picture.luma), measured.map(({ luma }) => luma));
    if (format === "jpeg") assert.deepEqual(Deno.readFileSync(color[3].file), jpeg);
    else assert.deepEqual(measured, frames.map(({ picture }) => picture));
  }
});

Deno.test("the classic angle is the true one, and follows from the row's own points", () => {
  const random = seededRandom(1);
  for (const unit of [1e-3, 1, 400]) {
    const angleDeg = random.uniform(10, 179);
    const [cos, sin] = [Math.cos, Math.sin].map((of) => of(angleDeg * Math.PI / 180));
    const chain = [[50, 0], [20, 9], [0, 0], [7, 7], [60 * cos, 60 * sin]];
    const pointsInPlane = chain.map(([x, y]) => [unit * (x + Math.PI), unit * (y + Math.E)]);
    const cells = classicCells({ pointsInPlane });
    const [x1, y1, x2, y2, x3, y3, vertex, angle] = cells.map(Number);
    const turn = Math.atan2(y2 - y3, x2 - x3) - Math.atan2(y1 - y3, x1 - x3);
    assert.equal(vertex, 3);
    assert.ok(Math.abs(angle - angleDeg) < 2e-4, `${angle} for ${angleDeg}`);
    assert.ok(Math.abs(angle - Math.abs(turn) * 180 / Math.PI) < 6e-5);
  }
});

Deno.test("an earlier recording is moved aside whole, each time under a new name", async () => {
  using folder = tempFolder();
  const notices = [];
  for (const index of [0, 1, 2]) {
    await record(folder.join("angles"), [noiseFrame(index)], { onNotice: (t) => notices.push(t) });
    Deno.utimeSync(folder.join("angles", "angles-classic.csv"), 0, new Date(2024, 4, 6, 7, 8, 9));
  }
  const names = ["angles-2024-05-06-070809", "angles-2024-05-06-070809-2", "angles"];
  assert.deepEqual(readdirSync(folder.path).sort(), names.toSorted());
  assert.match(notices[1], /held a recording, which was moved to .*070809-2\.$/);
  for (const [index, name] of names.entries()) {
    const [frame] = await framesOf(openRecording(folder.join(name)));
    assert.deepEqual(frame.picture.luma, noiseFrame(index).picture.luma);
  }
});

Deno.test("the input, a file and any other folder with something in it are refused", async () => {
  using folder = tempFolder();
  await record(folder.join("old"), [noiseFrame(0)]);
  Deno.symlinkSync(folder.join("old"), folder.join("link"));
  Deno.mkdirSync(folder.join("notes"));
  Deno.writeTextFileSync(folder.join("notes", "notes.csv"), "a,b\n1,2\n");
  Deno.copyFileSync(folder.join("old", "old.csv"), folder.join("notes", "old.csv"));
  const before = readdirSync(folder.path, { recursive: true });
  const refuses = (name, cause, input) =>
    assert.rejects(startRecorder(folder.join(name), input && { name: folder.join(input) }), cause);
  await refuses("old", /is the input/, "old");
  await refuses("link", /is the input/, "old/old.csv");
  await refuses("notes", /not empty/);
  await refuses("notes/notes.csv", /is a file/);
  await refuses("notes/notes.csv/a", /Cannot write/);
  await refuses("two\nlines", /plainer name/);
  assert.deepEqual(readdirSync(folder.path, { recursive: true }), before);
});

Deno.test("behind a camera, marked frames give way and originals never do", async () => {
  using folder = tempFolder();
  const notices = [];
  const frames = Array.from({ length: 200 }, (_, index) => noiseFrame(index));
  await record(folder.join("a"), frames, { kind: "camera", onNotice: (t) => notices.push(t) });
  const rows = await rowsOf(folder.join("a", "a.csv"));
  const marked = rows.map(({ marked_path }) => marked_path).filter(Boolean);
  assert.equal(rows.filter(({ orig_path }) => existsSync(folder.join(orig_path))).length, 200);
  assert.ok(marked.length >= 60 && marked.every((path) => existsSync(folder.join(path))));
  // Whether any gave way depends on the machine's load.
  const told = notices.map((notice) => parseInt(notice));
  assert.deepEqual(told, marked.length < 200 ? [200 - marked.length] : []);
});

Deno.test("marked frames wait while frames queue or drops begin, and not for a steady delay", () => {
  const queueing = new CameraStrain();
  const lagsS = [0.02, 0.01, 0.1, 0.2, 0.3, 0.05];
  assert.deepEqual(
    lagsS.map((lagS, index) => queueing.isStrained(index, 0, 50 + index + lagS)),
    [false, false, false, true, true, false],
  );
  const dropping = new CameraStrain();
  assert.deepEqual(
    [0, 5, 10, 15, 20, 25].map((dropped, index) => dropping.isStrained(index, dropped, index)),
    [false, true, true, true, false, false],
  );
});

async function assertReplaysWhole(directory) {
  const frames = await framesOf(openRecording(directory));
  for (const { index, picture } of frames) {
    assert.deepEqual(picture?.luma, noiseFrame(index).picture.luma);
  }
  return frames.length;
}

Deno.test("after kill -9, all but the last second replays", async () => {
  using folder = tempFolder();
  const args = ["run", "-A", FOREVER, folder.join("a")];
  const child = new Deno.Command(Deno.execPath(), { args, stdout: "piped" }).spawn();
  let text = "";
  for await (const piece of child.stdout.pipeThrough(new TextDecoderStream())) {
    const wasAlive = text.length < 14 * 300;
    text += piece;
    if (wasAlive && text.length >= 14 * 300) child.kill("SIGKILL");
  }
  await child.status;
  const addedMs = text.trim().split("\n").map(Number);
  const kept = await assertReplaysWhole(folder.join("a"));
  // The last count may be of a frame that was held up on a loaded machine.
  assert.ok(kept > 100 && addedMs.at(-2) - (addedMs[kept + 1] ?? Infinity) <= 1000);
});

cameraTest("when no more can be written, it says so and the whole rows replay", async () => {
  using folder = tempFolder();
  // No file may pass 16 kB, which the table reaches in the middle of a row.
  const script = `trap '' XFSZ; ulimit -f 16; exec "$@"`;
  const deno = [Deno.execPath(), "run", "-A", "--no-code-cache", FOREVER, folder.join("a")];
  succeeded(await runProgram(Deno.execPath(), ["cache", FOREVER]));
  const { stderr } = succeeded(await runProgram("bash", ["-c", script, "-", ...deno]));
  assert.match(stderr, /^GoniotagError: Cannot write .*a\.csv.*can be replayed\.\n$/);
  const count = await assertReplaysWhole(folder.join("a"));
  assert.ok(count > 100);
  assert.equal((await rowsOf(folder.join("a", "angles.csv"))).length, count);
  assert.ok(Deno.readTextFileSync(folder.join("a", "a.csv")).endsWith("\n"));
});

Deno.test("an original that cannot be written gets no row, and fails the recording", async () => {
  using folder = tempFolder();
  const recorder = await startRecorder(folder.join("a"));
  Deno.renameSync(folder.join("a"), folder.join("gone"));
  await assert.rejects(async () => {
    await using _closes = recorder;
    await recorder.add(noiseFrame(0), measurementOf(noiseFrame(0)));
  }, /Cannot write .*a_orig_/);
  assert.deepEqual(await rowsOf(folder.join("gone", "a.csv")), []);
});
