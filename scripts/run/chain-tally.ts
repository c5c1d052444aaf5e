import type { ChainMeasurement } from "../angles/measurement.ts";
import { counted } from "../formats/counted.ts";
import { option } from "../option-name.ts";
import type { TargetTraits } from "../settings/targets.ts";

const EMPTY_RANGE = [Infinity, -Infinity];

function widened([least, most]: number[], value: number): number[] {
  return [Math.min(least, value), Math.max(most, value)];
}

/** One chain's range and uncertainty over a run, in constant memory. */
export class ChainTally {
  count = 0;
  #valuesDeg = EMPTY_RANGE;
  #varianceSum = 0;
  #isCombined = true;
  #withoutTwist = 0;
  #tipDeg = EMPTY_RANGE;

  constructor(private target: TargetTraits, private isInSpace: boolean) {}

  add(reading: ChainMeasurement): void {
    const { bendDeg, sigmaDeg, uncertaintyDeg, twistDeg, tipRotationDeg } = reading;
    if (bendDeg === null) return;
    this.count++;
    this.#valuesDeg = widened(this.#valuesDeg, bendDeg);
    this.#tipDeg = widened(this.#tipDeg, tipRotationDeg ?? 0);
    this.#varianceSum += (uncertaintyDeg ?? sigmaDeg ?? 0) ** 2;
    this.#isCombined &&= typeof uncertaintyDeg === "number";
    if (this.isInSpace && typeof twistDeg !== "number") this.#withoutTwist++;
  }

  /** Why readings lack a twist, if any do. */
  twistLines(): string[] {
    if (this.#withoutTwist === 0) return [];
    return [
      `No twist in ${counted(this.#withoutTwist, "reading")}, where the picture does not show ` +
      "which way a marker tilts: film from further aside, or add a second camera.",
    ];
  }

  line(): string {
    const span = (ends: number[]) =>
      [...new Set(ends.map((deg) => `${deg.toFixed(2)}°`))].join(" to ");
    const range = span(this.#valuesDeg);
    const tip = this.target.isBody ? ` Tip rotation ${span(this.#tipDeg)}.` : "";
    const rmsDeg = Math.sqrt(this.#varianceSum / this.count).toPrecision(2);
    const uncertainty = this.#isCombined
      ? `with a combined uncertainty of ${rmsDeg}°`
      : `with an uncertainty of ${rmsDeg}° from the picture alone`;
    const zero = this.target.hasDirection ? "arbitrary" : "straight down in the picture";
    return this.target.isHinge
      ? `Rotation ${range}, ${uncertainty}. Its zero is ${zero} unless ${option("zero")} ` +
        "or key Z sets it."
      : `Bend ${range}, ${uncertainty}.${tip}`;
  }
}
