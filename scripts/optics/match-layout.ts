/**
 * Tells from a picture's markers which board they are on. It compares where each marker's
 * neighbours are with where a layout would put them, so it needs neither the lens nor the pose.
 */
import { median } from "../math/statistics.ts";
import type { Marker, Point } from "../core/types.ts";
import { type Board, boardMarkers } from "./board.ts";

/** Markers further apart than this, in squares, are too far for a flat guess to link them. */
const NEIGHBOUR_SQUARES = 3;
/** Well under the one square by which a wrong layout misplaces a marker. */
const TOLERANCE_SQUARES = 0.3;
/** The smallest marker, as a share of its square. */
const LEAST_MARKER_SHARE = 0.2;
/** Wider than any board that a dictionary has markers for, at a usual shape. */
const MOST_COLUMNS = 64;
/** Neighbours' axes differ by less than this share; a quarter turn makes it 1.4. */
const MOST_AXIS_DIFFERENCE = 0.5;

/** Two markers that are turned alike, and how far the second is from the first, in marker sides. */
export interface MarkerPair {
  first: Marker;
  second: Marker;
  offset: Point;
}

/** How well a board explains some markers. */
export interface LayoutMatch {
  board: Board;
  /** The pairs that lie as the board says. */
  pairs: MarkerPair[];
  /** The side of a marker as a share of a square's, as measured. */
  markerShare: number;
}

/** A marker's right and down, as the mean of opposite sides: x and y of each. */
function axesOf({ corners: [a, b, c, d] }: Marker): number[] {
  return [[b, a, c, d], [d, a, c, b]].flatMap(([p, q, r, s]) =>
    [0, 1].map((axis) => (p[axis] - q[axis] + r[axis] - s[axis]) / 2)
  );
}

/** Every pair of markers that could be neighbours on some board. */
export function markerPairs(markers: Marker[]): MarkerPair[] {
  const axes = markers.map(axesOf), pairs: MarkerPair[] = [];
  markers.forEach((first, i) => {
    for (let j = i + 1; j < markers.length; j++) {
      const second = markers[j];
      // The mean of both markers' axes cancels perspective to first order.
      const [a, b, c, d] = axes[i].map((value, k) => (value + axes[j][k]) / 2);
      const dx = second.center[0] - first.center[0], dy = second.center[1] - first.center[1];
      const area = a * d - b * c;
      const offset: Point = [(d * dx - c * dy) / area, (a * dy - b * dx) / area];
      if (!offset.every((side) => Math.abs(side) * LEAST_MARKER_SHARE < NEIGHBOUR_SQUARES)) {
        continue;
      }
      const difference = Math.hypot(...axes[i].map((value, k) => value - axes[j][k]));
      if (difference < MOST_AXIS_DIFFERENCE * Math.hypot(a, b, c, d)) {
        pairs.push({ first, second, offset });
      }
    }
  });
  return pairs;
}

/** The pairs that a board explains. The markers' size is measured, and not taken from it. */
function matchLayout(board: Board, pairs: MarkerPair[]): LayoutMatch {
  const places = boardMarkers(board);
  const neighbours: { pair: MarkerPair; steps: Point; share: number }[] = [];
  for (const pair of pairs) {
    const from = places[pair.first.id], to = places[pair.second.id], [x, y] = pair.offset;
    if (!from || !to || from === to) continue;
    const across = to.column - from.column, down = to.row - from.row;
    if (Math.max(Math.abs(across), Math.abs(down)) > NEIGHBOUR_SQUARES) continue;
    const share = (across * x + down * y) / (x * x + y * y);
    const isAligned = Math.hypot(share * x - across, share * y - down) < TOLERANCE_SQUARES;
    if (isAligned && share > LEAST_MARKER_SHARE && share < 1) {
      neighbours.push({ pair, steps: [across, down], share });
    }
  }
  const markerShare = median(neighbours.map(({ share }) => share));
  const agreeing = neighbours.filter(({ pair: { offset: [x, y] }, steps: [across, down] }) =>
    Math.hypot(markerShare * x - across, markerShare * y - down) < TOLERANCE_SQUARES
  );
  return { board, markerShare, pairs: agreeing.map(({ pair }) => pair) };
}

/** The board that explains the most pairs, and of equals the first. */
export function bestLayout(boards: Board[], pairs: MarkerPair[]): LayoutMatch {
  return boards.map((board) => matchLayout(board, pairs))
    .reduce((best, match) => match.pairs.length > best.pairs.length ? match : best);
}

/** A board and those that are easily taken for it: the other layout, and rows for columns. */
export function lookalikes(board: Board): Board[] {
  return [board, { ...board, columns: board.rows, rows: board.columns }].flatMap((shape) =>
    shape.rows % 2 === 1
      ? [{ ...shape, legacy: false }]
      : [!!board.legacy, !board.legacy].map((legacy) => ({ ...shape, legacy }))
  );
}

/** The board of any width that explains the most pairs, with as few rows as holds them. */
export function inferLayout(like: Board, pairs: MarkerPair[]): LayoutMatch {
  const lastId = (some: MarkerPair[]): number =>
    some.reduce((last, { first, second }) => Math.max(last, first.id, second.id), 0);
  const holding = (id: number, columns: number, legacy: boolean): Board => {
    const rows = Math.max(2, Math.ceil((2 * id + (legacy ? 1 : 2)) / columns));
    // The legacy layout exists only with an even number of rows.
    return { ...like, columns, rows: legacy ? rows + rows % 2 : rows, legacy };
  };
  const id = lastId(pairs);
  const boards = Array.from({ length: MOST_COLUMNS - 1 }, (_, i) => i + 2)
    .flatMap((columns) => [holding(id, columns, false), holding(id, columns, true)]);
  const best = bestLayout(boards, pairs);
  return { ...best, board: holding(lastId(best.pairs), best.board.columns, !!best.board.legacy) };
}

/** The largest set of markers that pairs link. A second board, or its image on a screen, is not in it. */
export function largestGroup(pairs: MarkerPair[]): Marker[] {
  const groups = new Map<Marker, Marker[]>();
  let largest: Marker[] = [];
  for (const { first, second } of pairs) {
    const [small, large] = [first, second].map((marker) => groups.get(marker) ?? [marker])
      .sort((a, b) => a.length - b.length);
    if (small === large) continue;
    large.push(...small);
    for (const marker of [large[0], ...small]) groups.set(marker, large);
    if (large.length > largest.length) largest = large;
  }
  return largest;
}
