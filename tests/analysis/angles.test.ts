// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { analyzeAngles } from "../../scripts/analysis/analyze.ts";
import { toAngleSeries } from "../../scripts/analysis/angle-series.ts";
import { readAngleSeries } from "../../scripts/analysis/read-angle-series.ts";
import { GoniotagError } from "../../scripts/errors.ts";
import { tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { burst, cosine, near, sample, seriesOf, tableOf } from "./signals.ts";

/** Markers evenly spaced on a circular arc 100 mm long, with the bend taken from their chords. */
function arcSeries(turnDegAt, markerCount) {
  const { timeS, values } = sample(turnDegAt, 6);
  return toAngleSeries(values.map((turnDeg, i) => {
    const turn = turnDeg * Math.PI / 180, radius = 100 / turn;
    const pointsMm = Array.from({ length: markerCount }, (_, k) => turn * k / (markerCount - 1))
      .map((along) => [radius * Math.sin(along), radius * (1 - Math.cos(along))]);
    const heading = (k) =>
      Math.atan2(pointsMm[k + 1][1] - pointsMm[k][1], pointsMm[k + 1][0] - pointsMm[k][0]);
    const bendDeg = (heading(markerCount - 2) - heading(0)) * 180 / Math.PI;
    // The last marker was stuck on sideways.
    return { timeS: timeS[i], bendDeg, pointsMm, tipRotationDeg: turnDeg - 90 };
  }));
}

Deno.test("each kind of angle has its own value on a circular arc", () => {
  const turn = (t) => 10 + 90 * cosine(2)(t);
  const peakOf = (series, options) => analyzeAngles(series, options).cycles[1].peakDeg;
  const series = arcSeries(turn, 3);
  for (const [angle, peakDeg] of Object.entries({ bend: 50, interior: 130, arc: 100, tip: 10 })) {
    near(peakOf(series, { angle }), peakDeg, 0.02, angle);
  }
  for (const [angle, peakDeg] of Object.entries({ bend: 45, interior: -45, arc: 90, tip: 90 })) {
    near(peakOf(series, { angle, zero: true }), peakDeg, 0.05, angle);
  }
  for (const count of [4, 7]) near(peakOf(arcSeries(turn, count), { angle: "arc" }), 100, 0.02);
});

Deno.test("the interior angle does not fold where the bend passes zero", () => {
  for (const sign of [1, -1]) {
    const series = seriesOf((t) => sign * (-20 + 80 * cosine(2)(t)), 6);
    const { cycles } = analyzeAngles(series, { angle: "interior" });
    assert.equal(cycles.length, 3);
    near(cycles[1].peakDeg, 120, 0.02);
    near(cycles[1].restDeg, 200, 0.02);
  }
});

Deno.test("an actuator that bends both ways is zeroed on the pose that it starts in", () => {
  const swing = burst((t) => 40 * Math.sin(Math.PI * t), 2, 4, 1);
  const series = seriesOf((t) => 7 - swing(t), 10, { noise: 0.05 });
  const before = series.bendDeg.slice();
  for (const direction of ["increasing", "decreasing"]) {
    near(analyzeAngles(series, { zero: true, direction }).zeroDeg, 7, 0.1);
  }
  assert.deepEqual(series.bendDeg, before);
});

Deno.test("zeroing says so when a gap hides the only rest", () => {
  const series = seriesOf((t) => 10 + 60 * cosine(4)(t + 2.3), 4, { hidden: [[1.4, 1.9]] });
  const { zeroDeg, notices } = analyzeAngles(series, { zero: true });
  near(zeroDeg, 10, 2.5);
  assert.match(notices.join(), /rest pose was not seen/);
});

Deno.test("what cannot be analysed is refused with its cause", () => {
  assert.throws(() => analyzeAngles(seriesOf(cosine(2), 4), { angle: "tip" }), /tip_rotation_deg/);
  const unseen = toAngleSeries([{ timeS: 0, bendDeg: null, status: "missing-vertex" }]);
  assert.throws(() => analyzeAngles(unseen), /None of the 1 frames.*missing-vertex/);
});

async function read(text) {
  using folder = tempFolder();
  await Deno.writeTextFile(folder.join("angles.csv"), text);
  return await readAngleSeries(folder.join("angles.csv"));
}

const TABLE = tableOf(seriesOf((t) => -50 * cosine(1)(t), 2, { hidden: [[0.9, 1.1]] }));

Deno.test("a table of the fixed columns reads the same after a spreadsheet has saved it", async () => {
  const clean = await read(TABLE);
  assert.deepEqual([clean.bendDeg[15], clean.bendDeg[30]], [-50, NaN]);
  assert.deepEqual([clean.status[30], clean.points, clean.pointCount], [
    "missing-tip",
    undefined,
    3,
  ]);
  const european = TABLE.replaceAll(",", ";").replaceAll(".", ",").replaceAll("\n", "\r\n");
  assert.deepEqual(await read(`\ufeffTrial 3\r\n\r\n${european.toUpperCase()}`), clean);
});

Deno.test("millimetres are preferred to pixels, and a row that is not ok has no reading", async () => {
  const names = ["px", "mm"].flatMap((unit) =>
    [1, 2, 3, 4].map((n) => `x${n}_${unit},y${n}_${unit}`)
  );
  const cells = Array.from({ length: 16 }, (_, i) => i).join();
  const series = await read(
    `time_s,status,bend_deg,${names}\n0,ok,5,${cells}\n1,ambiguous,6,${cells}\n`,
  );
  assert.deepEqual([series.pointCount, series.points.unit], [4, "mm"]);
  assert.deepEqual([...series.points.y[3], ...series.bendDeg], [15, NaN, 5, NaN]);
});

Deno.test("a faulty table is refused with the line and the cause", async () => {
  await assert.rejects(
    read("time_s,bend_deg\n0,1\n2,1\n1,1\n"),
    /line 4.*earlier than the row above/,
  );
  await assert.rejects(read("time_s,bend_deg\n0,1\n,1\n"), /line 3.*is no time/);
  await assert.rejects(read("time_s,bend_deg\n0,123456\n"), /line 2.*decimal mark/);
  await assert.rejects(read("time_s,pressure\n0,1\n"), /no column "bend_deg"/);
  await assert.rejects(read("time_s,bend_deg\n"), /no rows/);
});

Deno.test("a damaged table is analysed or refused, and never crashes", async () => {
  const random = seededRandom(5);
  let analysed = 0;
  for (let round = 0; round < 150; round++) {
    try {
      analyzeAngles(await read(random.damaged(TABLE)));
      analysed++;
    } catch (error) {
      if (!(error instanceof GoniotagError)) throw error;
    }
  }
  assert.ok(analysed > 10);
});

Deno.test("the tip's rotation runs on through 180°, however the markers were stuck on", () => {
  for (const stuckDeg of [0, 90, 170, 180, -179.99, -120]) {
    for (const sign of [1, -1]) {
      const series = arcSeries((t) => sign * (5 + 200 * cosine(2)(t)), 5);
      const turnsDeg = series.tipRotationDeg.map((tip) => (tip + 90 + stuckDeg) * Math.PI / 180);
      const tipRotationDeg = turnsDeg.map((r) =>
        Math.atan2(Math.sin(r), Math.cos(r)) * 180 / Math.PI
      );
      const { cycles } = analyzeAngles({ ...series, tipRotationDeg }, { angle: "tip", zero: true });
      assert.equal(cycles.length, 3);
      near(cycles[1].peakDeg, sign * 200, 0.1);
    }
  }
});
