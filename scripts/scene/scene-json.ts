/** Scenes in ArGaze's JSON. */
import { fail, located } from "../errors.ts";
import type { Vector3 } from "../core/types.ts";
import { checkShape, v } from "../formats/check-shape.ts";
import { eulerAnglesDeg } from "../math/rigid.ts";
import { rounded } from "../outputs/write-table.ts";
import { getDictionary } from "../core/dictionary.ts";
import { DICTIONARY, keyed, named, POSITIVE, VECTOR } from "./argaze-schema.ts";
import { createScene, type MarkerScene } from "./places.ts";

/** What a camera configuration's detector says for all its scenes. */
export interface SceneDefaults {
  dictionary?: string;
  sizeCm?: number;
}

const ROTATION = v.union(
  [VECTOR, v.strictTuple([VECTOR, VECTOR, VECTOR])],
  "must be three angles in degrees, or a 3 by 3 matrix",
);

const PLACE = keyed({
  translation: VECTOR,
  rotation: v.optional(ROTATION),
  size: v.optional(POSITIVE),
  dictionary: v.optional(DICTIONARY),
}, ["translation", "rotation", "size"]);

const SCENE = keyed({
  places: v.pipe(named(PLACE), v.minSize(1, "is empty. Add at least one marker")),
  dictionary: v.optional(DICTIONARY),
  marker_size: v.optional(POSITIVE),
}, ["dictionary", "marker_size", "places"]);

export function sceneFromJson(json: unknown, where: string, defaults: SceneDefaults): MarkerScene {
  const scene = checkShape(SCENE, json, where);
  return located(where, () => {
    const { name: dictionary } = getDictionary(
      scene.dictionary ?? defaults.dictionary ??
        fail('"dictionary" is missing. Add one, such as "DICT_APRILTAG_36h11".'),
    );
    const places = [...scene.places].map(([key, { translation, rotation, size, ...place }]) =>
      located(`places.${key}`, () => {
        if (!/^\s*\d+\s*$/.test(key)) fail('a place is named by its marker\'s id, such as "0".');
        const own = getDictionary(place.dictionary ?? dictionary).name;
        if (own !== dictionary) fail(`it is of ${own}, the scene of ${dictionary}. Use one.`);
        const sizeCm = size ?? scene.marker_size ?? defaults.sizeCm ??
          fail('it has no size. Give it a "size", or the scene a "marker_size", in cm.');
        return { id: Number(key), sizeCm, translationCm: translation, rotation };
      })
    );
    return createScene({ dictionary, places });
  });
}

/** One line a place. The size is common where all are equal. */
export function sceneToJson({ dictionary, places }: MarkerScene): string {
  const list = (values: Vector3) => `[${values.map((value) => rounded(value, 6)).join(", ")}]`;
  const sizes = new Set([...places.values()].map(({ sizeCm }) => rounded(sizeCm, 5)));
  const lines = [...places.values()].map(({ id, translationCm, rotation, sizeCm }) =>
    `    "${id}": { "translation": ${list(translationCm)}, ` +
    `"rotation": ${list(eulerAnglesDeg(rotation, "xyz"))}` +
    `${sizes.size > 1 ? `, "size": ${rounded(sizeCm, 5)}` : ""} }`
  );
  const common = sizes.size > 1 ? "" : `  "marker_size": ${[...sizes][0]},\n`;
  const listed = lines.join(",\n");
  return `{\n  "dictionary": "${dictionary}",\n${common}  "places": {\n${listed}\n  }\n}\n`;
}
