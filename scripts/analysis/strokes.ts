// A stroke is the move from one turning point to the next.
import { gapAfter, type Signal } from "../math/signal.ts";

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

/** Where the signal passes a level. */
interface Crossing {
  /** The first reading past the level. */
  index: number;
  timeS: number;
  /** Whether it happened in a gap, so that the time is a guess. */
  hidden: boolean;
}

/** The stroke between two turning points. */
export function strokeBetween(signal: Signal, from: number, to: number): Stroke {
  const { values } = signal;
  const level = (share: number) => values[from] + share * (values[to] - values[from]);
  // Coming back from three quarters passes over any false start.
  const late = crossing(signal, { from, middle: from + 1, to }, level(0.75))!;
  const half = crossing(signal, { from, middle: late.index, to }, level(0.5))!;
  const span = { from, middle: half.index, to };
  const [early, later] = [0.35, 0.65].map((share) => crossing(signal, span, level(share))!.timeS);
  return { ...span, middleS: half.timeS, durationS: (later - early) / 0.3 };
}

/** The passing of a level that is nearest to the stroke's middle, or null if there is none. */
export function crossing(
  signal: Signal,
  { from, middle, to }: Pick<Stroke, "from" | "middle" | "to">,
  level: number,
): Crossing | null {
  const { timeS, values } = signal, sign = Math.sign(values[to] - values[from]);
  const isPast = (index: number) => sign * (values[index] - level) >= 0;
  let index = middle;
  while (index < to && !isPast(index)) index++;
  while (index > from + 1 && isPast(index - 1)) index--;
  if (!isPast(index) || isPast(index - 1)) return null;
  const share = (level - values[index - 1]) / (values[index] - values[index - 1]);
  return {
    index,
    timeS: timeS[index - 1] + share * (timeS[index] - timeS[index - 1]),
    hidden: gapAfter(signal, index - 1),
  };
}
