// Recognises the test that a trial holds, and leaves its figures to that test's own module.
import { bandwidthOf } from "./bandwidth.ts";
import { type FrequencyPoint, frequencyResponseOf } from "./frequency-response.ts";
import { findLevels, type Level } from "./levels.ts";
import { findSineSegments } from "./sine-segments.ts";
import type { Trace } from "./states.ts";
import { type StaticCurve, staticCurveOf } from "./static-curve.ts";
import { extent } from "../math/statistics.ts";
import type { SteadyError } from "./steady-error.ts";
import { type StepResponse, stepResponseOf } from "./step-response.ts";
import type { Uncertain } from "./uncertain.ts";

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
  angle: Trace;
  sensor?: Trace;
  steady: SteadyError;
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
export const NO_TEST: Characterization = {
  test: null,
  levels: [],
  steps: [],
  curve: null,
  frequencyResponse: [],
  bandwidthHz: null,
};

/** The test and its figures. */
export function characterize(readings: Readings): Characterization {
  return { ...NO_TEST, ...sineTest(readings) ?? holdTest(readings) };
}

function sineTest(readings: Readings): Partial<Characterization> | null {
  const { angle, sensor, lagIsKnown, onNotice } = readings,
    found = findSineSegments(sensor ?? angle);
  if (!found) return null;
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

function holdTest(readings: Readings): Partial<Characterization> | null {
  const levels = findLevels(readings);
  if (levels.length < 2) return null;
  const settings = levels.map((level) =>
    level[readings.sensor ? "sensor" : "angleDeg"]?.value ?? NaN
  );
  const [min, max] = extent(settings);
  const isStaircase = settings.some((value) =>
    Math.min(value - min, max - value) > INNER_LEVEL * (max - min)
  );
  const steps = levels.slice(1).flatMap((level, i) =>
    stepResponseOf(levels[i], level, readings) ?? []
  );
  if (!isStaircase && steps.length === 0) return null;
  const moving = levels.filter(({ angleDeg, settled }) => angleDeg && !settled).length;
  if (moving > 0) {
    readings.onNotice(
      `The angle was still moving at the end of ${moving} of ${levels.length} holds, so those levels are not final. Hold for longer.`,
    );
  }
  return isStaircase
    ? { test: "staircase", levels, steps, curve: staticCurveOf(levels, readings.steady) }
    : { test: "step-and-hold", levels, steps };
}
