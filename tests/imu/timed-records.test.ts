// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { TimedRecords } from "../../scripts/imu/timed-records.ts";
import { seededRandom } from "../support/random.ts";

Deno.test("the last record up to a time is found, in whatever order the times are asked", () => {
  const random = seededRandom(1);
  for (const count of [0, 1, 2, 3, 5000]) {
    const times = Array.from({ length: count }, () => random.integer(0, 2 * count));
    const records = new TimedRecords(0);
    for (const time of times) records.push(time, []);
    records.sort();
    times.sort((a, b) => a - b);
    for (let round = 0, time = 0; round < 1000; round++) {
      time = random.next() < 0.8 ? time + random.integer(-2, 6) : random.integer(-3, 2 * count + 3);
      assert.equal(records.lastUpTo(time), times.findLastIndex((each) => each <= time));
    }
    assert.equal(records.lastUpTo(NaN), -1);
  }
});
