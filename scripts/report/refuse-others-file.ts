import { UsageError } from "../common/errors.ts";
import { fileError } from "../common/file-error.ts";

const START_BYTES = 4096;

/**
 * Lets an output replace an earlier one, known by how it starts, but not a user's file of that name.
 * `what` names the output, as in "a report".
 */
export function refuseOthersFile(path: string, ownStart: RegExp, what: string): void {
  const start = new Uint8Array(START_BYTES);
  try {
    // Reading would empty a pipe.
    if (!Deno.statSync(path).isFile) return;
    using file = Deno.openSync(path);
    if (!file.readSync(start)) return;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return;
    throw fileError(error, path, "write");
  }
  if (ownStart.test(new TextDecoder().decode(start))) return;
  throw new UsageError(
    `${path} is not ${what}, and would be overwritten. Move it away, or write somewhere else.`,
  );
}
