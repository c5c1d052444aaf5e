/**
 * This run's command line, quoted for a POSIX shell. `isMain` is the command's `import.meta.main`:
 * otherwise its name is the first argument.
 */
export function typedCommand(name: string, isMain: boolean): string {
  const quoted = Deno.args.slice(isMain ? 0 : 1).map((word) =>
    /^[\w./:,=+@%-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`
  );
  return ["goniotag", name, ...quoted].join(" ");
}
