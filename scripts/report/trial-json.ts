import type { Analysis } from "../analysis/analyze.ts";
import { toRow } from "../analysis/result-row.ts";
import { analysisJson } from "../analysis/summary.ts";
import { fromMeasureSettings } from "../settings/released.ts";
import type { Trial } from "./trial.ts";

/** What `report --json` prints of a trial. */
export function trialJson({ analysis, settings, findings }: Trial): Record<string, unknown> {
  const chains = settings && fromMeasureSettings(settings).chains;
  const chainJson = (one: Analysis, chain: number, nested = {}) => ({
    ...analysisJson(one),
    ...nested,
    warnings: one.notices,
    name: chains?.[chain]?.name ?? null,
    budget: findings?.budgets[chain]?.parts.map((part) => toRow(part)) ?? null,
  });
  const further = analysis.furtherChains.map((one, i) => one && chainJson(one, i + 1));
  const nested = further.length > 0 ? { further_chains: further } : {};
  return { ...chainJson(analysis, 0, nested), learnt: findings?.learnt ?? null };
}
