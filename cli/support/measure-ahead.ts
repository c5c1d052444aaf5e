/** Measures the videos among a report's inputs in parallel, before the first is analysed. */
import type { BatchItem } from "../../scripts/batch/batch-item.ts";
import type { MeasureOptions } from "../../scripts/angles/settings.ts";
import { inputKind } from "../../scripts/report/input-kind.ts";
import { measureWithProgress } from "./batch-progress.ts";

/** What became of each input that had to be measured. The tables last until it is disposed of. */
export interface MeasuredAhead extends AsyncDisposable {
  items: Map<string, BatchItem>;
  interrupted: boolean;
}

/** A single video is left to be measured in its turn, which needs no workers and no files. */
export async function measureAhead(
  inputs: string[],
  options: MeasureOptions & { jobs?: number },
): Promise<MeasuredAhead> {
  const footage: string[] = [];
  for (const input of inputs) {
    // An input that cannot even be told fails in its turn, with its message.
    const kind = await inputKind(input, options).catch(() => undefined);
    if (kind && !kind.table) footage.push(input);
  }
  await using cleanUp = new AsyncDisposableStack();
  let items: BatchItem[] | undefined = [];
  if (footage.length > 1) {
    const outputDir = await Deno.makeTempDir({ prefix: "goniotag-report-" });
    cleanUp.defer(() => Deno.remove(outputDir, { recursive: true }));
    items = await measureWithProgress(footage, { ...options, outputDir });
  }
  const kept = cleanUp.move();
  return {
    items: new Map(items?.map((item) => [item.input, item])),
    interrupted: items === undefined,
    [Symbol.asyncDispose]: () => kept.disposeAsync(),
  };
}
