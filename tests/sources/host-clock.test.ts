// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { ClockOffset } from "../../scripts/sources/host-clock.ts";
import { seededRandom } from "../support/random.ts";

Deno.test("a camera's offset follows its drift, and not a busy spell in which frames wait", () => {
  const [random, offset] = [seededRandom(2), new ClockOffset()];
  for (let timeS = 0; timeS < 3600; timeS += 1 / 30) {
    const trueS = 500 + 50e-6 * timeS, isBusy = timeS % 100 > 80;
    offset.add(timeS, timeS + trueS + random.uniform(0, 0.01) + (isBusy ? 1.5 : 0));
    if (timeS > 1) assert.ok(Math.abs(offset.seconds - trueS) < 0.004, `at ${timeS} s`);
  }
});
