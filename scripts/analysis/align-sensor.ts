import { UsageError } from "../errors.ts";
import { option } from "../option-name.ts";
import { fitPolynomial } from "../math/least-squares.ts";
import { extent, quantile } from "../math/statistics.ts";
import type { Hysteresis } from "./hysteresis.ts";
import { estimateLag, type LagEstimate } from "./lag.ts";
import { checkFilterInput, filterSignal, type Trace } from "./low-pass.ts";
import { estimateNoise, SPIKE_SIGMAS, withoutSpikes } from "./noise.ts";
import { interpolate, type Signal, toSignal } from "../math/signal.ts";
import { gapsWithin, segment, type Segmented } from "./segments.ts";
import { figure, type Uncertain } from "./uncertain.ts";

/** One channel of a logger, on the logger's own clock. */
export interface SensorLog {
  /** Where it came from, for messages. */
  name?: string;
  /** What it measures, such as "Pressure". */
  label: string;
  /** Such as "kPa". */
  unit?: string;
  /** In seconds, never decreasing. Clock times count from the first row. */
  timeS: ArrayLike<number>;
  /** The readings, with NaN where there is none. */
  values: ArrayLike<number>;
  /** Whether it was stamped on the frames' own clock, so that the lag is known to be 0. */
  sharedClock?: boolean;
}

/** A sensor log brought onto the video's clock. */
export interface SensorAlignment {
  /** The log, as it was given. */
  log: SensorLog;
  /** What to add to the sensor's time to get the video's. */
  lagS: number;
  /** The standard uncertainty of an estimated lag, apart from the delay in it; 0 for a given one. */
  lagUncertaintyS: number;
  /** Whether the lag was estimated rather than given. */
  estimated: boolean;
  /** How far the angle follows behind the sensor. Null if the lag was estimated, which absorbs it. */
  delayS: Uncertain | null;
  /** Other lags that fit about as well, as with a periodic signal. Empty if there are none. */
  rivalLagsS: number[];
  /** Pearson's r between the angle and the sensor at that lag. */
  correlation: number;
  /** The sensor's reading at each frame; NaN outside the log and in its gaps. */
  values: Float64Array;
  /** The loop of each cycle; null where the readings do not cover one. */
  hysteresis: (Hysteresis | null)[];
}

/** What every user of an estimated lag must be told. */
export function estimatedLagCaution(): string {
  return "The estimated lag also absorbs the actuator's own delay, which makes the loops " +
    `narrower than they are. If you know the offset between the clocks, ` +
    `give it with ${option("lagS")}.`;
}

/** Below this, the two signals hardly resemble each other. */
export const WEAK_CORRELATION = 0.7;
/** A lone reading is a glitch if it leaps by this share of the range, and by ten times the noise. */
const SPIKE_SHARE = 0.1;
/** A lag that changes by more frames than this is worth a warning. */
const DRIFT_FRAMES = 2;

