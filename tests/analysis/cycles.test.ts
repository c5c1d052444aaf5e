// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { analyzeAngles } from "../../scripts/analysis/analyze.ts";
import { toAngleSeries } from "../../scripts/analysis/angle-series.ts";
import { cycleStatistics } from "../../scripts/analysis/summary.ts";
import { fitLine } from "../../scripts/math/least-squares.ts";
import { spreadOf } from "../../scripts/math/statistics.ts";
import scipy from "../fixtures/analysis/scipy.json" with { type: "json" };
import { seededRandom } from "../support/random.ts";
import {
  burst,
  cosine,
  firstOrder,
  near,
  secondOrder,
  seriesOf,
  switched,
  trapezoid,
} from "./signals.ts";

const NOISY = { noise: 0.1, jitter: 0.3 };
const COSINE_RISE = (Math.acos(-0.8) - Math.acos(0.8)) / (2 * Math.PI);
const evenSeries = (values, rateHz) =>
  toAngleSeries(values.map((bendDeg, i) => ({ timeS: i / rateHz, bendDeg })));

const SHAPES = {
  cosine: { motion: cosine(4), durationS: 20, riseS: 4 * COSINE_RISE, fallS: 4 * COSINE_RISE },
  trapezoid: { motion: burst(trapezoid(4, 0.5, 1), 4, 5, 1), riseS: 0.4, fallS: 0.8, overshoot: 0 },
  "first order": {
    motion: switched(firstOrder(0.2), 4, 5, 1),
    riseS: 0.2 * Math.log(9),
    fallS: 0.2 * Math.log(9),
    overshoot: 0,
  },
  ringing: {
    motion: switched(secondOrder(2, 0.35), 4, 5, 1),
    overshoot: Math.exp(-Math.PI * 0.35 / Math.sqrt(1 - 0.35 ** 2)),
  },
};

for (const [name, { motion, durationS = 22, riseS, fallS, overshoot }] of Object.entries(SHAPES)) {
  Deno.test(`${name}: every figure is right in either direction, and through zero`, () => {
    for (const [restDeg, stepDeg] of [[0, 60], [0, -60], [-15, 60], [15, -60], [-30, 60], [5, 8]]) {
      const analysis = analyzeAngles(
        seriesOf((t) => restDeg + stepDeg * motion(t), durationS, NOISY),
      );
      assert.equal(analysis.direction, stepDeg > 0 ? "increasing" : "decreasing");
      assert.deepEqual(analysis.cycles.map(({ number }) => number), [1, 2, 3, 4, 5]);
      const slackS = 1.5 / Math.abs(stepDeg), peak = 1 + (overshoot ?? 0);
      for (const cycle of analysis.cycles) {
        near(cycle.peakDeg, restDeg + stepDeg * peak, 0.3, "peak");
        near(cycle.restDeg, restDeg, 0.3, "rest");
        near(cycle.rangeDeg, Math.abs(stepDeg) * peak, 0.4, "range");
        if (cycle.number < 5) near(cycle.periodS, 4, slackS, "period");
        if (riseS) near(cycle.riseS, riseS, slackS, "rise");
        if (fallS) near(cycle.fallS, fallS, slackS, "fall");
        if (overshoot === undefined) assert.equal(cycle.overshootPercent, null);
        else near(cycle.overshootPercent, 100 * overshoot, 30 / Math.abs(stepDeg), "overshoot");
      }
    }
  });
}

Deno.test("changing the sign of the bend changes the signs of the results, and nothing else", () => {
  for (let seed = 1; seed <= 25; seed++) {
    const random = seededRandom(seed), { motion } = random.pick(Object.values(SHAPES));
    const [rest, step, shiftS] = [
      random.uniform(-40, 40),
      random.uniform(5, 90),
      random.uniform(0, 4),
    ];
    const series = seriesOf((t) => rest + step * motion(t + shiftS), random.uniform(3, 20), {
      ...NOISY,
      seed,
      hidden: [[shiftS, shiftS + 0.5]],
    });
    const mirrored = analyzeAngles({ ...series, bendDeg: series.bendDeg.map((bend) => -bend) });
    assert.deepEqual(
      mirrored.cycles.map((c) => ({ ...c, peakDeg: -c.peakDeg, restDeg: c.restDeg && -c.restDeg })),
      analyzeAngles(series).cycles,
    );
  }
});

