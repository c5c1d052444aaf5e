// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { analyzeAngles } from "../../scripts/analysis/analyze.ts";
import { correlate } from "../../scripts/math/correlate.ts";
import { loopOf } from "../../scripts/analysis/hysteresis.ts";
import { toSignal } from "../../scripts/math/signal.ts";
import scipy from "../fixtures/analysis/scipy.json" with { type: "json" };
import { seededRandom } from "../support/random.ts";
import {
  burst,
  cosine,
  firstOrder,
  near,
  sample,
  secondOrder,
  seriesOf,
  switched,
  trapezoid,
} from "./signals.ts";

const FRAME_S = 1 / 30;

/** A log of `drive` from `fromS` to `toS` of the video, on a clock that is `lagS` behind. */
function logOf(drive, [fromS, toS], lagS, options = {}) {
  const settings = { rateHz: 50, noise: 0.4, jitter: 0.2, seed: 77, ...options };
  const { timeS, values } = sample((t) => 80 * drive(t + fromS), toS - fromS, settings);
  return { label: "Pressure", timeS: timeS.map((t) => t + fromS - lagS), values };
}

const DRIVES = {
  irregular: (t) => 0.5 + 0.25 * Math.sin(1.3 * t) + 0.2 * Math.sin(0.09 * t * t + 1),
  "cycles between rests": burst(cosine(2), 2, 8, 2),
  "quick rises and slow falls": burst(trapezoid(4, 0.3, 1.5), 4, 4, 2),
  "one cycle": burst(cosine(14), 14, 1, 3),
};

for (const [name, drive] of Object.entries(DRIVES)) {
  Deno.test(`${name}: the lag is within a fifth of a frame, whatever the signs and rates`, () => {
    for (let seed = 1; seed <= 12; seed++) {
      const random = seededRandom(seed), [bendSign, sensorSign] = [(-1) ** seed, seed % 3 ? 1 : -1];
      const lagS = random.pick([0, 0, -500, -1.7e9]) + random.uniform(-5, 5);
      const spanS = [random.uniform(-6, 1), random.uniform(19, 26)], power = random.uniform(1, 1.7);
      const rateHz = random.pick([10, 47, 200]);
      const sensor = logOf((t) => sensorSign * drive(t), spanS, lagS, { rateHz, seed });
      const series = seriesOf((t) => bendSign * 60 * drive(t) ** power - 10 * bendSign, 20, {
        noise: 0.1,
        jitter: 0.3,
        hidden: [[7, 7.6]],
        seed: seed + 50,
      });
      const aligned = analyzeAngles(series, { sensor }).sensor;
      near(aligned.lagS, lagS, FRAME_S / 5, `seed ${seed}: lag`);
      assert.deepEqual(aligned.rivalLagsS, []);
      assert.equal(Math.sign(aligned.correlation), bendSign * sensorSign);
    }
  });
}

Deno.test("one step gives the lag within half a frame, and a warning", () => {
  const steps = [
    firstOrder(0.5),
    secondOrder(1, 0.5),
    (t) => cosine(4)(Math.min(2, Math.max(0, t))),
  ];
  const curves = [(p) => p, (p) => p ** 1.4, (p) => 1.3 * p - 0.3 * p * p];
  const random = seededRandom(1);
  for (const [step, curve] of steps.flatMap((step) => curves.map((curve) => [step, curve]))) {
    for (const rateHz of curve === curves[0] ? [10, 47, 200] : [200]) {
      const [atS, lagS] = [random.uniform(2, 4), random.uniform(-5, 5)];
      const sensor = logOf((t) => step(t - atS), [-1, 9], lagS, { rateHz });
      const series = seriesOf((t) => 60 * curve(step(t - atS)), 8, { noise: 0.1 });
      const analysis = analyzeAngles(series, { sensor });
      near(analysis.sensor.lagS, lagS, FRAME_S / 2, `${step}, ${curve}, ${rateHz} Hz: lag`);
      assert.match(analysis.notices.join(), /One step/);
    }
  }
});

