// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { Pacer } from "../../scripts/run/pacer.ts";

/** How long a pacer waits before each frame, on a clock that only it and the work move. */
async function waitsMs(frames) {
  let nowMs = 0;
  performance.now = () => nowMs;
  try {
    const pacer = new Pacer();
    pacer.wait = (durationMs) => Promise.resolve(void (nowMs += durationMs));
    const waits = [];
    for (const [timeS, workMs] of frames) {
      const beforeMs = nowMs;
      await pacer.waitForTime(timeS);
      waits.push(Math.round(nowMs - beforeMs));
      nowMs += workMs;
    }
    return waits;
  } finally {
    delete performance.now;
  }
}

Deno.test("frames keep their own intervals, whatever the work on each takes", async () => {
  assert.deepEqual(await waitsMs([[0, 30], [0.1, 150], [0.2, 10], [0.5, 0]]), [0, 70, 0, 240]);
});

Deno.test("a long pause is cut short, and a long stall is not raced after", async () => {
  assert.deepEqual(await waitsMs([[0, 0], [60, 5000], [60.1, 0], [60.5, 0]]), [0, 2000, 0, 150]);
});
