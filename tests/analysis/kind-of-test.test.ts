// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { analyzeAngles } from "../../scripts/analysis/analyze.ts";
import { readAngleSeries } from "../../scripts/analysis/read-angle-series.ts";
import { readSensorLog } from "../../scripts/analysis/read-sensor-log.ts";
import { analysisJson, summaryRow } from "../../scripts/analysis/summary.ts";
import { fixturePath } from "../support/paths.ts";
import { burst, cosine, firstOrder, near, sample, seriesOf, stairs, switched } from "./signals.ts";

const NOISY = { noise: 0.05, jitter: 0.2 };
const logOf = (drive, durationS) => ({
  label: "p",
  ...sample(drive, durationS, { rateHz: 50, noise: 0.02, seed: 9 }),
});
const SETTINGS = [0, 10, 20, 30, 40, 50, 40, 30, 20, 10, 0];

Deno.test("the demo's lag and hysteresis are those that it was made with", async () => {
  const series = await readAngleSeries(fixturePath("actuator.truth.csv"));
  const sensor = await readSensorLog(fixturePath("actuator.pressure.csv"));
  const { lag_s, statistics } = analysisJson(analyzeAngles(series, { sensor }));
  near(lag_s, -0.4, 0.001);
  // 6 kPa of play at 1.2° for each, and 2% more by the middle of the clip.
  near(statistics.hysteresis_deg.mean, 7.35, 0.3);
});

Deno.test("a dead band narrower than a step, or backlash wider than one, leaves the sensitivity", () => {
  for (const [deadBand, play] of [[0, 0], [2, 0], [7, 0], [0, 6], [3, 6]]) {
    let felt = 0;
    const anglesDeg = SETTINGS.map((p) =>
      1.2 * Math.max(0, (felt = Math.min(p + play, Math.max(p - play, felt))) - deadBand)
    );
    const series = seriesOf(stairs(anglesDeg, 3, firstOrder(0.2)), 33, NOISY);
    const analysis = analyzeAngles(series, { sensor: logOf(stairs(SETTINGS, 3), 33), lagS: 0 });
    near(analysis.characterization.curve.sensitivity.value, 1.2, 0.002, `${[deadBand, play]}`);
    const { hysteresis_percent, cycles } = summaryRow(analysis);
    near(hysteresis_percent, 100 * 1.2 * 2 * play / anglesDeg[5], 0.2);
    assert.deepEqual([cycles, analysis.sensor.hysteresis], [null, [null]]);
  }
});

Deno.test("cycles with a pause and a sensor's dropout are cycles, and both are told", () => {
  for (const [pauseS, lostS] of [[3, 5], [7, 26.5], [12, 3.2]]) {
    const drive = (t) =>
      burst(cosine(1.5), 1.5, 8, 1)(t) + burst(cosine(1.5), 1.5, 12, 13 + pauseS)(t);
    const sensor = logOf((t) => t > lostS && t < lostS + 3 ? NaN : 50 * drive(t), 46);
    const { characterization, cycles, notices } = analyzeAngles(
      seriesOf((t) => 60 * drive(t), 46, NOISY),
      { sensor },
    );
    assert.deepEqual([characterization.test, cycles.length], [null, 20]);
    for (const { periodS } of cycles) near(periodS ?? 1.5, 1.5, 0.005);
    assert.match(notices.join(), /has gaps: 1,.*cycles pause at 1[23]\./);
  }
});

Deno.test("a recording that starts on the rise and ends bent keeps its rest at rest", () => {
  const motion = switched(firstOrder(0.2), 4, 9, 0);
  for (const startS of [0.05, 0.15, 0.3, 0.45]) {
    for (const bentS of [1, 1.9, 6]) {
      const series = seriesOf(
        (t) => 5 - 60 * motion(Math.min(t + startS, 17.9)),
        16 + bentS - startS,
        NOISY,
      );
      const { direction, cycles } = analyzeAngles(series);
      assert.equal(direction, "decreasing", `${[startS, bentS]}`);
      for (const { peakDeg } of cycles) near(peakDeg, -55, 0.2);
    }
  }
});

