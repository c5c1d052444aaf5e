// The figures of a characterisation as rows and JSON.
import type { Characterization } from "./characterize.ts";
import { type ResultRow, tidied, withUncertainty } from "./result-row.ts";

/** One row for each hold. */
export function levelRows({ levels }: Characterization): ResultRow[] {
  return levels.map((level, index) =>
    tidied({
      level: index + 1,
      from_s: level.fromS,
      to_s: level.toS,
      direction: level.direction,
      ...withUncertainty("angle", "deg", level.angleDeg),
      ...withUncertainty("sensor", "", level.sensor),
      settled: level.settled,
    })
  );
}

/** One row for each step. */
export function stepRows({ steps }: Characterization): ResultRow[] {
  return steps.map((step, index) =>
    tidied({
      step: index + 1,
      start_s: step.startS,
      ...withUncertainty("size", "deg", step.sizeDeg),
      ...withUncertainty("delay", "s", step.delayS),
      ...withUncertainty("rise", "s", step.riseS),
      ...withUncertainty("overshoot", "percent", step.overshootPercent),
      ...withUncertainty("settling", "s", step.settlingS),
      ...withUncertainty("time_constant", "s", step.timeConstantS),
      ...withUncertainty("creep", "deg", step.creepDeg),
      ...withUncertainty("creep", "deg_per_decade", step.creepDegPerDecade),
    })
  );
}

/** One row for each setting of a staircase, each way. */
export function curveRows({ curve }: Characterization): ResultRow[] {
  return (curve?.points ?? []).map(({ direction, sensor, angleDeg, sdDeg, count }) =>
    tidied({
      direction,
      sensor,
      ...withUncertainty("angle", "deg", angleDeg),
      sd_deg: sdDeg,
      count,
    })
  );
}

/** One row for each frequency. */
export function frequencyRows({ frequencyResponse }: Characterization): ResultRow[] {
  return frequencyResponse.map(({ frequencyHz, gain, phaseDeg, coherence }) =>
    tidied({
      frequency_hz: frequencyHz,
      ...withUncertainty("gain", "", gain),
      ...withUncertainty("phase", "deg", phaseDeg),
      coherence,
    })
  );
}

/** The keys that the test adds to `report --json`. */
export function testJson(found: Characterization): Record<string, unknown> {
  const { test, levels, curve, frequencyResponse, bandwidthHz } = found;
  return {
    test,
    ...levels.length > 0 && { levels: levelRows(found), steps: stepRows(found) },
    ...curve && {
      curve: {
        ...tidied({
          ...withUncertainty("sensitivity", "", curve.sensitivity),
          ...withUncertainty("dead_band", "", curve.deadBand),
          ...withUncertainty("hysteresis", "deg", curve.hysteresisDeg),
          ...withUncertainty("hysteresis", "percent", curve.hysteresisPercent),
        }),
        points: curveRows(found),
        fits: curve.fits.map(({ direction, span, coefficients, rmsDeg }) => ({
          ...tidied({ direction, from: span[0], to: span[1], rms_deg: rmsDeg }),
          coefficients: coefficients.map(({ value }) => value),
          uncertainties: coefficients.map(({ uncertainty }) => uncertainty),
        })),
      },
    },
    ...frequencyResponse.length > 0 && {
      frequency_response: frequencyRows(found),
      ...tidied(withUncertainty("bandwidth", "hz", bandwidthHz)),
    },
  };
}
