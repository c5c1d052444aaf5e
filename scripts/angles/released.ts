/** The shapes that the library gives and its tables hold, in which the first chain stands apart. */
import type { Marker } from "../core/types.ts";
import type { FrameMeasurement, Measurement } from "./measurement.ts";

/** The first chain, which holds the others. */
export function packChains<Chain>([first, ...furtherChains]: Chain[]) {
  return { ...first, ...furtherChains.length > 0 && { furtherChains } };
}

/** The chains of a measurement, a series or an analysis as one list. */
export function unpackChains<First, Further>(first: First & { furtherChains?: Further[] }) {
  return [first, ...first.furtherChains ?? []] as [First, ...Further[]];
}

/** What starts the names of a chain's columns: nothing for the first, then `chain2_` and on. */
export function chainPrefix(chain: number): string {
  return chain > 0 ? `chain${chain + 1}_` : "";
}

/** A `Marker` has corners, so a bare point is only among its chain's points. */
export function toReleased(measurement: FrameMeasurement): Measurement {
  const { frame, timeS, chains, references } = measurement;
  const markers = measurement.markers.filter(({ corners }) => corners) as Marker[];
  return { frame, timeS, ...packChains(chains), references, markers };
}

export function fromReleased(measurement: Measurement): FrameMeasurement {
  return { ...measurement, chains: unpackChains(measurement) };
}
