// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { currentSurface, readPromised } from "./surface.ts";

const [promised, current] = [new Set(readPromised()), new Set(await currentSurface())];

Deno.test("no export, flag, task, column, key or route has disappeared", () => {
  const gone = [...promised.difference(current)];
  assert.ok(gone.length === 0, `Programs rely on these, so keep them:\n${gone.join("\n")}`);
});

Deno.test("every export, flag, task, column, key and route is promised", () => {
  const added = [...current.difference(promised)];
  assert.ok(
    added.length === 0,
    `If these are to stay, run "deno task promise":\n${added.join("\n")}`,
  );
});
