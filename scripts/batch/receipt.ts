// The note beside each table that says what it was made from, so that a later run can skip it.

import { createHash } from "node:crypto";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { ifPossible } from "../errors.ts";
import { checkShape, v } from "../formats/check-shape.ts";
import type { OutputKind } from "../outputs/kinds.ts";
import { type OutputOptions, writeOutput } from "../outputs/outputs.ts";
import { toMeasureSettings } from "../settings/released.ts";
import { storedSettings } from "../settings/rig-file.ts";
import type { BatchItem } from "./batch-item.ts";
import type { Task } from "./task.ts";

type Results = Pick<BatchItem, "settings" | "findings" | "notices">;

const RESULTS = v.object({
  findings: v.object({ budgets: v.array(v.unknown()), learnt: v.array(v.unknown()) }),
  notices: v.array(v.string()),
});

export function sha256Of(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

export function writeReceipt(task: Task, results: Results, table: string, options: OutputOptions) {
  const receipt = { ...task.origin, ...results, tableSha256: sha256Of(table) };
  writeOutput(`${task.stem}.json`, /^\{\s*"goniotag":/, `${JSON.stringify(receipt)}\n`, options);
}

/** The item from an earlier run, if its receipt has this origin and describes the table that is there. */
export async function earlierItem({ input, stem, origin }: Task): Promise<BatchItem | undefined> {
  try {
    const path = `${stem}.json`, table = `${stem}.csv`;
    const { settings, findings, notices, tableSha256, ...stored } = JSON.parse(
      await Deno.readTextFile(path),
    );
    checkShape(RESULTS, { findings, notices });
    const isCurrent = isDeepStrictEqual(stored, origin) &&
      isDeepStrictEqual(settings, toMeasureSettings(storedSettings(settings, path))) &&
      tableSha256 === sha256Of(await Deno.readFile(table));
    if (isCurrent) return { input, outcome: "skipped", table, settings, findings, notices };
  } catch {
    // Whatever is missing or damaged is made again.
  }
}

/** What the receipt beside a table says of it; nothing if there is none that can be read. */
function receiptOf(table: string): { input?: unknown; tableSha256?: unknown } {
  const path = table.replace(/\.csv$/, ".json");
  return ifPossible(() => JSON.parse(Deno.readTextFileSync(path))) ?? {};
}

/** The footage that a table was measured from, if it is a batch's. */
export function sourceOf(table: string): string | undefined {
  const { input, tableSha256 } = /-[\da-f]{10}\.csv$/.test(table) ? receiptOf(table) : {};
  return tableSha256 && typeof input === "string" ? join(dirname(table), input) : undefined;
}

/** A table may be replaced only if it is what its receipt describes, or what is to be written. */
export function uneditedKind(table: string, text: string): OutputKind {
  const known = [receiptOf(table).tableSha256, sha256Of(text)];
  const test = () => known.includes(sha256Of(Deno.readFileSync(table)));
  return { test, otherwise: "edited after it was measured" };
}
