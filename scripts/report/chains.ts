import { basename } from "node:path";
import { fromMeasureSettings } from "../settings/released.ts";
import type { Settings } from "../settings/settings.ts";
import { chainName } from "../angles/describe-findings.ts";
import { unpackChains } from "../angles/released.ts";
import type { Trial } from "./trial.ts";

/** One chain of an input, shown and compared as a trial is. */
export interface ChainTrial extends Omit<Trial, "settings"> {
  /** How it was measured, where that is known. */
  settings?: Settings;
  /** The input's path. */
  input: string;
  /** Its place in the rig, from 0. */
  chain: number;
  /** Its name, where the rig gives one or has several chains. */
  label?: string;
  /** What starts the names of the files that are saved from it. */
  stem: string;
  /** Whether it is the first of its input, which shows what the chains share. */
  leads: boolean;
}

/** A trial for each chain that has readings. */
export function eachChain(trial: Trial): ChainTrial[] {
  const { name: input, findings, analysis: first } = trial;
  const settings = trial.settings && fromMeasureSettings(trial.settings);
  const all = unpackChains(first);
  const leading = all.findIndex((analysis) => analysis && analysis.quality.measured > 0);
  return all.flatMap((analysis, chain) => {
    if (!analysis || chain < leading) return [];
    const name = settings ? chainName(settings, chain) : `Chain ${chain + 1}`;
    const label = all.length > 1 || settings?.chains[0].name ? name : undefined;
    const suffix = label ? `, ${label.replace(/^Chain(?= \d+$)/, "chain")}` : "";
    const leads = chain === leading;
    // The first chain's warnings include those about the whole input.
    const notices = leads && chain > 0 ? [...first.notices, ...analysis.notices] : analysis.notices;
    return [{
      ...leads ? trial : { findings, source: trial.source },
      settings,
      name: input + suffix,
      analysis: { ...analysis, notices },
      input,
      chain,
      label,
      stem: basename(input).replace(/\.\w{2,4}$/, "") + suffix,
      leads,
    }];
  });
}
