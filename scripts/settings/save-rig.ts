/** A rig file as `--save-rig` writes it. */
import type { Findings } from "../core/goniometer.ts";
import { RIG_FORMAT_VERSION, toRig } from "./released.ts";
import type { Settings } from "./settings.ts";
import { traitsOf } from "./targets.ts";

/** How a file from `rigText` starts. */
export const SAVED_RIG: RegExp = /^\{\s*"formatVersion": \d+,\s*"comment": "Saved by Goniotag/;

/** The rig of these settings, with what a run has learnt of its markers, as a file's text. */
export function rigText(settings: Settings, findings: Findings): string {
  const chains = settings.chains.map((chain, i) => {
    const markers = findings.rig?.chains[i].markers.map(({ prior }, role) => (
      { ...chain.learnt?.markers[role], ...prior }
    ));
    const baseBearingDeg = findings.baseBearingsDeg[i] ?? undefined;
    return markers && traitsOf(chain.target).hasDirection
      ? { ...chain, learnt: { baseBearingDeg, markers } }
      : chain;
  });
  const comment = "Saved by Goniotag. What is learnt holds until a marker is moved or replaced.";
  const file = { formatVersion: RIG_FORMAT_VERSION, comment, ...toRig({ ...settings, chains }) };
  const rounded = (_: string, value: unknown) =>
    typeof value === "number" ? Number(value.toPrecision(7)) : value;
  return readableJson(file, rounded);
}

/** Indented, but with each list of numbers on one line. */
export function readableJson(
  value: object,
  replacer?: (key: string, value: unknown) => unknown,
): string {
  const onOneLine = (list: string) => list.replace(/\s/g, "").replaceAll(",", ", ");
  return `${JSON.stringify(value, replacer, 2).replace(/\[\n[-\d.,e\s]+\]/g, onOneLine)}\n`;
}