Deno.test("one step without any noise is not explained by a dead band or a needless curve", () => {
  for (const [rateHz, atS] of [[10, 2.13], [47, 2.61], [200, 3.37]]) {
    const step = (t) => firstOrder(0.8)(t - atS);
    const sensor = logOf(step, [-1, 9], 1.5, { rateHz, noise: 0 });
    near(analyzeAngles(seriesOf((t) => 60 * step(t), 8), { sensor }).sensor.lagS, 1.5, FRAME_S / 5);
  }
});

Deno.test("square edges give the lag within the bound that the warning states", () => {
  for (let seed = 1; seed <= 8; seed++) {
    const random = seededRandom(seed), rateHz = seed % 2 ? 10 : 200, lagS = random.uniform(-5, 5);
    // A period of whole frames hides the same stretch at every edge; any other averages out.
    for (const periodS of [2, 1.0137]) {
      const drive = switched((t) => Number(t > 0), periodS, 8, random.uniform(2, 3));
      const sensor = logOf(drive, [random.uniform(-1, 0), 21], lagS, { rateHz, jitter: 0 });
      const series = seriesOf((t) => 60 * drive(t), 20, { noise: 0.1, seed });
      const { sensor: aligned, notices } = analyzeAngles(series, { sensor });
      const boundS = /off by up to (\d+) ms/.exec(notices.join())[1] / 1000;
      near(boundS, (FRAME_S + 1 / rateHz) / 2, 0.001);
      near(aligned.lagS, lagS, periodS === 2 ? boundS : FRAME_S / 2, `seed ${seed}: lag`);
    }
  }
});

Deno.test("hysteresis from friction is not mistaken for a lag", () => {
  const drive = burst(cosine(3), 3, 5, 2);
  // One dead band, and a smooth loop made of several.
  for (const widths of [[0.05], [0.1], [0, 0.03, 0.08, 0.15]]) {
    const felt = widths.map(() => 0);
    const response = (t) => {
      widths.forEach((w, k) => felt[k] = Math.min(drive(t) + w, Math.max(drive(t) - w, felt[k])));
      return 60 * felt.reduce((sum, value) => sum + value) / felt.length;
    };
    const sensor = logOf(drive, [-1, 21], 1.5);
    const aligned = analyzeAngles(seriesOf(response, 20, { noise: 0.1 }), { sensor }).sensor;
    near(aligned.lagS, 1.5, FRAME_S / 2, `${widths}: lag`);
    near(aligned.hysteresis[2].widthDeg, 120 * widths.reduce((a, b) => a + b) / widths.length, 1.5);
  }
});

Deno.test("a logger's glitch changes neither the lag nor the loops, and is told", () => {
  const drive = burst(cosine(2), 2, 4, 2),
    series = seriesOf((t) => 60 * drive(t), 12, { noise: 0.1 });
  const clean = logOf((t) => 12 + drive(t), [0, 12], 1);
  for (const [row, value] of [[0, 0], [250, -9999], [225, 1200], [-1, 0]]) {
    const log = { ...clean, values: clean.values.with(row, value) };
    const { sensor, notices } = analyzeAngles(series, { sensor: log });
    near(sensor.lagS, 1, FRAME_S / 5);
    for (const { percent } of sensor.hysteresis) near(percent, 0, 1.5);
    assert.ok(!sensor.values.some((kPa) => kPa < 950 || kPa > 1050));
    assert.match(notices.join(), /lone readings.*: 1,/);
  }
});

Deno.test("a short video is found within a long log", () => {
  const drive = (t) => DRIVES.irregular(t % 31) * (1 + Math.sin(t / 17)) / 2;
  const series = seriesOf((t) => 60 * drive(t + 200), 15, { noise: 0.1 });
  near(analyzeAngles(series, { sensor: logOf(drive, [0, 400], 0) }).sensor.lagS, -200, FRAME_S / 5);
});

Deno.test("a periodic signal is called ambiguous, and its rivals are whole periods away", () => {
  const sensor = logOf(cosine(2), [0.4, 20.4], 0.4);
  const analysis = analyzeAngles(seriesOf((t) => 60 * cosine(2)(t), 20, { noise: 0.1 }), {
    sensor,
  });
  near(analysis.sensor.lagS, 0.4, FRAME_S / 5);
  assert.deepEqual(
    analysis.sensor.rivalLagsS.map((lagS) => Math.round(lagS - 0.4)).sort((a, b) => a - b),
    [-4, -2, 2, 4],
  );
  assert.match(analysis.notices.join(), /ambiguous/);
});

