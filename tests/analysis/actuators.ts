// @ts-nocheck: tests carry no type annotations.
// Simulated actuators under each kind of test. The truth is read from the noiseless motion, a
// thousand times a second, by the manual's definitions and with none of the code under test.
import { analyzeAngles } from "../../scripts/analysis/analyze.ts";
import { analysisJson } from "../../scripts/analysis/summary.ts";
import { seededRandom } from "../support/random.ts";
import { sample, seriesOf } from "./signals.ts";

const RATE = 1000;
const clamp = (value) => Math.min(1, Math.max(0, value));
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const most = (values) => values.reduce((a, b) => Math.max(a, b));
const least = (values) => values.reduce((a, b) => Math.min(a, b));
const part = (values, fromS, toS) =>
  values.subarray(Math.round(fromS * RATE), Math.round(toS * RATE));
const at = (values) => (t) => {
  const i = Math.max(0, Math.min(values.length - 2, Math.floor(t * RATE)));
  return values[i] + clamp(t * RATE - i) * (values[i + 1] - values[i]);
};
const dense = (motion, durationS) =>
  Float64Array.from({ length: durationS * RATE }, (_, i) => motion(i / RATE));

function lagged(values, timeConstantS) {
  let state = values[0];
  return values.map((value) => state -= Math.expm1(-1 / RATE / timeConstantS) * (value - state));
}

/** When values first pass a level after a time, going up (1) or down (-1). */
function passesS(values, fromS, level, sign) {
  let i = Math.round(fromS * RATE);
  while (sign * (values[i] - level) < 0) i++;
  return (i - (values[i] - level) / (values[i] - values[i - 1])) / RATE;
}

/** Each flaw is there in about half of the actuators. The drive runs from 0 to 1. */
function actuator(random, isRubber = false) {
  const sometimes = (low, high) => random.pick([0, 1]) * random.uniform(low, high);
  const flaws = {
    play: sometimes(0.02, 0.1),
    delayS: sometimes(0.01, 0.12),
    creep: sometimes(0.02, 0.08),
    creepS: random.uniform(1.5, 8),
    deadBand: sometimes(0.02, 0.15),
    curve: sometimes(-0.25, 0.4),
    gainDeg: random.uniform(25, 110),
    // Bouc and Wen's rounded loop, which the lag's model can only approach.
    ...isRubber && { play: 0, rubber: random.uniform(0.1, 0.7), yielding: random.uniform(3, 15) },
  };
  const settled = (felt) => {
    const x = Math.max(0, felt - flaws.deadBand);
    return flaws.gainDeg * x * (1 + flaws.curve * x);
  };
  const respond = (drive) => {
    let held = drive[0], stress = 0;
    const felt = drive.map((value) =>
      held = Math.min(value + flaws.play, Math.max(value - flaws.play, held))
    );
    for (let i = 1; isRubber && i < felt.length; i++) {
      const move = drive[i] - drive[i - 1];
      felt[i] -= flaws.rubber * (stress += move - flaws.yielding * Math.abs(move) * stress);
    }
    const crept = lagged(felt, flaws.creepS);
    return felt.map((value, i) => settled(value + flaws.creep * (crept[i] - value)));
  };
  return { flaws, settled, respond };
}

/** Films a motion and logs its drive, with dropouts in some, and gives what `report --json` would. */
function measure(
  random,
  seed,
  drive,
  angle,
  { delayS, lagIsKnown = true, rates, dropouts = true },
) {
  const durationS = angle.length / RATE,
    lagS = random.uniform(-3, 3),
    [bend, kPa] = [at(angle), at(drive)];
  const gap = () =>
    dropouts && random.next() < 0.3
      ? [random.uniform(2, durationS - 2)].map((t) => [t, t + 0.6])
      : [];
  const rateHz = random.pick(rates ?? [10, 15, 25, 30, 60, 120, 240]);
  const options = {
    rateHz,
    noise: random.pick([0.02, 0.05, 0.2]),
    jitter: random.pick([0, 0.2]),
    seed,
  };
  const series = seriesOf((t) => bend(t - delayS), durationS - 0.1, { ...options, hidden: gap() });
  const logger = {
    rateHz: random.pick([25, 50, 200]),
    noise: random.pick([0.02, 0.1]),
    seed: seed + 1e6,
  };
  const log = sample((t) => 50 * kPa(t), durationS, logger), lost = gap();
  const sensor = {
    label: "p",
    timeS: log.timeS.map((t) => t - lagS),
    values: log.values.map((p, i) =>
      lost.some(([a, b]) => log.timeS[i] > a && log.timeS[i] < b) ? NaN : p
    ),
  };
  const found = analysisJson(
    analyzeAngles(series, { sensor, lagS: lagIsKnown ? lagS : undefined }),
  );
  return { found, lagS, how: { seed, ...options, logger, lagIsKnown } };
}

