import { withFile } from "./file-error.ts";

/** The first bytes of an ordinary file, a character each; nothing of a pipe, which would lose them. */
export function fileStart(path: string, byteCount: number): string {
  return withFile(path, "read", () => {
    if (!Deno.statSync(path).isFile) return "";
    using file = Deno.openSync(path);
    const bytes = new Uint8Array(byteCount);
    return String.fromCharCode(...bytes.subarray(0, file.readSync(bytes) ?? 0));
  });
}
