// @ts-nocheck: tests carry no type annotations.
// What the viewer costs the measuring thread: 720p colour frames at 30 fps, with no page, and with
// Chromium watching the camera's own JPEGs, encoded frames and the rectified view.

import { openInput } from "../../scripts/sources/open-input.ts";
import { encodeJpeg } from "../../scripts/core/codec.ts";
import { warpPicture } from "../../scripts/core/draw.ts";
import { withPage } from "../support/browser.ts";
import { fixturePath } from "../support/paths.ts";
import { openViewer, panelOf } from "../viewer/open-viewer.ts";

const FRAME_COUNT = 150;
const SIZE = { width: 1280, height: 720 };

await using source = await openInput(fixturePath("actuator.mp4"), { color: true });
const { value: first } = await source[Symbol.asyncIterator]().next();
const scale = SIZE.width / first.picture.width;
const picture = warpPicture(first.picture, {
  toOutput: [scale, 0, 0, 0, scale, 0, 0, 0, 1],
  ...SIZE,
});
const warp = { toOutput: [1, 0.1, -300, 0, 1, 0, 0, 1e-4, 1], width: 720, height: 720 };
const views = [{ name: "Camera", shapes: [] }, { name: "Rectified", shapes: [], warp }];

await using opened = await openViewer();
let index = 0;

async function play(label, targetMs, jpeg) {
  const [showMs, lateMs] = [[], []];
  let pictures = 0;
  const describe = () => (pictures++, panelOf("90.00", { views }));
  const startMs = performance.now();
  for (let count = 1; count <= FRAME_COUNT; count++) {
    const dueMs = startMs + count * 1000 / 30;
    await new Promise((resolve) => setTimeout(resolve, Math.max(0, dueMs - performance.now())));
    const beganMs = performance.now();
    opened.viewer.show({ index: index++, timeS: index / 30, picture, jpeg }, describe, count);
    showMs.push(performance.now() - beganMs);
    lateMs.push(beganMs - dueMs);
  }
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  console.log(
    `${label.padEnd(24)} ${mean(showMs).toFixed(3)} ms a frame (target: under ${targetMs}), ` +
      `frames taken ${mean(lateMs).toFixed(1)} ms late, ` +
      `${(30 * pictures / FRAME_COUNT).toFixed(0)} pictures a second`,
  );
}

await play("No page", 0.05);
await withPage(opened.viewer.url, async (page) => {
  await play("Camera's own JPEG", 2, encodeJpeg(picture));
  await play("Encoded by the viewer", 2);
  await page.keyboard.press("v");
  await play("Rectified", 2);
});