Deno.test("a recording that starts and ends on the move gives no figure from the cut swings", () => {
  for (
    const [motion, peakDeg, restDeg] of [
      [(t) => 40 * Math.sin(Math.PI * t), 40, -40],
      [(t) => -15 + 75 * cosine(2)(t + 0.3), 60, -15],
    ]
  ) {
    const { cycles } = analyzeAngles(seriesOf(motion, 10, NOISY));
    assert.equal(cycles.length, 5);
    assert.deepEqual([cycles[0].restDeg, cycles[0].riseS], [null, null]);
    for (const cycle of cycles) {
      near(cycle.peakDeg, peakDeg, 0.2);
      near(cycle.fallS, 2 * COSINE_RISE, 0.01);
      if (cycle.number > 1) near(cycle.restDeg, restDeg, 0.2);
    }
  }
});

Deno.test("starting at a peak does not turn rest and peak round, but a wait there does", () => {
  const fromPeak = analyzeAngles(seriesOf((t) => 60 * cosine(2)(t + 1), 10, NOISY));
  assert.deepEqual(fromPeak.cycles.map(({ peakDeg }) => Math.round(peakDeg)), [60, 60, 60, 60]);
  const curved = seriesOf((t) => 40 - 35 * switched(firstOrder(0.2), 4, 3, 3)(t), 16, NOISY);
  assert.deepEqual(analyzeAngles(curved).cycles.map(({ peakDeg }) => Math.round(peakDeg)), [
    5,
    5,
    5,
  ]);
  const told = analyzeAngles(curved, { direction: "increasing" });
  assert.deepEqual(told.cycles.map(({ peakDeg }) => Math.round(peakDeg)), [40, 40]);
});

Deno.test("one period of a sine has its peak on the far side from straight, at any phase", () => {
  for (let phase = 0; phase < 6.28; phase += 0.2) {
    const series = seriesOf((t) => 32 + 50 * Math.sin(Math.PI * t / 2 + phase), 4, { noise: 0.02 });
    const { motion, cycles } = analyzeAngles(series);
    if (motion === "cycles") near(cycles[0].peakDeg, 82, 0.1, `phase ${phase}: peak`);
  }
});

Deno.test("cycles of very different sizes are all found", () => {
  const sizes = [10, 20, 80, 15, 60, 10];
  const motion = (t) => (sizes[Math.floor(t / 2)] ?? 0) * cosine(2)(t);
  const { cycles } = analyzeAngles(seriesOf(motion, 13, NOISY));
  assert.deepEqual(cycles.map(({ peakDeg }) => Math.round(peakDeg)), sizes);
});

Deno.test("a brief dip in a hold, or a bump at rest, is no cycle", () => {
  const blip = (t, atS) => Math.exp(-(((t - atS) / 0.1) ** 2));
  const motion = (t) => 60 * SHAPES.trapezoid.motion(t) - 15 * blip(t, 6.2) + 12 * blip(t, 12.5);
  const { cycles } = analyzeAngles(seriesOf(motion, 22, NOISY));
  assert.deepEqual(cycles.map(({ peakDeg }) => Math.round(peakDeg)), [60, 60, 60, 60, 60]);
  for (const { restDeg } of cycles) near(restDeg, 0, 0.3);
});

Deno.test("a peak between two frames is found", () => {
  const { cycles } = analyzeAngles(seriesOf((t) => 60 * cosine(0.3)(t), 3));
  assert.equal(cycles.length, 10);
  for (const { peakDeg } of cycles) near(peakDeg, 60, 0.3);
});

