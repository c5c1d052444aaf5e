// @ts-nocheck: tests carry no type annotations.
import { dirname } from "node:path";
import { burst, cosine, sample, seriesOf, tableOf } from "../analysis/signals.ts";

/** Writes `stem`.csv and `stem`.log.csv: cycles to 50 kPa and `peakDeg`, with a loop of `loopDeg`. */
export function writeTrial(
  stem,
  { peakDeg, loopDeg = 6, lagS = 0, cycles = 3, seed = 1, unit = "kPa", drive, motion },
) {
  const delayS = Math.asin(loopDeg / Math.abs(peakDeg)) / Math.PI, durationS = 2 * cycles + 2;
  drive ??= (t) => 50 * burst(cosine(2), 2, cycles, 1)(t);
  motion ??= (t) => peakDeg * drive(t - delayS) / 50;
  const { timeS, values } = sample(drive, durationS, {
    rateHz: 100,
    noise: 0.02,
    seed: seed + 1000,
  });
  const lines = timeS.map((t, i) => `${(t - lagS).toFixed(4)},${values[i].toFixed(3)}\n`);
  Deno.mkdirSync(dirname(stem), { recursive: true });
  Deno.writeTextFileSync(
    `${stem}.csv`,
    tableOf(seriesOf(motion, durationS, { noise: 0.03, seed })),
  );
  Deno.writeTextFileSync(`${stem}.log.csv`, `time_s,Pressure [${unit}]\n${lines.join("")}`);
}
