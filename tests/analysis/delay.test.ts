// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { analyzeAngles } from "../../scripts/analysis/analyze.ts";
import { burst, cosine, near, sample, seriesOf } from "./signals.ts";

Deno.test("a shared clock gives the delay, and a loop that no fitted lag has narrowed", () => {
  // The endless drive fits equally well a whole period later.
  for (const [seed, drive] of [burst(cosine(2), 2, 5, 1), cosine(2)].entries()) {
    const options = { noise: 0.05, jitter: 0.3, hidden: [[4.4, 4.8]], seed };
    const series = seriesOf((t) => -60 * drive(t - 0.13), 12, options);
    const log = { label: "p", ...sample((t) => 80 * drive(t), 12, { rateHz: 100, noise: 0.2 }) };
    const { sensor } = analyzeAngles(series, { sensor: { ...log, sharedClock: true } });
    assert.deepEqual([sensor.lagS, sensor.estimated], [0, false]);
    near(sensor.delayS.value, 0.13, 3 * sensor.delayS.uncertainty);
    assert.ok(sensor.delayS.uncertainty < 0.002);
    near(sensor.hysteresis[3].widthDeg, 60 * Math.sin(Math.PI * 0.13), 0.5);
    assert.equal(analyzeAngles(series, { sensor: log }).sensor.delayS, null);
  }
});
