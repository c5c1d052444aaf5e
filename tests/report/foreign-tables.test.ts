// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { loadTrial } from "../../scripts/report/load-trial.ts";
import { burst, cosine, near, sample } from "../analysis/signals.ts";
import { tempFolder } from "../support/paths.ts";

const { timeS, values } = sample((t) => 70 * burst(cosine(2), 2, 3, 1)(t), 8, { noise: 0.05 });
const science = (value) => value.toExponential(6).replace("e", "E").replace("+", "");
const comma = (value) => value.toFixed(2).replace(".", ",");
const rad = (deg) => deg * Math.PI / 180;

/** The head, each row, the options and the peak. */
const FORMS = {
  "Tracker, with tabs": [
    "protractor A\nt\tθ\tL1",
    (t, a) => `${science(t)}\t${science(a)}\t1.0E2`,
    { angleColumn: "θ" },
  ],
  "Tracker, in radians": [
    ",mass A,,\nt,x,θr,",
    (t, a) => `${science(t)},1.0E0,${science(rad(a))},`,
    { angleColumn: "θr", angleUnit: "rad" },
  ],
  "Tracker, two tracks": [
    "#multi:\n,mass A,,mass B,,\nt,x,θ,x,θ,",
    (t, a) => `${science(t)},1.0E0,2.0E1,1.0E0,${science(a)},`,
    { angleColumn: "5", timeColumn: "t" },
  ],
  "Tracker, as formatted": ["t\tθ", (t, a) => `${t.toFixed(3)}\t${a.toFixed(2)}°`, {
    angleColumn: "θ",
  }],
  "Tracker, past 180°": ["t,θ", (t, a) => `${t},${(a + 150 + 180) % 360 - 180}`, {
    angleColumn: "θ",
  }, 220],
  "Kinovea, in Europe": [
    "Time (ms);Angle 1;Angle 2",
    (t, a) => `${Math.round(1000 * t)};90,5;${comma(a)}`,
    { angleColumn: "angle 2" },
  ],
  "Kinovea, a knee": ['"Time (ms)","Knee"', (t, a) => `${Math.round(1000 * t) - 500},${180 - a}`, {
    angleColumn: "Knee",
  }, 110],
  "a stated unit": ["Angle (rad),Time (s)", (t, a) => `${rad(a)},${t}`, { angleColumn: "Angle" }],
};

async function analysed(head, row, options) {
  using folder = tempFolder();
  Deno.writeTextFileSync(
    folder.join("a.txt"),
    [head, ...timeS.map((t, i) => row(t, values[i]))].join("\r\n"),
  );
  return await loadTrial(folder.join("a.txt"), options, { keyFrame: false });
}

for (const [name, [head, row, columns, peakDeg = 70]] of Object.entries(FORMS)) {
  Deno.test(`${name}: the cycles are those of the motion`, async () => {
    const { analysis, error } = await analysed(head, row, {
      columns,
      angle: peakDeg === 110 ? "interior" : "bend",
    });
    assert.deepEqual([error, analysis?.cycles.length], [undefined, 3]);
    near(analysis.cycles[1].peakDeg, peakDeg, 0.15);
    near(analysis.cycles[1].periodS, 2, 0.005);
  });
}

Deno.test("an unnamed column, or an angle that may be in radians, is asked about", async () => {
  const [head, row, { angleColumn }] = FORMS["Tracker, in radians"];
  assert.match((await analysed(head, row, {})).error, /no column "time_s".*`angleColumn`/);
  assert.match(
    (await analysed(head, row, { columns: { angleColumn } })).error,
    /degrees or in radians/,
  );
});
