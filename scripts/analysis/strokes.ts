import type { Signal } from "../math/signal.ts";

/** One move, by the indices of its ends and of the first reading past half way. */
export interface Stroke {
  from: number;
  middle: number;
  to: number;
  /** When it is half way. */
  middleS: number;
  /** How long it would take at the speed of its middle. */
  durationS: number;
}

/** A stroke is over this many of its durations from its middle, whatever its shape. */
export const STROKE_REACH = 0.8;

/** The stroke between two readings that differ. */
export function strokeBetween(signal: Signal, from: number, to: number): Stroke {
  const { timeS, values } = signal;
  const level = (share: number) => values[from] + share * (values[to] - values[from]);
  // Coming back from three quarters passes over any false start.
  const late = crossing(signal, { from, middle: from + 1, to }, level(0.75));
  const span = { from, middle: crossing(signal, { from, middle: late, to }, level(0.5)), to };
  const [earlyS, middleS, lateS] = [0.35, 0.5, 0.65].map(level).map((value) => {
    const i = crossing(signal, span, value);
    return timeS[i] - (timeS[i] - timeS[i - 1]) * (values[i] - value) / (values[i] - values[i - 1]);
  });
  return { ...span, middleS, durationS: (lateS - earlyS) / 0.3 };
}

/** The first reading past a level, where that is passed nearest to the stroke's middle; else -1. */
export function crossing(
  { values }: Signal,
  { from, middle, to }: Pick<Stroke, "from" | "middle" | "to">,
  level: number,
): number {
  const sign = Math.sign(values[to] - values[from]);
  const isPast = (index: number) => sign * (values[index] - level) >= 0;
  let index = middle;
  while (index < to && !isPast(index)) index++;
  while (index > from + 1 && isPast(index - 1)) index--;
  return isPast(index) && !isPast(index - 1) ? index : -1;
}
