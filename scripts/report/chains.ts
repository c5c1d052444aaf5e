import type { Trial } from "./trial.ts";

/** A trial for each chain that has readings, so that chains are shown and compared as trials are. */
export function eachChain(trial: Trial): Trial[] {
  const { name, settings, analysis: { furtherChains } } = trial;
  if (furtherChains.length === 0) return [trial];
  return [
    { ...trial, name: `${name}, chain 1` },
    ...furtherChains.flatMap((analysis, i) =>
      analysis ? [{ name: `${name}, chain ${i + 2}`, analysis, settings }] : []
    ),
  ];
}