Deno.test("the peaks are where SciPy finds them", () => {
  const { cycles } = analyzeAngles(evenSeries(scipy.even.values, 30), { direction: "increasing" });
  const peaks = scipy.even.peaks.slice(0, cycles.length);
  assert.ok(cycles.length >= 2);
  peaks.forEach((frame, i) => near(cycles[i].peakS * 30, frame, 1.5));
});

Deno.test("one step has the rise and overshoot of SciPy's step response, and no fall", () => {
  const { at50Hz, riseS, overshootPercent } = scipy.step;
  const values = [...new Array(50).fill(0), ...at50Hz].map((value) => 3 - 50 * value);
  const { motion, cycles: [step, ...more] } = analyzeAngles(evenSeries(values, 50));
  assert.deepEqual([motion, more, step.fallS, step.periodS], ["step", [], null, null]);
  near(step.riseS, riseS, 0.002);
  near(step.overshootPercent, overshootPercent, 0.2);
  near(step.restDeg, 3, 0.05);
});

Deno.test("noise is no motion, filtered or not", () => {
  for (const noise of [0, 0.02, 1]) {
    for (const cutoffHz of [undefined, Infinity]) {
      const analysis = analyzeAngles(seriesOf(() => 12, 300, { noise }), { cutoffHz });
      assert.deepEqual([analysis.motion, analysis.cycles], ["none", []]);
    }
  }
});

Deno.test("one wild reading is no cycle and no peak, but stays among the raw readings", () => {
  const series = seriesOf((t) => 60 * burst(cosine(2), 2, 3, 2)(t), 10, { noise: 0.1 });
  series.bendDeg[20] = series.bendDeg[90] = 100;
  const analysis = analyzeAngles(series);
  assert.deepEqual(analysis.cycles.map(({ peakDeg }) => Math.round(peakDeg)), [60, 60, 60]);
  assert.deepEqual(analysis.rawDeg, series.bendDeg);
  assert.match(analysis.notices.join(), /leap away for one frame.*: 2/);
});

Deno.test("wherever a gap falls, each figure is right or missing", () => {
  for (const lengthS of [0.4, 0.9, 2.3]) {
    for (let startS = 4; startS < 6; startS += 0.1) {
      const hidden = [[startS, startS + lengthS]];
      const analysis = analyzeAngles(seriesOf((t) => 60 * cosine(2)(t), 12, { ...NOISY, hidden }));
      assert.ok(analysis.cycles.length >= 4);
      assert.equal(analysis.quality.gaps.length, 1);
      for (const { peakDeg, restDeg, periodS, riseS, fallS } of analysis.cycles) {
        const where = `with a gap at ${hidden}:`;
        near(peakDeg, 60, 1, `${where} peak`);
        near(restDeg ?? 0, 0, 1, `${where} rest`);
        near(periodS ?? 2, 2, 0.03, `${where} period`);
        for (const timeS of [riseS, fallS]) near(timeS ?? 0.59, 0.59, 0.03, `${where} stroke`);
      }
    }
  }
});

Deno.test("a gap within a hold loses no cycle", () => {
  const motion = (t) => 60 * SHAPES.trapezoid.motion(t);
  const { cycles } = analyzeAngles(seriesOf(motion, 22, { ...NOISY, hidden: [[6, 6.6]] }));
  assert.deepEqual(cycles.map(({ hasGap }) => hasGap), [false, true, false, false, false]);
});

Deno.test("spread and drift are SciPy's, and follow a creeping actuator", () => {
  const { y, slope, error, sd } = scipy.trend, trend = fitLine(y.map((_, i) => i + 1), y);
  near(trend.slope, slope, 1e-12);
  near(trend.standardError, error, 1e-12);
  near(spreadOf(y).sd, sd, 1e-12);
  const creeping = seriesOf((t) => 0.1 * t + (50 + 0.15 * t) * cosine(2)(t), 40, NOISY);
  const statistics = cycleStatistics(analyzeAngles(creeping));
  near(statistics.peak_deg.drift.slope, 0.5, 0.01);
  near(statistics.rest_deg.drift.slope, 0.2, 0.01);
});

