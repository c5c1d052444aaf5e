import type { BatchItem } from "../../scripts/batch/batch-item.ts";
import type { MeasureOptions } from "../../scripts/settings/released.ts";
import { inputKind } from "../../scripts/report/input-kind.ts";
import { measureWithProgress } from "./batch-progress.ts";

/**
 * Measures the videos among a report's inputs in parallel. Their tables stay in `outputDir` or,
 * without one, last as long as `kept`.
 */
export async function measureAhead(
  inputs: string[],
  options: MeasureOptions & { jobs?: number; outputDir?: string },
  kept: AsyncDisposableStack,
): Promise<BatchItem[]> {
  // An input that cannot even be told fails in its turn, with its message.
  const kinds = await Promise.all(inputs.map((path) => inputKind(path, options).catch(() => null)));
  const footage = inputs.filter((_, i) => kinds[i] && !kinds[i].table);
  // A single video is measured in its turn, which needs no workers and no files.
  if (footage.length < (options.outputDir ? 1 : 2)) return [];
  const outputDir = options.outputDir ?? await Deno.makeTempDir({ prefix: "goniotag-report-" });
  if (!options.outputDir) kept.defer(() => Deno.remove(outputDir, { recursive: true }));
  return await measureWithProgress(footage, { ...options, outputDir });
}
