// @ts-nocheck: tests carry no type annotations.
import { readFile } from "node:fs/promises";
import { extname, join, sep } from "node:path";
import { ROOT } from "./paths.ts";

/**
 * Serves a folder on the loopback address as a plain file host does: all as text, but for
 * WebAssembly. Use it as `await using server = serveFolder()`, then `${server.url}/mod.ts`.
 */
export function serveFolder(folder = ROOT) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const path = join(folder, decodeURIComponent(new URL(request.url).pathname));
    const bytes = path.startsWith(folder + sep) && await readFile(path).catch(() => null);
    if (!bytes) return new Response("Not found", { status: 404 });
    const type = extname(path) === ".wasm" ? "application/octet-stream" : "text/plain";
    return new Response(bytes, { headers: { "content-type": type } });
  });
  return {
    url: `http://127.0.0.1:${server.addr.port}`,
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}
