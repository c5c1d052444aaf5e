/** Finds or installs the Rust tools, and selects them for the programs that this process starts. */
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { GoniotagError } from "../errors.ts";
import { CORE, outputOf, ROOT } from "./programs.ts";
import {
  addToPath,
  asRoot,
  ensurePrograms,
  install,
  installFromConda,
  installPackages,
  isInstalled,
} from "./system-packages.ts";

/** Rust's name for WebAssembly. */
export const WASM_TARGET = "wasm32-unknown-unknown";

/** Both give the same build: wasm-pack only calls cargo and wasm-bindgen. */
const WASM_PACK_VERSIONS = { crate: "0.15.1", conda: "0.14.0" };

/** Tools of one exact version go here, so that they replace none of the user's. */
const TOOLS = join(ROOT, ".cache", "tools");
const CONDA_TOOLS = join(ROOT, ".cache", "wasm-pack");

/** A version that Cargo.toml states, such as that of `wasm-bindgen`. */
function manifestVersion(key: string): string {
  const manifest = readFileSync(join(CORE, "Cargo.toml"), "utf8");
  return manifest.match(new RegExp(`^${key} = "=?([\\d.]+)"`, "m"))![1];
}

async function hasRust(): Promise<boolean> {
  const version = (await outputOf(["cargo", "--version"]))?.split(" ")[1] ?? "0";
  return version.localeCompare(manifestVersion("rust-version"), "en", { numeric: true }) >= 0;
}

async function hasWasmTarget(): Promise<boolean> {
  const folder = await outputOf(["rustc", "--print", "target-libdir", "--target", WASM_TARGET]);
  return folder !== null && existsSync(folder) && await hasRust();
}

/** Keeps the current toolchain if it will do, or else selects another of rustup's that will. */
async function selectToolchain(willDo: () => Promise<boolean>): Promise<boolean> {
  if (await willDo()) return true;
  const before = Deno.env.get("RUSTUP_TOOLCHAIN");
  const listed = await outputOf(["rustup", "toolchain", "list"]) ?? "";
  for (const name of listed.match(/^(stable|debian)\S*/gm) ?? []) {
    Deno.env.set("RUSTUP_TOOLCHAIN", name);
    if (await willDo()) return true;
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

/** Makes sure of a Rust that can run the core's tests. */
export async function ensureRust(): Promise<void> {
  if (!isInstalled("cargo")) addToPath(join(homedir(), ".cargo", "bin"));
  if (Deno.build.os !== "windows") await ensurePrograms(["cc"]);
  if (await selectToolchain(hasRust)) return;
  const what = `Rust ${manifestVersion("rust-version")} or later`;
  if (isDebian12() && !isInstalled("rustup")) {
    await installPackages(what, "apt-get", ["rustc-web", "cargo-web"]);
  } else {
    await ensurePrograms(["rustup"]);
    await install(what, [["rustup", "toolchain", "install", "stable"]]);
  }
  if (await selectToolchain(hasRust)) return;
  throw new GoniotagError(`${what} is still not on the PATH. Open a new terminal and try again.`);
}

/** Makes sure of a Rust that can compile to WebAssembly. */
export async function ensureWasmTarget(): Promise<void> {
  await ensureRust();
  if (await selectToolchain(hasWasmTarget)) return;
  await install(`Rust's ${WASM_TARGET} target`, [
    isDebian12()
      ? asRoot(["bash", join(ROOT, "scripts", "dev", "debian-rust.sh")])
      : ["rustup", "target", "add", WASM_TARGET],
  ]);
  if (await selectToolchain(hasWasmTarget)) return;
  throw new GoniotagError(`Rust still lacks ${WASM_TARGET}. Install it with rustup and try again.`);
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
  if (await outputOf(["wasm-bindgen", "--version"]) !== `wasm-bindgen ${version}`) {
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
