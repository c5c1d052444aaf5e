// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { GoniotagError } from "../../scripts/errors.ts";
import { convertNeonExport, readNeonGaze, readNeonImu } from "../../scripts/imu/mod.ts";
import { tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { assertNear, assertSameAngle } from "./near.ts";
import {
  apply,
  cameraMatrix,
  EYE_CENTERS_MM,
  NEON_OPTICS,
  PRODUCERS,
  readRows,
  secondsAt,
  timesFrom,
  WANDERING,
  writeExport,
} from "./simulated-export.ts";

const TIME = "timestamp [ns]";
const vector = (row, pattern) => [..."xyz"].map((axis) => row[pattern.replace("*", axis)]);

/** An export in a temporary folder, to edit and convert. */
function simulated(options = {}) {
  const folder = tempFolder();
  writeExport(folder.join("in"), { durationS: 0.2, ...options });
  const notices = [];
  const onNotice = (message) => notices.push(message);
  const input = (name) => folder.join("in", name);
  return {
    ...folder,
    notices,
    input,
    edit: (name, change) =>
      Deno.writeTextFileSync(input(name), change(Deno.readTextFileSync(input(name)))),
    convert: (more) =>
      convertNeonExport(folder.join("in"), folder.join("out"), { onNotice, ...more }),
    rows: (name) => readRows(folder.join("out", name)),
  };
}

/** Sets cells of one data row, by the names of their columns. */
const setCells = (rowIndex, cells) => (text) => {
  const rows = text.split("\n").map((line) => line.split(","));
  for (const [name, cell] of Object.entries(cells)) {
    rows[rowIndex + 1][rows[0].indexOf(name)] = cell;
  }
  return rows.join("\n");
};

for (const [producer, layout] of Object.entries(PRODUCERS)) {
  Deno.test(`an export of ${producer} gives the true head, gaze and eyes`, async () => {
    using made = simulated({ producer, durationS: 1 });
    await made.convert();
    assert.deepEqual(made.notices, []);
    const rowsLike = (output, input) => {
      const stamps = (rows) => rows.map((row) => row[TIME]);
      assert.deepEqual(stamps(made.rows(output)), stamps(readRows(made.input(input))));
      assert(made.rows(output).every(({ status }) => status === "ok"));
      return made.rows(output).map((row) => [row, secondsAt(row[TIME])]);
    };
    for (const [row, t] of rowsLike("imu_world.csv", "imu.csv")) {
      const { yaw, pitch, roll } = WANDERING.head(t);
      assertSameAngle(row["heading azimuth [deg]"], yaw, 1e-5);
      assertNear([row["heading elevation [deg]"], row["roll [deg]"]], [pitch, roll], 1e-5);
      assertNear(vector(row, "acceleration * [g]"), [0, 0, 1], 1e-6);
    }
    for (const [row, t] of rowsLike("gaze_world.csv", layout.gaze ?? "gaze.csv")) {
      const { azimuth, elevation } = WANDERING.gazeAngles(t);
      assertSameAngle(row["azimuth [deg]"], azimuth, 1e-3);
      assertNear(row["elevation [deg]"], elevation, 1e-3);
      assertNear(vector(row, "direction *"), WANDERING.gaze(t), 2e-5);
    }
    assert.equal(
      existsSync(made.join("out", "eye_states_world.csv")),
      layout.hasEyeStates !== false,
    );
    if (layout.hasEyeStates === false) return;
    // The IMU's shift to the camera, (0, -1.3, -6.62), seen from the camera's frame.
    const shiftMm = [0, 6.7456223, 0.1047835];
    for (const [row, t] of rowsLike("eye_states_world.csv", "3d_eye_states.csv")) {
      for (const [side, centerMm] of Object.entries(EYE_CENTERS_MM)) {
        const fromImu = centerMm.map((value, axis) => value + shiftMm[axis]);
        const expected = apply(cameraMatrix(WANDERING.head(t)), fromImu);
        assertNear(vector(row, `eyeball center ${side} * [mm]`), expected, 1e-3);
        assertNear(vector(row, `optical axis ${side} *`), WANDERING.gaze(t), 2e-5);
      }
    }
  });
}

Deno.test("samples outside the IMU's span or in a gap get a status and no numbers", async () => {
  const imuTimesS = [...timesFrom(0.2, 0.41, 100), ...timesFrom(0.6, 0.81, 100)];
  using made = simulated({ durationS: 1, imuTimesS });
  const { gaps } = await made.convert();
  assertNear(Object.values(gaps[0]), [0.2, 0.4], 1e-9);
  for (const name of ["gaze_world.csv", "eye_states_world.csv"]) {
    for (const row of made.rows(name)) {
      const fifth = Math.floor(secondsAt(row[TIME]) * 5);
      assert.equal(row.status, ["before-imu", "ok", "imu-gap", "ok", "after-imu"][fifth]);
      const numbers = Object.keys(row).filter((key) => !/ id$|timestamp|status/.test(key));
      assert(numbers.every((key) => (row[key] === "") === (row.status !== "ok")));
    }
  }
  assert.deepEqual((await made.convert({ maxGapS: 0.25 })).gaps, []);
});

Deno.test("an orientation that contradicts gravity flags the rows of every table", async () => {
  using made = simulated();
  made.edit(
    "imu.csv",
    (text) =>
      text.replace(
        /acceleration [xz]/g,
        (name) => `acceleration ${name.endsWith("x") ? "z" : "x"}`,
      ),
  );
  const { tables } = await made.convert();
  for (const { rows, statuses } of tables) {
    assert.deepEqual(statuses, { "contradicts-gravity": rows });
  }
  assert.match(made.notices[0], /contradicts gravity at 0\.0–0\.2 s/);
});

Deno.test("a row with empty or damaged cells says so, and spoils no other", async () => {
  using made = simulated();
  made.edit("imu.csv", setCells(1, { "quaternion w": "nan" }));
  made.edit("imu.csv", setCells(2, { "quaternion x": "3" }));
  made.edit("imu.csv", setCells(3, { "acceleration x [g]": "" }));
  made.edit("imu.csv", setCells(4, { [TIME]: "" }));
  made.edit("gaze.csv", setCells(1, { "azimuth [deg]": "", "gaze x [px]": "NaN" }));
  made.edit("gaze.csv", setCells(2, { "azimuth [deg]": "", "gaze x [px]": 0, "gaze y [px]": 0 }));
  made.edit("gaze.csv", setCells(3, { worn: "FALSE" }));
  made.edit("gaze.csv", setCells(4, { "azimuth [deg]": "" }));
  made.edit("3d_eye_states.csv", setCells(1, { "optical axis left y": "" }));
  await made.convert();
  const statuses = (name, count) => made.rows(name).slice(1, 1 + count).map((row) => row.status);
  assert.deepEqual(
    statuses("imu_world.csv", 5),
    ["no-orientation", "no-orientation", "no-acceleration", "no-timestamp", "ok"],
  );
  assert.deepEqual(statuses("gaze_world.csv", 4), ["no-gaze", "outside-lens", "not-worn", "ok"]);
  const gaze = made.rows("gaze_world.csv")[4];
  assertNear(vector(gaze, "direction *"), WANDERING.gaze(secondsAt(gaze[TIME])), 1e-4);
  const eyes = made.rows("eye_states_world.csv")[1];
  assert.deepEqual([eyes.status, eyes["optical axis left x"]], ["no-eye-state", ""]);
  assert.notEqual(eyes["optical axis right x"], "");
});

Deno.test("tables saved again by a spreadsheet, in another order, give the same gaze", async () => {
  using made = simulated();
  await made.convert();
  const clean = made.rows("gaze_world.csv");
  made.edit("imu.csv", (text) => {
    const [header, ...lines] = text.trimEnd().split("\n");
    return [header, ...lines.reverse()].join("\n");
  });
  for (const name of ["imu.csv", "gaze.csv"]) {
    const text = Deno.readTextFileSync(made.input(name)).replace(
      /^.*/,
      (line) => line.toUpperCase(),
    )
      .replaceAll(",", ";").replaceAll(".", ",").replaceAll("\n", "\r\n");
    Deno.removeSync(made.input(name));
    const bytes = Buffer.from(`\ufeffWalk 3;;\r\n\r\n${text}`, "utf16le");
    Deno.writeFileSync(made.input(name.toUpperCase()), bytes);
  }
  await made.convert();
  assert.deepEqual(made.rows("gaze_world.csv"), clean);
});

Deno.test("what is missing or rounded is named, and nothing half is left", async () => {
  const stamps = (to) => (text) => text.replace(/\d{19}/g, to);
  for (
    const [name, change, message] of [
      ["imu.csv", null, /has no imu\.csv/],
      ["imu.csv", () => "", /imu\.csv is empty/],
      ["imu.csv", (text) => text.split("\n")[0], /imu\.csv has no row/],
      [
        "imu.csv",
        (text) => text.replace("quaternion w", "w"),
        /imu\.csv has no column "quaternion w"/,
      ],
      ["imu.csv", (text) => text.replace("[ns]", "[s]"), /no column "timestamp \[ns\]"/],
      ["imu.csv", stamps((digits) => digits.slice(0, 13)), /not in nanoseconds/],
      ["gaze.csv", (text) => `${text}Total,,70427071604159701480\n`, /line 42.*is no timestamp/],
      ["gaze.csv", stamps("1.76E+18"), /gaze\.csv, line 2.*"1\.76E\+18" was rounded/],
      ["gaze.csv", stamps((digits) => Number(digits).toExponential(10)), /line 3.*was rounded/],
      ["gaze.csv", stamps("1760680000000000000"), /gaze\.csv, line 4.*was rounded/],
      ["gaze.csv", (text) => text.replace(/gaze y|azimuth/g, "a"), /no column "azimuth \[deg\]"/],
      ["3d_eye_states.csv", (text) => text.replace("axis right z", ""), /"optical axis right z"/],
      ["3d_eye_states.csv", setCells(30, { "optical axis left x": "x" }), /line 32.*not a number/],
    ]
  ) {
    using made = simulated();
    if (change) made.edit(name, change);
    else Deno.removeSync(made.input(name));
    await assert.rejects(made.convert(), message);
    if (existsSync(made.join("out"))) assert.deepEqual([...Deno.readDirSync(made.join("out"))], []);
  }
});

Deno.test("the optics are needed only for gaze without angles", async () => {
  using withAngles = simulated();
  withAngles.edit("scene_camera.json", () => "{");
  assert.deepEqual((await withAngles.convert()).tables[1].statuses, { ok: 40 });

  using made = simulated({ producer: "pl-rec-export" });
  Deno.renameSync(made.input("scene_camera.json"), made.join("lens.json"));
  await assert.rejects(made.convert(), /has no scene_camera\.json.*`optics`/);
  const { tables } = await made.convert({ optics: made.join("lens.json") });
  assert.deepEqual(tables[1].statuses, { ok: 40 });
});

Deno.test("while the glasses are off, the eye states are flagged as the gaze is", async () => {
  using made = simulated();
  for (const row of [3, 4, 30]) made.edit("gaze.csv", setCells(row, { worn: "0" }));
  await made.convert();
  for (const name of ["gaze_world.csv", "eye_states_world.csv"]) {
    const flagged = made.rows(name).flatMap(({ status }, row) =>
      status === "ok" ? [] : [row, status]
    );
    assert.deepEqual(flagged, [3, "not-worn", 4, "not-worn", 30, "not-worn"]);
  }
});

Deno.test("optics made at half the size are scaled to the gaze's pixels", async () => {
  using made = simulated({ producer: "pl-rec-export" });
  const K = [[445, 0, 402.25], [0, 444.5, 305.75], [0, 0, 1]];
  const half = { dimensions: [800, 600], K, D: NEON_OPTICS.D };
  Deno.writeTextFileSync(made.join("half.json"), JSON.stringify(half));
  await made.convert({ optics: made.join("half.json") });
  assert.match(made.notices[0], /scaled to 1600x1200/);
  for (const row of made.rows("gaze_world.csv")) {
    assertNear(vector(row, "direction *"), WANDERING.gaze(secondsAt(row[TIME])), 2e-5);
  }
});

Deno.test("gaze of another recording, and results of an earlier run, get a notice", async () => {
  using made = simulated({ gazeTimesS: [100, 101] });
  await made.convert();
  assert.match(made.notices[0], /No row of gaze_world\.csv lies within the IMU's time/);
  Deno.removeSync(made.input("gaze.csv"));
  assert.equal((await made.convert()).tables.length, 2);
  assert.match(made.notices.at(-1), /gaze_world\.csv is left from an earlier run/);
});

Deno.test("the only export below a folder is found, and several are listed", async () => {
  using made = simulated();
  const convert = () => convertNeonExport(made.path, made.join("out"));
  assert.equal((await convert()).folder, made.join("in"));
  writeExport(made.join("other"), { durationS: 0.1 });
  await assert.rejects(convert(), /holds 2 exports/);
});

Deno.test("a run that is stopped leaves the earlier results as they were", async () => {
  using made = simulated();
  const { written } = await made.convert();
  const before = written.map((path) => Deno.readTextFileSync(path));
  writeExport(made.join("in"), { durationS: 0.3 });
  const stop = new AbortController();
  const stopped = made.convert({ signal: stop.signal, onProgress: () => stop.abort() });
  await assert.rejects(stopped, { name: "AbortError" });
  assert.deepEqual(written.map((path) => Deno.readTextFileSync(path)), before);
  assert.equal([...Deno.readDirSync(made.join("out"))].length, written.length);
});

Deno.test("damaged tables give samples or our own error", async () => {
  using made = simulated({ durationS: 0.03 });
  const random = seededRandom(7);
  let refused = 0;
  for (const [name, read] of [["imu.csv", readNeonImu], ["gaze.csv", readNeonGaze]]) {
    const sound = Deno.readFileSync(made.input(name));
    for (let round = 0; round < 150; round++) {
      Deno.writeFileSync(made.input(name), random.damaged(sound));
      await read(made.input(name)).catch((error) => {
        assert(error instanceof GoniotagError, error.stack);
        refused++;
      });
    }
  }
  assert(refused > 30 && refused < 290, `${refused} were refused`);
});
