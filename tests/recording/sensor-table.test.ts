// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { describeColumn } from "../../scripts/formats/column-name.ts";
import { SensorTable } from "../../scripts/recording/sensor-table.ts";
import { tempFolder } from "../support/paths.ts";

const sample = (timeS, values) => ({
  timeS,
  channels: Object.entries(values).map(([name, value]) => ({ ...describeColumn(name), value })),
});

Deno.test("a channel that comes later gets a column, and no label can pass for the time", () => {
  using folder = tempFolder();
  using table = new SensorTable(folder.join("sensor.csv"));
  table.add([sample(0.5, { time_s: 9, p_kPa: 1 })]);
  table.add([sample(1, { "=force": 2 }), sample(1.5, { p_kPa: NaN, time_s: 10 })]);
  assert.equal(
    Deno.readTextFileSync(folder.join("sensor.csv")),
    "time_s,board time_s,p_kPa,'=force\n0.5,9,1,\n1,,,2\n1.5,10,,\n",
  );
});
