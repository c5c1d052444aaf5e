/** Scenes as OBJ: one object named `DICTIONARY#id_Marker` for each marker. */
import { GoniotagError } from "../errors.ts";
import { add, norm, subtract, transpose, type Vector3 } from "../core/vector.ts";
import { rounded } from "../outputs/write-table.ts";
import { getDictionary } from "../core/dictionary.ts";
import { type ObjObject, parseObj } from "./obj.ts";
import { outlineOf } from "./obj-outline.ts";
import { createPlace, located, type MarkerPlace, type MarkerScene } from "./places.ts";
import { meanPoint, rotationAlong } from "./rigid.ts";

/** How far a corner may be from the best square, as a share of the side. */
const SQUARE_TOLERANCE = 0.005;

const NAME_RULE = "Name each marker's object after its dictionary and id, as in " +
  "DICT_APRILTAG_36h11#7_Marker.";

/** Whether an object is meant to be a marker, even if its name has a fault. */
export function isMarkerObject({ name }: ObjObject): boolean {
  return /(?:^|[^a-z])DICT_|^(?:\dX\d_\d+|APRILTAG_\w+|ARUCO_\w+)#/i.test(name);
}

function squarePlace(dictionary: string, id: number, corners?: Vector3[]): MarkerPlace {
  const remedy = "Make it a plane with the same scale on both axes.";
  if (corners?.length !== 4) {
    const found = corners ? `has ${corners.length} corners` : "is not one flat face";
    throw new GoniotagError(`it is not square: it ${found}. ${remedy}`);
  }
  const [bottomLeft, bottomRight, topRight, topLeft] = corners;
  const sides = corners.map((corner, i) => norm(subtract(corners[(i + 1) % 4], corner)));
  const diagonals = [subtract(topRight, bottomLeft), subtract(topLeft, bottomRight)];
  const sizeCm = sides.reduce((sum, side) => sum + side) / 4;
  const rotation = rotationAlong(subtract(diagonals[0], diagonals[1]), diagonals.reduce(add));
  if (rotation.flat().every(Number.isFinite)) {
    const translationCm = meanPoint(corners);
    const place = createPlace(dictionary, { id, sizeCm, translationCm, rotation });
    const misses = place.cornersCm.map((corner, i) => norm(subtract(corner, corners[3 - i])));
    if (Math.max(...misses) <= SQUARE_TOLERANCE * sizeCm) return place;
  }
  const list = (lengths: number[]) => lengths.map((cm) => Number(cm.toPrecision(4))).join(", ");
  throw new GoniotagError(
    `it is not square and flat: its sides are ${list(sides)} and its diagonals ` +
      `${list(diagonals.map(norm))}. ${remedy}`,
  );
}

export function sceneFromObj(text: string, file: string): MarkerScene {
  const places = new Map<number, MarkerPlace>();
  const lines = new Map<number, number>();
  let first: { dictionary: string; line: number } | undefined;
  for (const object of parseObj(text, file).filter(isMarkerObject)) {
    const faces = object.faces();
    located(object.where, () => {
      const [, name, digits] =
        /^(?:.*(?=DICT_))?(\w+) ?# ?(\d+)/i.exec(object.name.slice(0, 200)) ??
          [];
      if (!name) throw new GoniotagError(`its name has no id. ${NAME_RULE}`);
      const dictionary = getDictionary(name).name, id = Number(digits);
      first ??= { dictionary, line: object.line };
      if (dictionary !== first.dictionary) {
        throw new GoniotagError(
          `it is of ${dictionary}, but the marker on line ${first.line} is of ` +
            `${first.dictionary}. Use one dictionary in a scene.`,
        );
      }
      if (lines.has(id)) {
        throw new GoniotagError(
          `id ${id} is also used on line ${lines.get(id)}. Give each marker an id of its own; ` +
            "a duplicate in Blender keeps the id in its name.",
        );
      }
      lines.set(id, object.line);
      places.set(id, squarePlace(dictionary, id, outlineOf(faces)?.map((c) => c.position)));
    });
  }
  if (!first) throw new GoniotagError(`${file} has no markers. ${NAME_RULE}`);
  return { dictionary: first.dictionary, places };
}

/** Laid out as Blender writes a plane, with the normal that ArGaze demands. */
export function sceneToObj({ dictionary, places }: MarkerScene): string {
  const triple = (values: Vector3) => values.map((value) => rounded(value, 6).toFixed(6)).join(" ");
  return [...places.values()].flatMap(({ id, cornersCm, rotation }, count) =>
    [
      `o ${dictionary}#${id}_Marker`,
      ...[3, 2, 0, 1].map((corner) => `v ${triple(cornersCm[corner])}`),
      `vn ${triple(transpose(rotation)[2])}`,
      "s off",
      `f ${[1, 2, 4, 3].map((vertex) => `${4 * count + vertex}//${count + 1}`).join(" ")}\n`,
    ].join("\n")
  ).join("");
}
