// Which build of Goniotag this is. Its version does not change with every commit, but its code does.

import { createHash } from "node:crypto";

/** Not those in the examples of comments, nor those of types alone. */
const RELATIVE_IMPORT = /(?:^(?:import(?! type)|export|\}).* from |import\()"(\.[^"]+)"/gm;

/**
 * A SHA-256 of a module and of all that it imports, the core included. Where they cannot be read it
 * is random, so that nothing is taken for the work of this build.
 */
export async function buildDigest(moduleUrl: string): Promise<string> {
  const hash = createHash("sha256");
  const urls = new Set([moduleUrl]);
  try {
    for (const url of urls) {
      const content = await contentOf(url);
      hash.update(content);
      if (typeof content !== "string") continue;
      for (const [, path] of content.matchAll(RELATIVE_IMPORT)) urls.add(new URL(path, url).href);
    }
  } catch {
    return crypto.randomUUID();
  }
  return hash.digest("hex");
}

/** From a server, it is Deno's cached copy that runs, and that an import as text gives. */
async function contentOf(url: string): Promise<string | Uint8Array> {
  const isWasm = url.endsWith(".wasm");
  if (url.startsWith("file:")) {
    return (isWasm ? Deno.readFileSync : Deno.readTextFileSync)(new URL(url));
  }
  // WebAssembly cannot be imported in a second way, so the digest of its sources stands for it.
  const text = isWasm ? new URL("sources.sha256", url).href : url;
  return (await import(text, { with: { type: "text" } })).default;
}
