import { UsageError } from "../errors.ts";
import { fileError } from "../formats/file-error.ts";
import { fileStart } from "../formats/file-start.ts";

const START_BYTES = 4096;

/**
 * Lets an output replace an earlier one, known by how it starts, but not a user's file of that name.
 * `what` names the output, as in "a report".
 */
export function refuseOthersFile(path: string, ownStart: RegExp, what: string): void {
  try {
    const start = fileStart(path, START_BYTES);
    if (start === "" || ownStart.test(start)) return;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return;
    throw fileError(error, path, "write");
  }
  throw new UsageError(
    `${path} is not ${what}, and would be overwritten. Move it away, or write somewhere else.`,
  );
}
