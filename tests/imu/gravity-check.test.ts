// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { findGravityConflicts } from "../../scripts/imu/gravity-check.ts";
import { OrientationTrack } from "../../scripts/imu/orientation-track.ts";
import { assertNear } from "./near.ts";
import { quaternionOf, timesFrom, timestampAt } from "./simulated-export.ts";

/** The flagged stretches of 20 s in which the head is level, whatever roll the IMU claims. */
function flaggedS({ claimedRollDeg = () => 0, accelerationG = () => [0, 0, 1] }) {
  const track = new OrientationTrack();
  for (const t of timesFrom(0, 20, 110)) {
    const orientation = quaternionOf({ yaw: 0, pitch: 0, roll: claimedRollDeg(t) });
    track.add({ timestampNs: timestampAt(t), orientation }, accelerationG(t));
  }
  track.finish();
  return findGravityConflicts(track).flat().map((timeNs) => timeNs / 1e9);
}

const during = (t, from, to) => t >= from && t < to;

Deno.test("an orientation that settles is flagged until it is within 5°", () => {
  const [from, to, ...more] = flaggedS({ claimedRollDeg: (t) => 180 * Math.exp(-t / 2) });
  assertNear([from, to], [0, 2 * Math.log(180 / 5)], 0.1);
  assert.deepEqual(more, []);
});

Deno.test("a wrong stretch in the middle is covered whole, and little else", () => {
  for (const wrongDeg of [25, 90, 180]) {
    const [from, to, ...more] = flaggedS({
      claimedRollDeg: (t) => during(t, 8, 12) ? wrongDeg : 0,
    });
    assert(from <= 8 && from > 7 && to > 11.99 && to < 13, `${wrongDeg}°: ${from} to ${to}`);
    assert.deepEqual(more, []);
  }
});

Deno.test("a single second upside down is flagged", () => {
  assertNear(flaggedS({ claimedRollDeg: (t) => during(t, 8, 9) ? 180 : 0 }), [8, 9], 0.02);
});

Deno.test("running, braking, falling and missing accelerations are not flagged", () => {
  for (
    const accelerationG of [
      (t) => [0.5 * Math.sin(9 * t), 0.8 * Math.cos(18 * t), 1 + Math.sin(18 * t)],
      (t) => [0, during(t, 5, 10) ? -0.8 : 0, 1],
      (t) => during(t, 5, 7) ? [0.1, 0, 0] : [0, 0, 1],
      () => null,
    ]
  ) assert.deepEqual(flaggedS({ accelerationG }), []);
});
