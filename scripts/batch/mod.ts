/** Many videos or recordings in one call. */
export type { BatchItem, BatchProgress } from "./batch-item.ts";
export { type BatchOptions, measureBatch } from "./measure-batch.ts";
export { type BatchSummary, type BatchSummaryOptions, summarizeBatch } from "./summarize-batch.ts";
