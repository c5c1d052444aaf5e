// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { GoniotagError } from "../../scripts/errors.ts";
import { openTable, parseTable } from "../../scripts/formats/read-table.ts";
import { MAX_LINE_LENGTH } from "../../scripts/formats/read-text.ts";
import { MAX_TABLE_COLUMNS } from "../../scripts/formats/table-layout.ts";
import { tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";

async function numbersOf(table, columns = table.columns.map((_, index) => index)) {
  return (await table.numbers(columns)).map((column) => [...column]);
}

const read = async (text, options) => numbersOf(await parseTable(text, "log.csv", options));

const SAME_LOG = {
  "plain": "time [s],pressure [kPa]\n0,1.5\n0.5,-2.25\n1,1200\n",
  "no final line end": "time [s],pressure [kPa]\n0,1.5\n0.5,-2.25\n1,1200",
  "mixed line ends": "time [s],pressure [kPa]\r0,1.5\r\n0.5,-2.25\r\r\n1,1200\n",
  "semicolons": "Time (s);Pressure (kPa)\n0;1,5\n0,5;-2,25\n1;1.200,0\n",
  "tabs": "time_s\tpressure_kPa\n0\t1,5\n0,5\t−2,25\n1\t1\u00a0200,0\n",
  "bars": "time/s | pressure/kPa\n0 | 1.5\n0.5 | -2.25\n1 | 1.2E+03\n",
  "spaces": "  Time (s)   Pressure (kPa)\n  0   1,5\n  0,5   -2,25\n  1  1200\n",
  "quotes": '"time, s", "pressure, kPa"\n"0", "1.5"\n"0.5", "-2.25"\n"1", "1,200"\n',
  "quoted decimal commas": 'time in s,pressure in kPa\n0,"1,5"\n"0,5","-2,25"\n1,1200\n',
  "Excel's hint": "sep=;\ntime [s];pressure [kPa]\n0;1.5\n0.5;-2.25\n1;1200\n",
  "a code fence": "```csv\ntime [s],pressure [kPa]\n0,1.5\n0.5,-2.25\n1,1200\n```\n",
  "titles": '"Big" actuator, run 3\nRate,100\nChannels,2\n\ntime [s],pressure [kPa]\n' +
    "0,1.5\n0.5,-2.25\n1,1200\n",
  "a table of details": "Rate,Gain\n100,2\n\ntime [s],pressure [kPa]\n0,1.5\n0.5,-2.25\n1,1200\n",
  "a units row": "Run 3;\ntime;pressure\n[s];kPa\n0;1,5\n0,5;-2,25\n1;1200\n",
  "a row under the units": "time,pressure\ns,kPa\nSmp,Avg\n0,1.5\n0.5,-2.25\n1,1200\n",
  "a row of groups": "Clock,Sensors\ntime [s],pressure [kPa]\n0,1.5\n0.5,-2.25\n1,1200\n",
  "units in cells": "time,pressure\n0 s,1.5 kPa\n0.5 s,-2.25kPa\n1 s,1200 kPa\n",
  "NumPy's header": "# by hand\n# time_s pressure_kPa\n0 1.5\n0.5 -2.25\n1 1200\n",
  "blank rows": "\ntime [s],pressure [kPa],\n\n0,1.5,\n  \n0.5,-2.25,\n1,1200,\n,,\n,,\n",
  "a restart": "time,pressure\ns,kPa\n0,1.5\n\ufefftime,pressure\ns,kPa\n0.5,-2.25\n1,1200\n\0\0",
  "comments": 'time [s],pressure [kPa]\n0,1.5\n# it said,"oops\n0.5,-2.25\n1,1200\n',
};

for (const [name, text] of Object.entries(SAME_LOG)) {
  Deno.test(`a log with ${name} gives the same columns, units and numbers`, async () => {
    for (const expect of [undefined, ["time [s]", "time", "time in s"]]) {
      if (expect && name === "a row under the units") continue;
      const table = await parseTable(text, "log.csv", { expect });
      const columns = [table.require("time_s"), table.require("Pressure (kPa)")];
      assert.deepEqual(columns.map((index) => table.columns[index].unit), ["s", "kPa"]);
      assert.deepEqual(await numbersOf(table, columns), [[0, 0.5, 1], [1.5, -2.25, 1200]]);
    }
  });
}

Deno.test("a table without a header loses no row", async () => {
  const table = await parseTable("Logger 2\n1,10\n2,20\n", "log.csv");
  assert.equal(table.hasHeader, false);
  assert.deepEqual(await numbersOf(table), [[1, 2], [10, 20]]);
  assert.deepEqual(await read("pressure\n1.5\n2\n"), [[1.5, 2]]);
  assert.deepEqual(await read("time,1,2\n0,5,6\n1,7,8\n"), [[0, 1], [5, 7], [6, 8]]);
});

Deno.test("dates and clock times stay whole, as text", async () => {
  for (
    const [text, stamp] of [
      ["Date Time  P\n2024-05-01 12:00:00.5  3\n2024-05-01 12:00:01.5  4", "2024-05-01 12:00:00.5"],
      ["Time P\n1:00:00 PM 3\n1:00:01 PM 4", "1:00:00 PM"],
      ["Zeit;P\n01.05.2024 12:00:00,5;3\n01.05.2024 12:00:01,5;4", "01.05.2024 12:00:00,5"],
      ["12:00:00.100 -> P,Q\n12:00:00.500 -> 3,1\n12:00:01.500 -> 4,1", "12:00:00.500"],
    ]
  ) {
    const table = await parseTable(text, "log.csv");
    assert.equal((await Array.fromAsync(table))[0].cells[0], stamp);
    assert.deepEqual(await numbersOf(table, [table.require("p")]), [[3, 4]]);
  }
});

Deno.test("comments keep their place, also after a spreadsheet has padded them", async () => {
  const text = 'x1;mid\n1;3\n# c pressed;\n2;3\n"# a; b";\n#N/A;3\n';
  const table = await parseTable(text, "test.csv", { expect: ["x1", "mid"], keepComments: true });
  assert.deepEqual(await Array.fromAsync(table), [
    { line: 2, cells: ["1", "3"] },
    { line: 3, cells: [], comment: "c pressed" },
    { line: 4, cells: ["2", "3"] },
    { line: 5, cells: [], comment: "a; b" },
    { line: 6, cells: ["#N/A", "3"] },
  ]);
  assert.equal(table.require("vertex", "MID"), 1);
});

Deno.test("the spaces in a date do not pass for the separator", async () => {
  for (const date of ["13 May 2024", "13. März 2024", "May 13 2024", "13-Sept-24"]) {
    const rows = [7, 8, 9].map((second) => `${date} 14:03:0${second}.250,100${second}.5,ok\n`);
    const table = await parseTable(`Timestamp,Pressure (kPa),Note\n${rows.join("")}`, "log.csv");
    assert.deepEqual(await numbersOf(table, [table.require("Pressure (kPa)")]), [
      [1007.5, 1008.5, 1009.5],
    ]);
  }
});

Deno.test("a quoted cell may hold separators, quotes and line ends", async () => {
  const table = await parseTable('n,note\n1,"a, ""b""\n\n# c"\n2,d\n', "log.csv");
  assert.deepEqual(await Array.fromAsync(table), [
    { line: 2, cells: ["1", 'a, "b"\n\n# c'] },
    { line: 5, cells: ["2", "d"] },
  ]);
});

Deno.test("cells that say there is no value are NaN", async () => {
  const cells = ["", "NaN", "n/a", "NA", "-", "#DIV/0!", "#NAME?", "null", "inf", "-Infinity"];
  const [, values] = await read(`t,p\n0,1\n${cells.map((cell) => `1,${cell}\n`).join("")}`);
  assert.deepEqual(values, [1, ...cells.map(() => NaN)]);
});

Deno.test("1,234 is read only as the rest of the table or the caller says", async () => {
  assert.deepEqual(await read("t;v\n1;1,234\n"), [[1], [1.234]]);
  assert.deepEqual(await read("t\tv\n0,5\t1,234\n"), [[0.5], [1.234]]);
  assert.deepEqual(await read("t;v\n1;1.234\n"), [[1], [1.234]]);
  const late = await read(`t;v\n${"1;0\n".repeat(900)}2;1,234\n`);
  assert.equal(late[1].at(-1), 1.234);
  for (
    const text of ["t\tv\n1\t1,234\n", "t;v\n0,5;1.234\n", "t;v\n0.5;1,234\n", "t;v\n1;7.197.832"]
  ) {
    await assert.rejects(read(text), /log\.csv, line 2, column "v".*thousands/);
  }
});

Deno.test("what cannot be read is named, and is never skipped or guessed", async () => {
  const rows = "3,4\n".repeat(20);
  for (
    const [text, message] of [
      ["", /log\.csv is empty/],
      [`t,p\n1,2\n2,about 3\n${rows}`, /line 3, column "p": "about 3" is not a number/],
      [`t,p\n1,2\nvalve,opened\n${rows}`, /line 3, column "t": "valve"/],
      [`t,p\n${rows}Total,80\n`, /line 22, column "t": "Total"/],
      ["t,p\n1,2\n2,0x10\n", /"0x10" is not a number/],
      ["t,p\n1,2\n2,10²\n", /"10²" is not a number/],
      ["t,p [kPa]\n1,2\n2,3 psi\n", /"3 psi" is not a number/],
      ["t,p\n0,5,1,5\n1,5,2,5\n", /line 2: 4 cells.*decimal commas/],
      ['t,p\n1,"2\n3,4\n', /line 2: a quote/],
      [`1:00${" am".repeat(300_000)}`, /not a number|more than 2000 columns/],
      ["1,".repeat(MAX_TABLE_COLUMNS + 1), /more than 2000 columns/],
    ]
  ) await assert.rejects(read(text), message);
  await assert.rejects(read(`t,p\n${rows}`, { maxRows: 19 }), /more than 19 rows/);
  const table = await parseTable("t,p,P\n1,2,3\n", "log.csv");
  assert.throws(() => table.find("p"), /columns 2 and 3 are both named/);
  assert.throws(() => table.require("force"), /no column "force". Its columns are "t", "p", "P"/);
});

Deno.test("a row in which the file breaks off is left out, with a notice", async () => {
  const notices = [];
  const onNotice = (message) => notices.push(message);
  assert.deepEqual(await read("t,p,q\n1,20,3\n2,20\n3,2", { onNotice }), [[1, 2], [20, 20], [
    3,
    NaN,
  ]]);
  assert.deepEqual(notices, ["log.csv breaks off in line 4, which was left out."]);
});

Deno.test("a long file reads the same in every encoding, wherever its pieces end", async () => {
  using folder = tempFolder();
  const count = 12_000;
  const lines = Array.from({ length: count }, (_, n) => `${n};${n},5;${"é".repeat(n % 7)}`);
  const text = ["n;Temp (°C);note", ...lines, ""].join("\r\n");
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
  for (
    const bytes of [
      Buffer.from(`\ufeff${text}`),
      Buffer.from(text.replaceAll("\n", "")),
      Buffer.from(text, "latin1"),
      utf16,
      utf16.subarray(2),
      Buffer.from(utf16).swap16(),
    ]
  ) {
    Deno.writeFileSync(folder.join("-é 100%: a.csv"), bytes);
    const table = await openTable(folder.join("-é 100%: a.csv"));
    assert.equal(table.columns[1].unit, "°C");
    const rows = (await Array.fromAsync(table.batches())).flat();
    assert.equal(rows.map((row) => row.cells.join(";")).join("\n"), lines.join("\n"));
    assert.equal(rows.at(-1).line, count + 1);
    assert.equal(table.number(rows.at(-1), 1), count - 0.5);
  }
});

Deno.test("an endless line is refused", async () => {
  using folder = tempFolder();
  Deno.writeTextFileSync(folder.join("a.csv"), "7".repeat(2 * MAX_LINE_LENGTH));
  await assert.rejects(openTable(folder.join("a.csv")), /a\.csv has a line of more than/);
});

Deno.test("random logs come back exactly, however they are laid out", async () => {
  const random = seededRandom(1);
  for (let round = 0; round < 300; round++) {
    const separator = random.pick([",", ";", "\t", "|", " ", ", "]);
    const mark = separator.includes(",") ? "." : random.pick([".", ","]);
    const length = random.integer(3, 40);
    const columns = Array.from({ length: random.integer(2, 5) }, () => {
      const digits = random.pick([0, 1, 2, 4]);
      return Array.from({ length }, () => Number(random.normal(0, 500).toFixed(digits)) + 0);
    });
    const lines = [
      ...random.shuffled(["Test 12", "Gain: 2.5", "", `Rate${separator}100`, "# 1, 2; 3"])
        .slice(random.integer(0, 5)),
      columns.map((_, index) => `ch${index}`).join(separator),
      ...columns[0].map((_, row) =>
        columns.map((column) => String(column[row]).replace(".", mark)).join(separator)
      ),
    ];
    const text = lines.join(random.pick(["\n", "\r\n", "\r"]));
    assert.deepEqual(await read(text), columns, text);
  }
});

Deno.test("damaged tables give numbers or our own error", async () => {
  const random = seededRandom(2);
  let refused = 0;
  for (let round = 0; round < 1500; round++) {
    const text = random.damaged(random.pick(Object.values(SAME_LOG)));
    await read(text, { expect: random.pick([undefined, ["time"]]) }).catch((error) => {
      assert(error instanceof GoniotagError, `${JSON.stringify(text)}: ${error.stack}`);
      refused++;
    });
  }
  assert(refused > 100 && refused < 1400, `${refused} were refused`);
});

Deno.test("a first row that names a file is no row of units", async () => {
  for (const group of ["-", "N", "(old)"]) {
    const text = `file,group\na.mp4,${group}\nb.mp4,soft\n`;
    const rows = await Array.fromAsync(await parseTable(text, "study.csv", { expect: ["file"] }));
    assert.deepEqual(rows.map(({ cells }) => cells[0]), ["a.mp4", "b.mp4"]);
  }
});
