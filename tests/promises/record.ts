// @ts-nocheck: tests carry no type annotations.
// Adds what the product newly offers to promised.txt, and removes nothing: `deno task promise`.
import { currentSurface, PROMISED_FILE, readPromised } from "./surface.ts";

const HEADER = `# What every later release must still offer. "deno task promise" adds to this list.
# Deleting a line breaks someone's program.
`;

const promised = new Set(readPromised());
const added = (await currentSurface()).filter((line) => !promised.has(line));
await Deno.writeTextFile(PROMISED_FILE, `${HEADER}${[...promised, ...added].sort().join("\n")}\n`);
console.log([...added, `${added.length} added.`].join("\n"));
