/** The first bytes of an ordinary file, as text; nothing of a pipe, which reading would empty. */
export function fileStart(path: string, byteCount: number): string {
  if (!Deno.statSync(path).isFile) return "";
  using file = Deno.openSync(path);
  const bytes = new Uint8Array(byteCount);
  return new TextDecoder().decode(bytes.subarray(0, file.readSync(bytes) ?? 0));
}