Deno.test("any short series is analysed without an error or a figure that is no number", () => {
  for (let seed = 1; seed <= 400; seed++) {
    const random = seededRandom(seed);
    let timeS = 0, bendDeg = 0;
    const readings = Array.from({ length: random.integer(1, 60) }, (_, i) => ({
      timeS: timeS += random.pick([0, 0.03, 0.03, 0.03, 0.04, 2]),
      bendDeg: i > 0 && random.next() < 0.1 ? null : bendDeg += random.pick([0, 0, 0, 1, 30, -31]),
    }));
    const sensor = {
      label: "p",
      timeS: readings.map((r) => r.timeS),
      values: readings.map((r) => r.bendDeg ?? NaN),
    };
    const analysis = analyzeAngles(toAngleSeries(readings), { zero: true, sensor });
    const figures = analysis.cycles.flatMap(Object.values).filter((v) => typeof v === "number");
    figures.push(analysis.zeroDeg, analysis.sensor?.lagS ?? 0);
    assert.ok(figures.every(Number.isFinite), `seed ${seed}`);
    readings.forEach(({ bendDeg }, i) =>
      assert.equal(Number.isFinite(analysis.filteredDeg[i]), bendDeg !== null, `seed ${seed}`)
    );
  }
});

Deno.test("a stride's two peaks are called unlike, and a least range leaves one", () => {
  const bump = (at, width, share) => Math.exp(-(((share - at) / width) ** 2));
  const knee = (share) => 5 + 15 * bump(0.15, 0.08, share) + 58 * bump(0.72, 0.13, share);
  const series = seriesOf((t) => knee(t / 1.1 % 1), 11, NOISY);
  assert.match(analyzeAngles(series).notices.join(), /unlike cycles.*`minRangeDeg`/);
  const { cycles, notices } = analyzeAngles(series, { minRangeDeg: 30 });
  assert.deepEqual([cycles.length, notices], [10, []]);
  for (const { peakDeg } of cycles) near(peakDeg, 63, 0.3);
  near(cycles[4].periodS, 1.1, 0.01);
});

Deno.test("a least range also finds cycles that are tiny beside the largest", () => {
  const peaksDeg = [3, 6, 12, 25, 50, 90], drive = burst(cosine(2), 2, 6, 2);
  const series = seriesOf((t) => (peaksDeg[Math.floor(t / 2) - 1] ?? 0) * drive(t), 16, NOISY);
  const { cycles } = analyzeAngles(series, { minRangeDeg: 2 });
  peaksDeg.forEach((peakDeg, i) => near(cycles[i].peakDeg, peakDeg, 0.3));
  assert.throws(() => analyzeAngles(series, { minRangeDeg: 0 }), /above 0/);
  assert.throws(() => analyzeAngles(series, { direction: "up" }), /increasing or decreasing/);
});

Deno.test("an actuator that falls back only half way each time still has its cycles", () => {
  const { cycles } = analyzeAngles(seriesOf((t) => 10 * cosine(2)(t) + 4 * t, 12, NOISY));
  assert.equal(cycles.length, 6);
  near(cycles[2].periodS, 2, 0.03);
});

Deno.test("a test that starts half way between its extremes has one period throughout", () => {
  const swing = burst((t) => 40 * Math.sin(Math.PI * t), 2, 4, 1);
  const { cycles } = analyzeAngles(seriesOf(swing, 10, NOISY));
  for (const { periodS } of cycles.slice(0, 3)) near(periodS, 2, 0.02);
});

Deno.test("cycles of four or five frames are not filtered away as noise", () => {
  for (const hz of [6, 7]) {
    const analysis = analyzeAngles(seriesOf((t) => 60 * cosine(1 / hz)(t), 5, { noise: 0.1 }));
    analysis.filteredDeg.forEach((value, i) => near(value, analysis.rawDeg[i], 0.5));
  }
});
