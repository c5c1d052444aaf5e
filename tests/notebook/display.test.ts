// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { UsageError } from "../../scripts/errors.ts";
import { measureTrial, showPicture, showTable } from "../../scripts/notebook/mod.ts";
import { plotBundle } from "../../scripts/notebook/show-plot.ts";
import { decodePicture } from "../../scripts/core/codec.ts";
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { CLIP_FRAMES, readRows, writeClip } from "../batch/clips.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { runProgram, succeeded } from "../support/run-command.ts";

const display = (value) => value[Symbol.for("Jupyter.display")]();
const MARKUP = "<script>alert(1)</script>";

Deno.test("a trial's rows are true and plain, and a frame is that frame with its overlay", async () => {
  using folder = tempFolder();
  const clip = await writeClip(folder.join("clip.mkv"), 22);
  const trial = await measureTrial(clip);
  const truth = readRows(fixturePath("actuator.truth.csv")).slice(22);
  assert.equal(trial.rows.length, CLIP_FRAMES);
  assert.ok(trial.rows.every((row) => Math.abs(row.angle_deg - truth[row.frame].angle_deg) < 0.5));
  assert.deepEqual(trial.rows, JSON.parse(JSON.stringify(trial.rows)));
  for (const value of [trial, trial.series]) {
    assert.match((await display(value))["image/svg+xml"], /Readings.*Time \(s\)/s);
  }

  const eighth = ["-v", "error", "-i", clip, "-vf", "select=eq(n\\,7)", "-frames:v", "1"];
  succeeded(await runProgram("ffmpeg", [...eighth, folder.join("7.png")]));
  const { luma } = await readPicture(folder.join("7.png"));
  const changed = async (index) =>
    (await trial.frame(index)).luma.filter((value, at) => Math.abs(value - luma[at]) > 30).length;
  assert.ok(await changed(7) * 20 < await changed(6));

  const { rgb, width } = await trial.frame(7);
  const vertex = 3 * (Math.round(trial.rows[7].y2_px) * width + Math.round(trial.rows[7].x2_px));
  assert.ok(rgb[vertex + 1] - rgb[vertex] > 100, "a green dot lies on the black and white marker");
  for (const index of [-1, 1.5, CLIP_FRAMES]) await assert.rejects(trial.frame(index), UsageError);
});

Deno.test("a trial without a reading says why instead of drawing an empty plot", async () => {
  using folder = tempFolder();
  const trial = await measureTrial(await writeClip(folder.join("blank.mkv"), 0, "lutyuv=y=128"));
  assert.equal(trial.rows[0].angle_deg, null);
  assert.match((await display(trial))["text/plain"], /None of the 12 frames has a reading/);
});

Deno.test("a picture keeps what it showed when its source moves on", () => {
  const picture = { width: 9, height: 9, luma: new Uint8Array(81).fill(50) };
  const shown = showPicture(picture, [{ kind: "dot", at: [0, 0], color: "#ff0000", radiusPx: 2 }]);
  picture.luma.fill(0);
  const { rgb } = decodePicture(Uint8Array.fromBase64(display(shown)["image/png"]), {
    color: true,
  });
  assert.deepEqual([...rgb.subarray(0, 3), ...rgb.subarray(-3)], [255, 0, 0, 50, 50, 50]);
});

Deno.test("a long table shows its ends, and users' text stays text", async () => {
  const rows = Array.from({ length: 1000 }, (_, n) => ({ n, [MARKUP]: n ? null : MARKUP }));
  const markup = display(showTable(rows))["text/html"];
  assert.match(markup, /<td>5<\/td>.*….*<td>994<\/td>.*1000 rows/s);
  assert.doesNotMatch(markup, /<td>6<|null|<script/);
  assert.match(display(showTable([]))["text/plain"], /0 rows/);

  const plot = { x: { label: MARKUP }, y: { label: `"${MARKUP}` }, series: [{ x: [0], y: [0] }] };
  const bundle = await plotBundle(plot, [`frame 3 of ${MARKUP} is missing`]);
  assert.match(bundle["text/html"], /<li>frame 3 of/);
  assert.doesNotMatch(bundle["text/html"] + bundle["image/svg+xml"], /<script/);
});