function loopOf(drive, angle, fromS, topS, spanS) {
  const bend = at(angle), top = most(part(drive, ...spanS));
  const widths = Array.from({ length: 181 }, (_, i) => {
    const level = top * (0.05 + i / 200);
    return Math.abs(bend(passesS(drive, topS, level, -1)) - bend(passesS(drive, fromS, level, 1)));
  });
  const [p, a] = [drive, angle].map((values) => part(values, ...spanS));
  const area = p.reduce(
    (sum, value, i) => sum + (value - p.at(i - 1)) * (a[i] + a.at(i - 1)) / 2,
    0,
  );
  return {
    hysteresis_deg: most(widths),
    hysteresis_percent: 100 * most(widths) / (most(a) - least(a)),
    loop_area: 50 * Math.abs(area),
    sensor_peak: 50 * top,
  };
}

function cycles(random, seed, score, isRubber = false) {
  const { flaws, respond } = actuator(random, isRubber),
    periodS = random.uniform(1.8, 4),
    count = random.integer(3, 6);
  const sharpness = random.uniform(0.1, 3),
    pauseS = random.pick([0, 0, 5]),
    lagIsKnown = random.next() < 0.5;
  const shape = random.pick([
    (phase) =>
      0.5 - 0.5 * Math.tanh(sharpness * Math.cos(2 * Math.PI * phase)) / Math.tanh(sharpness),
    (phase) => clamp(phase / 0.3) - clamp((phase - 0.45) / 0.4),
    (phase) => 1 - Math.abs(2 * phase - 1),
  ]);
  const startsS = Array.from({ length: count }, (_, k) => 1.5 + k * periodS + (k > 1 ? pauseS : 0));
  const drive = dense((t) => {
    const startS = startsS.findLast((atS) => atS <= t);
    return t - startS < periodS ? shape((t - startS) / periodS) : 0;
  }, Math.ceil(startsS.at(-1) + periodS + 2));
  const angle = respond(drive), { delayS } = flaws;
  const { found, lagS, how } = measure(random, seed, drive, angle, { delayS, lagIsKnown });
  // An estimated lag takes in the delay, and a known one leaves it in the loop.
  const seen = lagIsKnown ? dense((t) => at(angle)(t - delayS), angle.length / RATE) : angle;
  const truths = found.cycles.map((cycle) => {
    const k = startsS.findLastIndex((atS) => atS < cycle.peak_time_s),
      [fromS, topS] = [0, periodS / 2].map((s) => startsS[k] + s);
    const restOf = (k) =>
      least(part(angle, k ? startsS[k - 1] + periodS / 2 : 0, startsS[k] + periodS / 4 || 1e3));
    const peakOf = (k) => most(part(angle, startsS[k], startsS[k] + periodS));
    const rises = (k, share) =>
      passesS(angle, startsS[k], restOf(k) + share * (peakOf(k) - restOf(k)), 1);
    const falls = (k, share) =>
      passesS(
        angle,
        startsS[k] + 0.45 * periodS + (shape(0.45) < 0.999 ? 0.05 * periodS : 0),
        peakOf(k) + share * (restOf(k + 1) - peakOf(k)),
        -1,
      );
    return {
      peak_deg: peakOf(k),
      rest_deg: restOf(k),
      range_deg: peakOf(k) - restOf(k),
      // It is taken from the falls where a rise is hidden.
      period_s: [rises, falls].map((passes) =>
        k + 1 < count ? passes(k + 1, 0.5) - passes(k, 0.5) : NaN
      )
        .sort((a, b) => Math.abs(a - cycle.period_s) - Math.abs(b - cycle.period_s))[0],
      rise_s: rises(k, 0.9) - rises(k, 0.1),
      fall_s: falls(k, 0.9) - falls(k, 0.1),
      overshoot_percent: 0,
      ...loopOf(
        drive,
        seen,
        fromS,
        shape(0.45) < 0.999 ? topS : fromS + 0.45 * periodS,
        [cycle.start_s, cycle.end_s].map((atS) => Math.max(0, atS - (lagIsKnown ? 0 : delayS))),
      ),
    };
  });
  const context = { ...how, ...flaws, periodS, shape: `${shape}` };
  for (const key of Object.keys(truths[0] ?? {})) {
    const name = !lagIsKnown && /hyst|loop/.test(key) ? `${key}, lag estimated` : key;
    found.cycles.forEach((cycle, i) => score(name, cycle, key, truths[i][key], context));
    const { mean: value, uncertainty } = found.statistics[key] ?? {};
    const known = truths.filter((_, i) => found.cycles[i][key] !== null).map((truth) => truth[key]);
    if (known.length) {
      score(`mean ${name}`, { x: value, x_uncertainty: uncertainty }, "x", mean(known), context);
    }
  }
  if (!lagIsKnown) score("lag_s", found, "lag_s", lagS + delayS, context);
  else if (!found.steps) score("delay_s", found, "delay_s", delayS, context);
  return { found, kinds: ["cycles", "steps"], context };
}

