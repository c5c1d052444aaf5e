// @ts-nocheck: tests carry no type annotations.
// All that programs and scripts can rely on, found by asking the product, as one line each.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/paths.ts";
import { runCommand, runProgram, succeeded } from "../support/run-command.ts";
import { outputNames } from "./outputs.ts";
import { routeNames } from "./routes.ts";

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

const helpOf = async (command) => succeeded(await runCommand(command, ["--help"])).stdout;

/** Each command's flags, their short forms and the words that they take, as its help lists them. */
async function flagNames() {
  const lines = [];
  for (const [, command] of (await helpOf("main")).matchAll(/^ {2}([a-z-]+) {2}/gm)) {
    const listed = (await helpOf(command)).matchAll(/^ {2}(?:(-\w), | {4})(--\S+)(?: (\S+))?/gm);
    for (const [, short, long, placeholder] of listed) {
      const flag = `flag ${command} ${long}`;
      const words = placeholder?.split("|").filter((word) => /^[a-z][a-z-]*$/.test(word)) ?? [];
      lines.push(flag, ...words.map((word) => `${flag} ${word}`));
      if (short) lines.push(`${flag} ${short}`);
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
  const finders = [exportNames, flagNames, taskNames, outputNames, routeNames];
  const lines = await Promise.all(finders.map((find) => find()));
  return [...new Set(lines.flat())];
}
