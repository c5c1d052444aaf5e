// Where the motion reverses. Nothing here depends on which way is up.
import { extent } from "../common/statistics.ts";

/** A reversal smaller than this share of the whole range is no cycle. */
const LEAST_SHARE = 0.08;
/** A swing below this share of the swings on both sides of it is ringing, or a hesitation. */
const RINGING_SHARE = 0.6;
/** The first and last swing count if they cover this share of the swing beside them. */
const EDGE_SHARE = 0.4;

/** The indices of the alternating highs and lows, with the first and last. None without motion. */
export function findTurningPoints(values: Float64Array, leastSwing: number): number[] {
  const [min, max] = extent(values);
  const swing = (from: number, to: number) => Math.abs(values[to] - values[from]);
  const turns: number[] = [];
  for (const turn of reversals(values, Math.max(leastSwing, LEAST_SHARE * (max - min)))) {
    turns.push(turn);
    while (turns.length >= 4) {
      const [a, b, c, d] = turns.slice(-4);
      if (swing(b, c) >= RINGING_SHARE * Math.min(swing(a, b), swing(c, d))) break;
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
  return turns;
}

function reversals(values: Float64Array, leastSwing: number): number[] {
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
