/** Finds or installs the Rust tools, and selects them for the programs that this process starts. */
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { GoniotagError } from "../errors.ts";
import { type CommandLine, CORE, outputOf, ROOT } from "./programs.ts";
import {
  addToPath,
  asRoot,
  ensurePrograms,
  install,
  installFromConda,
  isInstalled,
} from "./system-packages.ts";

export const WASM_TARGET = "wasm32-unknown-unknown";

/** Both give the same build: wasm-pack only calls cargo and wasm-bindgen. */
const WASM_PACK_VERSIONS = { crate: "0.15.1", conda: "0.14.0" };

/** Tools of one exact version go here, so that they replace none of the user's. */
const TOOLS = join(ROOT, ".cache", "tools");
const CONDA_TOOLS = join(ROOT, ".cache", "wasm-pack");

const DEBIAN_RUST = asRoot(["bash", join(ROOT, "scripts", "dev", "debian-rust.sh")]);
const RUSTUP_STABLE: CommandLine = ["rustup", "toolchain", "install", "stable"];
const RUSTUP_TARGET: CommandLine = ["rustup", "target", "add", WASM_TARGET];

/** A version that Cargo.toml states, such as that of `wasm-bindgen`. */
function manifestVersion(key: string): string {
  const manifest = readFileSync(join(CORE, "Cargo.toml"), "utf8");
  return manifest.match(new RegExp(`^${key} = "=?([\\d.]+)"`, "m"))![1];
}

function hasRust(): boolean {
  const version = outputOf(["cargo", "--version"])?.split(" ")[1] ?? "0";
  return version.localeCompare(manifestVersion("rust-version"), "en", { numeric: true }) >= 0;
}

function hasWasmTarget(): boolean {
  const folder = outputOf(["rustc", "--print", "target-libdir", "--target", WASM_TARGET]);
  return folder !== null && existsSync(folder) && hasRust();
}

/** Keeps the current toolchain if it will do, or else selects another of rustup's that will. */
function selectToolchain(willDo: () => boolean): boolean {
  if (willDo()) return true;
  const before = Deno.env.get("RUSTUP_TOOLCHAIN");
  const listed = outputOf(["rustup", "toolchain", "list"]) ?? "";
  for (const name of listed.match(/^(stable|debian)\S*/gm) ?? []) {
    Deno.env.set("RUSTUP_TOOLCHAIN", name);
    if (willDo()) return true;
  }
  if (before === undefined) Deno.env.delete("RUSTUP_TOOLCHAIN");
  else Deno.env.set("RUSTUP_TOOLCHAIN", before);
  return false;
}

/** Debian 12 has no rustup, but a current Rust under other package names. */
function isDebian12(): boolean {
  return existsSync("/etc/debian_version") &&
    readFileSync("/etc/debian_version", "utf8").startsWith("12.");
}

/** Installs `what` by `command`, unless a toolchain will do already. */
async function ensureToolchain(what: string, willDo: () => boolean, command: CommandLine) {
  if (selectToolchain(willDo)) return;
  if (command[0] === "rustup") await ensurePrograms(["rustup"]);
  await install(what, [command]);
  if (selectToolchain(willDo)) return;
  throw new GoniotagError(`${what} is still missing. Open a new terminal and try again.`);
}

/** Makes sure of a Rust that can run the core's tests. */
export async function ensureRust(): Promise<void> {
  if (!isInstalled("cargo")) addToPath(join(homedir(), ".cargo", "bin"));
  if (Deno.build.os !== "windows") await ensurePrograms(["cc"]);
  const command = isDebian12() && !isInstalled("rustup") ? DEBIAN_RUST : RUSTUP_STABLE;
  await ensureToolchain(`Rust ${manifestVersion("rust-version")} or later`, hasRust, command);
}

/** Makes sure of a Rust that can compile to WebAssembly. */
export async function ensureWasmTarget(): Promise<void> {
  await ensureRust();
  const command = isDebian12() ? DEBIAN_RUST : RUSTUP_TARGET;
  await ensureToolchain(`Rust's ${WASM_TARGET} target`, hasWasmTarget, command);
}

/** Makes sure of wasm-pack, and of the wasm-bindgen command that matches the crate's. */
export async function ensureWasmPack(): Promise<void> {
  addToPath(join(TOOLS, "bin"));
  addToPath(join(CONDA_TOOLS, "bin"));
  if (!isInstalled("wasm-pack")) {
    // A ready build saves minutes of compiling.
    if (isInstalled("micromamba")) {
      await installFromConda(`wasm-pack=${WASM_PACK_VERSIONS.conda}`, CONDA_TOOLS);
    } else await installCrate("wasm-pack", WASM_PACK_VERSIONS.crate, "--locked");
  }
  const version = manifestVersion("wasm-bindgen");
  if (outputOf(["wasm-bindgen", "--version"]) !== `wasm-bindgen ${version}`) {
    // Its default feature is TLS, which only its test runner uses.
    await installCrate("wasm-bindgen-cli", version, "--bin=wasm-bindgen", "--no-default-features");
  }
}

function installCrate(crate: string, version: string, ...options: string[]): Promise<void> {
  // Unoptimised: optimising these tools takes minutes, and would save a second in each build.
  const profile = ["--debug", "--config=profile.dev.debug=false"];
  return install(`${crate} ${version}`, [
    ["cargo", "install", `${crate}@${version}`, ...options, ...profile, "--force", "--root", TOOLS],
  ]);
}
