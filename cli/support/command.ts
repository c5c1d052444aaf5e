/** What every command shares: help, version, the user's directory, messages and exit codes. */
// By default import, since a Deno without `globSync` must get as far as hearing that it is too old.
import fs from "node:fs";
import { GoniotagError, UsageError } from "../../scripts/errors.ts";
import { spellOptions } from "../../scripts/option-name.ts";
import { inNaturalOrder } from "../../scripts/sources/natural-order.ts";
import { OLDEST_DENO, VERSION } from "../../scripts/version.ts";
import type { Flags, FlagValues } from "./flags.ts";
import { type CommandHelp, helpText } from "./help.ts";
import { optionFlags } from "./option-flags.ts";
import { parseArguments } from "./parse-arguments.ts";
import { Exit, notice, showStatus, writeOut } from "./terminal.ts";

type ExitCode = number | void;

export interface Command<F extends Flags = Flags> extends CommandHelp {
  flags: F;
  /**
   * Does the work, and may return an exit code where it has reported a failure itself. `typed` is
   * the command line, quoted for a POSIX shell.
   */
  run(flags: FlagValues<F>, operands: string[], typed: string): ExitCode | Promise<ExitCode>;
}

/** Gives `run` the types of the flags. */
export function defineCommand<F extends Flags>(command: Command<F>): Command<F> {
  return command;
}

/** Runs a command and ends the process: with 0, with 2 for wrong usage, or else with 1. */
export function runCommand<F extends Flags>(command: Command<F>, args = Deno.args): Promise<never> {
  return runAndExit(`goniotag ${command.name}`, () => {
    const ownArgs = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
    if (ownArgs.includes("--help") || ownArgs.includes("-h")) return writeOut(helpText(command));
    if (ownArgs.includes("--version")) return writeVersion();
    spellOptions(optionFlags(command.flags));
    const { flags, operands } = parseArguments(args, command.flags);
    checkOperands(command, flags, operands);
    returnToUsersDirectory();
    const paths = command.operands?.many ? operands.flatMap(expandWildcards) : operands;
    return command.run(flags, paths, commandLine(command.name, ...args));
  });
}

/** Windows's shells pass `*` and `?` on. Brackets stay part of a name, as in `trial [2]`. */
function expandWildcards(path: string): string[] {
  if (!/[*?]/.test(path) || fs.existsSync(path)) return [path];
  const found = fs.globSync(path.replace(/[[(]/g, "[$&]"));
  return found.length > 0 ? inNaturalOrder(found) : [path];
}

/** One of our commands, quoted for a POSIX shell. */
export function commandLine(...words: string[]): string {
  const quoted = (word: string) =>
    /^[\w./:,=+@%-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
  return ["goniotag", ...words].map(quoted).join(" ");
}

/** For a run that read nothing. Without an input, it was a camera's. */
export function pointingHint(input?: string): string {
  const line = commandLine("open", ...input === undefined ? [] : [input]);
  return `To point at what to follow, run: ${line} (in a checkout, "deno task" for "goniotag")`;
}

export function writeVersion(): void {
  writeOut(`goniotag ${VERSION}\n`);
}

/** Ends the process when `work` has ended, turning what it throws into a message and a code. */
export async function runAndExit(name: string, work: () => ReturnType<Command["run"]>) {
  const { deno } = Deno.version,
    sortable = (version: string) => version.replace(/\d+/g, (number) => number.padStart(4, "0"));
  if (sortable(deno) < sortable(OLDEST_DENO)) {
    notice(`Goniotag needs Deno ${OLDEST_DENO} or later, and this is ${deno}. Run "deno upgrade".`);
    Deno.exit(1);
  }
  const code = await Promise.try(work).catch((error) => reportFailure(name, error));
  showStatus("");
  return Deno.exit(code ?? 0);
}

/** Gives the exit code. */
function reportFailure(name: string, error: unknown): number {
  // A failure while cleaning up after another: the first is the cause.
  if (error instanceof SuppressedError) {
    return reportFailure(name, error.suppressed instanceof Exit ? error.error : error.suppressed);
  }
  if (error instanceof Exit) {
    if (error.message) notice(error.message);
    return error.code;
  }
  notice(`${name}: ${explain(error)}`);
  if (error instanceof UsageError) notice(`See "${name} --help".`);
  return error instanceof UsageError ? 2 : 1;
}

function explain(error: unknown): string {
  if (error instanceof GoniotagError) return error.message;
  if (error instanceof Deno.errors.NotCapable) return `${error.message}. Or use "deno run -A".`;
  if (error instanceof Error && environment("GONIOTAG_DEBUG")) return `${error.stack}`;
  return `${error} (unexpected; set GONIOTAG_DEBUG=1 to see where it arose)`;
}

function checkOperands(
  { operands: expected, flags }: CommandHelp,
  given: Record<string, unknown>,
  operands: string[],
): void {
  if (expected && !expected.optional && operands.length === 0) {
    throw new UsageError(`${expected.name} is needed: ${expected.help}`);
  }
  const extra = operands[!expected ? 0 : expected.many ? operands.length : 1];
  if (extra !== undefined) {
    const hasSource = [given.input, given.camera].flat().some((source) => source !== undefined);
    const advice = "input" in flags && !hasSource
      ? "If it is the input, put -i before it."
      : "Put quotes round a path with spaces.";
    throw new UsageError(`"${extra}" belongs to no flag. ${advice}`);
  }
}

/** `deno task` moves to the project's root, and leaves where the user was in INIT_CWD. */
function returnToUsersDirectory(): void {
  const usersDirectory = environment("INIT_CWD");
  if (!usersDirectory || !import.meta.dirname) return;
  // Anywhere else than in our root, the variable was inherited from some other task runner.
  if (Deno.realPathSync(`${import.meta.dirname}/../..`) !== Deno.realPathSync(".")) return;
  Deno.chdir(usersDirectory);
  Deno.env.delete("INIT_CWD");
}

/** An environment variable, without ever prompting for permission. */
function environment(variable: string): string | undefined {
  const { state } = Deno.permissions.querySync({ name: "env", variable });
  return state === "granted" ? Deno.env.get(variable) : undefined;
}
