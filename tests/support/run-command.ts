// @ts-nocheck: tests carry no type annotations.
import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import { join } from "node:path";
import { ROOT } from "./paths.ts";

/**
 * Runs a program to its end and gives `{ code, stdout, stderr }`, and `bytes` for binary output.
 * Options: `cwd`, `env` (added to this one's), `input`, and `timeoutS`, after which it throws.
 */
export function runProgram(program, args, { cwd = ROOT, env, input, timeoutS = 300 } = {}) {
  // `deno task test` sets INIT_CWD, which would stand in for `cwd` in the command's paths.
  const { INIT_CWD: _, ...inherited } = Deno.env.toObject();
  const child = spawn(program, args, { cwd, env: { ...inherited, NO_COLOR: "1", ...env } });
  child.stdin.on("error", () => {}); // A program may end without reading its input.
  child.stdin.end(input);
  const [stdout, stderr] = [child.stdout, child.stderr].map((stream) => {
    const chunks = [];
    stream.on("data", (chunk) => chunks.push(chunk));
    return () => Buffer.concat(chunks);
  });
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      child.kill("SIGKILL");
      reject(new Error(`${program} ${args.join(" ")} ran past ${timeoutS} s:\n${stderr()}`));
    }, timeoutS * 1000);
    child.on("error", (error) => {
      clearTimeout(timer);
      reject(error);
    });
    child.on("close", (code) => {
      clearTimeout(timer);
      const bytes = stdout();
      resolve({
        code,
        // Raw video is too long for a string.
        stdout: bytes.length < 2 ** 26 ? bytes.toString() : "",
        stderr: stderr().toString(),
        bytes,
      });
    });
  });
}

/** The arguments with which Deno runs `cli/NAME.ts`, for a test that starts the process itself. */
export function commandArguments(name, args = []) {
  return ["run", "-A", "--quiet", join(ROOT, "cli", `${name}.ts`), ...args];
}

/** Runs one of our commands as a user would: `runCommand("track", ["-i", clip, "--headless"])`. */
export function runCommand(name, args = [], options = {}) {
  return runProgram(Deno.execPath(), commandArguments(name, args), options);
}

/** The same result, or an error with the program's own messages if it failed. */
export function succeeded(result) {
  if (result.code !== 0) throw new Error(`Exit code ${result.code}:\n${result.stderr}`);
  return result;
}
