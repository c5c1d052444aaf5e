import { TABLES } from "../../markers/dictionaries.ts";
import { UsageError } from "../errors.ts";

/** A set of markers, with OpenCV's ids. */
export interface Dictionary {
  /** As OpenCV spells it, such as `DICT_4X4_50`. */
  readonly name: string;
  /** Cells along a side, without the black border. */
  readonly bits: number;
  /**
   * The cells of each id: row by row from the top left, 1 for white, with the first cell in the
   * highest of `bits * bits` bits.
   */
  readonly codes: BigUint64Array;
  /** The fewest cells in which two different markers differ, however they are turned. */
  readonly minDistance: number;
}

/**
 * The name of every dictionary.
 *
 * ```ts
 * console.log(DICTIONARY_NAMES.filter((name) => name.includes("APRILTAG")));
 * ```
 */
export const DICTIONARY_NAMES: readonly string[] = Object.freeze(TABLES.map(({ name }) => name));

const loaded = new Map<string, Dictionary>();

const bareName = (name: string): string => name.trim().toUpperCase().replace(/^DICT_/, "");

/**
 * The dictionary of a name, in any letter case and with or without `DICT_`.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const { name, codes } = getDictionary("apriltag_16h5");
 * assert.equal(name, "DICT_APRILTAG_16h5");
 * assert.equal(codes.length, 30);
 * ```
 */
export function getDictionary(name: string): Dictionary {
  const wanted = bareName(String(name));
  const table = TABLES.find((table) => bareName(table.name) === wanted);
  if (!table) throw unknownName(name, wanted);
  return loaded.getOrInsertComputed(table.name, () => {
    const { name, bits, count, minDistance, hex } = table;
    const digits = Math.ceil(bits * bits / 4);
    const codes = new BigUint64Array(count)
      .map((_, id) => BigInt(`0x${hex.slice(id * digits, (id + 1) * digits)}`));
    return Object.freeze({ name, bits, codes, minDistance });
  });
}

function unknownName(name: string, wanted: string): UsageError {
  const similar = DICTIONARY_NAMES.filter((known) => wanted && bareName(known).includes(wanted));
  const remedy = similar.length > 0
    ? `Did you mean ${similar.join(" or ")}?`
    : `Use one of ${DICTIONARY_NAMES.join(", ")}.`;
  return new UsageError(`There is no dictionary "${name}". ${remedy}`);
}

/** Refuses an id that the dictionary lacks. */
export function checkMarkerId({ name, codes }: Dictionary, id: number): void {
  if (Number.isInteger(id) && id >= 0 && id < codes.length) return;
  throw new UsageError(
    `${name} has no marker ${id}. Use an id from 0 to ${codes.length - 1}, or another dictionary.`,
  );
}

/**
 * A marker as printed, black border included: `bits + 2` rows of as many cells, 1 for white.
 *
 * ```ts
 * const cells = markerCells(getDictionary("4x4_50"), 9);
 * console.log(cells.map((row) => row.join(" ")).join("\n"));
 * ```
 */
export function markerCells(dictionary: Dictionary, id: number): number[][] {
  checkMarkerId(dictionary, id);
  const { bits, codes } = dictionary;
  const cell = (row: number, column: number): number => {
    if (row < 0 || column < 0 || row === bits || column === bits) return 0;
    return Number(codes[id] >> BigInt(bits * bits - 1 - row * bits - column) & 1n);
  };
  const line = Array.from({ length: bits + 2 }, (_, index) => index - 1);
  return line.map((row) => line.map((column) => cell(row, column)));
}
