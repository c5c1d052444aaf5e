// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { writeFileSync } from "node:fs";
import { readSensorLog } from "../../scripts/analysis/read-sensor-log.ts";
import { GoniotagError } from "../../scripts/errors.ts";
import { tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { INSTRUMENT_LOGS, labView, timeAt } from "./instrument-logs.ts";
import { near } from "./signals.ts";

const COUNT = 100;
const valueAt = (i) => Math.round(1000 * Math.sin(i / 7)) / 100;
/** It runs over midnight at the end of a month. */
const momentAt = (i) => new Date(Date.UTC(2024, 3, 30, 23, 59, 58) + 50 * i).toISOString();
const clockAt = (i) => momentAt(i).slice(11, 23);
const unpaddedAt = (i) => clockAt(i).replace(/(?<=^|:)0(?=\d)/g, "");
const comma = (value) => String(value).replace(".", ",");
const file = (head, line) =>
  head + Array.from({ length: COUNT }, (_, i) => `${line(i, valueAt(i))}\n`).join("");

async function read(text, options = {}) {
  using folder = tempFolder();
  writeFileSync(folder.join("log.txt"), text);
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
  "stamps without leading zeros": file("", (i, v) => `${unpaddedAt(i)} -> ${v}`),
  "such stamps before labels": file("", (i, v) => `${unpaddedAt(i)} -> p:${v},valve:1`),
  "such stamps after a date": file(
    "",
    (i, v) => `${momentAt(i).slice(0, 10)} ${unpaddedAt(i)} ${v}`,
  ),
  "the plotter's labels": file("", (i, v) => `${clockAt(i)} -> valve:${+(v > 1)},level:${v}`),
  "a label and a unit": file("Ready\n", (i, v) => `${clockAt(i)} -> Pressure: ${v} kPa`),
  "a recurring message with a label": file(
    "",
    (i, v) => `t=${i / 20} level=${v}${i % 20 ? "" : "\nPeak pressure: 50 kPa"}`,
  ),
  "keys and values": file("", (i, v) => `t=${i / 20} p=${v}`),
  "labels with spaces": file(
    "",
    (i, v) => `Time: ${50 * i} ms Set point = 4 Chamber pressure = ${v}`,
  ),
  "units that touch their values": file("", (i, v) => `t=${50 * i}ms\tT=21C\tP=${v}kPa\tOPEN`),
  "units in labels, and decimal commas": file(
    "",
    (i, v) => `Zeit (s): ${comma(i / 20)}; Druck (bar): ${comma(v)}`,
  ),
  "the time before the labels": file("", (i, v) => `[${50 * i} ms] [INFO] state=run, p=${v}`),
  "a line for each label": file("", (i, v) => `Time = ${50 * i} ms\nPressure = ${v} hPa\n`),
  "a stamped line for each label": file(
    "",
    (i, v) => `${clockAt(i)} -> >T:21\n${clockAt(i)} -> >p:${v}`,
  ),
  "a rising temperature named T": file(
    "",
    (i, v) => `${clockAt(i)} -> T:${20 + (i >> 4) / 10} P:${v}`,
  ),
  "a stamp and an unnamed counter": file("", (i, v) => `${clockAt(i)} -> ${900 + 50 * i},${v}`),
  "a stamped header": file(
    `${clockAt(0)} -> ms,kPa\n`,
    (i, v) => `${clockAt(i & ~3)} -> ${50 * i},${v}`,
  ),
  "a banner of words": file("Pressure sensor is ready\n", (i, v) => `${50 * i} ${v}`),
  "a message under the header": file("ms,kPa\nZeroing, wait\n", (i, v) => `${50 * i},${v}`),
  "a note that looks like a label": file("t,level,note\n", (i, v) => `${i / 20},${v},valve=1`),
  "JSON Lines": file("", (i, v) => JSON.stringify({ state: "a, b", pressure: v, time: i / 20 })),
  "nested JSON with ISO times": file(
    "",
    (i, v) => JSON.stringify({ at: momentAt(i), data: { p: v, on: true } }),
  ),
  "JSON arrays": file("[\n", (i, v) => `[${i / 20}, ${v}],`) + "]\n",
  "Python's dicts": file("", (i, v) => `{'t': ${i / 20}, 'p': ${v}, 'ok': True}`),
  "micros() that wraps": file("micros,p\n", (i, v) => `${(50_000 * i - 2e6) >>> 0},${v}`),
  "millis() in an int": file("", (i, v) => `${(31_000 + 50 * i) << 16 >> 16},${v}`),
  "MicroPython's ticks": file(
    "",
    (i, v) => `ticks_us=${(2 ** 30 - 1e6 + 50_000 * i) % 2 ** 30} p=${v}`,
  ),
  "micros() as seconds": file("s,p\n", (i, v) => `${((50_000 * i - 2e6) >>> 0) / 1e6},${v}`),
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
  await assert.rejects(
    read(LOGS.seconds + "9,OVER\n".repeat(12)),
    /line 102.*not a number.*12 of the 112/,
  );
  await assert.rejects(read(LOGS["clock times"] + "noon,1\n".repeat(12)), /line 102.*is no time/);
  await assert.rejects(read(file("p\n", (_, v) => v)), /no column of/);
  await assert.rejects(read(file("sample,p\n", (i, v) => `${i},${v}`)), /no column of times/);
  await assert.rejects(read(LOGS.seconds.repeat(2)), /line 103.*logger restarted/);
  await assert.rejects(read(file("t,p\n", (i, v) => `${i},${comma(v)}`)), /decimal commas/);
  await assert.rejects(
    read(LOGS["a label and a unit"].replace("1.42 kPa", "14 mbar")),
    /not in kPa/,
  );
  await assert.rejects(read(file("", (_, v) => `p:${v}`)), /`rateHz`/);
  await assert.rejects(read(JSON.stringify([{ t: 0, p: 1 }], null, 2)), /one JSON document/);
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

/** Lines among the data, by what they would do to a careless reader. */
const STRAYS = {
  "a message": () => "Valve opened",
  "a message with commas": () => "Valve opened, holding, please wait",
  "a message with figures": () => "Cycle 3 of 10",
  "a message with a label": (_, at) => `Pressure ${at}: 50 kPa`,
  "noise": () => "\u2e2e\u2e2ex\x03\u2e2e",
  "noise that opens a quote": () => '"x~',
  "two lines run together": (line) => line + line,
};

Deno.test("stray lines are left out and counted, wherever they stand", async () => {
  const random = seededRandom(5);
  const forms = [
    "millis",
    "no header, seconds",
    "no header, milliseconds",
    "Arduino's serial monitor",
    "the plotter's labels",
    "keys and values",
    "JSON Lines",
    "micros() that wraps",
  ];
  for (const form of forms) {
    for (const [what, stray] of Object.entries(STRAYS)) {
      const lines = LOGS[form].split("\n");
      for (const at of [99, random.integer(9, 90), random.integer(3, 8)]) {
        lines.splice(at, 0, stray(lines[at], at));
      }
      const { timeS, values, notices } = await read(lines.join("\n")).catch((error) =>
        assert.fail(`${form}, ${what}: ${error}`)
      );
      const where = `${form}, ${what}: ${notices}`;
      assert.deepEqual([...values], Array.from({ length: COUNT }, (_, i) => valueAt(i)), where);
      near(timeS.at(-1) - timeS[0], 4.95, 1e-5);
      assert.match(notices.join(), /left out 3 of 103 lines/, where);
    }
  }
});

Deno.test("a row without its time, or with a spoiled one, is left out", async () => {
  for (const row of [",7.5", "7.5", "81x34,7.5", "34,7.5", "8223482284,7.5"]) {
    const { values, notices } = await read(LOGS.millis.replace("82234,", `${row}\n82234,`));
    assert.equal(values.length, COUNT, row);
    assert.match(notices.join(), /left out 1 of 101 lines.*line 22/, row);
  }
});

Deno.test("what a port gives as it opens is left out", async () => {
  const random = seededRandom(8), log = file("", (i, v) => `${81234 + 50 * i},${v}`);
  const starts = ["84,7.5\n", ".5\n", "99100,7.5\n99150,7.5\n992", "\xff\xfe\0\0x"]
    .map((text) => Buffer.from(text, "latin1"));
  for (const start of [...starts, ...Array.from({ length: 30 }, () => random.bytes(200))]) {
    const { timeS, values } = await read(Buffer.concat([start, Buffer.from(`\r\n${log}`)]));
    assert.deepEqual([values.length, timeS[0]], [COUNT, 81.234], `${start}`);
  }
});

Deno.test("readings at a given rate keep their places around messages and lost values", async () => {
  for (const form of [(v) => v, (v) => `1,${v}`, (v) => `p: ${v} kPa`, (v) => `T:21\np:${v}`]) {
    const line = (i, v) =>
      (i === 30 ? "Valve opened\n" : "") + form(i === 50 ? "nan" : i === 60 ? "1.2.3" : v);
    const { timeS, values } = await read(file("Sensor found\n", line), { rateHz: 20 });
    assert.equal(values.length, COUNT - 2);
    values.forEach((value, i) => assert.equal(value, valueAt(Math.round(timeS[i] * 20))));
  }
  await assert.rejects(read(LOGS.seconds, { rateHz: 0 }), /above 0/);
  await assert.rejects(read(LOGS.seconds, { rateHz: 20, timeColumn: 1 }), /only one/);
});

for (const [name, text] of Object.entries(INSTRUMENT_LOGS)) {
  Deno.test(`the true times and readings come from the log of ${name}`, async () => {
    const { timeS, values, notices } = await read(text);
    assert.deepEqual([...values], Array.from({ length: COUNT }, (_, i) => valueAt(i)));
    timeS.forEach((atS, i) => near(atS, timeAt(i), 1e-9));
    assert.doesNotMatch(notices.join(), /left out|spaced evenly/);
  });
}

Deno.test("a header's timing is told, can be overruled, and is never guessed", async () => {
  const rigol = await read(INSTRUMENT_LOGS["Rigol DS1000Z"]);
  assert.deepEqual([rigol.label, rigol.unit], ["CH1", "Volt"]);
  assert.match(rigol.notices.join(), /timed by its header, 0.05 s apart from 0.35 s/);
  assert.equal((await read(INSTRUMENT_LOGS["Rigol DS1000Z"], { rateHz: 10 })).timeS[5], 0.5);
  for (
    const head of ["", "Interval: 20", "Sample rate: 1,000 Hz", "Frame rate: 30 Hz", "dt: 5 ticks"]
  ) {
    const log = file(`${head}\nX,CH1\n`, (i, v) => `${i},${v}`);
    await assert.rejects(read(log), /no column of times.*`rateHz`/, head);
  }
});

Deno.test("a flat trace is not taken for the times", async () => {
  const { timeS, values } = await read(file("CH1V,t0 =0.0, tInc = 0.5,\n", (i) => `${i >> 5},,`));
  assert.deepEqual([timeS[64], values[64]], [32, 2]);
});

Deno.test("a later block keeps its own start and rate, and may not change the columns", async () => {
  const paused = labView(50, { hasTimes: false })
    .replace(/X0\t2\.85\S+\t\nDelta_X\t0.05/, "X0\t10\t\nDelta_X\t0.10");
  const { timeS } = await read(paused);
  [[49, 2.8], [50, 10], [99, 14.9]].forEach(([i, atS]) => near(timeS[i], atS, 1e-9));
  const changed = labView(50).replace(/Pressure(?![^]*Pressure)/, "Force");
  await assert.rejects(read(changed), /line 79: the columns change/);
});

Deno.test("only the rest of a second is added to whole seconds", async () => {
  const fast = Array.from({ length: 6000 }, (_, i) => [Math.floor(i / 4000), i * 250]);
  for (const [name, partOf] of [["usec", (us) => us % 1e6], ["time_us", (us) => us]]) {
    const lines = fast.map(([s, us], i) => `${s},${partOf(us)},${valueAt(i)}\n`);
    near((await read(`time_s,${name},p\n${lines.join("")}`)).timeS.at(-1), 1.49975, 1e-9);
  }
  const slow = file("time_s,latency_ms,p\n", (i, v) => `${i},${200 + i},${v}`);
  assert.equal((await read(slow)).timeS[7], 7);
});

Deno.test("Unix milliseconds under a header of seconds are refused", async () => {
  const ms = (i) => 1_760_000_000_000 + 50 * i;
  const plain = file("time_s,pressure\n", (i, v) => `${ms(i)},${v}`);
  const ros = file("sec,nanosec,pressure\n", (i, v) => `${ms(i - i % 20)},${i % 20 * 5e7},${v}`);
  for (const text of [plain, ros]) await assert.rejects(read(text), /too large for a time in s/);
  near((await read(plain, { timeUnit: "ms" })).timeS[20], 1_760_000_001, 1e-6);
});
