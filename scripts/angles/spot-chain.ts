/**
 * Picks the actuator's three spots and follows them. Spots carry no id, so a bright fleck could pass
 * for one: the three must look alike, keep their distances, and never have been seen as a fourth.
 */
import type { Sighting } from "../core/sighting.ts";
import { interiorAngleDeg } from "./angles.ts";
import { cheapestOrder, type Gap, lengthFromLeft } from "./chain.ts";
import { distance, magnification } from "./local-map.ts";

const SIZE_RATIO = 1.4;
const CONTRAST_RATIO = 1.7;
/** How much an arm may change in length from one reading to the next. */
const ARM_RATIO = 1.35;
const STRANGERS_REMEMBERED = 64;
/** Two arms this alike in length were meant to be equal. */
const EQUAL_ARMS = 1.06;
/** At a sharper angle than this, no spot lies between the other two. */
const LEAST_CLEAR_ANGLE_DEG = 85;

export class SpotChain {
  #last: Sighting[] | null = null;
  #strangers: Sighting[] = [];
  readonly #notice?: (message: string) => void;

  constructor(notice?: (message: string) => void) {
    this.#notice = notice;
  }

  forget(): void {
    this.#last = null;
    this.#strangers = [];
  }

  /** Makes the next spot the vertex. */
  nextVertex(): void {
    this.#last?.push(this.#last.shift()!);
  }

  find(seen: Sighting[]): Sighting[] | Gap {
    const found = this.#last ? this.#follow(this.#last, seen) : search(seen);
    if (Array.isArray(found)) {
      const [base, vertex, tip] = found.map(({ center }) => center);
      if (!this.#last && interiorAngleDeg(base, vertex, tip) < LEAST_CLEAR_ANGLE_DEG) {
        this.#notice?.(
          "The actuator starts so far bent that the vertex among the spots is a guess. Check it " +
            "in the viewer, where N chooses another, or start with the actuator straighter.",
        );
      }
      this.#last = found;
      const others = seen.filter((spot) => !found.includes(spot));
      const earlier = this.#strangers.filter((old) => !seen.some((spot) => coincide(old, spot)));
      this.#strangers = [...others, ...earlier].slice(0, STRANGERS_REMEMBERED);
    }
    return found;
  }

  #follow(last: Sighting[], seen: Sighting[]): Sighting[] | Gap {
    const free = seen.filter((spot) =>
      !this.#strangers.some((stranger) => coincide(stranger, spot))
    );
    const choices = last.map((old) => free.filter((spot) => alike(old, spot)));
    const chain = cheapestOrder(choices, (start) => {
      const i = start.length - 1;
      const arm = (spots: Sighting[]): number => distance(spots[i].center, spots[i - 1].center);
      const possible = i === 0 || within(arm(start), arm(last), ARM_RATIO);
      return possible ? distance(start[i].center, last[i].center) : Infinity;
    });
    if (chain.length > 0) return chain;
    const vertexStays = choices[1].some((spot) =>
      distance(spot.center, last[1].center) < 4 * radius(spot)
    );
    const what = vertexStays ? "an end's spot" : "the vertex's spot";
    return {
      status: vertexStays ? "missing-tip" : "missing-vertex",
      reason: `${what} is missing (Enter starts a new search)`,
    };
  }
}

/** The three alike spots of most contrast, with the one between the others as the vertex. */
function search(seen: Sighting[]): Sighting[] | Gap {
  const strongestFirst = seen.toSorted((a, b) => b.contrast - a.contrast);
  const groups = strongestFirst.slice(0, 16).map((spot) =>
    seen.filter((other) => alike(spot, other))
  );
  const group = groups.find(({ length }) => length >= 3);
  if (!group || !within(group[0].contrast, strongestFirst[0].contrast, CONTRAST_RATIO)) {
    return {
      status: "missing-tip",
      reason: `${groups[0]?.length ?? 0} of the 3 spots are in view`,
    };
  }
  if (group.length > 3) {
    return { status: "ambiguous", reason: `${group.length} spots look alike, and the rig has 3` };
  }
  return cheapestOrder([group, vertexChoices(group), group], lengthFromLeft);
}

/** The shortest way through the spots misses the vertex once the ends are nearer than an arm. */
function vertexChoices(three: Sighting[]): Sighting[] {
  const [short, middle, long] = three.map((spot, i) => (
    { spot, oppositePx: distance(three[(i + 1) % 3].center, three[(i + 2) % 3].center) }
  )).sort((a, b) => a.oppositePx - b.oppositePx);
  const unevenness = long.oppositePx / middle.oppositePx;
  const isFolded = unevenness < Math.min(EQUAL_ARMS, middle.oppositePx / short.oppositePx);
  return isFolded ? [short.spot] : three;
}

function radius({ shape }: Sighting): number {
  return magnification(shape);
}

function within(a: number, b: number, ratio: number): boolean {
  return a < b * ratio && b < a * ratio;
}

function alike(a: Sighting, b: Sighting): boolean {
  return within(radius(a), radius(b), SIZE_RATIO) && within(a.contrast, b.contrast, CONTRAST_RATIO);
}

function coincide(a: Sighting, b: Sighting): boolean {
  return distance(a.center, b.center) < radius(a);
}
