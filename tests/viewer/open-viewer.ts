// @ts-nocheck: tests carry no type annotations.
import { QUIT_BUTTON } from "../../scripts/viewer/panel.ts";
import { Viewer } from "../../scripts/viewer/viewer.ts";

export const BUTTONS = [
  { action: "record", label: "Record", key: "r" },
  { action: "plane", label: "Take plane", key: "c" },
  { action: "pause", label: "Pause", key: "Space" },
  { action: "step", label: "Step", key: "ArrowRight" },
  QUIT_BUTTON,
];

/** A viewer with a page, and a list of all that it reports. */
export async function openViewer(options = {}) {
  Deno.env.set("BROWSER", "none");
  const events = [];
  const viewer = await Viewer.open({
    title: "Track",
    subject: "camera 0",
    keys: false,
    plot: { label: "Angle", unit: "°" },
    controls: { buttons: BUTTONS, recording: "paused", frameCount: 100 },
    onAction: (action) => events.push(action),
    onSeek: (frameIndex) => events.push(frameIndex),
    ...options,
  });
  return { viewer, events, [Symbol.asyncDispose]: () => viewer.close() };
}

/** A frame of one grey. */
export function greyFrame(index, grey, width = 64, height = 48) {
  const picture = { width, height, luma: new Uint8Array(width * height).fill(grey) };
  return { index, timeS: index / 30, picture };
}

export function panelOf(text, more = {}) {
  return {
    views: [{ name: "Camera", shapes: [] }],
    readout: { label: "Angle", text, unit: "°" },
    status: { text: "All markers found", tone: "good" },
    ...more,
  };
}

/** Asks for news as the page does. */
export async function fetchUpdate(viewer, query = "") {
  const update = await (await fetch(`${viewer.url}next?${query}`)).formData();
  return {
    state: JSON.parse(update.get("state")),
    jpeg: await update.get("picture")?.bytes(),
    trace: [...new Float64Array(await update.get("trace").arrayBuffer())],
  };
}

/** Waits for something to become true, however busy the machine is. */
export async function until(test) {
  const deadline = Date.now() + 120_000;
  while (!await test()) {
    if (Date.now() > deadline) throw new Error(`Never true: ${test}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}
