import { detectMarkers } from "../core/detector.ts";
import { type OtherReading, otherReadings } from "../core/other-readings.ts";
import type { Marker, Picture } from "../core/types.ts";
import { option } from "../option-name.ts";
import { Goniometer } from "./goniometer.ts";
import { idRuns } from "../settings/rig-text.ts";
import { withOptions } from "../settings/released.ts";
import { DEFAULT_SETTINGS, type Settings } from "../settings/settings.ts";
import { traitsOf } from "../settings/targets.ts";

/** For each of these chains: why a picture gives no reading and what would help, if it can tell. */
export function diagnose(picture: Picture, settings: Settings, chains = [0]): (string | null)[] {
  const { dictionary, referenceIds, inverted, mirrored } = settings;
  const idsOf = settings.chains.map(({ target }) => traitsOf(target).ids ?? []);
  if (idsOf.flat().length === 0) return chains.map(() => null);
  const found = detectMarkers(picture, { dictionary, inverted, mirrored });
  const isStranger = ({ id }: Marker) => !idsOf.flat().includes(id) && !referenceIds.includes(id);
  let others: OtherReading[] | undefined;
  return chains.map((chain) => {
    const ids = [...new Set(idsOf[chain])], tryIds = `try ${option("ids")} with them, base first`;
    const lacking = (markers: Marker[]) =>
      ids.filter((id) => !markers.some((one) => one.id === id));
    const missing = lacking(found);
    if (missing.length === 0) return null;
    // A rig that shows in part is read rightly, and something hides the rest.
    if (found.every(isStranger)) {
      others ??= otherReadings(picture, { dictionary, inverted, mirrored });
      const better = others.find(({ markers }) => lacking(markers).length === 0) ??
        others.find(({ markers }) => markers.length > 2 * found.length + 1);
      const orIds = better && lacking(better.markers).length > 0 ? `, and ${tryIds}` : "";
      if (better) return `found ${nameIds(better.markers)} ${advice(better, settings)}${orIds}`;
    }
    if (!found.some(isStranger)) return spotAdvice(picture, found);
    return `found ${nameIds(found)}, but not ${listIds(missing)}: ${tryIds}`;
  });
}

/** Markers have white cells that pass for spots, so this is only for pictures with none. */
function spotAdvice(picture: Picture, markers: Marker[]): string | null {
  if (markers.length > 0) return null;
  for (const [spots, method] of [["round", "dots"], ["square", "vertex-square"]] as const) {
    using goniometer = new Goniometer(
      withOptions(DEFAULT_SETTINGS, { method, perspective: "off" }),
    );
    if (goniometer.measure({ index: 0, timeS: 0, picture }).chains[0].status === "ok") {
      return `found three ${spots} spots and no marker: try ${option("method", method)}`;
    }
  }
  return null;
}

function advice({ dictionary, inverted, mirrored }: OtherReading, settings: Settings): string {
  const differences = [
    dictionary !== settings.dictionary &&
    [`of ${dictionary}`, option("dictionary", dictionary)],
    inverted !== settings.inverted &&
    (inverted
      ? ["printed white on black", option("inverted")]
      : ["black on white", `without ${option("inverted")}`]),
    mirrored !== settings.mirrored &&
    (mirrored
      ? ["in a mirrored picture", option("mirrored")]
      : ["not mirrored", `without ${option("mirrored")}`]),
  ].filter((difference) => difference !== false);
  return `${differences.map(([what]) => what).join(", ")}: try ${
    differences.map(([, flag]) => flag).join(" ")
  }`;
}

function nameIds(markers: Marker[]): string {
  const ids = markers.map(({ id }) => id);
  return `${new Set(ids).size > 1 ? "ids" : "id"} ${listIds(ids)}`;
}

/** Such as "0-4, 8 and 9". */
function listIds(ids: number[]): string {
  const parts = idRuns(ids).flatMap((run) =>
    run.length > 2 ? `${run[0]}-${run.at(-1)}` : run.map(String)
  );
  return parts.length > 1 ? `${parts.slice(0, -1).join(", ")} and ${parts.at(-1)}` : parts[0];
}
