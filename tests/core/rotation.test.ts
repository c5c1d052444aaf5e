// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import * as rotation from "../../scripts/core/rotation.ts";
import { applyMatrix, multiplyMatrices } from "../../scripts/core/vector.ts";
import { seededRandom } from "../support/random.ts";

function assertNear(actual, expected) {
  const [got, wanted] = [[actual].flat(2), [expected].flat(2)];
  assert(wanted.every((value, i) => Math.abs(got[i] - value) < 1e-11), `${got} is not ${wanted}`);
}

Deno.test("a third of a turn about the diagonal takes x to y, y to z and z to x", () => {
  const q = rotation.axisAngleToQuaternion([2, 2, 2], 120);
  assertNear([q.w, q.x, q.y, q.z], [0.5, 0.5, 0.5, 0.5]);
  assertNear(rotation.rotateVector(q, [1, 2, 3]), [3, 1, 2]);
  assertNear(rotation.quaternionToMatrix(q), [[0, 0, 1], [1, 0, 0], [0, 1, 0]]);
});

Deno.test("quaternions, matrices and rotation vectors agree, also at no turn and half a turn", () => {
  const random = seededRandom(5);
  const vector = () => [random.normal(), random.normal(), random.normal()];
  const any = () => {
    const axis = random.pick([vector(), [1, 0, 0], [0, 1, 0], [0, 0, -1]]);
    return rotation.axisAngleToQuaternion(
      axis,
      random.pick([0, 1e-7, 180, random.uniform(0, 720)]),
    );
  };
  const { quaternionToMatrix: matrixOf, rotationBetweenDeg: betweenDeg } = rotation;
  for (let round = 0; round < 500; round++) {
    const [a, b, v] = [any(), any(), vector()];
    assertNear(rotation.rotateVector(a, v), applyMatrix(matrixOf(a), v));
    assertNear(
      matrixOf(rotation.multiplyQuaternions(a, b)),
      multiplyMatrices(matrixOf(a), matrixOf(b)),
    );
    assertNear(matrixOf(rotation.matrixToQuaternion(matrixOf(a))), matrixOf(a));
    assert(rotation.matrixToQuaternion(matrixOf(a)).w >= 0);
    const again = rotation.rotationVectorToQuaternion(rotation.quaternionToRotationVector(a));
    assertNear(matrixOf(again), matrixOf(a));
    const fraction = random.next();
    const between = rotation.slerp(a, b, fraction);
    assertNear(betweenDeg(a, between), fraction * betweenDeg(a, b));
    assertNear(betweenDeg(between, b), (1 - fraction) * betweenDeg(a, b));
  }
});

Deno.test("slerp from 170° to −170° passes 180°, not 0°", () => {
  const [from, to] = [170, -170].map((deg) => rotation.axisAngleToQuaternion([0, 0, 1], deg));
  assertNear(rotation.rotateVector(rotation.slerp(from, to, 0.5), [1, 0, 0]), [-1, 0, 0]);
});
