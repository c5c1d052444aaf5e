/** Running other programs, for the scripts that build, check and test the project. */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { GoniotagError } from "../errors.ts";

/** The project's folder. */
export const ROOT: string = join(import.meta.dirname!, "..", "..");

/** The Rust crate's folder. */
export const CORE: string = join(ROOT, "core-wasm");

export type CommandLine = [program: string, ...args: string[]];

/** Runs a program on this terminal, and throws unless it succeeds. */
export async function run([program, ...args]: CommandLine, cwd = ROOT): Promise<void> {
  const { code } = await new Deno.Command(program, { args, cwd }).spawn().status;
  if (code !== 0) throw new GoniotagError(`"${[program, ...args].join(" ")}" failed (${code}).`);
}

/** What a program prints, or null if it is not installed or fails. */
export function outputOf([program, ...args]: CommandLine, cwd = ROOT): string | null {
  const { status, stdout } = spawnSync(program, args, { cwd, encoding: "utf8", maxBuffer: 1e9 });
  return status === 0 ? stdout.trim() : null;
}

/** Runs a script's work, turning a foreseen failure into a message and exit code 1. */
export async function runScript(work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof GoniotagError)) throw error;
    console.error(error.message);
    Deno.exit(1);
  }
}
