// What the report shows of a staircase, a step test or a sweep.
import type { Analysis } from "../analysis/analyze.ts";
import type { ResultRow } from "../analysis/result-row.ts";
import { curveRows, frequencyRows, levelRows, stepRows } from "../analysis/test-rows.ts";
import type { Uncertain } from "../analysis/uncertain.ts";
import { formatUncertain, sensorDigits } from "../plot/format.ts";
import type { Content } from "../plot/html.ts";
import { columns, facts, section } from "../plot/parts.ts";
import { type TableColumn, tableFigure } from "../plot/table.ts";
import { bodePlots, curvePlot, stepsPlot } from "./test-plots.ts";
import type { Draw } from "./trial-sections.ts";

/** What each test is called. */
export const TEST_NAMES = {
  staircase: "Staircase",
  "step-and-hold": "Step and hold",
  sweep: "Sweep",
  "stepped-sines": "Stepped sines",
};

const BARS = "Bars are twice the standard uncertainty.";

function sensorUnitOf({ sensor }: Analysis): string {
  return sensor?.log.unit ?? "unit";
}

/** The test's main figures, as far as they are known. */
export function testFigures(
  analysis: Analysis,
): { label: string; figure: Uncertain; unit: string }[] {
  const { curve, bandwidthHz, frequencyResponse: [lowest] } = analysis.characterization;
  const unit = sensorUnitOf(analysis);
  const all: [string, Uncertain | null | undefined, string][] = [
    ["Sensitivity", curve?.sensitivity, ` °/${unit}`],
    ["Dead band", curve?.deadBand, ` ${unit}`],
    ["Hysteresis", curve?.hysteresisDeg, "°"],
    ["Bandwidth", bandwidthHz, " Hz"],
    [`Gain at ${lowest?.frequencyHz.toPrecision(2)} Hz`, lowest?.gain, ` °/${unit}`],
    ["Delay", analysis.sensor?.delayS, " s"],
  ];
  return all.flatMap(([label, figure, unit]) => figure ? [{ label, figure, unit }] : []);
}

/** The sections of whichever test the trial holds. */
export async function testSections(analysis: Analysis, name: string, draw: Draw): Promise<Content> {
  const found = analysis.characterization, unit = sensorUnitOf(analysis);
  const scope = analysis.uncertaintyDeg ? "" : ", from the noise alone";
  const table = (what: string, caption: string, rows: ResultRow[], all: TableColumn[]) =>
    tableFigure({
      name: `${name} ${what}`,
      caption: `${caption} After ± stands the standard uncertainty${scope}.`,
      columns: all.filter(({ key }) => rows.some((row) => row[key] !== null)),
      rows,
    });
  const figure = (key: string, units: string, label: string): TableColumn => {
    const suffix = units && `_${units}`;
    return { key: key + suffix, label, uncertaintyKey: `${key}_uncertainty${suffix}` };
  };
  const bode = found.frequencyResponse.length > 0 && bodePlots(analysis, unit);
  return [
    found.curve && section(
      "Settled angle against the sensor",
      columns(
        await draw(
          curvePlot(analysis, found.curve),
          "static curve",
          `Each setting's mean, and a polynomial for each way. ${BARS}`,
          "half",
        ),
        facts([
          ...testFigures(analysis).map((
            { label, figure, unit },
          ): [string, string] => [label, formatUncertain(figure, unit)]),
          [
            "Hysteresis against the range",
            found.curve.hysteresisPercent && formatUncertain(found.curve.hysteresisPercent, "%"),
          ],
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
        table("settings", "Over the repeats.", curveRows(found), [
          { key: "direction", label: "Way" },
          {
            key: "sensor",
            label: `Sensor (${unit})`,
            digits: sensorDigits(found.curve.points.map(({ sensor }) => sensor)),
          },
          figure("angle", "deg", "Mean (°)"),
          { key: "sd_deg", label: "SD (°)", digits: 3 },
          { key: "count", label: "Repeats" },
        ]),
    ),
    found.levels.length > 0 && section(
      "Levels",
      table(
        "levels",
        "Means over the last third of each hold.",
        levelRows(found).map((row) => ({ ...row, settled: row.settled ? "yes" : "no" })),
        [
          { key: "level", label: "Level" },
          { key: "from_s", label: "From (s)", digits: 2 },
          { key: "to_s", label: "To (s)", digits: 2 },
          { key: "direction", label: "Way" },
          figure("sensor", "", `Sensor (${unit})`),
          figure("angle", "deg", "Angle (°)"),
          { key: "settled", label: "Settled" },
        ],
      ),
    ),
    found.steps.length > 0 && section(
      "Step response",
      await draw(
        stepsPlot(analysis),
        "steps",
        "The steps overlaid, from the first (dark) to the last (light).",
      ),
      table(
        "steps",
        "Delay is from the sensor's half way to the angle's, and settling is to within 2%.",
        stepRows(found),
        [
          { key: "step", label: "Step" },
          figure("size", "deg", "Size (°)"),
          figure("delay", "s", "Delay (s)"),
          figure("rise", "s", "Rise (s)"),
          figure("overshoot", "percent", "Overshoot (%)"),
          figure("settling", "s", "Settling (s)"),
          figure("time_constant", "s", "Time constant (s)"),
          figure("creep", "deg_per_decade", "Creep (°/decade)"),
        ],
      ),
    ),
    bode && section(
      "Frequency response",
      columns(
        await draw(bode.gain, "bode gain", `The gain. ${BARS}`, "half"),
        found.frequencyResponse[0].phaseDeg &&
          await draw(bode.phase, "bode phase", "The phase, negative for a lag.", "half"),
        await draw(
          bode.coherence,
          "coherence",
          "The share of the angle's variance that is at the drive's frequency.",
          "half",
        ),
      ),
      table("frequency response", "Sine fits to both signals.", frequencyRows(found), [
        { key: "frequency_hz", label: "Frequency (Hz)", digits: 3 },
        figure("gain", "", `Gain (°/${unit})`),
        figure("phase", "deg", "Phase (°)"),
        { key: "coherence", label: "Coherence", digits: 4 },
      ]),
    ),
  ];
}
