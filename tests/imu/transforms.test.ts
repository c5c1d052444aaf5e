// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import * as neon from "../../scripts/imu/mod.ts";
import { seededRandom } from "../support/random.ts";
import { assertNear, assertSameAngle } from "./near.ts";
import { NEON_OPTICS, quaternionOf, timestampAt } from "./simulated-export.ts";

const facing = (yaw, pitch = 0, roll = 0) => quaternionOf({ yaw, pitch, roll });

Deno.test("the camera looks 12° down, and right in the camera is a negative azimuth", () => {
  const ahead = neon.gazeToWorld({ elevationDeg: 0, azimuthDeg: 0 }, facing(0));
  assertNear(Object.values(neon.worldToSpherical(ahead)), [-12, 0], 1e-12);
  const right = neon.gazeToWorld({ elevationDeg: 0, azimuthDeg: 30 }, facing(50, 12));
  assertNear(Object.values(neon.worldToSpherical(right)), [0, 20], 1e-12);
});

Deno.test("points take the camera's shift, and directions do not", () => {
  assertNear(neon.sceneCameraToWorld([0, 0, 0], facing(0)), [0, -1.3, -6.62], 1e-12);
  assertNear(neon.sceneCameraDirectionToWorld([1, 0, 0], facing(90)), [0, 1, 0], 1e-12);
  const eye = neon.eyeStateToWorld({ centerMm: [30, 0, 0], axis: [1, 0, 0] }, facing(0));
  assertNear([...eye.centerMm, ...eye.axis], [30, -1.3, -6.62, 1, 0, 0], 1e-12);
});

Deno.test("gravity stays in the acceleration unless it is removed", () => {
  const lyingBack = facing(30, 90);
  assertNear(neon.accelerationInWorld([0, 1, 0], lyingBack), [0, 0, 1], 1e-12);
  const motion = neon.accelerationInWorld([0, 1, 0], lyingBack, { removeGravity: true });
  assertNear(motion, [0, 0, 0], 1e-12);
});

Deno.test("Euler and spherical angles come back from their conversions", () => {
  const random = seededRandom(1);
  for (let round = 0; round < 300; round++) {
    const [yawDeg, pitchDeg, rollDeg] = [179.9, 89.9, 179.9].map((most) =>
      random.uniform(-most, most)
    );
    const q = neon.neonEulerToQuaternion({ rollDeg, pitchDeg, yawDeg });
    assertNear(Object.values(q), Object.values(facing(yawDeg, pitchDeg, rollDeg)), 1e-12);
    assertNear(Object.values(neon.quaternionToNeonEuler(q)), [rollDeg, pitchDeg, yawDeg], 1e-9);
    const angles = { elevationDeg: pitchDeg, azimuthDeg: yawDeg };
    assertNear(neon.sphericalToWorld(angles), neon.headingInWorld(q), 1e-12);
    const again = neon.sceneCameraToSpherical(neon.sphericalToSceneCamera(angles));
    assertNear(Object.values(again), [pitchDeg, yawDeg], 1e-9);
  }
});

Deno.test("straight up, roll and yaw still give the same rotation", () => {
  const { rollDeg, pitchDeg, yawDeg } = neon.quaternionToNeonEuler(facing(30, 90, 20));
  assertNear([rollDeg, pitchDeg], [0, 90], 1e-9);
  assertSameAngle(yawDeg, 50, 1e-9);
  assert(Number.isNaN(neon.worldToSpherical([0, 0, 0]).elevationDeg));
});

Deno.test("any argument may be a series, and null passes through", () => {
  const [north, west] = [facing(0), facing(90)];
  const forward = [0, 1, 0];
  const turned = neon.imuToWorld(forward, west);
  assert.deepEqual(neon.imuToWorld(forward, [north, null, west]), [forward, null, turned]);
  assert.deepEqual(neon.imuToWorld([forward, null], west), [turned, null]);
  assert.deepEqual(neon.imuToWorld([forward, forward], [west, null]), [turned, null]);
  assert.deepEqual(neon.headingInWorld([]), []);
  assert.throws(
    () => neon.imuToWorld([forward], [west, west]),
    /1 samples cannot be paired with 2/,
  );
});

Deno.test("a quaternion as a list is refused, as its order is not known", () => {
  const resample = (orientation) =>
    neon.resampleOrientations([{ timestampNs: 1n, orientation }], []);
  for (const use of [neon.headingInWorld, neon.quaternionToNeonEuler, resample]) {
    assert.throws(() => use([1, 0, 0, 0]), /object with the numbers w, x, y and z/);
  }
});

Deno.test("a pixel in the corner, where the lens has no inverse, gives null", () => {
  const [center, corner] = [[805, 612], [0, 0]];
  const directions = neon.gazePixelToSceneCamera([center, corner, null], NEON_OPTICS);
  assert.deepEqual(directions, [[0, 0, 1], null, null]);
  assert.equal(neon.gazePixelToWorld(corner, NEON_OPTICS, facing(0)), null);
  assert.deepEqual(neon.gazePixelToWorld(corner, NEON_OPTICS, [facing(0)]), [null]);
});

Deno.test("resampling is exact to the nanosecond, and invents nothing", () => {
  const sample = (timestampNs, yaw) => ({ timestampNs, orientation: facing(yaw) });
  const [start, late] = [timestampAt(0), timestampAt(1)];
  const samples = [sample(late, 0), sample(start + 4n, -170), sample(start, 170)];
  const yawsAt = (timestamps, options) =>
    neon.quaternionToNeonEuler(neon.resampleOrientations(samples, timestamps, options))
      .map((angles) => angles && Math.round(angles.yawDeg) + 0);
  assert.deepEqual(
    yawsAt([
      start - 1n,
      start,
      start + 1n,
      start + 3n,
      start + 4n,
      start + 5n,
      late,
      late + 1n,
      null,
    ]),
    [null, 170, 175, -175, -170, null, 0, null, null],
  );
  assert.deepEqual(yawsAt([timestampAt(0.5)], { maxGapS: 2 }), [-85]);
  assert.throws(() => yawsAt([Number(start)]), /no BigInt/);
  assert.deepEqual(neon.resampleOrientations([], [start]), [null]);
});
