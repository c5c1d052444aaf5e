// Finds where the IMU's orientation contradicts its own accelerometer. Over a second or two a
// head's motion averages out and leaves gravity, which a right orientation puts along the world's z.

import type { Vector3 } from "../core/types.ts";
import { angleBetweenDeg, vec3 } from "../math/rigid.ts";
import type { OrientationTrack } from "./orientation-track.ts";
import { NS_PER_S, type TimeInterval } from "./timestamps.ts";

/** Each sample is judged by the mean of those this near, which takes in a whole stride. */
const HALF_WINDOW_NS = 0.75 * NS_PER_S;
/** A tilt beyond this starts a stretch. The walk in the real recordings stays under 10°. */
const WRONG_TILT_DEG = 20;
/**
 * Braking or a bend also tilts the mean, but leaves 1 g upwards. A wrong orientation takes from the
 * upward part, and leaves each sample's magnitude at 1 g.
 */
const WRONG_UPWARD_G = 0.95;
/** A mean magnitude below this is a fall. */
const FREE_FALL_G = 0.8;
/** A stretch goes on while the tilt is above this and the orientation is still settling. */
const SETTLED_TILT_DEG = 5;
/** It has stopped settling when the tilt has not fallen by so much within so long. */
const SETTLING_DEG = 1;
const SETTLING_NS = 1 * NS_PER_S;

interface Tilts {
  degrees: Float32Array;
  /** 1 where the mean cannot come from motion. */
  isWrong: Uint8Array;
}

/** The tilt of the moving average at each sample from `first` to `last`, which span no gap. */
function measureTilts(track: OrientationTrack, first: number, last: number, tilts: Tilts): void {
  const sum: Vector3 = [0, 0, 0];
  let [magnitudeSum, count] = [0, 0];
  const include = (index: number, sign: 1 | -1): void => {
    const world = track.accelerationG(index), magnitude = vec3.length(world);
    if (!Number.isFinite(magnitude)) return;
    vec3.addScaled(sum, world, sign, sum);
    magnitudeSum += sign * magnitude;
    count += sign;
  };
  for (let [index, from, to] = [first, first, first]; index <= last; index++) {
    const nowNs = track.timesNs[index];
    while (to <= last && track.timesNs[to] <= nowNs + HALF_WINDOW_NS) include(to++, 1);
    while (track.timesNs[from] < nowNs - HALF_WINDOW_NS) include(from++, -1);
    if (count === 0) continue;
    const tiltDeg = tilts.degrees[index] = angleBetweenDeg(sum, [0, 0, 1]);
    const isWrong = tiltDeg > WRONG_TILT_DEG && sum[2] / count < WRONG_UPWARD_G &&
      magnitudeSum / count > FREE_FALL_G;
    tilts.isWrong[index] = Number(isWrong);
  }
}

/** The last sample, going from `start` towards `limit`, at which the orientation is unsettled. */
function settlingEnd(track: OrientationTrack, tilts: Tilts, start: number, limit: number): number {
  const step = Math.sign(limit - start);
  let [index, mark] = [start, start];
  while (index !== limit && tilts.degrees[index + step] > SETTLED_TILT_DEG) {
    index += step;
    if (tilts.isWrong[index] || tilts.degrees[index] < tilts.degrees[mark] - SETTLING_DEG) {
      mark = index;
    } else if (Math.abs(track.timesNs[index] - track.timesNs[mark]) > SETTLING_NS) break;
  }
  return index;
}

/** The stretches in which the orientation contradicts gravity, in order and apart. */
export function findGravityConflicts(track: OrientationTrack): TimeInterval[] {
  const { length } = track.timesNs;
  const tilts = { degrees: new Float32Array(length), isWrong: new Uint8Array(length) };
  const stretches: TimeInterval[] = [];
  for (let [first, last] = [0, 0]; first < length; first = ++last) {
    while (last + 1 < length && !track.hasGapAfter(last)) last++;
    measureTilts(track, first, last, tilts);
    for (let [index, earliest] = [first, first]; index <= last; index++) {
      if (!tilts.isWrong[index]) continue;
      const from = settlingEnd(track, tilts, index, earliest);
      index = settlingEnd(track, tilts, index, last);
      const adjoins = from === earliest && earliest > first;
      const fromNs = adjoins ? stretches.pop()![0] : track.timesNs[from];
      stretches.push([fromNs, track.timesNs[index]]);
      earliest = index + 1;
    }
  }
  return stretches;
}
