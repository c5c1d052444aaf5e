// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import plugin from "../../scripts/dev/import-order.ts";
import { ROOT } from "../support/paths.ts";

const complaints = (file, source) =>
  Deno.lint.runPlugin(plugin, join(ROOT, file), source).map(({ message }) => message).join("\n");

Deno.test("an import against the order is refused, in every form", () => {
  const forms = [
    'import { a } from "PATH";',
    'import type { A } from "PATH";',
    'import "PATH";',
    'export * from "PATH";',
    'export { a } from "PATH";',
    'await import("PATH");',
    'type A = import("PATH").A;',
    'new Worker(new URL("PATH", import.meta.url));',
  ];
  for (const form of forms) {
    const [up, down] = ["../run/a.ts", "../math/a.ts"].map((path) => form.replace("PATH", path));
    assert.match(complaints("scripts/plot/b.ts", up), /plot comes before scripts\/run/, form);
    assert.equal(complaints("scripts/plot/b.ts", down), "", form);
  }
});

Deno.test("the ends of the order hold, and a new folder must be given a place", () => {
  const cases = [
    ["scripts/errors.ts", "./core/a.ts", /scripts comes before scripts\/core/],
    ["scripts/batch/a.ts", "../../cli/support/a.ts", /comes before cli/],
    ["scripts/batch/a.ts", "../../mod.ts", /comes before mod.ts/],
    ["cli/a.ts", "../tests/support/a.ts", /comes before tests/],
    ["scripts/math/a.ts", "../../core-wasm/pkg/core.js", /Only scripts\/core/],
    ["scripts/new/a.ts", "../errors.ts", /Give scripts\/new a place/],
    ["scripts/core/a.ts", "../../core-wasm/pkg/core.js", /^$/],
    ["scripts/run/deep/a.ts", "../b.ts", /^$/],
    ["cli/support/a.ts", "../../scripts/batch/a.ts", /^$/],
  ];
  for (const [file, path, expected] of cases) {
    assert.match(complaints(file, `import "${path}";`), expected, `${file}: ${path}`);
  }
});

Deno.test("deno lint is set to use the rule", () => {
  const { lint } = JSON.parse(Deno.readTextFileSync(join(ROOT, "deno.json")));
  assert.ok(lint.plugins.includes("./scripts/dev/import-order.ts"));
});

Deno.test("each of the core's modules uses only those before it", () => {
  const order = "testing statistics simd solve geometry image refine detect " +
    "track measure calibrate scene bindings lib";
  const place = (module) => order.split(" ").indexOf(module);
  const folder = join(ROOT, "core-wasm", "src");
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".rs"));
  assert.ok(files.length > 0);
  for (const name of files) {
    const [own] = name.match(/^\w+/);
    assert.notEqual(place(own), -1, `${own} has no place in the order`);
    for (const [, used] of Deno.readTextFileSync(join(folder, name)).matchAll(/crate::(\w+)/g)) {
      assert.ok(place(used) <= place(own), `${name} uses ${used}`);
    }
  }
});
