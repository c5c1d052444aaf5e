/** What a hinge owes to frames that a recording lacks, as the lines of text that it keeps. */
import type { HingeMemory } from "../core/goniometer.ts";
import { GoniotagError } from "../errors.ts";
import type { ChainSettings } from "../settings/settings.ts";
import { traitsOf } from "../settings/targets.ts";

const NONE = "none";

/** One line for each hinge: its ids or else its number, then its rotation, its zero and any axis. */
export function hingeLines(chains: ChainSettings[], hinges: (HingeMemory | undefined)[]): string[] {
  return chains.flatMap((chain, i) => {
    const start = startOf(chain, i), { rotation, zero, axis } = hinges[i] ?? {};
    const values = [rotation, zero, ...axis ?? []].map((value) => value ?? NONE);
    return start ? [start + values.join(" ")] : [];
  });
}

/** For each chain, its memory if a line has its ids. */
export function parseHinges(
  chains: ChainSettings[],
  lines: readonly string[],
): (HingeMemory | undefined)[] {
  return chains.map(startOf).map((start) => {
    const line = start && lines.find((line) => line.startsWith(start));
    if (!line) return;
    const values = line.slice(start.length).split(" ").map((word) => word === NONE ? null : +word);
    const [rotation, zero, x, y, z] = values;
    if (![2, 5].includes(values.length) || values.some((v) => !Number.isFinite(v ?? 0))) {
      throw new GoniotagError(`The recording's comment "hinge ${line}" is damaged. Remove it.`);
    }
    return { rotation, zero, axis: values.length > 2 ? [x ?? 0, y ?? 0, z ?? 0] : null };
  });
}

function startOf({ target }: ChainSettings, index: number): string | undefined {
  const { ids, isHinge } = traitsOf(target);
  return isHinge ? `${ids?.join(" ") ?? index + 1}: ` : undefined;
}
