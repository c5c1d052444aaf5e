// The figures of a characterisation as rows and JSON.
import type { Characterization } from "./characterize.ts";
import { toRow } from "./result-row.ts";

/** One row for each hold, each step, each setting of a staircase either way, and each frequency. */
export function testRows({ levels, steps, curve, frequencyResponse }: Characterization) {
  return {
    levels: levels.map(({ fromS, toS, direction, angleDeg, sensor, settled }, i) =>
      toRow({ level: i + 1, fromS, toS, direction, angleDeg, sensor, settled }, [
        "angleDeg",
        "sensor",
      ])
    ),
    steps: steps.map(({ startS, ...figures }, i) =>
      toRow({ step: i + 1, startS, ...figures }, Object.keys(figures))
    ),
    points: curve?.points.map((point) => toRow(point, ["angleDeg"])) ?? [],
    frequencies: frequencyResponse.map((point) => toRow(point, ["gain", "phaseDeg"])),
  };
}

/** The keys that the test adds to `report --json`. */
export function testJson(found: Characterization): Record<string, unknown> {
  const { test, curve, bandwidthHz } = found,
    { levels, steps, points, frequencies } = testRows(found);
  const { fits = [], points: _, ...figures } = curve ?? {};
  const fitRows = fits.map(({ direction, span: [from, to], coefficients, rmsDeg }) => ({
    ...toRow({ direction, from, to, rmsDeg }),
    coefficients: coefficients.map(({ value }) => value),
    uncertainties: coefficients.map(({ uncertainty }) => uncertainty),
  }));
  return {
    test,
    ...levels.length > 0 && { levels, steps },
    ...curve && { curve: { ...toRow(figures, Object.keys(figures)), points, fits: fitRows } },
    ...frequencies.length > 0 &&
      { frequency_response: frequencies, ...toRow({ bandwidthHz }, ["bandwidthHz"]) },
  };
}
