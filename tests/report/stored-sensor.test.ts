// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { readAngleSeries } from "../../scripts/analysis/read-angle-series.ts";
import { loadTrial } from "../../scripts/report/load-trial.ts";
import { readStoredSensor } from "../../scripts/report/stored-sensor.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { runCommand, succeeded } from "../support/run-command.ts";

const DELAY_S = 0.15;
const wave = (timeS) => 1 - Math.cos(2 * Math.PI * timeS / 2.5);

/** A recording whose angle follows its pressure after a delay. Only its first frames have pictures. */
function recording() {
  const folder = tempFolder();
  cpSync(fixturePath("recording-v1"), folder.path, { recursive: true });
  const table = (name, header, rateHz, cells) => {
    const rows = Array.from({ length: 12 * rateHz }, (_, row) => `${cells(row / rateHz, row)}\n`);
    writeFileSync(folder.join(name), `${header}\n${rows.join("")}`);
  };
  table("angles.csv", "frame,time_s,status,angle_deg,bend_deg", 30, (timeS, frame) => {
    const bendDeg = 30 * wave(timeS - DELAY_S);
    return [frame, timeS, "ok", 180 - bendDeg, bendDeg];
  });
  table("sensor.csv", "time_s,millis,force,pressure [kPa]", 100, (timeS, row) => {
    return [timeS, 5000 + 10 * row, wave(timeS - DELAY_S), 20 * wave(timeS)];
  });
  return folder;
}

Deno.test("report finds a recording's sensor, and gives the delay with no lag", async () => {
  using folder = recording();
  const report = async (...args) =>
    JSON.parse(succeeded(await runCommand("report", [...args, "--json"])).stdout);
  const found = await report(folder.path, "--sensor-column", "pressure");
  assert.equal(found.lag_s, 0);
  assert.ok(Math.abs(found.delay_s - DELAY_S) < 0.003, `${found.delay_s}`);
  // A camera that is 40 ms late makes the delay seem that much longer.
  const table = folder.join("angles.csv");
  const corrected = await report(table, "--sensor-column", "pressure", "--lag", "0.04");
  assert.ok(Math.abs(corrected.delay_s - (DELAY_S - 0.04)) < 0.003, `${corrected.delay_s}`);
});

Deno.test("frames that were cut from the start no longer share the sensor's clock", async () => {
  using folder = recording();
  const { timeS } = await readAngleSeries(folder.join("angles.csv"));
  const isShared = async (timeS, first = 0) =>
    (await readStoredSensor(folder.path, { timeS, frame: timeS.map((_, i) => first + i) }, {}))
      .sharedClock;
  assert.equal(await isShared(timeS), true);
  assert.equal(await isShared(timeS.slice(9), 9), true);
  assert.equal(await isShared(timeS.slice(9).map((atS) => atS - timeS[9])), false);
});

Deno.test("a stored sensor with one reading costs a notice, and not the trial", async () => {
  using folder = recording();
  const path = folder.join("sensor.csv");
  writeFileSync(path, readFileSync(path, "utf8").split("\n", 2).join("\n"));
  const { analysis } = await loadTrial(folder.path, {}, { keyFrame: false });
  assert.ok(!analysis.sensor && analysis.cycles.length > 2);
  assert.match(analysis.notices.join(), /stored sensor is left out/);
});
