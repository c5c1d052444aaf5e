import type { Analysis } from "../analysis/analyze.ts";
import { indexAt } from "../math/signal.ts";

/** The rows that show a trial best: at rest, and at the first peak. Both have a reading. */
export function keyRows({ series: { timeS }, rawDeg, cycles, quality }: Analysis): {
  rest: number;
  peak: number;
} {
  const measuredFrom = (atS: number) => {
    const start = indexAt(timeS, atS), offset = rawDeg.subarray(start).findIndex(Number.isFinite);
    return offset < 0 ? rawDeg.findLastIndex(Number.isFinite) : start + offset;
  };
  const { startS, peakS } = cycles[0] ?? { startS: timeS[0], peakS: timeS[0] };
  return { rest: measuredFrom(startS), peak: measuredFrom(peakS - 0.5 / quality.rateHz) };
}
