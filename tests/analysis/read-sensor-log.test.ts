// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { readSensorLog } from "../../scripts/analysis/read-sensor-log.ts";
import { GoniotagError } from "../../scripts/errors.ts";
import { tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { near } from "./signals.ts";

const COUNT = 100;
const valueAt = (i) => Math.round(1000 * Math.sin(i / 7)) / 100;
/** It runs over midnight at the end of a month. */
const momentAt = (i) => new Date(Date.UTC(2024, 3, 30, 23, 59, 58) + 50 * i).toISOString();
const clockAt = (i) => momentAt(i).slice(11, 23);
const comma = (value) => String(value).replace(".", ",");
const file = (head, line) =>
  head + Array.from({ length: COUNT }, (_, i) => `${line(i, valueAt(i))}\n`).join("");

async function read(text, options = {}) {
  using folder = tempFolder();
  await Deno.writeTextFile(folder.join("log.txt"), text);
  const notices = [], onNotice = (message) => notices.push(message);
  return { ...await readSensorLog(folder.join("log.txt"), { ...options, onNotice }), notices };
}

const LOGS = {
  "seconds": file("Time (s),Pressure (kPa)\n", (i, v) => `${i / 20},${v}`),
  "title lines, semicolons and decimal commas": file(
    "Logger 3000\nDatum;30.04.2024\n\nZeit [s];Druck [bar]\n",
    (i, v) => `${comma(i / 20)};${comma(v)}`,
  ),
  "a clock beside its own milliseconds": file(
    "Time,ms,Level\n",
    (i, v) => `${clockAt(i).slice(0, 8)},${Number(clockAt(i).slice(9))},${v}`,
  ),
  "dates that start with the month's name": file(
    "When,Level\n",
    (i, v) => `"${i < 40 ? "April 30" : "May 1"}, 2024 ${clockAt(i)}",${v}`,
  ),
  "milliseconds and tabs": file("t_ms\tforce_N\n", (i, v) => `${50 * i}\t${v}`),
  "millis": file("millis,voltage\n", (i, v) => `${81234 + 50 * i},${v}`),
  "a unit in camel case": file("elapsedUs,voltage\n", (i, v) => `${50_000 * i},${v}`),
  "a row of units": file("time,p\nms,kPa\n", (i, v) => `${50 * i},${v}`),
  "no header, seconds": file("", (i, v) => `${(i / 20).toFixed(2)} ${v}`),
  "no header, milliseconds": file("", (i, v) => `${50 * i},${v}`),
  "no header, a counter first": file("", (i, v) => `${i + 1},${i / 20},${v}`),
  "Unix seconds": file("timestamp,p\n", (i, v) => `${1714521598 + i / 20},${v}`),
  "Unix milliseconds": file("timestamp,p\n", (i, v) => `${1714521598000 + 50 * i},${v}`),
  "spreadsheet days": file("Time,p\n", (i, v) => `${45412.5 + i / 20 / 86400},${v}`),
  "an index, and the time last": file(",p,time\n", (i, v) => `${i},${v},${i / 20}`),
  "a set point and a temperature": file(
    "t,temp [°C],set pressure [kPa],pressure [kPa]\n",
    (i, v) => `${i / 20},21.5,40,${v}`,
  ),
  "clock times": file("Time,Pressure\n", (i, v) => `${clockAt(i)},${v}`),
  "clock times with commas": file("Uhrzeit;p\n", (i, v) => `${comma(clockAt(i))};${comma(v)}`),
  "ISO times": file("when,p\n", (i, v) => `${momentAt(i)},${v}`),
  "a date column": file(
    "Date,Time,p\n",
    (i, v) => `${momentAt(i).slice(0, 10)},${clockAt(i)},${v}`,
  ),
  "days first": file("t;p\n", (i, v) => `${i < 40 ? "30.04" : "01.05"}.2024 ${clockAt(i)};${v}`),
  "months first, AM and PM": file(
    "t,p\n",
    (i, v) =>
      i < 40
        ? `4/30/2024 11${clockAt(i).slice(2)} PM,${v}`
        : `5/1/2024 12${clockAt(i).slice(2)} AM,${v}`,
  ),
  "minutes and seconds": file("t,p\n", (i, v) => `${clockAt(i).slice(3)},${v}`),
  "a clock of whole seconds": file("t,p\n", (i, v) => `${clockAt(i).slice(0, 8)},${v}`),
  "Arduino's serial monitor": file("", (i, v) => `${clockAt(i)} -> ${v}`),
};

for (const [name, text] of Object.entries(LOGS)) {
  Deno.test(`a log reads the same with ${name}`, async () => {
    const { timeS, values } = await read(text);
    assert.deepEqual([...values], Array.from({ length: COUNT }, (_, i) => valueAt(i)));
    timeS.forEach((atS, i) => near(atS - timeS[0], i / 20, 1e-5));
  });
}

Deno.test("numbers keep their origin, clock times start at 0, and the header gives the unit", async () => {
  const log = await read(LOGS.seconds);
  assert.deepEqual([log.label, log.unit, log.notices], ["Pressure", "kPa", []]);
  near((await read(LOGS.millis)).timeS[0], 81.234, 1e-9);
  assert.equal((await read(LOGS["ISO times"])).timeS[0], 0);
  assert.equal((await read(LOGS["clock times"].replace(",0\n", ",\n"))).timeS[0], 0.05);
});

Deno.test("each guess is told, and can be overruled", async () => {
  const bare = LOGS["no header, milliseconds"], several = LOGS["a set point and a temperature"];
  assert.match((await read(bare)).notices.join(), /read as time in ms/);
  const told = await read(bare, { timeUnit: "s" });
  assert.deepEqual([told.timeS[1], told.notices], [50, []]);
  assert.match((await read(several)).notices.join(), /using the column "pressure \[kPa\]"/);
  for (const column of ["Temp", "temp [°C]", "2", 2]) {
    assert.equal((await read(several, { column, timeColumn: "t" })).values[9], 21.5);
  }
  await assert.rejects(read(several, { column: "flow" }), /no single column "flow".*2 "temp/);
});

Deno.test("a faulty log is refused with the cause", async () => {
  await assert.rejects(read(LOGS.seconds + "0,1\n"), /line 102.*earlier than the row above/);
  await assert.rejects(read(LOGS.seconds + "9,OVER\n"), /line 102.*not a number/);
  await assert.rejects(read(LOGS["clock times"] + "noon,1\n"), /line 102.*is no time/);
  await assert.rejects(read(file("p\n", (_, v) => v)), /no column of/);
  await assert.rejects(read(file("sample,p\n", (i, v) => `${i},${v}`)), /no column of times/);
  await assert.rejects(read("t,p\n0,1\n"), /no two readings/);
});

Deno.test("a damaged log is read in order or refused, and never crashes", async () => {
  const random = seededRandom(3);
  for (let round = 0; round < 200; round++) {
    const log = await read(random.damaged(random.pick(Object.values(LOGS)))).catch((error) => {
      if (!(error instanceof GoniotagError)) throw error;
    });
    if (log) assert.ok(log.timeS.every((atS, i) => atS >= (log.timeS[i - 1] ?? -Infinity)));
  }
});

Deno.test("a unit within a header counts, and a rising pressure is not taken for the time", async () => {
  const { timeS } = await read(file("ms_since_start,p\n", (i, v) => `${i},${v}`));
  near(timeS[10], 0.01, 1e-9);
  const ramp = file("Pressure [kPa],Force [N]\n", (i, v) => `${i / 10},${v}`);
  await assert.rejects(read(ramp), /no column of times/);
});
