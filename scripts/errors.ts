/**
 * A failure that the user can mend. Its message names the file, the cause and the remedy.
 *
 * ```ts
 * import { readPicture } from "./sources/read-picture.ts";
 *
 * await readPicture("no-such-photo.jpg").catch((error) => {
 *   if (!(error instanceof GoniotagError)) throw error;
 *   console.log(error.message);
 * });
 * ```
 */
export class GoniotagError extends Error {
  /** The name shown before the message. */
  override name = "GoniotagError";
}

/**
 * A wrong flag or option, as opposed to a wrong file. Commands exit with 2 for it.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { getDictionary } from "./core/dictionary.ts";
 *
 * assert.throws(() => getDictionary("4x4_51"), UsageError);
 * ```
 */
export class UsageError extends GoniotagError {
  /** The name shown before the message. */
  override name = "UsageError";
}

/** Throws a {@link GoniotagError}, also from within an expression. */
export function fail(message: string): never {
  throw new GoniotagError(message);
}

/** The result of `make`, with `where` put before the message of any fault that it finds. */
export function located<T>(where: string, make: () => T): T {
  try {
    return make();
  } catch (error) {
    throw error instanceof GoniotagError ? new GoniotagError(`${where}: ${error.message}`) : error;
  }
}

/** The result of a step whose failure does not matter, or undefined if it fails. */
export function ifPossible<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}
