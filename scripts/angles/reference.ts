/**
 * The reference rectangle: which marker is at which corner, and the plane that they give.
 *
 * Views of all four teach it each marker's shape, so that fewer do later, also with a moving camera.
 */
import {
  applyHomography,
  composeHomographies,
  invertHomography,
  tryHomography,
} from "../core/homography.ts";
import type { Matrix2, Sighting } from "../core/sighting.ts";
import type { Homography, Point } from "../core/types.ts";
import { difference, distance, invert, multiply, transform, turnBetween } from "./local-map.ts";
import {
  type Evidence,
  fitPlane,
  inPlane,
  MOST_SHAPE_ERROR,
  outOfShape,
  type PlaneFit,
  squaring,
} from "./plane-fit.ts";
import type { Rig } from "./settings.ts";

/** More candidates than this are not one reference. */
const MOST_CANDIDATES = 6;
/** The learnt shapes are a mean over about this many full views. */
const VIEWS_REMEMBERED = 30;
/** A marker that has moved by more than this share of a side may be another corner's. */
const MOST_STEP = 0.1;

/** For each corner, its marker if that is in view. */
type Corners = (Sighting | undefined)[];

export interface ReferencePlane {
  fit: PlaneFit;
  corners: Corners;
  /** Whether it is an earlier frame's, since what is in view shows that the camera has not moved. */
  held: boolean;
}

export class Reference {
  readonly #ids: number[];
  /** The rectangle's width in plane units, in which its area is 1. */
  readonly #width: number;
  #lastSeen: Point[] | null = null;
  /** 1 if the corners run clockwise in the picture, -1 if not. */
  #sense = 1;
  #shapes: Matrix2[] = [];
  #views = 0;
  #lastFull: ReferencePlane | null = null;
  #placed = true;

  constructor({ referenceIds, referenceSizeMm: [width, height] = [1, 1] }: Rig) {
    this.#ids = referenceIds;
    this.#width = Math.sqrt(width / height);
  }

  get hasBeenSeen(): boolean {
    return this.#lastSeen !== null;
  }

  /** Whether the last plane's origin is sure. Its angles and lengths hold either way. */
  get isPlaced(): boolean {
    return this.#placed;
  }

