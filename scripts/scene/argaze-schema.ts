/** Schemas for ArGaze's JSON as people edit it: keys in any case, numbers in quotes, remarks. */
import type { Point, Vector3 } from "../core/types.ts";
import { isRecord, v } from "../formats/check-shape.ts";
import { nearestName } from "../formats/nearest-name.ts";
import { parseNumber } from "../formats/parse-number.ts";

/** Keys under which people keep remarks. */
const REMARK = /^(?:_*comments?\d*$|#|\/\/|\$schema$)/i;

type Members = [key: string, value: unknown][];

const isRemark = ([key, value]: Members[number]) => REMARK.test(key) && typeof value === "string";
const membersOf = (object: object) => Object.entries(object).filter((member) => !isRemark(member));

/** Those within a wrapper such as `{ "argaze.ArUcoMarker.ArUcoCamera.ArUcoCamera": ... }`. */
function unwrapped(members: Members): Members {
  const [key, value] = members.length === 1 ? members[0] : [""];
  return /^argaze\./i.test(key) && isRecord(value) ? membersOf(value) : members;
}

const MEMBERS = v.pipe(
  v.custom<object>(isRecord, 'must be names with values, as in { "name": ... }'),
  v.transform(membersOf),
);

/** An object whose keys are names of the user's choosing. */
export function named<Item extends v.GenericSchema>(item: Item) {
  return v.pipe(MEMBERS, v.transform((members) => new Map(members)), v.map(v.string(), item));
}

/**
 * An object with these lower-case keys, spelt in any case. Null counts as absent, and other keys
 * are kept. A key that looks like a mistyped one of `vital` is refused, as its value would be lost.
 */
export function keyed<Entries extends v.ObjectEntries>(entries: Entries, vital: string[] = []) {
  const known = Object.keys(entries);
  const respelt = v.rawTransform<Members, object>(({ dataset, addIssue }) => {
    const keys = dataset.value.map(([key]) => key.trim().toLowerCase());
    const absent = vital.filter((key) => !keys.includes(key));
    return Object.fromEntries(dataset.value.flatMap(([key, value], i) => {
      if (known.includes(keys[i])) {
        if (keys.indexOf(keys[i]) < i) addIssue({ message: `has "${keys[i]}" twice. Remove one` });
        return value === null ? [] : [[keys[i], value]];
      }
      const meant = nearestName(keys[i], absent);
      if (meant) addIssue({ message: `has the unknown key "${key}". Change it to "${meant}"` });
      return [[key, value]];
    }));
  });
  return { ...v.pipe(MEMBERS, v.transform(unwrapped), respelt, v.looseObject(entries)), known };
}

/** A value that is checked only where it is used. */
export const UNCHECKED = v.optional(v.unknown());

export const NUMBER = v.pipe(
  v.unknown(),
  v.transform((given) => {
    const value = typeof given === "string" ? parseNumber(given.trim()) : given;
    return Number.isFinite(value) ? value : given;
  }),
  v.number(),
  v.finite(),
);

export const POSITIVE = v.pipe(NUMBER, v.gtValue(0, "must be above zero"));

function numbers<Tuple extends number[]>(count: Tuple["length"]) {
  const rule = `must be a list of ${count} numbers`;
  return v.pipe(v.array(NUMBER, rule), v.length(count, rule), v.transform((list) => list as Tuple));
}

export const POINT = numbers<Point>(2);
export const VECTOR = numbers<Vector3>(3);

/** A dictionary's name, by itself or as `{ "name": ... }`. */
export const DICTIONARY = v.union(
  [v.string(), v.pipe(keyed({ name: v.string() }), v.transform(({ name }) => name))],
  'must be a name such as "DICT_APRILTAG_36h11"',
);
