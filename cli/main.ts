/** `goniotag`: loads the command that is asked for, and no other. */
import { UsageError } from "../scripts/errors.ts";
import { nearestName } from "../scripts/formats/nearest-name.ts";
import { type Command, runAndExit, runCommand, writeVersion } from "./support/command.ts";
import { helpTable } from "./support/help.ts";
import { writeOut } from "./support/terminal.ts";

const COMMANDS = new Map<string, () => Promise<{ command: Command }>>(Object.entries({
  "open": () => import("./open.ts"),
  "track": () => import("./track.ts"),
  "replay": () => import("./replay.ts"),
  "report": () => import("./report.ts"),
  "batch": () => import("./batch.ts"),
  "detect": () => import("./detect.ts"),
  "print-markers": () => import("./print-markers.ts"),
  "print-board": () => import("./print-board.ts"),
  "calibrate": () => import("./calibrate.ts"),
  "pose": () => import("./pose.ts"),
  "imu": () => import("./imu.ts"),
}));

async function overview(): Promise<string> {
  const commands = await Promise.all([...COMMANDS.values()].map((load) => load()));
  return `Goniotag measures bending angles in a camera's picture or a video, with markers or without.

Usage: goniotag COMMAND [flags]

${helpTable(commands.map(({ command }) => [command.name, command.summary]))}

Examples:

  goniotag open clip.mp4
  goniotag print-markers -o markers
  goniotag track --camera 0 -o recordings/test
  goniotag report recordings/test -o report.html

"goniotag COMMAND --help" lists a command's flags, and "goniotag --version" gives the version.
`;
}

async function dispatch([name, ...args]: string[]): Promise<void> {
  if (name === "--version") return writeVersion();
  if (name === undefined) throw new UsageError(`A command is needed.\n\n${await overview()}`);
  if (["help", "--help", "-h"].includes(name)) {
    return COMMANDS.has(args[0]) ? dispatch([args[0], "--help"]) : writeOut(await overview());
  }
  const load = COMMANDS.get(name);
  if (load) return runCommand((await load()).command, args);
  const names = [...COMMANDS.keys()];
  const meant = nearestName(name, [...names, "--help", "--version"]);
  const advice = meant ? `Did you mean ${meant}?` : `Begin with one of ${names.join(", ")}.`;
  throw new UsageError(`There is no command "${name}". ${advice}`);
}

if (import.meta.main) await runAndExit("goniotag", () => dispatch(Deno.args));
