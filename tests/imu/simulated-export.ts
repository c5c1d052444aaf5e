// @ts-nocheck: tests carry no type annotations.
// Writes a Neon export of a head whose motion is known, in any producer's layout. It shares no code
// with the product. Run by itself, it writes tests/fixtures/neon again.
import { join } from "node:path";
import { fixturePath } from "../support/paths.ts";
import { truePixel } from "../support/render.ts";

export const START_NS = 1760676790103992537n;
export const NEON_OPTICS = {
  K: [[890, 0, 805], [0, 889, 612], [0, 0, 1]],
  D: [-0.13, 0.108, 0.0001, -0.0002, 0.00004, 0.17, 0.052, 0.025],
};

const RADIANS = Math.PI / 180;
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const apply = (matrix, vector) => matrix.map((row) => dot(row, vector));
export const transposed = (matrix) => matrix.map((_, i) => matrix.map((row) => row[i]));
export const product = (a, b) => a.map((row) => apply(transposed(b), row));

function turn(axis, degrees) {
  const [c, s] = [Math.cos(degrees * RADIANS), Math.sin(degrees * RADIANS)];
  return {
    x: [[1, 0, 0], [0, c, -s], [0, s, c]],
    y: [[c, 0, s], [0, 1, 0], [-s, 0, c]],
    z: [[c, -s, 0], [s, c, 0], [0, 0, 1]],
  }[axis];
}

const imuMatrix = ({ yaw, pitch, roll }) =>
  [turn("z", yaw), turn("x", pitch), turn("y", roll)].reduce(product);

/** Takes the scene camera's frame to the world's. */
export const cameraMatrix = (head) => product(imuMatrix(head), turn("x", -102));

export function quaternionOf({ yaw, pitch, roll }) {
  const halves = [yaw, pitch, roll].map((degrees) => degrees * RADIANS / 2);
  const [[cz, cx, cy], [sz, sx, sy]] = [halves.map(Math.cos), halves.map(Math.sin)];
  return {
    w: cz * cx * cy - sz * sx * sy,
    x: cz * sx * cy - sz * cx * sy,
    y: cz * cx * sy + sz * sx * cy,
    z: sz * cx * cy + cz * sx * sy,
  };
}

export const timestampAt = (timeS) => START_NS + BigInt(Math.round(timeS * 1e9));
export const secondsAt = (timestamp) => Number(BigInt(timestamp) - START_NS) / 1e9;

/** A wearer who turns through south, and whose eyes wander about the heading. */
export const WANDERING = {
  head: (t) => ({
    yaw: 170 + 40 * Math.sin(t),
    pitch: 15 * Math.sin(1.3 * t),
    roll: 8 * Math.cos(t),
  }),
  gazeAngles(t) {
    const { yaw, pitch } = this.head(t);
    return { azimuth: yaw + 20 * Math.sin(3 * t), elevation: pitch - 10 + 12 * Math.cos(2 * t) };
  },
  gaze(t) {
    const { azimuth, elevation } = this.gazeAngles(t);
    return apply(product(turn("z", azimuth), turn("x", elevation)), [0, 1, 0]);
  },
};

const xyz = (pattern, vector) =>
  Object.fromEntries(vector.map((value, i) => [pattern.replace("*", "xyz"[i]), value]));

function imuRow(t, wearer) {
  const head = wearer.head(t);
  const q = quaternionOf(head);
  // Real files flip the sign of a quaternion now and then.
  const sign = Math.floor(t * 7) % 2 ? -1 : 1;
  return {
    ...xyz("gyro * [deg/s]", [-7.4443817, -4.3964386, 5.3691864]),
    ...xyz("acceleration * [g]", apply(transposed(imuMatrix(head)), [0, 0, 1])),
    "roll [deg]": head.roll,
    "pitch [deg]": head.pitch,
    "yaw [deg]": (head.yaw + 540) % 360 - 180,
    "quaternion w": sign * q.w,
    ...xyz("quaternion *", [sign * q.x, sign * q.y, sign * q.z]),
  };
}

const seenGaze = (t, wearer) => apply(transposed(cameraMatrix(wearer.head(t))), wearer.gaze(t));

function gazeRow(t, wearer) {
  const [x, y, z] = seenGaze(t, wearer);
  const pixel = truePixel(NEON_OPTICS, { R: turn("z", 0), t: [0, 0, 0] }, [x, y, z]);
  return {
    "gaze x [px]": pixel[0],
    "gaze y [px]": pixel[1],
    "worn": 1,
    "fixation id": 1 + Math.floor(t * 3),
    "blink id": wearer.blinks?.(t) ? 1 : "",
    "azimuth [deg]": Math.atan2(x, z) / RADIANS,
    "elevation [deg]": Math.atan2(-y, Math.hypot(x, z)) / RADIANS,
  };
}

export const EYE_CENTERS_MM = { left: [-31.25, 15.5, -35.125], right: [32.5, 14.25, -36.75] };

function eyeRow(t, wearer) {
  const axis = seenGaze(t, wearer);
  const lids = (side) => ({
    [`eyelid angle top ${side} [rad]`]: -0.07592773,
    [`eyelid angle bottom ${side} [rad]`]: -0.68359375,
    [`eyelid aperture ${side} [mm]`]: 6.7734675,
  });
  return {
    "pupil diameter left [mm]": 3.2557762,
    "pupil diameter right [mm]": 3.3770409,
    ...xyz("eyeball center left * [mm]", EYE_CENTERS_MM.left),
    ...xyz("eyeball center right * [mm]", EYE_CENTERS_MM.right),
    ...xyz("optical axis left *", axis),
    ...xyz("optical axis right *", axis),
    ...lids("left"),
    ...lids("right"),
  };
}

