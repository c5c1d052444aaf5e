/** Puts the actuator's markers in order, and keeps those that share an id apart over time. */
import type { Sighting } from "../core/sighting.ts";
import type { Point } from "../core/types.ts";
import { difference, distance, invert, transform, turnBetween } from "./local-map.ts";
import type { MeasurementStatus } from "./measurement.ts";

/** Orders tried before the best so far is taken. Nearest first, the best comes early. */
const MOST_TRIALS = 20_000;

/** Once a spare has been seen: how much a link may change, and how uneven links may be at first. */
const LINK_STRETCH = 0.15;
const UNEVEN_LINKS = 1.25;

/** Why a frame has no reading. */
export interface Gap {
  status: Exclude<MeasurementStatus, "ok">;
  reason: string;
}

/** Picks the actuator's markers from a frame's, base first. */
export class MarkerChain {
  readonly #ids: number[];
  #last: Sighting[] | null = null;
  #sawSpare = false;

  constructor(ids: number[]) {
    this.#ids = ids;
  }

  /** Forgets which was which. */
  forget(): void {
    this.#last = null;
    this.#sawSpare = false;
  }

  find(seen: Sighting[]): Sighting[] | Gap {
    const choices = this.#ids.map((id) => seen.filter(({ marker }) => marker.id === id));
    const gap = this.#gap(choices);
    this.#sawSpare ||= gap?.status === "ambiguous";
    if (gap) return gap;
    const last = this.#last;
    const chain = cheapestOrder(
      choices,
      last ? (chain) => changeSince(last, chain) : lengthFromLeft,
    );
    // With one of the rig's markers hidden, the spare makes the count come out right.
    if (this.#sawSpare && !keepsItsLinks(chain, last)) {
      const reason =
        "a spare marker may be standing in for a hidden one (Enter starts a new search)";
      return { status: "ambiguous", reason };
    }
    return this.#last = chain;
  }

  #gap(choices: Sighting[][]): Gap | null {
    const ids = this.#ids;
    const counts = [...new Set(ids)].map((id) => ({
      id,
      found: choices[ids.indexOf(id)].length,
      wanted: ids.filter((other) => other === id).length,
      inner: ids.slice(1, -1).includes(id),
    }));
    const short = counts.filter(({ found, wanted }) => found < wanted);
    if (short.length > 0) {
      const names = short.map(({ id, found, wanted, inner }) => {
        const role = inner
          ? (ids.length === 3 && wanted === 1 ? "the vertex" : "a joint")
          : wanted - found > 1
          ? "both ends"
          : "an end";
        return `${role} (id ${id})`;
      });
      const verb = names.length > 1 || names[0].startsWith("both") ? "are" : "is";
      const status = short.some(({ inner }) => inner) ? "missing-vertex" : "missing-tip";
      return { status, reason: `${names.join(" and ")} ${verb} missing` };
    }
    const spare = counts.find(({ found, wanted }) => found > wanted);
    if (!spare) return null;
    const reason = `${spare.found} markers have id ${spare.id}, and the rig has ${spare.wanted}`;
    return { status: "ambiguous", reason };
  }
}

/** What the last link of a growing chain costs at first sight: short links, and the base leftmost. */
export function lengthFromLeft(chain: Sighting[]): number {
  const [x, y] = chain.at(-1)!.center;
  return chain.length > 1 ? distance(chain.at(-2)!.center, [x, y]) : 1e-6 * (1e5 + x + 0.2 * y);
}

/**
 * What it costs later: how far the marker has moved, and how its neighbour's bearing from it has
 * changed. The bearing holds however the camera has moved meanwhile.
 */
function changeSince(last: Sighting[], chain: Sighting[]): number {
  const i = chain.length - 1;
  const moved = distance(last[i].center, chain[i].center);
  if (i === 0) return moved;
  const swing = (from: number, to: number): number =>
    Math.abs(turnBetween(bearing(last[from], last[to]), bearing(chain[from], chain[to])));
  return moved + distance(last[i].center, last[i - 1].center) * (swing(i, i - 1) + swing(i - 1, i));
}

/** Whether each link, in marker widths, is as long as it was, or else about as long as the others. */
function keepsItsLinks(chain: Sighting[], last: Sighting[] | null): boolean {
  const lengths = (markers: Sighting[]): number[] =>
    markers.slice(1).map((next, i) => Math.hypot(...bearing(markers[i], next)));
  const now = lengths(chain);
  if (!last) return Math.max(...now) < UNEVEN_LINKS * Math.min(...now);
  return lengths(last).every((before, i) => Math.abs(Math.log(now[i] / before)) < LINK_STRETCH);
}

function bearing(from: Sighting, to: Sighting): Point {
  return transform(invert(from.shape), difference(to.center, from.center));
}

/** One of each place's `choices`, none twice, for the least sum of `cost`. Empty if none is finite. */
export function cheapestOrder(
  choices: Sighting[][],
  cost: (start: Sighting[]) => number,
): Sighting[] {
  let best: Sighting[] = [], least = Infinity, trials = 0;
  const extend = (start: Sighting[], spent: number): void => {
    if (start.length === choices.length) {
      [best, least] = [start, spent];
      return;
    }
    const options = choices[start.length].filter((next) => !start.includes(next))
      .map((next) => [...start, next]).map((chain) => ({ chain, total: spent + cost(chain) }));
    for (const { chain, total } of options.sort((a, b) => a.total - b.total)) {
      if (total < least && trials++ < MOST_TRIALS) extend(chain, total);
    }
  };
  extend([], 0);
  return best;
}
