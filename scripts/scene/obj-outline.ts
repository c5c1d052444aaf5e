/** The outline of an OBJ object, whether it is one face or was cut into several. */
import { angleBetweenDeg, subtract } from "../core/vector.ts";
import type { ObjCorner } from "./obj.ts";

/** A vertex at which the outline turns by less than this merely divides an edge. */
const STRAIGHT_DEG = 0.05;

const keyOf = ({ position }: ObjCorner): string => position.join();

/** The edges that only one face has, in order; null unless they form a single loop. */
function boundary(faces: ObjCorner[][]): ObjCorner[] | null {
  // Matching by position also joins triangles that were given vertices of their own.
  const edges = new Map<string, [ObjCorner, ObjCorner]>();
  for (const face of faces) {
    face.forEach((from, i) => {
      const to = face[(i + 1) % face.length];
      const isInner = edges.delete(`${keyOf(to)} ${keyOf(from)}`);
      if (!isInner) edges.set(`${keyOf(from)} ${keyOf(to)}`, [from, to]);
    });
  }
  const next = new Map([...edges.values()].map(([from, to]) => [keyOf(from), to]));
  const loop: ObjCorner[] = [];
  let corner: ObjCorner | undefined = next.values().next().value;
  while (corner && next.has(keyOf(corner))) {
    loop.push(corner);
    const key = keyOf(corner);
    corner = next.get(key);
    next.delete(key);
  }
  return loop.length >= 3 && loop.length === edges.size ? loop : null;
}

function withoutStraightCorners(loop: ObjCorner[]): ObjCorner[] {
  return loop.filter(({ position }, i) => {
    const [before, after] = [loop.at(i - 1)!.position, loop[(i + 1) % loop.length].position];
    return angleBetweenDeg(subtract(position, before), subtract(after, position)) > STRAIGHT_DEG;
  });
}

/** The bottom left of the texture or, without one, the vertex that the file lists first. */
function firstCorner(loop: ObjCorner[]): number {
  const height = ({ uv }: ObjCorner) => uv ? uv[0] + uv[1] : 0;
  const [first] = loop.toSorted((a, b) => height(a) - height(b) || a.index - b.index);
  return loop.indexOf(first);
}

/** The corners anticlockwise from the bottom left; null for a solid, or a mesh in several parts. */
export function outlineOf(faces: ObjCorner[][]): ObjCorner[] | null {
  if (faces.length === 1) return faces[0];
  const loop = boundary(faces);
  if (!loop) return null;
  const corners = withoutStraightCorners(loop);
  const start = firstCorner(corners);
  return [...corners.slice(start), ...corners.slice(0, start)];
}