const SCENE_CAMERA = {
  camera_matrix: NEON_OPTICS.K,
  distortion_coefficients: [NEON_OPTICS.D],
  serial_number: "000000",
};
const RECORDING = { "recording id": "00000000-0000-4000-8000-000000000002" };
const without = (row, pattern) =>
  Object.fromEntries(Object.entries(row).filter(([name]) => !pattern.test(name)));
const renamed = (row, from, to) =>
  Object.fromEntries(Object.entries(row).map(([name, cell]) => [name.replace(from, to), cell]));
const movedToEnd = (row, ...names) =>
  names.reduce((all, name) => {
    const { [name]: cell, ...rest } = all;
    return name in all ? { ...rest, [name]: cell } : all;
  }, row);
const withWorn = (row, worn) => "worn" in row ? { ...row, worn } : row;

/** How each of the vendor's programs lays out a row, and names the other files. */
export const PRODUCERS = {
  "Pupil Cloud": {
    row: (row) => ({
      "section id": "00000000-0000-4000-8000-000000000001",
      ...RECORDING,
      ...withWorn(row, "1.0"),
    }),
  },
  "Neon Player 6": {
    row: (row) => ({ ...RECORDING, ...movedToEnd(without(row, /worn| id$/), "quaternion w") }),
    optics: ["calibration.json", {
      scene_camera_matrix: NEON_OPTICS.K,
      scene_distortion_coefficients: NEON_OPTICS.D,
    }],
  },
  "earlier Neon Player": {
    row: (row) =>
      renamed(renamed(without(row, /worn| id$|azimuth|elevation/), "[g]", "[G]"), "eyeb", "eye b"),
    gaze: "gaze_positions.csv",
    optics: ["scene_camera_intrinsics.json", {
      camera_matrix: NEON_OPTICS.K,
      dist_coefs: [NEON_OPTICS.D],
      version: 1,
    }],
  },
  "pl-neon-recording": { row: (row) => ({ ...RECORDING, ...withWorn(row, 255) }) },
  "pl-rec-export": {
    row: (row) => ({
      file: "extimu ps1",
      "protots [ns]": 1234567,
      ...renamed(
        movedToEnd(withWorn(row, "True"), "roll [deg]", "pitch [deg]", "yaw [deg]"),
        "[g]",
        "[G]",
      ),
      ..."worn" in row ? { "azimuth [deg]": "", "elevation [deg]": "" } : {},
    }),
    frameTimes: "world.csv",
    hasEyeStates: false,
  },
};

function writeRows(path, timesS, rowAt) {
  using file = Deno.openSync(path, { write: true, create: true, truncate: true });
  const cellOf = (cell) => typeof cell === "number" ? Number(cell.toPrecision(8)) : cell;
  for (let start = 0; start < timesS.length; start += 2000) {
    const rows = timesS.slice(start, start + 2000).map(rowAt);
    const lines = rows.map((row) => Object.values(row).map(cellOf));
    if (start === 0) lines.unshift(Object.keys(rows[0]));
    const bytes = new TextEncoder().encode(`${lines.join("\n")}\n`);
    for (let at = 0; at < bytes.length;) at += file.writeSync(bytes.subarray(at));
  }
}

export const timesFrom = (startS, endS, rateHz) =>
  Array.from({ length: Math.round((endS - startS) * rateHz) }, (_, i) => startS + i / rateHz);

/** The IMU runs at 110 Hz from 0 unless `imuTimesS` says otherwise; the gaze at 200 Hz. */
export function writeExport(folder, options = {}) {
  const { durationS = 1, wearer = WANDERING, producer = "Pupil Cloud" } = options;
  const { imuTimesS = timesFrom(0, durationS + 0.02, 110) } = options;
  const { gazeTimesS = timesFrom(0.0013, durationS, 200) } = options;
  const { frameTimesS = timesFrom(0, durationS, 30) } = options;
  const layout = PRODUCERS[producer];
  const write = (name, timesS, rowAt) =>
    writeRows(
      join(folder, name),
      timesS,
      (t) => layout.row({ "timestamp [ns]": timestampAt(t), ...rowAt(t, wearer) }),
    );
  Deno.mkdirSync(folder, { recursive: true });
  write("imu.csv", imuTimesS, imuRow);
  write(layout.gaze ?? "gaze.csv", gazeTimesS, gazeRow);
  if (layout.hasEyeStates !== false) write("3d_eye_states.csv", gazeTimesS, eyeRow);
  write(layout.frameTimes ?? "world_timestamps.csv", frameTimesS, () => ({}));
  const [name, optics] = layout.optics ?? ["scene_camera.json", SCENE_CAMERA];
  Deno.writeTextFileSync(join(folder, name), `${JSON.stringify(optics)}\n`);
}

/** A plain CSV file as objects of text, read without the product's reader. */
export function readRows(path) {
  const [names, ...rows] = Deno.readTextFileSync(path).trimEnd().split(/\r?\n/)
    .map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(names.map((name, i) => [name, cells[i]])));
}

if (import.meta.main) {
  writeExport(fixturePath("neon"), { durationS: 0.1, producer: "pl-neon-recording" });
}
