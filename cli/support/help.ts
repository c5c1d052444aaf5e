import { flagName, type Flags } from "./flags.ts";

const WIDTH = 100;
const TERM_WIDTH = 30;

/** In a long list, these follow the flags that most people need. */
const GROUPS: Record<string, string> = {
  "Part and time": "start end exclude duration filmed-fps timestamps fps camera-offset",
  "More on what is followed": "dot-count method inverted mirrored centerline zero",
  "Plane, scale and lens": "scale reference-points reference-ids reference-size marker-size " +
    "marker-heights survey optics perspective adjust motion",
  "Kept settings": "settings save-settings ignore-stored rig save-rig",
  "Camera, recording and viewer": "list-cameras size paused frames delay port",
  "Boards and controllers": "send send-columns baud",
  "Figures for a paper": "figures figure-width relabel",
  "Another program's table": "angle-column time-column angle-unit",
  "The sensor's log": "sensor-column sensor-time sensor-time-unit sensor-rate sensor-sheet lag",
};
const MOST_UNGROUPED = 25;

/** What `--help` says about a command. */
export interface CommandHelp {
  name: string;
  /** One sentence. */
  summary: string;
  /** What follows the name, such as `PATH... [flags]`. Made from `operands` if left out. */
  usage?: string;
  /** The words that are not flags. Left out, there may be none. */
  operands?: { name: string; help: string; many?: boolean; optional?: boolean };
  flags: Flags;
  /** Each is the arguments and what they do. */
  examples: [args: string, purpose: string][];
  /** A closing paragraph, such as the keys. */
  notes?: string;
}

export function helpText({ name, summary, usage, operands, flags, examples, notes }: CommandHelp) {
  const operand = operands ? `${operands.name}${operands.many ? "..." : ""} ` : "";
  const rowOf = ([key, flag]: [string, Flags[string]]): [string, string] => [
    `${flag.short ? `-${flag.short},` : "   "} --${flagName(key)} ${flag.placeholder ?? ""}`
      .trimEnd(),
    flag.help + (flag.required ? " (needed)" : flag.default ? ` (default: ${flag.default})` : ""),
  ];
  const titles = Object.keys(flags).length > MOST_UNGROUPED ? Object.keys(GROUPS) : [];
  const grouped = Map.groupBy(
    Object.entries(flags),
    ([key]) => titles.find((title) => GROUPS[title].split(" ").includes(flagName(key))),
  );
  const rows = grouped.get(undefined)?.map(rowOf) ?? [];
  if (operands) rows.unshift([operand.trim(), operands.help]);
  rows.push(["-h, --help", "Show this help"], ["    --version", "Show the version"]);
  return [
    wrap(summary, WIDTH).join("\n"),
    `Usage: goniotag ${name} ${usage ?? `${operand}[flags]`}`,
    helpTable(rows),
    ...titles.filter((title) => grouped.has(title))
      .map((title) => `${title}:\n${helpTable(grouped.get(title)!.map(rowOf))}`),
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
