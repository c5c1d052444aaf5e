// @ts-nocheck: tests carry no type annotations.
// Each way of installing that docs/install.md gives, tried outside the checkout with an empty cache.
import assert from "node:assert/strict";
import { statSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { ROOT } from "../support/paths.ts";
import { serveFolder } from "../support/static-server.ts";
import { checkCommands, checkLibrary, checkTracking, newUser } from "./main-job.ts";

/** Clones the project as it is now, uncommitted changes included, from a local git URL. */
async function clone(user) {
  const origin = user.join("origin.git");
  await user.run("git", "init", "--bare", origin);
  const git = ["git", "-C", ROOT, `--git-dir=${origin}`, `--work-tree=${ROOT}`];
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  await user.run(...git, "add", "--all");
  await user.run(...git, ...author, "commit", "--no-gpg-sign", "--no-verify", "-m", "Snapshot");
  await user.run("git", "clone", pathToFileURL(origin).href, "goniotag clone");
  return user.join("goniotag clone");
}

async function installGlobally(user, main) {
  await user.deno("install", "-g", "-A", "--root", user.path, "-n", "goniotag", main);
  return [user.join("bin", "goniotag")];
}

Deno.test("mod.ts works by URL", async () => {
  using user = newUser();
  await using server = serveFolder();
  await checkLibrary(user, `${server.url}/mod.ts`, [`--allow-import=${new URL(server.url).host}`]);
});

Deno.test("cli/track.ts runs by URL", async () => {
  using user = newUser();
  await using server = serveFolder();
  await checkTracking(user, [Deno.execPath(), "run", "-A", `${server.url}/cli/track.ts`]);
});

Deno.test("goniotag installs by URL", async () => {
  using user = newUser();
  await using server = serveFolder();
  await checkCommands(user, await installGlobally(user, `${server.url}/cli/main.ts`));
});

Deno.test("goniotag installs from a clone", async () => {
  using user = newUser();
  await checkCommands(user, await installGlobally(user, `${await clone(user)}/cli/main.ts`));
});

Deno.test("the tarball of deno pack holds the library and the commands", async () => {
  using user = newUser();
  const tarball = user.join("goniotag.tgz");
  await user.deno("pack", "--config", `${await clone(user)}/deno.json`, "-o", tarball);
  assert.ok(statSync(tarball).size < 3e6, "The tarball holds more than the product.");
  writeFileSync(user.join("package.json"), '{ "type": "module" }');
  await user.run("npm", "install", "--no-audit", "--no-fund", "--cache", "npm-cache", tarball);
  await checkLibrary(user, "@goniotag/goniotag");
  const main = "node_modules/@goniotag/goniotag/cli/main.js";
  await checkCommands(user, [Deno.execPath(), "run", "-A", main]);
});
