// @ts-nocheck: tests carry no type annotations.
// The set-up scripts, run on a PATH that holds only pretend programs.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { checkBuildIsCurrent, recordSources } from "../../scripts/dev/core-sources.ts";
import { ROOT, tempFolder } from "../support/paths.ts";
import { runProgram } from "../support/run-command.ts";

/** Runs `call` of a module in scripts/dev on a machine that has only `programs` (shell scripts). */
async function onMachine(programs, module, call, { uid = 0, ci = "" } = {}) {
  using folder = tempFolder();
  const log = folder.join("log");
  for (const [name, script] of Object.entries(programs)) {
    const text = `#!/bin/sh\necho "${name} $*" >> "${log}"\ncd "${folder.path}"\n${script}\n`;
    writeFileSync(folder.join(name), text, { mode: 0o755 });
  }
  const url = pathToFileURL(join(ROOT, "scripts", "dev", module));
  const script = `Deno.uid = () => ${uid}; await (await import("${url}")).${call};`;
  const env = { PATH: folder.path, CI: ci };
  const result = await runProgram(Deno.execPath(), ["eval", script], { env });
  return { ...result, calls: existsSync(log) ? readFileSync(log, "utf8").trim().split("\n") : [] };
}

const NEEDS = ["system-packages.ts", 'ensurePrograms(["ffmpeg", "pdftoppm"])'];

Deno.test("only what is missing is installed, by its package's name", async () => {
  const { code, calls } = await onMachine({ "apt-get": ": > pdftoppm", ffmpeg: "" }, ...NEEDS);
  assert.equal(code, 0);
  assert.match(calls.join("\n"), /^apt-get update .*\napt-get install [-\w ]* poppler-utils$/);
  assert.doesNotMatch(calls[1], /ffmpeg/);
  const complete = await onMachine({ "apt-get": "", ffmpeg: "", pdftoppm: "" }, ...NEEDS);
  assert.deepEqual([complete.code, complete.calls], [0, []]);
});

Deno.test("a user who cannot be asked is shown the command, and nothing is run", async () => {
  const { code, stderr, calls } = await onMachine({ dnf: "", sudo: "" }, ...NEEDS, { uid: 1000 });
  assert.deepEqual([code, calls], [1, []]);
  assert.match(stderr, /sudo dnf install -y ffmpeg-free poppler-utils/);
});

Deno.test("CI is not asked, and installs through sudo", async () => {
  const programs = { pacman: ": > ffmpeg; : > pdftoppm", sudo: '"$@"' };
  const { code, calls } = await onMachine(programs, ...NEEDS, { uid: 1000, ci: "true" });
  assert.deepEqual([code, calls[0]], [0, "sudo pacman -S --needed --noconfirm ffmpeg poppler"]);
});

Deno.test("a failed or impossible install says what to do", async () => {
  assert.match((await onMachine({}, ...NEEDS)).stderr, /Install ffmpeg by hand/);
  assert.match((await onMachine({ brew: "exit 3" }, ...NEEDS)).stderr, /"brew install .*" failed/);
  assert.match((await onMachine({ brew: "" }, ...NEEDS)).stderr, /ffmpeg is not yet on the PATH/);
});

Deno.test("too old a Rust is passed over for one that rustup installs", async () => {
  const programs = {
    cc: "",
    cargo: '[ "$RUSTUP_TOOLCHAIN" = stable-x ] && echo cargo 1.100.0 || echo cargo 1.63.0',
    rustup: '[ "$2" = install ] && : > installed; [ -f installed ] && echo stable-x; true',
  };
  const { code, calls } = await onMachine(programs, "rust-toolchain.ts", "ensureRust()");
  assert.equal(code, 0);
  assert.ok(calls.includes("rustup toolchain install stable"));
});

Deno.test("a build is stale once a source changes, but not for other line ends", () => {
  using core = tempFolder();
  for (const name of ["src/detect", "pkg", ".cargo"]) {
    mkdirSync(core.join(name), { recursive: true });
  }
  const sources = ["Cargo.toml", "Cargo.lock", ".cargo/config.toml", "src/detect/quad.rs"];
  const writeAll = (text) => sources.forEach((name) => writeFileSync(core.join(name), text));
  writeAll("one\n");
  assert.throws(() => checkBuildIsCurrent(core.path), /deno task build/);
  recordSources(core.path);
  for (const name of [...sources, "src/new.rs"]) {
    writeAll("one\r\n");
    checkBuildIsCurrent(core.path);
    writeFileSync(core.join(name), "two\n");
    assert.throws(() => checkBuildIsCurrent(core.path), /deno task build/, name);
  }
});

Deno.test("the notices credit every crate that the built core names in its messages", () => {
  const built = (name) => readFileSync(join(ROOT, "core-wasm", "pkg", name), "latin1");
  const named = [...built("core_bg.wasm").matchAll(/crates[/\\]([\w-]+?)-(\d+\.\d+\.\d+)/g)];
  const [list, ...licences] = built("THIRD-PARTY-NOTICES.txt").split(/^={80}$/m);
  assert.ok(named.length > 0);
  for (const [, name, version] of named) assert.ok(list.includes(`\n${name} ${version}`), name);
  assert.ok(licences.some((text) => /\njpeg-encoder [^]*Independent JPEG Group/.test(text)));
});

Deno.test("the built core names no folder of the machine that built it", () => {
  const module = readFileSync(join(ROOT, "core-wasm", "pkg", "core_bg.wasm"), "latin1");
  assert.match(module, /\w\.rs/);
  assert.equal(
    /\/(home|root|Users|usr)\/|[A-Z]:\\\w{3}|registry[/\\]src/.exec(module)?.[0],
    undefined,
  );
});
