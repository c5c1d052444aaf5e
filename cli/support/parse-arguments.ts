/** The only module that knows how a command line is split, so another parser touches little. */
import { parseArgs } from "node:util";
import { GoniotagError, UsageError } from "../../scripts/errors.ts";
import { nearestName } from "../../scripts/formats/nearest-name.ts";
import { type Flag, flagName, type Flags, type FlagValues } from "./flags.ts";

/** The flags' values and the remaining words. Anything wrong is a `UsageError`. */
export function parseArguments<F extends Flags>(
  args: string[],
  flags: F,
): { flags: FlagValues<F>; operands: string[] } {
  const byName = new Map(Object.entries(flags).map(([key, flag]) => [flagName(key), flag]));
  const options = Object.fromEntries([...byName].map(([name, { placeholder, short }]) => [
    name,
    { type: placeholder ? "string" as const : "boolean" as const, ...(short && { short }) },
  ]));
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });

  const texts = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const flag = byName.get(token.name);
    if (!flag) throw unknownFlag(token.rawName, args[token.index], [...byName.keys()]);
    // `-o=DIR` means what `--output=DIR` does.
    const joinedToShort = token.inlineValue && !token.rawName.startsWith("--");
    const value = joinedToShort ? token.value.replace(/^=/, "") : token.value;
    if (!flag.placeholder && value !== undefined) {
      throw new UsageError(`${token.rawName} takes no value.`);
    }
    if (flag.placeholder && (!value || (!token.inlineValue && isFlag(value, byName)))) {
      throw new UsageError(`${token.rawName} needs a value: ${token.rawName} ${flag.placeholder}.`);
    }
    const earlier = texts.get(token.name) ?? [];
    if (flag.placeholder && !flag.repeatable && earlier.length > 0) {
      throw new UsageError(`--${token.name} is given twice. Give it once.`);
    }
    texts.set(token.name, [...earlier, value ?? ""]);
  }

  const values = Object.entries(flags).map(([key, flag]) => {
    const name = flagName(key);
    return [key, readFlag(name, flag, texts.get(name))];
  });
  return { flags: Object.fromEntries(values), operands: positionals };
}

/** A value may begin with a dash, as a file's name or a negative number can, but not be a flag. */
function isFlag(word: string, byName: Map<string, Flag<unknown>>): boolean {
  if (word.startsWith("--")) return true;
  return [...byName.values()].some(({ short }) => short && word === `-${short}`);
}

function readFlag(name: string, flag: Flag<unknown>, texts: string[] | undefined): unknown {
  if (!texts && flag.required) throw new UsageError(`--${name} ${flag.placeholder} is needed.`);
  try {
    return flag.read(texts ?? (flag.default === undefined ? [] : [flag.default]));
  } catch (error) {
    if (error instanceof GoniotagError) throw new UsageError(`--${name}: ${error.message}`);
    throw error;
  }
}

function unknownFlag(rawName: string, word: string, names: string[]): UsageError {
  const typed = rawName.startsWith("--") ? rawName : word.split("=")[0];
  const meant = nearestName(typed.replace(/^-+/, ""), [...names, "help", "version"]);
  const advice = meant
    ? ` Did you mean --${meant}?`
    : /\.\w+$/.test(typed)
    ? ` If it is a file, write ./${typed}.`
    : "";
  return new UsageError(`There is no flag ${typed}.${advice}`);
}