/** A log on the clock of the filtered angle. Where that cannot be found, null and a notice. */
export function alignSensor(
  log: SensorLog,
  angle: Segmented,
  options: {
    lagS?: number;
    bendSign: number;
    frameTimesS: Float64Array;
    onNotice: (message: string) => void;
  },
): { alignment: Omit<SensorAlignment, "hysteresis">; trace: Segmented } | null {
  const { onNotice, lagS: givenS = log.sharedClock ? 0 : undefined } = options;
  checkFilterInput(log.timeS, log.values);
  if (givenS !== undefined && !Number.isFinite(givenS)) {
    throw new UsageError(`The lag is ${givenS}. Give it in seconds, or leave it out.`);
  }
  const name = log.name ?? "The sensor log", { timeS, values, intervalS } = angle.smooth;
  const own = traceOf(toSignal(log.timeS, log.values), name, onNotice);
  const [min, max] = extent(own.raw.values), bothMove = angle.turns.length > 0 && max > min;
  const match = bothMove ? estimateLag(angle, own, options.bendSign, givenS) : null;
  const lagS = givenS ?? match?.lagS, estimate = givenS === undefined ? match : null;
  if (lagS === undefined) {
    onNotice(
      `${name} cannot be aligned: it and the angle share no motion. Give ${option("lagS")}.`,
    );
    return null;
  }
  const shifted = (signal: Signal) => ({ ...signal, timeS: signal.timeS.map((atS) => atS + lagS) });
  const [raw, smooth] = [own.raw, own.smooth].map(shifted), atReadings = interpolate(smooth, timeS);
  if (atReadings.every(Number.isNaN)) {
    const [fromS, toS] = [0, -1].map((end) => raw.timeS.at(end)!.toFixed(1));
    onNotice(
      `With a lag of ${lagS} s, ${name} runs from ${fromS} to ${toS} s and misses the video. ` +
        "The lag is what to add to the sensor's time to get the video's.",
    );
    return null;
  }
  const dropouts = gapsWithin(raw, timeS[0], timeS.at(-1)!);
  if (dropouts.length > 0) {
    const firstS = raw.timeS[dropouts[0] - 1].toFixed(2);
    onNotice(`${name} has gaps: ${dropouts.length}, the first at ${firstS} s of the video.`);
  }
  const scaled = atReadings.map((value) => (value - min) / (max - min));
  const { coefficients, unexplained } = fitPolynomial(scaled, values, 1);
  const correlation = Math.sign(coefficients[1]) * Math.sqrt(Math.max(0, 1 - unexplained)) || 0;
  if (estimate) tellDoubts(estimate, correlation, intervalS, onNotice);
  if (estimate && angle.strokes.length === 1) {
    onNotice("One step cannot tell a delay from a curved response, so the lag is only rough.");
  }
  const alignment = {
    log,
    lagS,
    lagUncertaintyS: estimate?.uncertaintyS ?? 0,
    estimated: estimate !== null,
    delayS: !estimate && match && match.correlation >= WEAK_CORRELATION
      ? figure(match.lagS - lagS, 0, match.uncertaintyS)
      : null,
    rivalLagsS: estimate?.rivalsS ?? [],
    correlation,
    values: interpolate(raw, options.frameTimesS),
  };
  return { alignment, trace: segment({ ...own, raw, smooth }) };
}

/** The log filtered, and without glitches such as a first reading of 0, or -9999 for a fault. */
function traceOf(all: Signal, name: string, onNotice: (message: string) => void): Trace {
  const noise = estimateNoise(all);
  const range = quantile(all.values, 0.99) - quantile(all.values, 0.01);
  const leastLeap = Math.max(SPIKE_SHARE * range, SPIKE_SIGMAS * noise);
  const { signal, spikesS } = withoutSpikes(all, leastLeap);
  if (spikesS.length > 0) {
    onNotice(
      `${name}: lone readings that leap away were left out as glitches: ` +
        `${spikesS.length}, the first at ${spikesS[0].toFixed(2)} s on its clock.`,
    );
  }
  return filterSignal(signal, undefined, noise);
}

function tellDoubts(
  estimate: LagEstimate,
  r: number,
  frameS: number,
  tell: (text: string) => void,
) {
  const { lagS, rivalsS, driftS, blindS } = estimate;
  if (Math.abs(r) < WEAK_CORRELATION) {
    tell(
      `The angle hardly follows the sensor (r = ${r.toFixed(2)}), so the lag is ` +
        `unreliable. Check the log and its columns, or give ${option("lagS")}.`,
    );
  } else if (rivalsS.length > 0) {
    tell(
      `The lag is ambiguous, as the signal is periodic: ${lagS.toFixed(3)} s was taken, but ` +
        `${rivalsS.map((rivalS) => rivalS.toFixed(2)).join(", ")} s would fit about as well. ` +
        `Give ${option("lagS")}, or record the rest before the first cycle in both.`,
    );
  }
  if (blindS > frameS / 2) {
    tell(
      `The edges are quicker than the readings, so the lag may be off by up to ` +
        `${Math.ceil(1000 * blindS)} ms. Log or film faster, or give ${option("lagS")}.`,
    );
  }
  if (Math.abs(driftS) > DRIFT_FRAMES * frameS) {
    tell(
      `The lag changes by ${driftS.toFixed(2)} s from the start to the end. One clock may ` +
        "run fast, or the actuator's delay changes; one lag is used throughout.",
    );
  }
}
