// @ts-nocheck: tests carry no type annotations.
// The cases were computed with SciPy and OpenCV.
import assert from "node:assert/strict";
import * as neon from "../../scripts/imu/mod.ts";
import { projectRays } from "../../scripts/core/lens.ts";
import { sharedPath, sharedTest } from "../support/shared-data.ts";
import { assertNear } from "./near.ts";

const q = ([w, x, y, z]) => ({ w, x, y, z });
const angles = ({ elevation, azimuth }) => ({ elevationDeg: elevation, azimuthDeg: azimuth });

/** For each published name: our result and the expected one, as flat lists. */
const CASES = {
  transform_imu_to_world: (i, o) => [neon.imuToWorld(i.point, q(i.quaternion)), o],
  imu_heading_in_world: (i, o) => [neon.headingInWorld(q(i.quaternion)), o],
  transform_scene_to_imu: (i, o) => [neon.sceneCameraToImu(i.point, i.translation_in_imu), o],
  transform_scene_to_world: (i, o) => [
    neon.sceneCameraToWorld(i.point, q(i.quaternion), i.translation_in_imu),
    o,
  ],
  eyestate_to_world(i, o) {
    const eye = { centerMm: i.eyeball_center, axis: i.optical_axis };
    const { centerMm, axis } = neon.eyeStateToWorld(eye, q(i.quaternion));
    return [[...centerMm, ...axis], [...o.eyeball_center, ...o.optical_axis]];
  },
  spherical_to_cartesian_scene: (i, o) => [neon.sphericalToSceneCamera(angles(i)), o],
  gaze_3d_to_world: (i, o) => [neon.gazeToWorld(angles(i), q(i.quaternion)), o],
  cartesian_to_spherical_world(i, o) {
    const { elevationDeg, azimuthDeg } = neon.worldToSpherical(i.point);
    return [[elevationDeg, azimuthDeg], [o.elevation, o.azimuth]];
  },
  quaternion_to_euler(i, o) {
    const { rollDeg, pitchDeg, yawDeg } = neon.quaternionToNeonEuler(q(i.quaternion));
    return [[rollDeg, pitchDeg, yawDeg], [o.roll, o.pitch, o.yaw]];
  },
  interpolate_quaternion(i, o) {
    const [{ w, x, y, z }] = neon.resampleOrientations([
      { timestampNs: BigInt(i.t0), orientation: q(i.q0) },
      { timestampNs: BigInt(i.t1), orientation: q(i.q1) },
    ], [BigInt(i.t)]);
    const sign = Math.sign(w * o[0] + x * o[1] + y * o[2] + z * o[3]);
    return [[w, x, y, z].map((part) => sign * part), o];
  },
  unproject_2d_gaze(i, { converged: o }, optics) {
    const direction = neon.gazePixelToSceneCamera(i.pixel, optics);
    const { elevationDeg, azimuthDeg } = neon.sceneCameraToSpherical(direction);
    return [[...direction, elevationDeg, azimuthDeg], [...o.direction, o.elevation, o.azimuth]];
  },
  gaze_2d_to_world: (i, o, optics) => [
    neon.gazePixelToWorld(i.pixel, optics, q(i.quaternion)),
    o.converged,
  ],
  project_to_pixel: (
    { point: [x, y, z] },
    o,
    optics,
  ) => [projectRays([[x / z, y / z]], optics)[0], o],
};

sharedTest("every reference case holds to 1e-9, and those through the lens to 1e-6", () => {
  const { camera, functions } = JSON.parse(Deno.readTextFileSync(sharedPath("neon/vectors.json")));
  const optics = { K: camera.camera_matrix, D: camera.distortion_coefficients };
  assert.deepEqual(Object.keys(functions).sort(), Object.keys(CASES).sort());
  for (const [name, cases] of Object.entries(functions)) {
    assert.equal(cases.length, 12);
    for (const { input, output } of cases) {
      const [actual, expected] = CASES[name](input, output, optics);
      assertNear(actual, expected, /2d|pixel/.test(name) ? 1e-6 : 1e-9, name);
    }
  }
});