function staircase(random, seed, score) {
  const { flaws, settled, respond } = actuator(random), isSteps = random.next() < 0.4;
  const count = isSteps ? 1 : random.integer(4, 6),
    holdS = random.uniform(3, 5),
    quickS = random.uniform(0.08, 0.25);
  const up = Array.from({ length: count }, (_, k) => (k + 1) / count);
  const settings = isSteps ? [0, 1, 0, 1, 0] : [0, ...up, ...up.toReversed().slice(1), 0];
  const drive = lagged(
    dense((t) => settings[Math.floor(t / holdS)] ?? 0, Math.floor(settings.length * holdS)),
    0.03,
  );
  const angle = respond(lagged(drive, quickS)), { delayS } = flaws;
  const { found, how } = measure(random, seed, drive, angle, { delayS });
  const context = { ...how, ...flaws, holdS, quickS, count };
  const truths = new Map((found.levels ?? []).map((level) => {
    const truth = mean(part(angle, Math.max(0, level.from_s - delayS), level.to_s - delayS));
    score("level", level, "angle_deg", truth, context);
    score(
      "level's sensor",
      level,
      "sensor",
      50 * mean(part(drive, level.from_s, level.to_s)),
      context,
    );
    return [Math.floor(level.from_s / holdS), truth];
  }));
  for (const step of found.steps ?? []) {
    const k = Math.round(step.start_s / holdS),
      [from, to] = [truths.get(k - 1), truths.get(k)],
      sign = Math.sign(to - from);
    const passes = (share) => passesS(angle, k * holdS, from + share * (to - from), sign);
    const startS = passesS(drive, k * holdS, (settings[k - 1] + settings[k]) / 2, sign) - delayS;
    const quick = 1 - (step.creep_deg ?? 0) / (to - from);
    const truth = {
      size_deg: to - from,
      delay_s: passes(0.5) - startS,
      rise_s: passes(0.9) - passes(0.1),
      overshoot_percent: 0,
      settling_s: passes(0.98) - startS,
      time_constant_s: 1.5 * (passes(0.632 * quick) - passes(0.2835 * quick)),
    };
    for (const key in truth) score(`step's ${key}`, step, key, truth[key], context);
    if (!flaws.creep) score("step's creep", step, "creep_deg_per_decade", 0, context);
  }
  if (found.curve && truths.size === settings.length) {
    const gaps = up.map((_, k) => truths.get(2 * count - k) - truths.get(k));
    if (found.curve.points.length === settings.length) {
      score("static hysteresis", found.curve, "hysteresis_deg", most(gaps.map(Math.abs)), context);
    }
    if (!flaws.creep) {
      score("dead band", found.curve, "dead_band", 50 * (flaws.deadBand + flaws.play), context);
    }
    if (!flaws.creep && !flaws.curve) {
      score("sensitivity", found.curve, "sensitivity", (settled(1) - settled(0.5)) / 25, context);
    }
  }
  return { found, kinds: [isSteps ? "steps" : "staircase"], context };
}

function sweep(random, seed, score) {
  const { flaws: { delayS, gainDeg } } = actuator(random),
    durationS = 40,
    [lowHz, highHz] = [0.15, 4];
  const timeConstantS = random.uniform(0.08, 0.2), growth = Math.log(highHz / lowHz) / durationS;
  const drive = dense(
    (t) => 0.5 + 0.3 * Math.sin(2 * Math.PI * lowHz * Math.expm1(growth * t) / growth),
    durationS,
  );
  const angle = lagged(drive, timeConstantS).map((value) => gainDeg * value);
  const { found, how } = measure(random, seed, drive, angle, { delayS, rates: [15, 30, 60] });
  const context = { ...how, delayS, timeConstantS };
  for (const point of found.frequency_response ?? []) {
    const turn = 2 * Math.PI * point.frequency_hz;
    score("gain", point, "gain", gainDeg / 50 / Math.hypot(1, turn * timeConstantS), context);
    // Each step of the simulation takes in its own input, which is half a step early.
    const lagRad = Math.atan(turn * timeConstantS) + turn * (delayS - 0.5 / RATE);
    score("phase", point, "phase_deg", -lagRad * 180 / Math.PI, context);
  }
  score("bandwidth", found, "bandwidth_hz", 1 / (2 * Math.PI * timeConstantS), context);
  return { found, kinds: ["sweep"], context };
}

export const TESTS = { cycles, rubber: (...given) => cycles(...given, true), staircase, sweep };

/** Each figure's errors in its own uncertainties, and the trials that were taken for another test. */
export function scoresOf(test, seeds) {
  const scores = {}, mistaken = [];
  const score = (name, row, key, truth, context) => {
    const uncertainty =
      row[key.replace(/(_(deg|s|hz|percent|deg_per_decade))?$/, "_uncertainty$1")];
    if ((row[key] ?? null) === null || Number.isNaN(truth)) return;
    (scores[name] ??= []).push({
      sigmas: (row[key] - truth) / uncertainty,
      value: row[key],
      truth,
      context,
    });
  };
  for (const seed of seeds) {
    const { found, kinds, context } = test(seededRandom(seed), seed, score);
    if (!kinds.includes(found.test_kind)) mistaken.push({ kind: found.test_kind, ...context });
  }
  return { scores, mistaken };
}
