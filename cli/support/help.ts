import { flagName, type Flags } from "./flags.ts";

const WIDTH = 100;
const TERM_WIDTH = 30;

/** What `--help` says about a command. */
export interface CommandHelp {
  name: string;
  /** One sentence. */
  summary: string;
  /** What follows the name, such as `PATH... [flags]`. Made from `operands` if left out. */
  usage?: string;
  /** The words that are not flags. Left out, there may be none. */
  operands?: { name: string; help: string; many?: boolean };
  flags: Flags;
  /** Each is the arguments and what they do. */
  examples: [args: string, purpose: string][];
  /** A closing paragraph, such as the keys. */
  notes?: string;
}

export function helpText({ name, summary, usage, operands, flags, examples, notes }: CommandHelp) {
  const operand = operands ? `${operands.name}${operands.many ? "..." : ""} ` : "";
  const rows = Object.entries(flags).map(([key, flag]): [string, string] => [
    `${flag.short ? `-${flag.short},` : "   "} --${flagName(key)} ${flag.placeholder ?? ""}`
      .trimEnd(),
    flag.help + (flag.required ? " (needed)" : flag.default ? ` (default: ${flag.default})` : ""),
  ]);
  if (operands) rows.unshift([operand.trim(), operands.help]);
  rows.push(["-h, --help", "Show this help"], ["    --version", "Show the version"]);
  return [
    wrap(summary, WIDTH).join("\n"),
    `Usage: goniotag ${name} ${usage ?? `${operand}[flags]`}`,
    helpTable(rows),
    ...(notes ? [wrap(notes, WIDTH).join("\n")] : []),
    `Examples (in a checkout, write "deno task" for "goniotag"):`,
    ...examples.map(([args, purpose]) => `  # ${purpose}\n  goniotag ${name} ${args}`.trimEnd()),
  ].join("\n\n") + "\n";
}

/** Terms beside their wrapped explanations. */
export function helpTable(rows: [term: string, explanation: string][]): string {
  const termWidth = Math.min(TERM_WIDTH, Math.max(...rows.map(([term]) => term.length)));
  const newLine = "\n" + " ".repeat(termWidth + 4);
  return rows.map(([term, explanation]) =>
    `  ${term.padEnd(termWidth)}${term.length > termWidth ? newLine : "  "}` +
    wrap(explanation, WIDTH - termWidth - 4).join(newLine)
  ).join("\n");
}

function wrap(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, "g")) ?? [];
}
