// @ts-nocheck: tests carry no type annotations.
// A step that learns from the whole input: its first results are provisional.
import assert from "node:assert/strict";
import { resolveSettings } from "../support/settings.ts";
import { Recorder } from "../../scripts/recording/recorder.ts";
import { angleStep } from "../../scripts/run/angle-step.ts";
import { Loop } from "../../scripts/run/loop.ts";
import { openSource } from "../../scripts/run/open-source.ts";
import { frameSource } from "../../scripts/sources/source.ts";
import { readRows } from "../cli/running.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";

const RECORDING = fixturePath("recording-v1");

/** Reads a frame as its index, and in the end as its index against the mean of all. */
function centringStep() {
  const indices = [];
  return {
    read: ({ index }) => (indices.push(index), index),
    finish: () => indices.map((index) => index - (indices[0] + indices.at(-1)) / 2),
  };
}

function sourceOf(count, failure) {
  return frameSource(
    { kind: "video", name: "test" },
    function* () {
      for (let index = 0; index < count; index++) yield { index, timeS: index, picture: null };
      if (failure) throw failure;
    }(),
  );
}

Deno.test("frames get provisional results at once, and rows final ones before closing", async () => {
  const loop = new Loop(sourceOf(9), centringStep), heard = [];
  loop.addSink({
    onFrame: (_, result) => void (heard.push(`frame ${result}`) === 3 && loop.stop()),
    onRow: (result) => heard.push(result),
    close: () => void heard.push("closed"),
  });
  await loop.run();
  await loop.close();
  await loop.close();
  assert.deepEqual(heard, ["frame 0", "frame 1", "frame 2", -1, 0, 1, "closed"]);
});

Deno.test("a source that breaks off gives its final rows, and then fails", async () => {
  const rows = [];
  await assert.rejects(async () => {
    for await (const row of new Loop(sourceOf(2, new Error("Cut")), centringStep).rows()) {
      rows.push(row);
    }
  }, /Cut/);
  assert.deepEqual(rows, [-0.5, 0.5]);
});

Deno.test("each lap of a recording is finished by itself", async () => {
  const source = await openSource({ input: RECORDING });
  const loop = new Loop(source, centringStep, { loop: true, durationS: 0.55 });
  assert.deepEqual(await Array.fromAsync(loop.rows()), [-1, 0, 1, -1, 0, 1]);
});

Deno.test("every sink is closed though one fails to", async () => {
  const loop = new Loop(sourceOf(1), centringStep), closed = [];
  loop.addSink({ close: () => assert.fail("Full") });
  loop.addSink({ close: () => void closed.push(true) });
  await assert.rejects(loop.close(), /Full/);
  assert.deepEqual(closed, [true]);
});

Deno.test("a recording's table ends with the final angles, under its own frames and times", async () => {
  using folder = tempFolder();
  const settings = resolveSettings(), source = await openSource({ input: RECORDING });
  const loop = new Loop(source, () => {
    const step = angleStep(settings)(), seen = [];
    return {
      ...step,
      read: (frame) => seen[frame.index] = step.read(frame),
      finish: () =>
        seen.map((one) => ({ ...one, chains: [{ ...one.chains[0], angleDeg: one.frame }] })),
    };
  });
  const recorder = await Recorder.create(folder.join("take"), { source, settings });
  loop.addSink({
    onFrame: (...read) => loop.frameCount > 0 ? recorder.add(...read) : undefined,
    onRow: (measurement) => recorder.addFinal(measurement),
    close: () => recorder.close(),
  });
  await loop.run();
  await loop.close();
  const rows = readRows(folder.join("take", "angles.csv"));
  assert.deepEqual(rows.map((row) => [row.frame, row.time_s, row.angle_deg]), [[0, 0, 1], [
    1,
    0.1,
    2,
  ]]);
});
