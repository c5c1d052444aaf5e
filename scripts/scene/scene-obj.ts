/** Scenes as OBJ: one object named `DICTIONARY#id_Marker` for each marker. */
import { fail, located } from "../errors.ts";
import type { Vector3 } from "../core/types.ts";
import { meanPoint, rotationAlong, vec3 } from "../math/rigid.ts";
import { rounded } from "../outputs/write-table.ts";
import { getDictionary } from "../core/dictionary.ts";
import { parseObj } from "./obj.ts";
import { createPlace, type MarkerPlace, type MarkerScene } from "./places.ts";

/** How far a corner may be from the best square, as a share of the side. */
const SQUARE_TOLERANCE = 0.005;

const NAME_RULE = "Name each marker's object after its dictionary and id, as in " +
  "DICT_APRILTAG_36h11#7_Marker.";
const ID_RULE =
  "Give each marker an id of its own; a duplicate in Blender keeps the id in its name.";

/** Whether an object is meant to be a marker, even if its name has a fault. */
export function isMarkerObject(name: string): boolean {
  return /(?:^|[^a-z])DICT_|^(?:\dX\d_\d+|APRILTAG_\w+|ARUCO_\w+)#/i.test(name);
}

function squarePlace(dictionary: string, id: number, corners: Vector3[] | null): MarkerPlace {
  const remedy = "Make it a plane with the same scale on both axes.";
  if (corners?.length !== 4) {
    const found = corners ? `has ${corners.length} corners` : "is not one flat face";
    fail(`it is not square: it ${found}. ${remedy}`);
  }
  const [bottomLeft, bottomRight, topRight, topLeft] = corners;
  const sides = corners.map((corner, i) => vec3.distance(corner, corners[(i + 1) % 4]));
  const rising = vec3.subtract(topRight, bottomLeft), falling = vec3.subtract(bottomRight, topLeft);
  const sizeCm = sides.reduce((sum, side) => sum + side) / 4;
  const rotation = rotationAlong(vec3.add(rising, falling), vec3.subtract(rising, falling));
  if (rotation) {
    const translationCm = meanPoint(corners);
    const place = createPlace(dictionary, { id, sizeCm, translationCm, rotation });
    const misses = place.cornersCm.map((corner, i) => vec3.distance(corner, corners[3 - i]));
    if (Math.max(...misses) <= SQUARE_TOLERANCE * sizeCm) return place;
  }
  const list = (lengths: number[]) => lengths.map((cm) => Number(cm.toPrecision(4))).join(", ");
  fail(
    `it is not square and flat: its sides are ${list(sides)} and its diagonals ` +
      `${list([rising, falling].map(vec3.length))}. ${remedy}`,
  );
}

export function sceneFromObj(text: string, file: string): MarkerScene {
  const places = new Map<number, MarkerPlace>();
  const lines = new Map<number, number>();
  let first: { dictionary: string; line: number } | undefined;
  for (const { name, where, line, outline } of parseObj(text, file, isMarkerObject)) {
    located(where, () => {
      const [, prefix, digits] = /^(?:.*(?=DICT_))?(\w+) ?# ?(\d+)/i.exec(name.slice(0, 200)) ??
        fail(`its name has no id. ${NAME_RULE}`);
      const dictionary = getDictionary(prefix).name, id = Number(digits);
      first ??= { dictionary, line };
      if (dictionary !== first.dictionary) {
        const other = `the marker on line ${first.line} is of ${first.dictionary}`;
        fail(`it is of ${dictionary}, but ${other}. Use one dictionary in a scene.`);
      }
      if (lines.has(id)) fail(`id ${id} is also used on line ${lines.get(id)}. ${ID_RULE}`);
      lines.set(id, line);
      places.set(id, squarePlace(dictionary, id, outline));
    });
  }
  return { dictionary: first?.dictionary ?? fail(`${file} has no markers. ${NAME_RULE}`), places };
}

/** Laid out as Blender writes a plane, with the normal that ArGaze demands. */
export function sceneToObj({ dictionary, places }: MarkerScene): string {
  const triple = (values: number[]) =>
    values.map((value) => rounded(value, 6).toFixed(6)).join(" ");
  return [...places.values()].flatMap(({ id, cornersCm, rotation }, count) =>
    [
      `o ${dictionary}#${id}_Marker`,
      ...[3, 2, 0, 1].map((corner) => `v ${triple(cornersCm[corner])}`),
      `vn ${triple(rotation.map((row) => row[2]))}`,
      "s off",
      `f ${[1, 2, 4, 3].map((vertex) => `${4 * count + vertex}//${count + 1}`).join(" ")}\n`,
    ].join("\n")
  ).join("");
}
