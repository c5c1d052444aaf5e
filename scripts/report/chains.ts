import { basename } from "node:path";
import { chainName } from "../angles/describe-findings.ts";
import type { Trial } from "./trial.ts";

/** One chain of an input, shown and compared as a trial is. */
export interface ChainTrial extends Trial {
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
  const { name: input, settings, findings, analysis: first } = trial;
  const all = [first, ...first.furtherChains];
  const leading = all.findIndex((analysis) => analysis && analysis.quality.measured > 0);
  return all.flatMap((analysis, chain) => {
    if (!analysis || chain < leading) return [];
    const name = settings ? chainName(settings, chain) : `Chain ${chain + 1}`;
    const label = all.length > 1 || settings?.rig.name ? name : undefined;
    const suffix = label ? `, ${label.replace(/^Chain(?= \d+$)/, "chain")}` : "";
    const leads = chain === leading;
    // The first chain's warnings include those about the whole input.
    const notices = leads && chain > 0 ? [...first.notices, ...analysis.notices] : analysis.notices;
    return [{
      ...leads ? trial : { settings, findings },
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
