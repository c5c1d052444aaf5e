// Compiles core-wasm to core-wasm/pkg: `deno task build`.
import { rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { GoniotagError } from "../errors.ts";
import { recordSources } from "./core-sources.ts";
import { CORE, outputOf, run, runScript } from "./programs.ts";
import { ensureWasmPack, ensureWasmTarget, WASM_TARGET } from "./rust-toolchain.ts";

interface CargoMetadata {
  packages: { source: string | null; manifest_path: string }[];
}

/**
 * Panic messages name their source file. These are the folders outside the project in which such
 * files lie, each with the name to show instead, so that the build is the same on every machine.
 */
async function foldersToHide(): Promise<Map<string, string>> {
  const metadata = await outputOf(
    ["cargo", "metadata", "--format-version=1", `--filter-platform=${WASM_TARGET}`],
    CORE,
  );
  if (!metadata) throw new GoniotagError('Run "cargo fetch" in core-wasm to see why cargo fails.');
  const folders = new Map<string, string>();
  for (const { source, manifest_path } of (JSON.parse(metadata) as CargoMetadata).packages) {
    if (source) folders.set(dirname(dirname(manifest_path)), "crates");
  }
  const sysroot = await outputOf(["rustc", "--print", "sysroot"]);
  return folders.set(join(sysroot!, "lib", "rustlib", "src", "rust"), "rust");
}

await runScript(async () => {
  await ensureWasmTarget();
  await ensureWasmPack();
  const folders = await foldersToHide();
  const flags = [...folders].map(([folder, name]) => `--remap-path-prefix=${folder}=${name}`);
  // This variable would replace the flags of .cargo/config.toml, and so turn SIMD off.
  Deno.env.delete("RUSTFLAGS");
  await run([
    "wasm-pack",
    ..."--quiet build --mode no-install --release --target bundler --no-pack --out-name core"
      .split(" "),
    ...["--", "--config", `target.${WASM_TARGET}.rustflags=${JSON.stringify(flags)}`],
  ], CORE);
  // wasm-pack hides its output from git, but ours is committed.
  rmSync(join(CORE, "pkg", ".gitignore"), { force: true });
  recordSources(CORE);
});
