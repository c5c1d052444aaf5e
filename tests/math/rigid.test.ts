// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import * as rigid from "../../scripts/math/rigid.ts";
import { seededRandom } from "../support/random.ts";

const { quat, vec3, quatToMatrix: matrixOf } = rigid;

function assertNear(actual, expected) {
  const [got, wanted] = [[actual].flat(2), [expected].flat(2)];
  const isNear = (value, i) => Math.abs(got[i] - value) < 1e-11;
  assert(wanted.every(isNear), `${got} is not ${wanted}`);
}

Deno.test("a third of a turn about the diagonal takes x to y, y to z and z to x", () => {
  const q = rigid.toQuat({ w: 2, x: 2, y: 2, z: 2 });
  assertNear(q, [0.5, 0.5, 0.5, 0.5]);
  assertNear(matrixOf(q), [[0, 0, 1], [1, 0, 0], [0, 1, 0]]);
  assertNear(rigid.rotate(matrixOf(q), [1, 2, 3]), [3, 1, 2]);
  assert(rigid.toQuat({ w: 0, x: 0, y: 0, z: 0 }).every(Number.isNaN));
});

Deno.test("quaternions, matrices and angles agree, also at no turn and half a turn", () => {
  const random = seededRandom(5);
  const vector = () => [random.normal(), random.normal(), random.normal()];
  const any = () => {
    const axis = random.pick([vec3.normalize(vector()), [1, 0, 0], [0, 1, 0], [0, 0, -1]]);
    const angle = random.pick([0, 1e-9, Math.PI / 2, Math.PI, random.uniform(0, 4 * Math.PI)]);
    return quat.fromAxisAngle(axis, angle);
  };
  const betweenDeg = (a, b) => rigid.turnBetweenDeg(matrixOf(a), matrixOf(b));
  for (let round = 0; round < 500; round++) {
    const [a, b, v] = [any(), any(), vector()];
    const [first, second] = [a, b].map((q) => ({ rotation: matrixOf(q), translationCm: vector() }));
    assertNear(vec3.transformQuat(v, a), rigid.rotate(first.rotation, v));
    const both = rigid.composePoses(first, second);
    assertNear(both.rotation, matrixOf(quat.multiply(b, a)));
    assertNear(rigid.applyPose(both, v), rigid.applyPose(second, rigid.applyPose(first, v)));
    assertNear(rigid.applyPose(rigid.invertPose(first), rigid.applyPose(first, v)), v);
    assertNear(matrixOf(rigid.matrixToQuat(first.rotation)), first.rotation);
    assert(rigid.matrixToQuat(first.rotation)[3] >= 0);
    for (const order of ["xyz", "zxy"]) {
      const anglesDeg = rigid.eulerAnglesDeg(first.rotation, order);
      assertNear(matrixOf(rigid.eulerToQuat(anglesDeg, order)), first.rotation);
    }
    const fraction = random.next(), between = quat.slerp(a, b, fraction);
    assertNear(betweenDeg(a, between), fraction * betweenDeg(a, b));
    assertNear(betweenDeg(between, b), (1 - fraction) * betweenDeg(a, b));
    assertNear([betweenDeg(a, a), rigid.angleBetweenDeg(v, v)], [0, 0]);
  }
});

Deno.test("slerp from 170° to −170° passes 180°, not 0°", () => {
  const [from, to] = [170, -170].map((deg) => rigid.eulerToQuat([0, 0, deg], "xyz"));
  assertNear(vec3.transformQuat([1, 0, 0], quat.slerp(from, to, 0.5)), [-1, 0, 0]);
});

Deno.test("two directions along one line give no rotation, and very short ones do", () => {
  assert.equal(rigid.rotationAlong([1, 2, 3], [2, 4, 6]), null);
  assertNear(rigid.rotationAlong([0, 1e-9, 0], [-1e-9, 1e-9, 0]), [[0, -1, 0], [1, 0, 0], [
    0,
    0,
    1,
  ]]);
});
