// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { SensorLines } from "../../scripts/formats/sensor-lines.ts";

const told = (channels) =>
  channels?.map(({ label, value, unit }) => [label, value, unit].join(" ").trim()).join(", ");

Deno.test("each way of printing gives its channels, from the second line on", () => {
  const forms = {
    "pressure:1.2,valve:0\r": "pressure 1.2, valve 0",
    "Pressure: -1.2 kPa": "Pressure -1.2 kPa",
    "t = 40 V = 1e-3 state=run": "t 40, V 0.001",
    "\x1b[0;32mTemp = 21.5 *C\x1b[0m": "Temp 21.5 *C",
    '{"t_ms":40,"adc":{"p":1.2},"note":"x"}': "t 40 ms, adc.p 1.2",
    "40, 1.2, nan,": "column 1 40, column 2 1.2, column 3 NaN",
    "1.2 kPa\t3": "column 1 1.2 kPa, column 2 3",
  };
  for (const [line, channels] of Object.entries(forms)) {
    const lines = new SensorLines();
    assert.deepEqual([lines.take(line), told(lines.take(line))], [null, channels]);
  }
});

Deno.test("a header names bare numbers, and other lines are counted and change nothing", () => {
  const lines = new SensorLines();
  for (const line of ["3.4", "Sensor found", "ms,p_kPa", "", "0,1.1", "20,1.1", "30,1.1"]) {
    lines.take(line);
  }
  for (const line of ["Valve, opened", "Offset: 12", "40,1.\x032", "40,1.260,1.3", "7"]) {
    assert.equal(lines.take(line), null, line);
  }
  assert.deepEqual([told(lines.take("80,1.2")), lines.skipped], ["ms 80, p 1.2 kPa", 9]);
});
