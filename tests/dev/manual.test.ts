// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "../support/paths.ts";

const DOCS = readdirSync(join(ROOT, "docs"), { recursive: true })
  .filter((name) => name.endsWith(".md"));
const PAGES = ["README.md", "markers/README.md", ...DOCS.map((name) => `docs/${name}`)];

const proseOf = (page) => readFileSync(join(ROOT, page), "utf8").replace(/^```[^]*?^```/gm, "");

function anchorsOf(page) {
  return Array.from(
    proseOf(page).matchAll(/^#+ (.*)/gm),
    ([, heading]) => heading.toLowerCase().replace(/[^\p{L}\d _-]/gu, "").replaceAll(" ", "-"),
  );
}

Deno.test("every link in the manual leads to a file and a heading that exist", () => {
  const broken = PAGES.flatMap((page) =>
    [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)]
      .filter(([, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`)
  );
  assert.deepEqual(broken, []);
});

Deno.test("the README lists every page", () => {
  assert.deepEqual(DOCS.filter((name) => !proseOf("README.md").includes(`](docs/${name})`)), []);
});
