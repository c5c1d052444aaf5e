import { tableKind } from "../../scripts/outputs/kinds.ts";
import type { Outputs } from "../../scripts/outputs/outputs.ts";
import { growing, TableWriter } from "../../scripts/outputs/write-table.ts";
import { writeOut } from "./terminal.ts";

/** Opens a table once its columns are known. With `live`, each row leaves at once. */
export type TableOpener = (columns: readonly string[], options?: { live?: boolean }) => TableWriter;

/** Where `--csv FILE|-` goes. `firstColumns` tell an earlier table of this kind. */
export function tableOutput(
  outputs: Outputs,
  path: string,
  firstColumns: readonly string[],
): TableOpener {
  const target = path === "-"
    ? { append: writeOut }
    : growing(outputs.file(path, tableKind(firstColumns)));
  const isWatched = path === "-" && Deno.stdout.isTerminal();
  return (columns, { live } = {}) => new TableWriter(target, columns, { live: live || isWatched });
}
