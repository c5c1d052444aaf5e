// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { GoniotagError, readAngleSeries, readSensorLog } from "../../mod.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { workbookOf, zipOf } from "../support/zip.ts";

const [TRIAL, FORMS] = ["trial", "forms"].map((name) => fixturePath("workbooks", `${name}.xlsx`));

/** As make-workbooks.py wrote them. */
function assertReadings({ timeS, values, unit }) {
  assert.deepEqual([unit, ...values], ["kPa", ...Array.from({ length: 100 }, (_, n) => n * n / 8)]);
  timeS.forEach((atS, n) => assert.ok(Math.abs(atS - n / 20) < 1e-5, `${atS} s in row ${n}`));
}

async function readBytes(bytes) {
  using folder = tempFolder();
  writeFileSync(folder.join("log.xlsx"), bytes);
  return await readSensorLog(folder.join("log.xlsx"));
}

Deno.test("one workbook gives its angle table and its log, each from the right sheet", async () => {
  const angles = await readAngleSeries(fixturePath("analysis", "angles.csv"));
  assert.deepEqual(await readAngleSeries(TRIAL), angles);
  const notices = [];
  assertReadings(await readSensorLog(TRIAL, { onNotice: (message) => notices.push(message) }));
  assert.match(notices.join(), /using the sheet "Log", and not "Angles" or "Notes"/);
});

Deno.test("times of day, durations, formulas and pasted lines read alike", async () => {
  for (const sheet of [undefined, "duration", 3, "4"]) {
    assertReadings(await readSensorLog(FORMS, { sheet }));
  }
  assert.equal((await readSensorLog(FORMS)).label, "Pressure & co");
  assert.equal((await readSensorLog(FORMS, { sheet: "Hidden" })).values[0], 7);
  await assert.rejects(readSensorLog(FORMS, { sheet: "Flow" }), /no sheet "Flow".*"Clock"/);
});

Deno.test("cells need no references, and a fault is named by its row", async () => {
  const row = (number, time) =>
    `<x:row r="${number}"><x:c><x:v>${time}</x:v></x:c><x:c/><x:c><x:v>1E-3</x:v></x:c></x:row>`;
  const rows = Array.from({ length: 12 }, (_, n) => row(n + 3, n / 10)).join("");
  assert.deepEqual([...(await readBytes(workbookOf(rows))).values], Array(12).fill(0.001));
  await assert.rejects(readBytes(workbookOf(rows + row(19, 0))), /line 19: its time is earlier/);
  await assert.rejects(readBytes(zipOf({ "log.csv": "t,p" })), /ZIP archive, but no .xlsx/);
});

Deno.test("a damaged workbook is read right or refused", async () => {
  const random = seededRandom(4), bytes = readFileSync(FORMS);
  for (let round = 0; round < 25; round++) {
    const damaged = Uint8Array.from(bytes);
    damaged[random.integer(0, bytes.length - 1)] ^= 1 << random.integer(0, 7);
    await readBytes(round % 5 ? damaged : random.damaged(bytes)).then(assertReadings, (error) => {
      if (!(error instanceof GoniotagError)) throw error;
    });
  }
});
