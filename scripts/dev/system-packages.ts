/** Installs the programs that a task lacks, through the system's package manager. */
import { delimiter, join } from "node:path";
import { existsSync } from "node:fs";
import { fail, GoniotagError } from "../errors.ts";
import { type CommandLine, run } from "./programs.ts";

/** How each package manager installs without asking again. */
const INSTALL = {
  "apt-get": ["install", "-y", "-qq", "--no-install-recommends"],
  dnf: ["install", "-y"],
  pacman: ["-S", "--needed", "--noconfirm"],
  brew: ["install"],
  winget: ["install", "--exact"],
};

type Manager = keyof typeof INSTALL;

/** Each program's package, where that is not simply its name. Null: this manager has none. */
const PACKAGES = {
  ffmpeg: { dnf: "ffmpeg-free", winget: "Gyan.FFmpeg" },
  git: { winget: "Git.Git" },
  cc: { "apt-get": "build-essential", dnf: "gcc", pacman: "gcc", brew: null, winget: null },
  chromium: { winget: "Hibbiki.Chromium" },
  pdftoppm: {
    "apt-get": "poppler-utils",
    dnf: "poppler-utils",
    pacman: "poppler",
    brew: "poppler",
    winget: "oschwartz10612.Poppler",
  },
  parallel: { winget: null },
  ps: { "apt-get": "procps", dnf: "procps-ng", pacman: "procps-ng", brew: null, winget: null },
  // It comes with Python's jupyter_client, which is what the notebook's test needs.
  "jupyter-kernelspec": {
    "apt-get": "jupyter-client",
    dnf: "python3-jupyter-client",
    pacman: "python-jupyter-client",
    brew: null,
    winget: null,
  },
  rustup: { winget: "Rustlang.Rustup" },
} satisfies Record<string, Partial<Record<Manager, string | null>>>;

/** A program that can be installed on demand. */
export type Program = keyof typeof PACKAGES;

/** Whether a program is on the PATH. */
export function isInstalled(program: string): boolean {
  const file = Deno.build.os === "windows" ? `${program}.exe` : program;
  return (Deno.env.get("PATH") ?? "").split(delimiter)
    .some((folder) => existsSync(join(folder, file)));
}

/** Puts a folder first on the PATH of this process and of those that it starts. */
export function addToPath(folder: string): void {
  Deno.env.set("PATH", `${folder}${delimiter}${Deno.env.get("PATH") ?? ""}`);
}

/** Installs those of the programs that are missing. */
export async function ensurePrograms(programs: Program[]): Promise<void> {
  const missing = programs.filter((program) => !isInstalled(program));
  if (missing.length === 0) return;
  const what = missing.join(", ");
  const manager = (Object.keys(INSTALL) as Manager[]).find(isInstalled);
  const byHand = (program: string) =>
    new GoniotagError(`Missing: ${what}. Install ${program} by hand, then try again.`);
  if (!manager) throw byHand(missing[0]);
  const packages = missing.map((program) => {
    const name = (PACKAGES[program] as Record<string, string | null>)[manager];
    if (name === null) throw byHand(program);
    return name ?? program;
  });
  const commands: CommandLine[] = [[manager, ...INSTALL[manager], ...packages]];
  if (manager === "apt-get") commands.unshift([manager, "update", "-qq"]);
  await install(what, ["brew", "winget"].includes(manager) ? commands : commands.map(asRoot));
  const absent = missing.find((program) => !isInstalled(program));
  if (absent) fail(`${absent} is not yet on the PATH. Open a new terminal and try again.`);
}

/** Installs one of conda-forge's packages into a folder of its own, with micromamba. */
export function installFromConda(spec: string, folder: string): Promise<void> {
  const options = ["--quiet", "--yes", "--override-channels", "--channel", "conda-forge"];
  return run(["micromamba", "create", ...options, "--prefix", folder, spec]);
}

/** The same command with an administrator's rights. */
export function asRoot(command: CommandLine): CommandLine {
  return Deno.uid() === 0 ? command : ["sudo", ...command];
}

/** Runs commands that change this machine, asking first unless this is root or CI. */
export async function install(what: string, commands: CommandLine[]): Promise<void> {
  const lines = commands.map((command) => `  ${command.join(" ")}\n`).join("");
  const unattended = Deno.uid() === 0 || !/^(|0|false)$/i.test(Deno.env.get("CI") ?? "");
  if (unattended) Deno.env.set("DEBIAN_FRONTEND", "noninteractive");
  console.error(`Missing: ${what}. To install:\n${lines}`);
  // Without a terminal to ask on, `confirm` answers no.
  if (!unattended && !confirm("Run that now?")) {
    fail("Nothing was installed. Run the lines above, then try again.");
  }
  for (const command of commands) await run(command);
}
