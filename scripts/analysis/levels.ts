// Where the angle and the sensor settle in each hold.
import type { Readings } from "./characterize.ts";
import { findHolds, type Hold } from "./holds.ts";
import { fitLine } from "../math/least-squares.ts";
import { between, indexAt } from "../math/signal.ts";
import { SETTLED_SHARE, STROKE_REACH, type Trace } from "./states.ts";
import { spreadOf } from "../math/statistics.ts";
import { strokeBetween } from "./strokes.ts";
import { CHANCE_SIGMAS, type Uncertain } from "./uncertain.ts";

/** One hold of a staircase or a step test. */
export interface Level {
  /** When the stretch that is averaged, the last third of the hold, starts. */
  fromS: number;
  /** When it ends. */
  toS: number;
  /** The mean angle; null if a gap hides it. */
  angleDeg: Uncertain | null;
  /** The part of its uncertainty that is noise. */
  noiseDeg: number;
  /** The sensor's mean, if there is one. */
  sensor: Uncertain | null;
  /** Whether the sensor came up or down to it; without one, whether the actuator bent or relaxed. */
  direction: "up" | "down";
  /** Whether the angle had stopped moving. */
  settled: boolean;
}

/** An angle that moves by more of its step than this within that stretch has not settled. */
const SETTLED_DRIFT = 0.01;
/** A smaller step of the angle, in standard deviations of the noise, cannot be timed. */
export const LEAST_STEP_SIGMAS = 10;

/** The levels in order. The sensor marks the holds if it can, as it also steps in a dead band. */
export function findLevels({ angle, sensor, steady, bendSign }: Readings): Level[] {
  const driven = sensor ? findHolds(sensor) : [];
  const holds = driven.length > 0 ? seenHolds(driven, angle) : findHolds(angle);
  const means = holds.map(({ fromS, toS }) => {
    const span = { fromS: toS - SETTLED_SHARE * (toS - fromS), toS };
    return { span, angle: meanOver(angle, span), sensor: sensor && meanOver(sensor, span) };
  });
  return means.map(({ span, angle: mean, sensor: reading }, i) => {
    const [from, to] = i > 0 ? [means[i - 1], means[i]] : means;
    const stepDeg = (to?.angle?.value ?? NaN) - (from.angle?.value ?? NaN);
    const rise = from.sensor && to?.sensor
      ? to.sensor.value - from.sensor.value
      : bendSign * stepDeg;
    return {
      ...span,
      angleDeg: mean &&
        { value: mean.value, uncertainty: Math.hypot(mean.uncertainty, steady([mean.value, 1])) },
      noiseDeg: mean?.uncertainty ?? NaN,
      sensor: reading ? { value: reading.value, uncertainty: reading.uncertainty } : null,
      direction: rise < 0 ? "down" : "up",
      settled: mean !== null && !(mean.drift > SETTLED_DRIFT * Math.abs(stepDeg)),
    };
  });
}

/** The sensor's holds within the video, ended early where an estimated lag lets the angle lead. */
function seenHolds(holds: Hold[], { smooth, noise }: Trace): Hold[] {
  const { timeS, values } = smooth;
  const seen = holds.filter(({ fromS, toS }) => toS > timeS[0] && fromS < timeS.at(-1)!)
    .map(({ fromS, toS }) => ({
      fromS: Math.max(fromS, timeS[0]),
      toS: Math.min(toS, timeS.at(-1)!),
    }));
  const late = seen.map(({ fromS, toS }) =>
    Math.max(0, indexAt(timeS, toS - SETTLED_SHARE * (toS - fromS)) - 1)
  );
  return seen.map(({ fromS, toS }, i) => {
    if (!(Math.abs(values[late[i + 1]] - values[late[i]]) > LEAST_STEP_SIGMAS * noise)) {
      return { fromS, toS };
    }
    const { middleS, durationS } = strokeBetween(smooth, late[i], late[i + 1]);
    const leavesS = middleS - STROKE_REACH * durationS - smooth.intervalS;
    return { fromS, toS: leavesS > (fromS + toS) / 2 ? Math.min(toS, leavesS) : toS };
  });
}

/** The mean of the readings in a span, and how far they drift through it beyond what chance would. */
function meanOver(
  { raw, noise }: Trace,
  { fromS, toS }: Hold,
): Uncertain & { drift: number } | null {
  const { timeS, values } = between(raw, fromS, toS), { mean, sd, count } = spreadOf(values);
  if (mean === null) return null;
  const line = fitLine(timeS.map((atS) => (atS - fromS) / (toS - fromS)), values);
  const drift = line ? Math.max(0, Math.abs(line.slope) - CHANCE_SIGMAS * line.standardError) : 0;
  // Readings that drift are not independent, so their number does not reduce that part.
  const uncertainty = Math.hypot(Math.max(sd ?? 0, noise) / Math.sqrt(count), drift / 2);
  return { value: mean, uncertainty, drift };
}