Deno.test("a log that cannot be trusted gets a warning, and one that cannot be used no lag", () => {
  const drive = DRIVES.irregular, series = seriesOf((t) => 60 * drive(t), 20, { noise: 0.1 });
  const outcome = (sensor, options) => {
    const analysis = analyzeAngles(series, { sensor, ...options });
    return `${analysis.sensor ? "aligned" : "unaligned"}: ${analysis.notices}`;
  };
  assert.match(outcome(logOf((t) => Math.sin(9 * t), [0, 20], 0)), /^aligned.*hardly follows/);
  assert.match(
    outcome(logOf((t) => drive(t * 1.01), [0, 20], 0)),
    /^aligned.*lag changes by 0\.(19|20)/,
  );
  assert.match(outcome(logOf(() => 1, [0, 20], 0, { noise: 0 })), /^unaligned.*share no motion/);
  assert.match(outcome(logOf(drive, [0, 20], 0), { lagS: 50 }), /^unaligned.*misses the video/);
});

Deno.test("the correlation at a lag is SciPy's Pearson r over the overlap", () => {
  const { values, other, pearsonAt17 } = scipy.even, timeS = values.map((_, i) => i / 32);
  // A doubled interval makes the grid fall on the readings themselves.
  const first = { ...toSignal(timeS, values), intervalS: 1 / 16 };
  const { r, firstLagS, stepS } = correlate(first, toSignal(timeS, other));
  near(r[Math.round((-17 / 32 - firstLagS) / stepS)], pearsonAt17, 1e-9);
});

Deno.test("with the lag given, a delayed response draws the ellipse that geometry predicts", () => {
  const phase = 0.3, delayS = phase / Math.PI;
  for (const sign of [1, -1]) {
    const series = seriesOf((t) => sign * 60 * cosine(2)(t - delayS), 10.1, { noise: 0.05 });
    const sensor = logOf(cosine(2), [-1, 11], 3, { noise: 0.05 });
    const given = analyzeAngles(series, { sensor, lagS: 3 }).sensor;
    assert.deepEqual([given.lagS, given.estimated, given.hysteresis.length], [3, false, 5]);
    for (const { widthDeg, percent, area, sensorPeak } of given.hysteresis) {
      near(widthDeg, 60 * Math.sin(phase), 0.3);
      near(percent, 100 * Math.sin(phase), 0.5);
      near(area, Math.PI * 40 * 30 * Math.sin(phase), 10);
      near(sensorPeak, 80, 0.2);
    }
    near(given.values[15], 40, 0.3);
    // The estimate absorbs the delay, as the report says.
    const estimated = analyzeAngles(series, { sensor }).sensor;
    near(Math.sin(Math.PI / 2 * (estimated.lagS - 3 - delayS)), 0, 0.005);
    assert.ok(estimated.hysteresis.every((loop) => !loop || loop.percent < 1));
  }
});

Deno.test("a loop's area is SciPy's integral, and a loop with a hole is not measured", () => {
  const [sensor, angle] = [scipy.loop.sensor, scipy.loop.angle].map((values) => {
    const signal = toSignal([...values.keys()], values);
    return { raw: signal, smooth: signal, noise: 0, smoothNoise: 0 };
  });
  const upTo = (endS) =>
    loopOf({ startS: 0, endS }, { sensor, angle, steady: () => 0, lagUncertaintyS: 0 });
  // SciPy's runs along the chords between 60 readings, which cut 0.18% off an ellipse.
  near(upTo(60).loop.area, scipy.loop.area * 1.0018, 0.5);
  assert.equal(upTo(39), null);
  const drive = burst(cosine(2), 2, 3, 1);
  const series = seriesOf((t) => 60 * drive(t), 9, { hidden: [[3.3, 3.7], [7.4, 7.8]] });
  const { hysteresis } = analyzeAngles(series, { sensor: logOf(drive, [0, 9], 0), lagS: 0 }).sensor;
  assert.deepEqual(hysteresis.map(Boolean), [true, false, true]);
});
