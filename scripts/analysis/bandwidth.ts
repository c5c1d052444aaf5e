import type { FrequencyPoint } from "./frequency-response.ts";
import { dot, interpolationWeights, leastSquares } from "../math/least-squares.ts";
import { groupNear, meanOf } from "../math/statistics.ts";
import { figure, type Uncertain } from "./uncertain.ts";

/** Points within this share of one frequency are repeats. */
const SAME_FREQUENCY = 0.03;
/** The gain at rest comes from points up to this multiple of the lowest frequency: enough leverage. */
const LOW_SPAN = 3;
/** The share of that extrapolation which is doubted, since no actuator is just of second order. */
const EXTRAPOLATION_DOUBT = 0.25;

/** Where the gain first falls 3 dB below that at rest; null unless the points show that. */
export function bandwidthOf(points: FrequencyPoint[]): Uncertain | null {
  const groups = groupNear(points, ({ frequencyHz }) => Math.log(frequencyHz), SAME_FREQUENCY);
  if (groups.length < 3) return null;
  const ofGroups = (read: (point: FrequencyPoint) => number) =>
    groups.map((group) => meanOf(group.map(read)));
  const logHz = ofGroups(({ frequencyHz }) => Math.log(frequencyHz));
  const logGain = ofGroups(({ gain }) => Math.log(gain.value));
  const errors = ofGroups(({ gain }) => gain.uncertainty / gain.value);
  const rest = logGainAtRest(logHz, logGain, errors);
  const level = rest.value - Math.LN2 / 2, i = logGain.findIndex((value) => value < level);
  if (i < 1) return null;
  const slope = (logGain[i] - logGain[i - 1]) / (logHz[i] - logHz[i - 1]);
  const straight = logHz[i] + (level - logGain[i]) / slope;
  // One step of Newton's method on the cubic through the nearest points.
  const curved = straight +
    (level - dot(interpolationWeights(logHz, straight, 4), logGain)) / slope;
  const error = Math.hypot(
    Math.hypot(rest.uncertainty, errors[i]) / slope,
    (curved - straight) / 2,
  );
  return figure(Math.exp(curved), Math.exp(curved) * error);
}

/** For a system of first or second order, 1 / gain² is a quadratic in the frequency's square. */
function logGainAtRest(logHz: number[], logGain: number[], errors: number[]): Uncertain {
  const low = logHz.map((at) => Math.exp(at - logHz[0])).filter((ratio, i) =>
    i < 3 || ratio <= LOW_SPAN
  );
  const inverse = low.map((_, i) => Math.exp(2 * (logGain[0] - logGain[i])));
  // Each row is divided by its value, as the errors are relative.
  const design = low.map((ratio, i) =>
    [1, ratio ** 2, ratio ** 4].map((term) => term / inverse[i])
  );
  const { coefficients: [atRest], weightsOf } = leastSquares(design, low.map(() => 1));
  const noise = Math.hypot(...weightsOf(0).map((weight, i) => weight * errors[i])) / atRest;
  const rise = -Math.log(atRest) / 2;
  return { value: logGain[0] + rise, uncertainty: Math.hypot(noise, EXTRAPOLATION_DOUBT * rise) };
}
