// Checks format, lints, types, documentation and the committed build: `deno task check`.
import { GoniotagError } from "../errors.ts";
import { checkBuildIsCurrent } from "./core-sources.ts";
import { CORE, run, runScript } from "./programs.ts";
import { ensureWasmTarget, WASM_TARGET } from "./rust-toolchain.ts";

const deno = (...args: string[]) => () => run([Deno.execPath(), ...args]);
const cargo = (...args: string[]) => () => run(["cargo", ...args], CORE);
const clippy = (...args: string[]) =>
  cargo("clippy", "--quiet", "--locked", ...args, "--", "-D", "warnings");

const CHECKS: Record<string, () => void | Promise<void>> = {
  "the committed build": () => checkBuildIsCurrent(CORE),
  "deno fmt": deno("fmt", "--check"),
  "deno lint": deno("lint"),
  // Of the tests, only the program written for the release carries type annotations.
  "deno check": deno("check", "--quiet", "mod.ts", "cli", "scripts", "tests/promises/released-*"),
  "deno doc": deno("doc", "--lint", "mod.ts"),
  "cargo fmt": cargo("fmt", "--check"),
  "Clippy, native": clippy("--all-targets"),
  // The SIMD kernels are compiled for this target alone, and Rust's tests only natively.
  "Clippy, WebAssembly": clippy("--target", WASM_TARGET),
};

await runScript(async () => {
  await ensureWasmTarget();
  const failures: string[] = [];
  for (const [name, check] of Object.entries(CHECKS)) {
    console.error(`Checking ${name}`);
    try {
      await check();
    } catch (error) {
      if (!(error instanceof GoniotagError)) throw error;
      failures.push(`${name}: ${error.message}`);
    }
  }
  if (failures.length > 0) throw new GoniotagError(failures.join("\n"));
  console.error("All checks passed.");
});
