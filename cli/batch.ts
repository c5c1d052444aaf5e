/** `goniotag batch`: many videos or recordings, a table each, and one summary. */
import type { BatchItem } from "../scripts/batch/batch-item.ts";
import { withName } from "../scripts/report/trial.ts";
import { timingOf } from "../scripts/sources/clock.ts";
import { ANALYSIS_FLAGS, analysisOptionsFrom } from "./support/analysis-flags.ts";
import { JOBS_FLAG, measureWithProgress } from "./support/batch-progress.ts";
import { defineCommand, runCommand } from "./support/command.ts";
import { flag } from "./support/flags.ts";
import { INTERRUPTED } from "./support/interruption.ts";
import { MEASURE_FLAGS, measureOptionsFrom } from "./support/measure-flags.ts";
import { TIMING_FLAGS } from "./support/source-flags.ts";
import { notice } from "./support/terminal.ts";
import { typedCommand } from "./support/typed-command.ts";

export const command = defineCommand({
  name: "batch",
  summary: "Measure many videos or recordings in parallel, and compare them.",
  operands: { name: "PATH", help: "videos, recordings, or folders of them", many: true },
  notes: "Each input gets an angle table in DIR, and summary.csv and summary.html compare them. " +
    "A bad input does not stop the rest, but makes the exit code 1. A second run skips what was " +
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

  async run(flags, paths) {
    const { output: outputDir, jobs, force } = flags;
    const options = {
      ...await measureOptionsFrom(flags),
      ...timingOf(flags),
      outputDir,
      jobs,
      force,
      onItem: tell,
    };
    const items = await measureWithProgress(paths, options);
    if (!items) {
      notice("Interrupted. The finished tables are kept; run the same command to go on.");
      return INTERRUPTED;
    }
    if (items.length > 1) notice(tally(items));
    let failed = items.some(({ error }) => error);
    if (flags.noSummary || items.every(({ error }) => error)) return failed ? 1 : 0;

    const { summarizeBatch } = await import("../scripts/batch/summarize-batch.ts");
    const summary = await summarizeBatch(items, {
      ...analysisOptionsFrom(flags),
      outputDir,
      command: typedCommand("batch", import.meta.main),
      onNotice: notice,
    });
    for (const { table, error } of summary.rows) {
      if (!table || !error) continue;
      notice(`Left out of the summary: ${error}`);
      failed = true;
    }
    notice(`Summary: ${summary.page} and ${summary.table}`);
    return failed ? 1 : 0;
  },
});

function tell({ input, outcome, table, error, notices }: BatchItem): void {
  if (error) return notice(`Failed: ${withName(input, error)}`);
  if (outcome === "skipped") return notice(`Done before: ${input} -> ${table}`);
  notice(`Measured: ${input} -> ${table}`);
  for (const text of notices) notice(`  ${text}`);
}

function tally(items: BatchItem[]): string {
  const count = (outcome: BatchItem["outcome"]) =>
    items.filter((item) => item.outcome === outcome).length;
  return `${count("measured")} measured, ${count("skipped")} done before, ${
    count("failed")
  } failed.`;
}

if (import.meta.main) await runCommand(command);
