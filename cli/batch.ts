/** `goniotag batch`: many videos or recordings, a table each, and one summary. */
import type { BatchItem } from "../scripts/batch/batch-item.ts";
import { withName } from "../scripts/report/trial.ts";
import { ANALYSIS_FLAGS } from "./support/analysis-flags.ts";
import { JOBS_FLAG, measureWithProgress } from "./support/batch-progress.ts";
import { defineCommand, pointingHint, runCommand } from "./support/command.ts";
import { flag } from "./support/flags.ts";
import { MEASURE_FLAGS, measureOptionsFrom } from "./support/measure-flags.ts";
import { TIMING_FLAGS } from "./support/source-flags.ts";
import { notice } from "./support/terminal.ts";

export const command = defineCommand({
  name: "batch",
  summary: "Measure many videos or recordings in parallel, and compare them.",
  operands: { name: "PATH", help: "videos, recordings, or folders of them", many: true },
  notes: "Each input gets an angle table in DIR, and summary.csv and summary.html compare them; " +
    "study.csv is a start for report --study. A bad input does not stop the rest, but makes the exit code 1. A second run skips what was " +
    "measured with the same settings.",
  examples: [
    ["videos -o results", "Every video and recording under a folder"],
    ["day1/*.mp4 day2/*.mp4 -o results --reference-size 120 --zero", "With a scale, from rest"],
    ["trial7.mp4 -o results --no-summary", "One of several runs side by side"],
  ],
  flags: {
    output: flag.text("DIR", "The folder for the tables and the summary", {
      short: "o",
      required: true,
    }),
    jobs: JOBS_FLAG,
    force: flag.switch("Measure again what an earlier run has done"),
    noSummary: flag.switch("Write the tables only"),
    ...MEASURE_FLAGS,
    ...TIMING_FLAGS,
    ...ANALYSIS_FLAGS,
  },

  async run(flags, paths, command) {
    const options = { ...await measureOptionsFrom(flags), outputDir: flags.output, onItem: tell };
    const farewell = "Interrupted. The finished tables are kept; run the same command to go on.";
    const items = await measureWithProgress(paths, options, farewell);
    if (items.length > 1) notice(tally(items));
    const failed = items.filter(({ error }) => error).length;
    if (flags.noSummary || failed === items.length) return failed > 0 ? 1 : 0;

    const { summarizeBatch } = await import("../scripts/batch/summarize-batch.ts");
    const summary = await summarizeBatch(items, { ...options, command, onNotice: notice });
    const leftOut = summary.rows.filter(({ table, error }) => table && error);
    for (const { error } of leftOut) notice(`Left out of the summary: ${error}`);
    if (leftOut.length > 0) notice(pointingHint(`${leftOut[0].input}`));
    notice(`Summary: ${summary.page} and ${summary.table}`);
    await (await import("../scripts/batch/start-study.ts")).startStudy(summary, notice);
    return failed + leftOut.length > 0 ? 1 : 0;
  },
});

function tell({ input, outcome, table, error, notices }: BatchItem): void {
  if (error) return notice(`Failed: ${withName(input, error)}`);
  if (outcome === "skipped") return notice(`Done before: ${input} -> ${table}`);
  notice(`Measured: ${input} -> ${table}`);
  for (const text of notices) notice(`  ${text}`);
}

function tally(items: BatchItem[]): string {
  const { measured = [], skipped = [], failed = [] } = Object.groupBy(items, (one) => one.outcome);
  return `${measured.length} measured, ${skipped.length} done before, ${failed.length} failed.`;
}

if (import.meta.main) await runCommand(command);
