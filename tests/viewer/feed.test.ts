// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { FrameHistory, PLOT_SPAN_S } from "../../scripts/viewer/frame-history.ts";
import { shrinkPicture } from "../../scripts/viewer/shrink-picture.ts";
import { decodePicture, encodeJpeg } from "../../scripts/core/codec.ts";
import { fetchUpdate, greyFrame, openViewer, panelOf, until } from "./open-viewer.ts";

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

Deno.test("while nobody watches, no frame is described and no pixel is read", async () => {
  await using opened = await openViewer();
  let touched = 0;
  for (let index = 0; index < 3000; index++) {
    const frame = Object.defineProperty({ index, timeS: index }, "picture", {
      get: () => touched++,
    });
    opened.viewer.show(frame, () => touched++, index);
    if (index % 1000 === 0) await pause(120);
  }
  assert.equal(touched, 0);
});

Deno.test("a page that stops reading costs one frame, and does not hold up closing", async () => {
  await using opened = await openViewer();
  const { port, host, pathname } = new URL(opened.viewer.url);
  using stuck = await Deno.connect({ hostname: "127.0.0.1", port: Number(port) });
  await stuck.write(
    new TextEncoder().encode(`GET ${pathname}next HTTP/1.1\r\nHost: ${host}\r\n\r\n`),
  );
  // More than a socket's buffers hold.
  const status = { text: "x".repeat(20e6), tone: "good" };
  let [index, described] = [0, 0];
  const show = () =>
    opened.viewer.show(greyFrame(index++, 9), () => (described++, panelOf("1", { status })));
  await until(() => (show(), described > 0));
  for (let more = 0; more < 30; more++) await pause(5).then(show);
  assert.equal(described, 1);
  await opened.viewer.close();
});

Deno.test("picture and reading are of one frame, though the source reuses its pixels", async () => {
  await using opened = await openViewer();
  const { picture } = greyFrame(0, 0);
  let index = 0;
  const timer = setInterval(() => {
    const grey = 20 + (++index * 37) % 200;
    picture.luma.fill(grey);
    opened.viewer.show({ index, timeS: index, picture }, () => panelOf(String(grey)));
    picture.luma.fill(255);
  }, 1);
  try {
    let [revision, matched] = [0, 0];
    await until(async () => {
      const { state, jpeg } = await fetchUpdate(opened.viewer, `revision=${revision}`);
      revision = state.revision;
      const grey = jpeg && decodePicture(jpeg).luma[0];
      // After a stall of the whole process the viewer may take the stream for paused.
      if (!jpeg || grey === 255) return false;
      assert.ok(Math.abs(grey - Number(state.frame.readout.text)) <= 2);
      return ++matched === 8;
    });
  } finally {
    clearInterval(timer);
  }
});

Deno.test("a paused frame reaches a page that opens later, and is not sent twice", async () => {
  await using opened = await openViewer();
  opened.viewer.show(greyFrame(7, 120, 640, 480), () => panelOf("42.00"), 42);
  const first = await fetchUpdate(opened.viewer, "width=160");
  assert.deepEqual([first.state.view.width, first.state.frame.index], [640, 7]);
  assert.equal(decodePicture(first.jpeg).width, 160);
  assert.deepEqual(first.trace, [7 / 30, 42]);

  opened.viewer.update({ recording: "recording" });
  const second = await fetchUpdate(opened.viewer, `revision=${first.state.revision}`);
  assert.deepEqual([second.state.recording, second.jpeg], ["recording", undefined]);
});

Deno.test("a camera's own JPEG is passed on without decoding its colour", async () => {
  await using opened = await openViewer();
  const frame = greyFrame(0, 77);
  frame.jpeg = encodeJpeg(frame.picture);
  Object.defineProperty(frame.picture, "rgb", { get: () => assert.fail("colour was decoded") });
  opened.viewer.show(frame, () => panelOf("1"));
  assert.deepEqual((await fetchUpdate(opened.viewer)).jpeg, frame.jpeg);
});

Deno.test("a view may be warped, unavailable or without a picture", async () => {
  await using opened = await openViewer();
  const frame = greyFrame(0, 30);
  frame.picture.luma.fill(220, 0, 64 * 24);
  const transposed = { toOutput: [0, 1, 0, 1, 0, 0, 0, 0, 1], width: 48, height: 64 };
  const views = [
    { name: "Camera", shapes: [] },
    { name: "Turned", shapes: [], warp: transposed },
    { name: "Rectified", shapes: [], unavailable: "No plane yet" },
  ];
  opened.viewer.show(frame, () => panelOf("1", { views }));
  const { width, luma } = decodePicture((await fetchUpdate(opened.viewer, "view=1")).jpeg);
  assert.equal(width, 48);
  assert.ok(luma[50 * 48 + 8] > 200 && luma[8 * 48 + 40] < 50);

  const { view } = (await fetchUpdate(opened.viewer, "view=2")).state;
  assert.deepEqual([view.width, view.note], [64, "No plane yet"]);

  opened.viewer.show({ index: 1, timeS: 1, picture: null }, () => panelOf(null));
  const { state, jpeg } = await fetchUpdate(opened.viewer);
  assert.deepEqual([state.view.note, jpeg], ["No picture", undefined]);
});

Deno.test("the trace keeps gaps, breaks at a seek, and forgets what a step back undoes", () => {
  const history = new FrameHistory();
  const add = (index, value) => history.add(index, index / 10, value, 0);
  [[0, 5], [1, null], [2, 7], [9, 8]].forEach((sample) => add(...sample));
  assert.deepEqual([...history.trace()], [0, 5, 0.1, NaN, 0.2, 7, 0.9, NaN, 0.9, 8]);
  add(1, 6);
  assert.deepEqual([...history.trace()], [0, 5, 0.1, 6]);
});

Deno.test("the trace breaks where a camera dropped many frames, but not in a time-lapse", () => {
  const valuesAt = (timesS) => {
    const history = new FrameHistory();
    timesS.forEach((timeS, index) => history.add(index, timeS, 1, 0));
    return [...history.trace()].filter((_, at) => at % 2 === 1);
  };
  assert.deepEqual(valuesAt([0, 0.03, 0.1, 1]), [1, 1, 1, NaN, 1]);
  assert.deepEqual(valuesAt([0, 2, 4, 7]), [1, 1, 1, 1]);
});

Deno.test("after hours the history holds the plot's span and the true rate", () => {
  const history = new FrameHistory();
  for (let index = 0; index <= 250_000; index++) history.add(index, index / 25, index, index * 40);
  const trace = history.trace();
  assert.deepEqual([trace[0], trace.at(-2), trace.at(-1)], [10_000 - PLOT_SPAN_S, 10_000, 250_000]);
  assert.equal(history.rateHz(10_000_000), 25);
  assert.equal(history.rateHz(10_005_000), null);
});

Deno.test("shrinking averages each channel over its block", () => {
  const luma = Uint8Array.of(0, 10, 100, 100, 9, 20, 30, 200, 203, 9);
  const rgb = Uint8Array.from([...luma].flatMap((value) => [value, 0, 255 - value]));
  const small = shrinkPicture({ width: 5, height: 2, luma, rgb }, 2);
  assert.deepEqual([small.width, small.height, ...small.luma], [2, 1, 15, 151]);
  assert.deepEqual([...small.rgb], [15, 0, 240, 151, 0, 104]);
});
