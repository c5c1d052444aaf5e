// The figures by which a trial is summed up and compared, for each kind of test.
import { estimatedLagCaution } from "../analysis/align-sensor.ts";
import { type Analysis, hasLikeCycles } from "../analysis/analyze.ts";
import { kindOf } from "../analysis/characterize.ts";
import { CYCLE_FIGURES, type CycleUncertainty } from "../analysis/cycles.ts";
import type { StepResponse } from "../analysis/step-response.ts";
import { cycleStatistics } from "../analysis/summary.ts";
import { meanFigure, type Uncertain } from "../analysis/uncertain.ts";
import { sensorDigits } from "../plot/format.ts";

/** A figure as a reader sees it. Its key is its column, and no two kinds of test share one. */
export interface NamedFigure extends Uncertain {
  key: string;
  label: string;
  unit: string;
}

/** What a reader must be told of a trial. */
export function warningsOf({ notices, sensor }: Analysis): string[] {
  return sensor?.estimated ? [...notices, estimatedLagCaution()] : notices;
}

/** Whether it goes out and back in cycles that are alike, rather than by a step, stairs or a sweep. */
export function hasRepeats({ motion, characterization }: Analysis): boolean {
  return motion === "cycles" && hasLikeCycles(characterization);
}

/** What each test is called. */
export function testName({ characterization: { test }, motion }: Analysis): string {
  return test?.replace(/-/g, " ") ??
    { cycles: "cycles", step: "one step", none: "no motion" }[motion];
}

/** What the uncertainties leave out, to end a sentence with. */
export function scopeOf({ uncertaintyDeg }: Analysis): string {
  return uncertaintyDeg ? "" : ", without the errors of the lens and the rig";
}

/** 1 if the angle grows from rest, and -1 if it shrinks. */
export function bendSignOf({ direction }: Analysis): number {
  return direction === "increasing" ? 1 : -1;
}

export function sensorUnitOf({ sensor }: Analysis): string {
  return sensor?.log.unit ?? "unit";
}

/** The name, the unit and the decimals of one of a cycle's figures. */
export function cycleFigure(analysis: Analysis, key: keyof CycleUncertainty) {
  const [label, unit] = CYCLE_FIGURES[key];
  const ofSensor = sensorDigits(
    analysis.sensor?.hysteresis.map((loop) => loop?.sensorPeak ?? NaN) ?? [],
  );
  const digits = { "°": 2, s: 3, "%": 1, "*": ofSensor }[unit] ?? Math.max(0, ofSensor - 1);
  return { label, unit: unit.replace("*", () => sensorUnitOf(analysis)), digits };
}

/** Those that the trial shows, the chief one first. */
export function trialFigures(analysis: Analysis): NamedFigure[] {
  const { characterization, sensor } = analysis, unit = sensorUnitOf(analysis);
  const { curve, levels, steps, bandwidthHz, frequencyResponse: [lowest] } = characterization;
  const sign = bendSignOf(analysis), kind = kindOf(characterization);
  const [furthest] = levels.flatMap(({ angleDeg }) => angleDeg ?? []).sort((a, b) =>
    sign * (b.value - a.value)
  );
  const ofSteps = (key: Exclude<keyof StepResponse, "startS">) =>
    meanFigure(
      steps.filter(({ sizeDeg }) => kind === "steps" && sign * sizeDeg.value > 0).map((step) =>
        step[key]
      ),
    );
  type Entry = [key: string, label: string, unit: string, figure?: Uncertain | null];
  const statistics = hasLikeCycles(characterization) ? cycleStatistics(analysis) : {};
  const ofCycles = Object.entries(statistics).map(([column, { key, mean, uncertainty }]): Entry => {
    const { label, unit } = cycleFigure(analysis, key);
    return [column, label, unit, { value: mean!, uncertainty: uncertainty! }];
  });
  const all: Entry[] = [
    ...ofCycles,
    ["sensitivity", "Sensitivity", `°/${unit}`, curve?.sensitivity],
    ["dead_band", "Dead band", unit, curve?.deadBand],
    ["static_hysteresis_deg", "Static hysteresis", "°", curve?.hysteresisDeg],
    ["static_hysteresis_percent", "Static hysteresis", "%", curve?.hysteresisPercent],
    ["furthest_level_deg", "Furthest level", "°", kind === "staircase" ? furthest : null],
    ["bandwidth_hz", "Bandwidth", "Hz", bandwidthHz],
    ["lowest_gain", "Gain at the lowest frequency", `°/${unit}`, lowest?.gain],
    ["delay_s", "Delay", "s", kind === "cycles" ? sensor?.delayS : null],
    ["step_delay_s", "Step delay", "s", ofSteps("delayS")],
    ["time_constant_s", "Time constant", "s", ofSteps("timeConstantS")],
    ["settling_s", "Settling", "s", ofSteps("settlingS")],
    ["creep_deg_per_decade", "Creep", "°/decade", ofSteps("creepDegPerDecade")],
  ];
  return all.flatMap(([key, label, unit, figure]) =>
    figure ? [{ key, label, unit, value: figure.value, uncertainty: figure.uncertainty }] : []
  );
}

/** A unit as it follows a number. */
export function spaced(unit: string): string {
  return unit === "°" || unit === "%" ? unit : ` ${unit}`;
}