  /**
   * The plane in which the first corner is the origin and the second lies along x. Null where the
   * markers in view do not fix that, or do not fit the rectangle. `squares` help where they are few.
   */
  locate(seen: Sighting[], squares: Sighting[], focalPx: number): ReferencePlane | null {
    if (seen.length === 0 || seen.length > MOST_CANDIDATES) return null;
    let best: { plane: ReferencePlane; error: number } | undefined;
    let isLikeliest = true;
    for (const corners of this.#likeliestFirst(seen)) {
      const held = isLikeliest && this.#stillHeld(corners);
      if (held) return held;
      isLikeliest = false;
      const fit = this.#fit(corners, squares, focalPx);
      const error = fit
        ? outOfShape(fit, corners.filter((corner) => corner !== undefined))
        : Infinity;
      if (fit && error < (best ? best.error - 1e-3 : MOST_SHAPE_ERROR)) {
        best = { plane: { fit, corners, held: false }, error };
        // The first time, a nearly square rectangle also passes when laid the wrong way.
        if (this.#lastSeen || this.#width === 1) break;
      }
    }
    if (best) this.#remember(best.plane);
    return best?.plane ?? null;
  }

  /** Most frames need only the first, so the rest are not listed until they are asked for. */
  *#likeliestFirst(seen: Sighting[]): Generator<Corners> {
    const nearest = this.#nearestCorners(seen);
    if (nearest) yield nearest;
    const ranked = this.#assignments(seen).map((corners) => ({
      corners,
      cost: this.#cost(corners),
    }))
      .sort((a, b) => a.cost - b.cost);
    for (const { corners } of ranked.slice(nearest ? 1 : 0)) yield corners;
  }

  /** Each marker on the corner of its id that was last nearest, unless two would share one. */
  #nearestCorners(seen: Sighting[]): Corners | null {
    if (!this.#lastSeen) return null;
    const corners: Corners = [undefined, undefined, undefined, undefined];
    for (const sighting of seen) {
      const distances: number[] = this.#lastSeen.map((last, i) =>
        this.#ids[i] === sighting.marker.id ? distance(sighting.center, last) : Infinity
      );
      const nearest = distances.indexOf(Math.min(...distances));
      if (corners[nearest]) return null;
      corners[nearest] = sighting;
    }
    return corners;
  }

  /** Every way to put as many markers as possible on corners of their id. */
  #assignments(seen: Sighting[]): Corners[] {
    let options: Corners[] = [[]];
    for (const id of this.#ids) {
      const matching = seen.filter(({ marker }) => marker.id === id);
      const places = this.#ids.filter((other) => other === id).length;
      options = options.flatMap((start) => {
        const gaps = start.filter((corner, i) => !corner && this.#ids[i] === id).length;
        const free: Corners = matching.filter((sighting) => !start.includes(sighting));
        if (gaps < places - matching.length) free.push(undefined);
        return free.map((next) => [...start, next]);
      });
    }
    return options;
  }

  /** Corners stay who they were. At first they go clockwise from the top left. */
  #cost(corners: Corners): number {
    const last = this.#lastSeen;
    if (last) return corners.reduce((sum, c, i) => sum + (c ? distance(c.center, last[i]) : 0), 0);
    const first = corners[0]?.center ??
      (corners[1] && corners[2] && corners[3] &&
        difference(corners[1].center, difference(corners[2].center, corners[3].center)));
    return (senseOf(corners) === -1 ? 1e6 : 0) + (first ? first[0] + first[1] : 1e5);
  }

  #stillHeld(corners: Corners): ReferencePlane | null {
    const full = this.#lastFull;
    if (!full || corners.every(Boolean)) return null;
    const unmoved = corners.every((now, i) => {
      if (!now) return true;
      const before = full.corners[i]!;
      const noisePx = Math.hypot(now.marker.sigmaPx, before.marker.sigmaPx);
      return distance(now.center, before.center) < 0.1 + 3 * noisePx &&
        now.marker.corners.every((at, k) =>
          distance(at, before.marker.corners[k]) < 0.2 + 8 * noisePx
        );
    });
    return unmoved ? { fit: full.fit, corners, held: true } : null;
  }

  #places(sense: number): Point[] {
    const height = sense / this.#width;
    return [[0, 0], [this.#width, 0], [this.#width, height], [0, height]];
  }

  #fit(corners: Corners, squares: Sighting[], focalPx: number): PlaneFit | null {
    const count = corners.filter(Boolean).length;
    const sense = senseOf(corners) ?? this.#sense;
    const learnt = this.#views > 0 && sense === this.#sense;
    const named = this.#lastSeen !== null || new Set(this.#ids).size === 4;
    if (sense === 0 || count < (learnt ? 1 : named ? 2 : 3)) return null;
    const places = this.#places(sense);
    const known = corners.flatMap((sighting, i): Evidence[] => {
      // Centres are far surer than shapes, which curled paper spoils.
      const shape = count === 4 ? undefined : learnt ? this.#shapes[i] : "square";
      return sighting ? [{ sighting, place: places[i], shape }] : [];
    });
    const start = count === 4
      ? tryHomography(known.map((k) => k.sighting.center), places)
      : roughPlane(known);
    const helpers = count < 3
      ? squares.map((sighting): Evidence => ({ sighting, shape: "square" }))
      : [];
    return start && fitPlane([...known, ...helpers], start, focalPx);
  }

  /** One or two markers of a shared id are known only by having stayed about where they were. */
  #tellsCornersApart(corners: Corners): boolean {
    const last = this.#lastSeen;
    if (!last || corners.filter(Boolean).length >= 3 || new Set(this.#ids).size === 4) return true;
    const stepPx = MOST_STEP * Math.min(distance(last[0], last[1]), distance(last[1], last[2]));
    return this.#placed &&
      corners.every((now, i) => !now || distance(now.center, last[i]) < stepPx);
  }

  #remember(plane: ReferencePlane): void {
    const { fit: { toPlane }, corners } = plane;
    const sense = senseOf(corners) ?? this.#sense;
    if (sense !== this.#sense) this.#views = 0;
    this.#sense = sense;
    this.#placed = this.#tellsCornersApart(corners);
    const toPicture = invertHomography(toPlane);
    this.#lastSeen = this.#places(sense).map((place) => applyHomography(toPicture, place));
    this.#lastFull = corners.every(Boolean) ? plane : null;
    if (!this.#lastFull) return;
    const shapes = corners.map((corner) => inPlane(toPlane, corner!).shape);
    const changed = this.#views > 0 &&
      shapes.some((shape, i) =>
        multiply(shape, invert(this.#shapes[i])).some((value, k) =>
          Math.abs(value - [1, 0, 0, 1][k]) > 0.1
        )
      );
    this.#views = changed ? 1 : Math.min(this.#views + 1, VIEWS_REMEMBERED);
    this.#shapes = shapes.map((shape, i) => {
      const mean = this.#shapes[i] ?? shape;
      return shape.map((value, k) => mean[k] + (value - mean[k]) / this.#views) as Matrix2;
    });
  }
}

/** 1 for clockwise, -1 for anticlockwise, 0 if the corners cross, and null if they are too few. */
function senseOf(corners: Corners): number | null {
  const seen = corners.filter((corner) => corner !== undefined);
  if (seen.length < 3) return null;
  const sides = seen.map(({ center }, i) => difference(seen[(i + 1) % seen.length].center, center));
  const turns = sides.map((side, i) => Math.sign(turnBetween(side, sides[(i + 1) % sides.length])));
  return turns.every((turn) => turn === turns[0]) ? turns[0] : 0;
}

/** An affine start from fewer than four markers: by a learnt shape, or else by two places. */
function roughPlane([first, second]: Evidence[]): Homography {
  const squared = squaring(first.sighting, 1);
  let linear: Matrix2;
  if (Array.isArray(first.shape)) {
    linear = multiply(first.shape, invert(inPlane(squared, first.sighting).shape));
  } else {
    const [x, y] = applyHomography(squared, second.sighting.center);
    const [cos, sin] = transform(invert([x, y, -y, x]), difference(second.place!, first.place!));
    linear = [cos, sin, -sin, cos];
  }
  const [a, b, c, d] = linear;
  return composeHomographies(squared, [a, c, first.place![0], b, d, first.place![1], 0, 0, 1]);
}
