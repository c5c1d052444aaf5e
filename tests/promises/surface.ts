// @ts-nocheck: tests carry no type annotations.
// All that programs and scripts can rely on, found by asking the product, as one line each.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { flagName } from "../../cli/support/flags.ts";
import { ROOT } from "../support/paths.ts";
import { runProgram, succeeded } from "../support/run-command.ts";
import { outputNames } from "./outputs.ts";

export const PROMISED_FILE = join(import.meta.dirname, "promised.txt");

export const readPromised = () => readFileSync(PROMISED_FILE, "utf8").match(/^[a-z].*\S/gm) ?? [];

/** Values and types, and the members of classes and interfaces. */
async function exportNames() {
  const { stdout } = succeeded(await runProgram(Deno.execPath(), ["doc", "--json", "mod.ts"]));
  const [{ symbols }] = Object.values(JSON.parse(stdout).nodes);
  return symbols.flatMap(({ name, declarations }) =>
    declarations.filter(({ declarationKind }) => declarationKind === "export").flatMap(
      ({ def }) => {
        const members = [...def?.properties ?? [], ...def?.methods ?? []]
          .filter(({ accessibility }) => accessibility !== "private")
          .map((member) => `${name}.${member.name}`);
        return [name, ...members].map((name) => `export ${name}`);
      },
    )
  );
}

/** Each command's flags, their short forms and the words that they take. */
async function flagNames() {
  const lines = [];
  for (const file of readdirSync(join(ROOT, "cli"))) {
    if (!file.endsWith(".ts") || file === "main.ts") continue;
    const { command } = await import(pathToFileURL(join(ROOT, "cli", file)).href);
    for (const [key, { short, placeholder }] of Object.entries(command.flags)) {
      const flag = `flag ${command.name} --${flagName(key)}`;
      const words = placeholder?.split("|").filter((word) => /^[a-z][a-z-]*$/.test(word)) ?? [];
      lines.push(flag, ...words.map((word) => `${flag} ${word}`));
      if (short) lines.push(`${flag} -${short}`);
    }
  }
  return lines;
}

function taskNames() {
  const { tasks } = JSON.parse(readFileSync(join(ROOT, "deno.json"), "utf8"));
  return Object.keys(tasks).map((name) => `task ${name}`);
}

/** What the product offers today. */
export async function currentSurface() {
  const lines = [await exportNames(), await flagNames(), taskNames(), await outputNames()];
  return [...new Set(lines.flat())];
}
