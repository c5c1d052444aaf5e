// Where the angle and the sensor settle in each hold.
import { fitLine } from "../math/least-squares.ts";
import { between, indexAt } from "../math/signal.ts";
import { spreadOf } from "../math/statistics.ts";
import type { Readings } from "./characterize.ts";
import type { Hold } from "./holds.ts";
import type { Trace } from "./low-pass.ts";
import { settlesS } from "./segments.ts";
import { angleFrom } from "./steady-error.ts";
import { CHANCE_SIGMAS, type Figure, figure, type Uncertain } from "./uncertain.ts";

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

/** A level, and its two means as they were read: without a zero or the rig's error. */
export interface Plateau {
  level: Level;
  angle: Figure | null;
  sensor: Figure | null;
}

/** The levels at some holds, of the angle or of the sensor, as far as the video shows them. */
export function levelsAt(holds: Hold[], readings: Readings): Plateau[] {
  const { angle, sensor, steady, zero, bendSign } = readings, { timeS } = angle.smooth;
  const ownEndsS = Float64Array.from(angle.holds, ({ endS }) => endS);
  const means = holds.flatMap((hold) => {
    const fromS = Math.max(hold.fromS, timeS[0]), lastS = Math.min(hold.toS, timeS.at(-1)!);
    // An estimated lag may let the angle leave before the sensor does.
    const leavesS = angle.holds[indexAt(ownEndsS, (fromS + lastS) / 2)]?.toS;
    const toS = leavesS > (fromS + lastS) / 2 ? Math.min(lastS, leavesS) : lastS;
    const span = { fromS: settlesS({ fromS, toS }), toS };
    if (!(toS > fromS)) return [];
    return { span, angle: meanOver(angle, span), sensor: sensor ? meanOver(sensor, span) : null };
  });
  return means.map(({ span, angle, sensor }, i) => {
    const [from, to] = i > 0 ? [means[i - 1], means[i]] : means;
    const stepDeg = (to?.angle?.value ?? NaN) - (from.angle?.value ?? NaN);
    const rise = from.sensor && to?.sensor
      ? to.sensor.value - from.sensor.value
      : bendSign * stepDeg;
    const level: Level = {
      ...span,
      angleDeg: angle && angleFrom(angle, zero, steady),
      noiseDeg: angle?.uncertainty ?? NaN,
      sensor: sensor && { value: sensor.value, uncertainty: sensor.uncertainty },
      direction: rise < 0 ? "down" : "up",
      settled: angle !== null && !(angle.drift > SETTLED_DRIFT * Math.abs(stepDeg)),
    };
    return { level, angle, sensor };
  });
}

/** The mean of the readings in a span, and how far they drift through it beyond what chance would. */
function meanOver({ raw, noise }: Trace, { fromS, toS }: Pick<Hold, "fromS" | "toS">) {
  const { timeS, values } = between(raw, fromS, toS), { mean, sd, count } = spreadOf(values);
  const line = fitLine(timeS.map((atS) => (atS - fromS) / (toS - fromS)), values);
  const drift = line ? Math.max(0, Math.abs(line.slope) - CHANCE_SIGMAS * line.standardError) : 0;
  // Readings that drift are not independent, so their number does not reduce that part.
  const level = figure(mean ?? NaN, Math.max(sd ?? 0, noise) / Math.sqrt(count), drift / 2);
  return level && { ...level, drift };
}
