// Compiles core-wasm to core-wasm/pkg, or to another folder: `deno task build [FOLDER]`.
import { rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { GoniotagError } from "../errors.ts";
import { recordSources } from "./core-sources.ts";
import { CORE, outputOf, run, runScript } from "./programs.ts";
import { ensureWasmPack, ensureWasmTarget, WASM_TARGET } from "./rust-toolchain.ts";
import { type Crate, NOTICES_FILE, thirdPartyNotices } from "./third-party-notices.ts";

function askCargo(words: string): string {
  const answer = outputOf(["cargo", ...words.split(" ")], CORE);
  if (!answer) throw new GoniotagError('Run "cargo fetch" in core-wasm to see why cargo fails.');
  return answer;
}

/** Other people's crates whose code may end up in the build; macros and build scripts do not. */
function linkedCrates(): Crate[] {
  const metadata = askCargo(`metadata --format-version=1 --filter-platform=${WASM_TARGET}`);
  const tree = askCargo(`tree --target=${WASM_TARGET} --edges=normal,no-proc-macro --prefix=none`);
  const linked = new Set(tree.match(/^\S+ v\S+/gm));
  return (JSON.parse(metadata).packages as Crate[])
    .filter(({ source, name, version }) => source && linked.has(`${name} v${version}`));
}

/**
 * Panic messages name their source file. These are the folders outside the project in which such
 * files lie, each with the name to show instead, so that the build is the same on every machine.
 */
function foldersToHide(crates: Crate[]): Map<string, string> {
  const folders = new Map(
    crates.map(({ manifest_path }) => [dirname(dirname(manifest_path)), "crates"]),
  );
  const sysroot = outputOf(["rustc", "--print", "sysroot"]);
  return folders.set(join(sysroot!, "lib", "rustlib", "src", "rust"), "rust");
}

await runScript(async () => {
  await ensureWasmTarget();
  await ensureWasmPack();
  const output = resolve(Deno.args[0] ?? join(CORE, "pkg"));
  const crates = linkedCrates(), folders = foldersToHide(crates);
  const flags = [...folders].map(([folder, name]) => `--remap-path-prefix=${folder}=${name}`);
  // This variable would replace the flags of .cargo/config.toml, and so turn SIMD off.
  Deno.env.delete("RUSTFLAGS");
  await run([
    "wasm-pack",
    ..."--quiet build --mode no-install --release --target bundler --no-pack --out-name core"
      .split(" "),
    ...["--out-dir", output],
    ...["--", "--config", `target.${WASM_TARGET}.rustflags=${JSON.stringify(flags)}`],
  ], CORE);
  // wasm-pack hides its output from git, but ours is committed.
  rmSync(join(output, ".gitignore"), { force: true });
  writeFileSync(join(output, NOTICES_FILE), thirdPartyNotices(crates));
  recordSources(CORE, output);
});