Deno.test("a wobble within the uncertainty is no cycle unless asked for, and one near it is doubted", () => {
  const wobble = seriesOf((t) => 30 + 0.8 * Math.sin(5 * t), 10, NOISY);
  const analyzed = (doubtDeg, options) =>
    analyzeAngles({ ...wobble, uncertaintyDeg: wobble.timeS.map(() => doubtDeg) }, options);
  const outcome = ({ cycles, notices }) => [cycles.length > 0, /rigid part/.test(notices)];
  assert.deepEqual([4, 1, 0.3].map((deg) => outcome(analyzed(deg))), [[false, true], [true, true], [
    true,
    false,
  ]]);
  assert.deepEqual(outcome(analyzed(4, { minRangeDeg: 1 })), [true, false]);
});

Deno.test("the tip's rotation loses its repeated frames, as the bend does", () => {
  const series = seriesOf((t) => 60 * cosine(2)(Math.floor(15 * t + 0.01) / 15), 8);
  const tip = analyzeAngles({ ...series, tipRotationDeg: series.bendDeg.map((bend) => 2 * bend) }, {
    angle: "tip",
  });
  assert.match(tip.notices.join(), /repeats frames/);
});

Deno.test("a given test overrules the guess, or else says why it cannot", () => {
  const series = seriesOf(stairs(SETTINGS, 3, firstOrder(0.2)), 33, NOISY);
  const outcome = (test) => {
    const analysis = analyzeAngles(series, { test }),
      { test_kind, test_given } = analysisJson(analysis);
    return [test_kind, test_given, /too few sines/.test(analysis.notices)];
  };
  assert.deepEqual([undefined, "cycles", "steps", "sweep"].map(outcome), [
    ["staircase", false, false],
    ["cycles", true, false],
    ["steps", true, false],
    ["cycles", false, true],
  ]);
  // Half an octave is too little to be guessed.
  const chirp = (t) => Math.sin(2 * Math.PI * t * (1 + t / 120));
  const swept = (test) =>
    analyzeAngles(seriesOf((t) => 20 * chirp(t), 30, NOISY), {
      sensor: logOf((t) => 10 * chirp(t), 30),
      lagS: 0,
      test,
    })
      .characterization.frequencyResponse;
  assert.equal(swept().length, 0);
  near(swept("sweep")[2].gain.value, 2, 0.01);
  assert.throws(() => analyzeAngles(series, { test: "ramp" }), /cycles or staircase/);
});

Deno.test("the sign can be flipped, or chosen so that every trial bends upward", () => {
  for (const side of [1, -1]) {
    const series = seriesOf((t) => side * (5 + 60 * burst(cosine(2), 2, 3, 1)(t)), 8, NOISY);
    const peakDeg = (options) => analyzeAngles(series, options).cycles[0].peakDeg;
    near(peakDeg({ sign: "flipped" }), -65 * side, 0.2);
    near(peakDeg({ sign: "positive", zero: true }), 60, 0.2);
  }
});

Deno.test("another trial's log, or its lag, is doubted even where the lag is given", () => {
  const drive = (t) => 0.5 + 0.25 * Math.sin(1.3 * t) + 0.2 * Math.sin(0.09 * t * t + 1);
  const doubts = (log, lagS) =>
    analyzeAngles(seriesOf((t) => 60 * drive(t), 20, NOISY), { sensor: logOf(log, 20), lagS })
      .notices.filter((text) => /belong to this trial/.test(text)).join();
  assert.equal(doubts(drive, 0), "");
  assert.match(doubts(drive, 0.4), /moves 0\.40 s before the sensor/);
  assert.match(doubts(drive, -1.2), /hardly follows/);
  assert.match(doubts((t) => Math.sin(9 * t), 0), /hardly follows/);
});
