/** A plugin for `deno lint`, which holds imports between folders to one direction. */
import { dirname, join, relative, sep } from "node:path";
import { ROOT } from "./programs.ts";

const LIBRARY = `core math formats sources outputs plot optics settings print angles scene recording
  viewer analysis run imu report study notebook batch workbench dev`.split(/\s+/).map((name) =>
  `scripts/${name}`
);

/** Each imports only from those before it. `scripts` stands for the files directly in it. */
const ORDER = ["markers", "scripts", "core-wasm/pkg", ...LIBRARY, "mod.ts", "cli", "tests"];

function folderOf(path: string): string {
  const [top, second, ...rest] = relative(ROOT, path).split(sep);
  return ["scripts", "core-wasm"].includes(top) && rest.length > 0 ? `${top}/${second}` : top;
}

/** Why one folder may not import from another, or null if it may. */
function objection(from: string, to: string): string | null {
  if (from === "tests") return null;
  const unlisted = [from, to].find((folder) => !ORDER.includes(folder));
  if (unlisted) return `Give ${unlisted} a place in the order of scripts/dev/import-order.ts.`;
  if (to === "core-wasm/pkg" && from !== "scripts/core") return `Only scripts/core imports ${to}.`;
  if (ORDER.indexOf(to) <= ORDER.indexOf(from)) return null;
  return `${from} comes before ${to}, so cannot import from it. Move what both need down.`;
}

const rule: Deno.lint.Rule = {
  create: (context) => ({
    // Every relative path to a module, so that lazy imports and workers count too.
    "Literal[value=/^[.][.]?\\/.*[.](ts|js|wasm)$/]"(node: Deno.lint.StringLiteral) {
      const imported = join(dirname(context.filename), node.value);
      const message = objection(folderOf(context.filename), folderOf(imported));
      if (message) context.report({ node, message });
    },
  }),
};

export default { name: "goniotag", rules: { "import-order": rule } } satisfies Deno.lint.Plugin;
