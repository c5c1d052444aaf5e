// What the report shows of a staircase, a step test or a sweep.
import type { Analysis } from "../analysis/analyze.ts";
import { type ResultRow, uncertaintyColumn } from "../analysis/result-row.ts";
import { testRows } from "../analysis/test-rows.ts";
import { formatUncertain, sensorDigits } from "../plot/format.ts";
import type { Content } from "../plot/html.ts";
import { columns, facts, section } from "../plot/parts.ts";
import { filled, type TableColumn, tableFigure } from "../plot/table.ts";
import { bodePlots, curvePlot, stepsPlot } from "./test-plots.ts";
import { scopeOf, sensorUnitOf, spaced, trialFigures } from "./trial-figures.ts";

/** The sections of whichever test the trial holds. */
export function testSections(analysis: Analysis, name: string): Content {
  const found = analysis.characterization, unit = sensorUnitOf(analysis);
  const table = (what: string, caption: string, rows: ResultRow[], all: TableColumn[]) =>
    tableFigure({
      name: `${name} ${what}`,
      caption: `${caption} After ± stands the standard uncertainty${scopeOf(analysis)}.`,
      columns: filled(all, rows),
      rows,
    });
  const figure = (key: string, label: string): TableColumn => ({
    key,
    label,
    uncertaintyKey: uncertaintyColumn(key),
  });
  const { levels, steps, points, frequencies } = testRows(found);
  const [gain, phase, coherence] = bodePlots(analysis), [lowest] = found.frequencyResponse;
  return [
    found.curve && section(
      "Settled angle against the sensor",
      columns(
        curvePlot(analysis, found.curve),
        facts([
          ...trialFigures(analysis).map((
            one,
          ): [string, string] => [one.label, formatUncertain(one, spaced(one.unit))]),
          ...found.curve.fits.map(({ direction, coefficients, rmsDeg }): [string, string] => [
            `Fit, ${direction}`,
            coefficients.map((term, power) =>
              `(${formatUncertain(term)})${["", " x", " x²", " x³"][power]}`
            ).join(" + ") +
            `, for x in ${unit}; residual ${rmsDeg.toFixed(3)}° RMS`,
          ]),
        ]),
      ),
      found.curve.points.some(({ count }) => count > 1) &&
        table("settings", "Over the repeats.", points, [
          { key: "direction", label: "Way" },
          {
            key: "sensor",
            label: `Sensor (${unit})`,
            digits: sensorDigits(found.curve.points.map(({ sensor }) => sensor)),
          },
          figure("angle_deg", "Mean (°)"),
          { key: "sd_deg", label: "SD (°)", digits: 3 },
          { key: "count", label: "Repeats" },
        ]),
    ),
    found.levels.length > 0 && section(
      "Levels",
      table(
        "levels",
        "Means over the last third of each hold.",
        levels.map((row) => ({ ...row, settled: row.settled ? "yes" : "no" })),
        [
          { key: "level", label: "Level" },
          { key: "from_s", label: "From (s)", digits: 2 },
          { key: "to_s", label: "To (s)", digits: 2 },
          { key: "direction", label: "Way" },
          figure("sensor", `Sensor (${unit})`),
          figure("angle_deg", "Angle (°)"),
          { key: "settled", label: "Settled" },
        ],
      ),
    ),
    found.steps.length > 0 && section(
      "Step response",
      stepsPlot(analysis),
      table(
        "steps",
        "Delay is from the sensor's half way to the angle's, and settling is to within 2%.",
        steps,
        [
          { key: "step", label: "Step" },
          figure("size_deg", "Size (°)"),
          figure("delay_s", "Delay (s)"),
          figure("rise_s", "Rise (s)"),
          figure("overshoot_percent", "Overshoot (%)"),
          figure("settling_s", "Settling (s)"),
          figure("time_constant_s", "Time constant (s)"),
          figure("creep_deg_per_decade", "Creep (°/decade)"),
        ],
      ),
    ),
    lowest && section(
      "Frequency response",
      columns(gain, lowest.phaseDeg && phase, coherence),
      table("frequency response", "Sine fits to both signals.", frequencies, [
        { key: "frequency_hz", label: "Frequency (Hz)", digits: 3 },
        figure("gain", `Gain (°/${unit})`),
        figure("phase_deg", "Phase (°)"),
        { key: "coherence", label: "Coherence", digits: 4 },
      ]),
    ),
  ];
}
