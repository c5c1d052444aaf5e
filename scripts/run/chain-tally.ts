import type { ChainMeasurement } from "../angles/measurement.ts";
import { option } from "../option-name.ts";

/** One chain's range and uncertainty over a run, in constant memory. */
export class ChainTally {
  count = 0;
  #leastDeg = Infinity;
  #mostDeg = -Infinity;
  #varianceSum = 0;
  #isCombined = true;

  constructor(private isHinge: boolean) {}

  add({ angleDeg, bendDeg, sigmaDeg, uncertaintyDeg }: ChainMeasurement): void {
    const valueDeg = this.isHinge ? bendDeg : angleDeg;
    if (valueDeg === null) return;
    this.count++;
    this.#leastDeg = Math.min(this.#leastDeg, valueDeg);
    this.#mostDeg = Math.max(this.#mostDeg, valueDeg);
    this.#varianceSum += (uncertaintyDeg ?? sigmaDeg ?? 0) ** 2;
    this.#isCombined &&= typeof uncertaintyDeg === "number";
  }

  line(): string {
    const ends = new Set([this.#leastDeg, this.#mostDeg].map((deg) => `${deg.toFixed(2)}°`));
    const range = [...ends].join(" to ");
    const rmsDeg = Math.sqrt(this.#varianceSum / this.count).toPrecision(2);
    const uncertainty = this.#isCombined
      ? `with a combined uncertainty of ${rmsDeg}°`
      : `with an uncertainty of ${rmsDeg}° from the picture alone`;
    return this.isHinge
      ? `Rotation ${range}, ${uncertainty}. A hinge's zero is arbitrary unless ${option("zero")} ` +
        "or key Z sets it."
      : `Angle ${range}, ${uncertainty}.`;
  }
}
