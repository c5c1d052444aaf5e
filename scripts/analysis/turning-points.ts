// Where the motion reverses. Nothing here depends on which way is up.
import { extent, quantile } from "../math/statistics.ts";
import type { Signal } from "../math/signal.ts";
import { strokeBetween } from "./strokes.ts";

/** A reversal smaller than this share of the whole range is no cycle. */
const LEAST_REVERSAL_SHARE = 0.08;
/** A swing below this share of the swings on both sides of it is ringing, or a hesitation. */
const RINGING_SHARE = 0.6;
/** Down to this share, a swing that keeps coming back is a cycle of an actuator that creeps. */
const RATCHET_SHARE = 0.3;
/** The first and last swing count if they cover this share of the swing beside them. */
const EDGE_SHARE = 0.4;
/** A wobble is below this share of the swings around it, and of the usual time between swings. */
const WOBBLE_SHARE = 0.35;
/** More wobbles in a row are cycles of their own. */
const MOST_WOBBLES = 3;

/** The indices of the alternating highs and lows, with the first and last. None without motion. */
export function findTurningPoints(signal: Signal, leastSwing: number): number[] {
  const { values } = signal, [min, max] = extent(values);
  const swing = (from: number, to: number) => Math.abs(values[to] - values[from]);
  const all = reversals(values, Math.max(leastSwing, LEAST_REVERSAL_SHARE * (max - min)));
  const ratchet = ratchetTurns(values, all), turns: number[] = [];
  for (const turn of all) {
    turns.push(turn);
    while (turns.length >= 4) {
      const [a, b, c, d] = turns.slice(-4);
      if (ratchet.has(b) || swing(b, c) >= RINGING_SHARE * Math.min(swing(a, b), swing(c, d))) {
        break;
      }
      turns.splice(-3, 2);
    }
  }
  for (const edge of [values.length - 1, 0]) {
    while (turns.length > 2) {
      const [before, turn] = turns.slice(-3);
      if (swing(turn, edge) >= EDGE_SHARE * swing(before, turn)) break;
      turns.pop();
    }
    turns.reverse();
  }
  return withoutWobbles(signal, turns);
}

/** The turns at which it falls back only part of the way, three or more times running: creep. */
function ratchetTurns(values: Float64Array, turns: number[]): Set<number> {
  const sizes = turns.slice(1).map((turn, i) => Math.abs(values[turn] - values[turns[i]]));
  const fallsBack = (i: number) =>
    [sizes[i - 1], sizes[i + 1]].every((size) =>
      sizes[i] < size && sizes[i] > RATCHET_SHARE * size
    );
  return new Set(turns.flatMap((_, i) => {
    const run = [i, i + 2, i + 4];
    return run.every(fallsBack) ? run.map((at) => turns[at]) : [];
  }));
}

/** Drops a dip in a peak or a bump in a rest. A small cycle among large ones lasts longer. */
function withoutWobbles(signal: Signal, turns: number[]): number[] {
  const { values } = signal;
  const sizes = turns.slice(1).map((turn, i) => Math.abs(values[turn] - values[turns[i]]));
  const middlesS = sizes.map((_, i) => strokeBetween(signal, turns[i], turns[i + 1]).middleS);
  const [, largest] = extent(sizes);
  const largeS = middlesS.filter((_, i) => sizes[i] > largest / 2);
  const briefS = WOBBLE_SHARE * quantile(largeS.slice(1).map((atS, i) => atS - largeS[i]), 0.25);
  const kept: number[] = [];
  for (let first = 0; first < turns.length; first++) {
    let last = first, furthest = turns[first], size = 0;
    const side = Math.sign(values[furthest] - values[turns[first - 1]]);
    for (let i = first; i < first + 2 * MOST_WOBBLES; i += 2) {
      if (!(middlesS[i + 1] - middlesS[i] < briefS)) break;
      size = Math.max(size, sizes[i], sizes[i + 1]);
      if (size < WOBBLE_SHARE * Math.min(sizes[first - 1], sizes[i + 2])) last = i + 2;
    }
    while (first < last) {
      first += 2;
      if (side * (values[turns[first]] - values[furthest]) > 0) furthest = turns[first];
    }
    kept.push(furthest);
  }
  return kept;
}

/** The indices of the alternating highs and lows that lie over `leastSwing` apart. */
export function reversals(values: Float64Array, leastSwing: number): number[] {
  const turns: number[] = [];
  let low = 0, high = 0, heading = 0;
  for (let i = 1; i < values.length; i++) {
    if (values[i] > values[high]) high = i;
    if (values[i] < values[low]) low = i;
    if (heading <= 0 && values[i] - values[low] > leastSwing) {
      turns.push(low);
      [heading, high] = [1, i];
    } else if (heading >= 0 && values[high] - values[i] > leastSwing) {
      turns.push(high);
      [heading, low] = [-1, i];
    }
  }
  if (heading !== 0) turns.push(heading > 0 ? high : low);
  return turns;
}
