// @ts-nocheck: tests carry no type annotations.
import { join } from "node:path";

/** The project's folder. */
export const ROOT = join(import.meta.dirname, "..", "..");

/** The path of a file in tests/fixtures. */
export const fixturePath = (...parts) => join(ROOT, "tests", "fixtures", ...parts);

/** An empty folder that goes at the end of the block: `using folder = tempFolder()`. */
export function tempFolder() {
  const path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "goniotag-test-" }));
  return {
    path,
    join: (...parts) => join(path, ...parts),
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
}
