/** The outline of an OBJ object, whether it is one face or was cut into several. */
import { angleBetweenDeg, vec3 } from "../math/rigid.ts";
import type { Vector3 } from "../core/types.ts";

export interface ObjCorner {
  /** Which `v` line of the file, from 0. */
  index: number;
  position: Vector3;
  /** Empty without a texture. */
  uv: number[];
}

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

function isCorner({ position }: ObjCorner, i: number, loop: ObjCorner[]): boolean {
  const before = vec3.subtract<Vector3>(position, loop.at(i - 1)!.position);
  const after = vec3.subtract<Vector3>(loop[(i + 1) % loop.length].position, position);
  return angleBetweenDeg(before, after) > STRAIGHT_DEG;
}

/** The corners anticlockwise from the bottom left; null for a solid, or a mesh in several parts. */
export function outlineOf(faces: ObjCorner[][]): Vector3[] | null {
  if (faces.length === 1) return faces[0].map(({ position }) => position);
  const corners = boundary(faces)?.filter(isCorner);
  if (!corners) return null;
  // The bottom left is the texture's or, without one, the vertex that the file lists first.
  const height = ({ uv: [u = 0, v = 0] }: ObjCorner) => u + v;
  const [first] = corners.toSorted((a, b) => height(a) - height(b) || a.index - b.index);
  const start = corners.indexOf(first);
  return corners.map((_, i) => corners[(start + i) % corners.length].position);
}
