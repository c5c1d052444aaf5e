// Gain and phase by sine fits. Each signal is fitted at its own timestamps, so neither uneven frames
// nor gaps need resampling.
import { nearestTurnDeg, RADIANS_PER_DEGREE } from "../math/degrees.ts";
import { dot, leastSquares } from "../math/least-squares.ts";
import { between, type Signal } from "../math/signal.ts";
import type { SineSegment } from "./sine-segments.ts";
import type { Readings } from "./characterize.ts";
import { CHANCE_SIGMAS, figure, type Uncertain } from "./uncertain.ts";

/** The response at one frequency. */
export interface FrequencyPoint {
  /** Of the drive. */
  frequencyHz: number;
  /** Degrees for each unit of the sensor. */
  gain: Uncertain;
  /** Negative for a lag. Null if the clocks' offset was estimated, which absorbs the phase. */
  phaseDeg: Uncertain | null;
  /** The share of the angle's variance that is the response at this frequency, from 0 to 1. */
  coherence: number;
}

/** A point while it is worked on: the gain's logarithm and the phase in radians, and their errors. */
interface LogResponse extends SineSegment {
  logGain: number;
  phase: number;
  /** What noise does to either. */
  error: number;
  steadyError: number;
  coherence: number;
}

/** A stretch with fewer of its readings than this share is left out. */
const LEAST_SEEN_SHARE = 0.7;
/** Nearer to half the rate of readings than this, a sine cannot be told from its alias. */
const HIGHEST_CYCLES_PER_READING = 0.45;
/** A drive is a sine if that explains this much of it. It explains 81% of a square wave. */
const LEAST_DRIVE_SHARE = 0.7;
/** A lowest point that leads by more than this is an angle that falls as the sensor rises. */
const MOST_LEAD_DEG = 45;
/** The residuals need so many degrees of freedom to tell the uncertainty. */
const LEAST_FREEDOM = 3;

/** The response in each stretch that both signals show, by rising frequency. */
export function frequencyResponseOf(
  segments: SineSegment[],
  { angle, sensor, steady, lagIsKnown }: Required<Readings>,
): FrequencyPoint[] {
  const measured = segments.flatMap((segment): LogResponse[] => {
    const [output, input] = [angle, sensor].map(({ raw }) => fitSine(raw, segment));
    if (!output || !input || input.share < LEAST_DRIVE_SHARE || CHANCE_SIGMAS * output.error > 1) {
      return [];
    }
    const { mean, amplitude } = output;
    return [{
      ...segment,
      logGain: Math.log(amplitude / input.amplitude),
      phase: output.phase - input.phase,
      error: Math.hypot(output.error, input.error),
      steadyError: steady([mean + amplitude, 0.5], [mean - amplitude, -0.5]) / amplitude,
      coherence: output.share,
    }];
  });
  const points = measured.map((_, i) => withoutSweepBias(measured, i)).sort((a, b) =>
    a.frequencyHz - b.frequencyHz
  );
  let lastDeg = nearestTurnDeg(points[0]?.phase / RADIANS_PER_DEGREE, MOST_LEAD_DEG - 180);
  const turnDeg = lastDeg < MOST_LEAD_DEG - 180 ? 180 : 0;
  return points.map(({ frequencyHz, logGain, phase, error, steadyError, coherence }) => {
    lastDeg = nearestTurnDeg(phase / RADIANS_PER_DEGREE, lastDeg);
    const gain = Math.exp(logGain);
    return {
      frequencyHz,
      gain: { value: gain, uncertainty: gain * Math.hypot(error, steadyError) },
      phaseDeg: lagIsKnown ? figure(lastDeg + turnDeg, error / RADIANS_PER_DEGREE) : null,
      coherence,
    };
  });
}

/** The sine at the stretch's middle, beside a linear drift of its size, its phase and the mean. */
function fitSine(signal: Signal, { fromS, toS, frequencyHz, rateHzPerS }: SineSegment) {
  const { timeS, values } = between(signal, fromS, toS), halfS = (toS - fromS) / 2;
  if (frequencyHz * signal.intervalS > HIGHEST_CYCLES_PER_READING) return null;
  if (timeS.length * signal.intervalS < LEAST_SEEN_SHARE * (toS - fromS)) return null;
  const design = Array.from(timeS, (atS) => {
    const t = atS - fromS - halfS, phase = 2 * Math.PI * t * (frequencyHz + rateHzPerS * t / 2);
    const terms = [1, Math.cos(phase), Math.sin(phase)];
    return [...terms, ...terms.map((term) => term * t / halfS)];
  });
  if (design.length < design[0]?.length + LEAST_FREEDOM) return null;
  const { coefficients: [mean, cosine, sine], errors, squares } = leastSquares(design, values);
  const amplitude = Math.hypot(cosine, sine), noise = squares / (design.length - design[0].length);
  return {
    mean,
    amplitude,
    phase: Math.atan2(-sine, cosine),
    error: Math.hypot(errors[1], errors[2]) / Math.SQRT2 / amplitude,
    share: 1 / (1 + 2 * noise / amplitude ** 2),
  };
}

/**
 * A stretch of a sweep shows H + H″ (v − i r / 2π) / 2 rather than H, where v is the variance of its
 * frequency and r the rate. H″ comes from the neighbours, roughly, so half the correction is doubt.
 */
function withoutSweepBias(points: LogResponse[], index: number): LogResponse {
  const point = points[index], first = Math.max(0, Math.min(points.length - 3, index - 1));
  const three = points.slice(first, first + 3), hz = three.map(({ frequencyHz }) => frequencyHz);
  if (!((hz[1] - hz[0]) * (hz[2] - hz[1]) > 0)) return point;
  // Half of H″ / H, by divided differences.
  const weights = three.map(({ logGain }, i) =>
    Math.exp(logGain - point.logGain) / ((hz[i] - hz[(i + 1) % 3]) * (hz[i] - hz[(i + 2) % 3]))
  );
  const [real, imaginary] = [Math.cos, Math.sin].map((part) =>
    dot(weights, three.map(({ phase }) => part(phase - point.phase)))
  );
  const variance = (point.rateHzPerS * (point.toS - point.fromS)) ** 2 / 12,
    rate = point.rateHzPerS / (2 * Math.PI);
  const gainBias = real * variance + imaginary * rate;
  const phaseBias = imaginary * variance - real * rate;
  return {
    ...point,
    logGain: point.logGain - gainBias,
    phase: point.phase - phaseBias,
    error: Math.hypot(point.error, gainBias / 2, phaseBias / 2),
  };
}
