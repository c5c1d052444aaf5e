/** Where `--csv FILE|-` goes. */
import { basename, dirname, join } from "node:path";
import { UsageError } from "../../scripts/errors.ts";
import { fileError } from "../../scripts/formats/file-error.ts";
import { fileStart } from "../../scripts/formats/file-start.ts";
import { refuseInputAsOutput } from "../../scripts/outputs/protect-inputs.ts";
import { TableWriter } from "../../scripts/outputs/write-table.ts";
import { writeOut } from "./terminal.ts";

/**
 * A table in a file, or on standard output for `-`. With `live` each row leaves at once, as it does
 * to a terminal. It replaces an earlier table, but never an input, part of a recording or another
 * kind of file.
 */
export function openTableOutput(
  path: string,
  columns: readonly string[],
  { live = false, inputs = [] }: { live?: boolean; inputs?: (string | undefined)[] } = {},
): TableWriter {
  if (path === "-") {
    const sink = { writeSync: (bytes: Uint8Array) => (writeOut(bytes), bytes.length) };
    return new TableWriter(sink, columns, { live: live || Deno.stdout.isTerminal() });
  }
  checkTableOutput(path, inputs);
  try {
    Deno.mkdirSync(dirname(path), { recursive: true });
  } catch (error) {
    throw fileError(error, path, "write");
  }
  return TableWriter.create(path, columns, { live });
}

/** Refuses what `openTableOutput` would, without touching anything. */
export function checkTableOutput(path: string, inputs: (string | undefined)[]): void {
  if (path === "-") return;
  refuseInputAsOutput(path, inputs);
  const start = startOf(path);
  const besideManifest = startOf(join(dirname(path), "recording.json")) !== "";
  const isRecorded = /^\W*x1\W+y1\W+x2\W/i.test(start) ||
    (besideManifest && ["angles.csv", "recording.json"].includes(basename(path)));
  const mayBeTable = start === "" || /\.(csv|tsv|txt)$/i.test(path) || /^\w+,\w+,/.test(start);
  if (isRecorded || !mayBeTable || start.includes("\0")) {
    const what = isRecorded ? "belongs to a recording" : "is not a table";
    throw new UsageError(`${path} ${what}, and would be overwritten. Choose another name.`);
  }
}

/** Empty for a file that cannot be read, which writing will then report. */
function startOf(path: string): string {
  try {
    return fileStart(path, 512);
  } catch {
    return "";
  }
}
