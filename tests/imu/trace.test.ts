// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { Trace } from "../../scripts/imu/trace.ts";
import { timesFrom } from "./simulated-export.ts";

Deno.test("an hour's trace stays short, and keeps a peak of one sample", () => {
  const trace = new Trace(3600);
  timesFrom(0, 3600, 50).forEach((t, index) => trace.add(t, index === 54_321 ? 9 : Math.sin(t)));
  const { x, y } = trace.points();
  assert(x.length <= 6000);
  assert.equal(x[y.indexOf(9)], 54_321 / 50);
  assert(y.every(Number.isFinite));
});

Deno.test("the line breaks at a gap and where the angle wraps", () => {
  const trace = new Trace(2);
  for (const [t, value] of [[0, 178], [0.01, 179], [0.02, -179], [2, -170]]) trace.add(t, value);
  assert.deepEqual(trace.points(180).y, [178, 179, NaN, -179, NaN, -170]);
});
