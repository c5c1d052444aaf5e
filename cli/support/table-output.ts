import { tableKind } from "../../scripts/outputs/kinds.ts";
import type { Outputs } from "../../scripts/outputs/outputs.ts";
import { growing, TableWriter } from "../../scripts/outputs/write-table.ts";
import { writeOut } from "./terminal.ts";

/**
 * Where `--csv FILE|-` goes. `firstColumns` tell an earlier table of this kind. The result opens
 * the table once its columns are known; with `live`, each row leaves at once.
 */
export function tableOutput(outputs: Outputs, path: string, firstColumns: readonly string[]) {
  const target = path === "-"
    ? { append: writeOut }
    : growing(outputs.file(path, tableKind(firstColumns)));
  const isWatched = path === "-" && Deno.stdout.isTerminal();
  return (columns: readonly string[], { live = false } = {}) =>
    new TableWriter(target, columns, { live: live || isWatched });
}
