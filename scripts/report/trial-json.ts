import { tidied } from "../analysis/result-row.ts";
import { analysisJson } from "../analysis/summary.ts";
import { chainsOf } from "../angles/rig.ts";
import type { Trial } from "./trial.ts";

/** What `report --json` prints of a trial. */
export function trialJson({ analysis, settings, findings }: Trial): Record<string, unknown> {
  const ofChain = (chain: number) => ({
    name: (settings && chainsOf(settings)[chain]?.name) ?? null,
    budget:
      findings?.budgets[chain]?.parts.map(({ cause, uncertaintyDeg, source, remedy }) =>
        tidied({ cause, uncertainty_deg: uncertaintyDeg, source, remedy })
      ) ?? null,
  });
  const further = analysis.furtherChains.map((chain, i) =>
    chain && { ...analysisJson(chain), ...ofChain(i + 1) }
  );
  return {
    ...analysisJson(analysis),
    ...ofChain(0),
    learnt: findings?.learnt ?? null,
    ...further.length > 0 && { further_chains: further },
  };
}
