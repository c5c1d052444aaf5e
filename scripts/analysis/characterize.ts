// Recognises the test that a trial holds, and leaves its figures to that test's own module.
import { bandwidthOf } from "./bandwidth.ts";
import { type FrequencyPoint, frequencyResponseOf } from "./frequency-response.ts";
import { type Level, levelsAt } from "./levels.ts";
import type { Segmented } from "./segments.ts";
import { findSineSegments } from "./sine-segments.ts";
import { type StaticCurve, staticCurveOf } from "./static-curve.ts";
import { extent, meanOf, spanOf } from "../math/statistics.ts";
import { option } from "../option-name.ts";
import { fromZero, type SteadyError } from "./steady-error.ts";
import { type StepResponse, stepResponseOf } from "./step-response.ts";
import type { Figure, Uncertain } from "./uncertain.ts";

/** What a trial is analysed as. Stepped sines count as a sweep. */
export type TestKind = "cycles" | "staircase" | "steps" | "sweep";

export const TEST_KINDS: readonly TestKind[] = ["cycles", "staircase", "steps", "sweep"];

/** The figures of the test that a trial holds. Those of other tests are empty or null. */
export interface Characterization {
  /** Which test it is; null for plain cycles, or anything else. */
  test: "staircase" | "step-and-hold" | "sweep" | "stepped-sines" | null;
  /** Each hold, in order. */
  levels: Level[];
  /** The response to each step between two holds. */
  steps: StepResponse[];
  /** A staircase's settled angle against the sensor. */
  curve: StaticCurve | null;
  /** The response to sines, by rising frequency. It needs a sensor. */
  frequencyResponse: FrequencyPoint[];
  /** Where the gain is 3 dB below that at rest. */
  bandwidthHz: Uncertain | null;
}

/** What a test is worked out from, all on the video's clock. */
export interface Readings {
  angle: Segmented;
  sensor?: Segmented;
  steady: SteadyError;
  /** The rest pose, if angles are measured from it. */
  zero: Figure | null;
  /** Whether the clocks' offset was given or is none, so that times can be compared. */
  lagIsKnown: boolean;
  /** 1 if the angle grows from rest, and -1 if it shrinks. */
  bendSign: number;
  onNotice(message: string): void;
}

/** A staircase has a level at least this share of the range from both ends: more than a lasting set. */
const INNER_LEVEL = 0.15;
/** A first-order gain is 3% down at a quarter of its bandwidth, so a sweep should start below that. */
const FLAT_BELOW = 4;

/** No test at all. */
const NO_TEST: Characterization = {
  test: null,
  levels: [],
  steps: [],
  curve: null,
  frequencyResponse: [],
  bandwidthHz: null,
};

/** The test and its figures. A `given` kind is not doubted. */
export function characterize(readings: Readings, given?: TestKind): Characterization {
  if (given === "cycles") return NO_TEST;
  const tests = !given ? [sineTest, holdTest] : [given === "sweep" ? sineTest : holdTest];
  let found: Partial<Characterization> | null = null;
  for (const test of readings.angle.turns.length > 0 ? tests : []) found ??= test(readings, given);
  if (given && !found) {
    readings.onNotice(
      `${option("test", given)} was given, but the trial has too few ` +
        `${given === "sweep" ? "sines" : "holds"}, so it is taken for cycles.`,
    );
  }
  return { ...NO_TEST, ...found };
}

/** What a trial was analysed as. */
export function kindOf({ test }: Characterization): TestKind {
  if (test === null || test === "staircase") return test ?? "cycles";
  return test === "step-and-hold" ? "steps" : "sweep";
}

function sineTest(readings: Readings, given?: TestKind): Partial<Characterization> | null {
  const { angle, sensor, lagIsKnown, onNotice } = readings,
    found = findSineSegments(sensor ?? angle);
  if (!(given ? found.segments.length > 0 : found.isTest)) return null;
  if (!sensor) {
    onNotice(
      "The frequency changes through the trial. A log of the drive would give the frequency response.",
    );
    return { test: found.test };
  }
  const frequencyResponse = frequencyResponseOf(found.segments, { ...readings, sensor });
  if (frequencyResponse.length === 0) return null;
  const bandwidthHz = bandwidthOf(frequencyResponse), lowestHz = frequencyResponse[0].frequencyHz;
  if (!lagIsKnown) onNotice("An estimated lag absorbs the phase, so only the gain is given.");
  if (bandwidthHz && bandwidthHz.value < FLAT_BELOW * lowestHz) {
    onNotice(
      `The bandwidth is against the gain at rest, which is extrapolated from ` +
        `${lowestHz.toPrecision(2)} Hz. To measure that gain, start from a lower frequency.`,
    );
  }
  return { test: found.test, frequencyResponse, bandwidthHz };
}

/** Whether a motion consists mostly of steps between holds, and not of cycles between rests. */
function isStepped({ smooth, holds, turns }: Segmented): boolean {
  const inner = turns.slice(1, -1), unheld = inner.filter(({ hold }) => !hold);
  return unheld.length <= inner.length / 4 &&
    spanOf(holds.map(({ level }) => level)) > spanOf(smooth.values) / 2;
}

/** Whether some levels lie between the ends. Unless they were set, small terraces are not enough. */
function climbs(levels: number[], wereSet: boolean): boolean {
  const [min, max] = extent(levels), inner = INNER_LEVEL * (max - min);
  const sizes = levels.slice(1).map((level, i) => Math.abs(level - levels[i]) || 0);
  const partial = sizes.map((size) => size < max - min - 2 * inner ? size : 0);
  return levels.some((level) => Math.min(level - min, max - level) > inner) &&
    (wereSet || meanOf(partial) > meanOf(sizes) / 4);
}

function holdTest(readings: Readings, given?: TestKind): Partial<Characterization> | null {
  const { angle, sensor, steady, zero } = readings;
  // The sensor marks the holds if it can, as it also steps in a dead band.
  const stepped = [sensor, angle].find((one) =>
    one && (given ? one.holds.length > 1 : isStepped(one))
  );
  const plateaus = levelsAt(stepped?.holds ?? [], readings),
    levels = plateaus.map(({ level }) => level);
  if (levels.length < 2) return null;
  const settings = levels.map((level) => level[sensor ? "sensor" : "angleDeg"]?.value ?? NaN);
  const isStaircase = given ? given === "staircase" : climbs(settings, stepped === sensor);
  const steps = plateaus.slice(1).flatMap((after, i) =>
    stepResponseOf(plateaus[i], after, readings) ?? []
  );
  // Backlash also holds the angle at the turns of a drive that never holds.
  const isDriven = given || !sensor?.turns.length || stepped === sensor;
  if (!isStaircase && !(steps.length > 0 && isDriven)) return null;
  const moving = levels.filter(({ angleDeg, settled }) => angleDeg && !settled).length;
  if (moving > 0) {
    readings.onNotice(
      `The angle was still moving at the end of ${moving} of ${levels.length} holds, so those levels are not final. Hold for longer.`,
    );
  }
  if (!isStaircase) return { test: "step-and-hold", levels, steps };
  const curve = staticCurveOf(levels, zero ? fromZero(steady, zero.value) : steady);
  return { test: "staircase", levels, steps, curve };
}
