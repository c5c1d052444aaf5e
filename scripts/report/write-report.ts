import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { GoniotagError, UsageError } from "../errors.ts";
import { fileError } from "../formats/file-error.ts";
import { refuseInputAsOutput } from "../outputs/protect-inputs.ts";
import { OWN_PAGE } from "../plot/page.ts";
import { loadTrial, type TrialOptions } from "./load-trial.ts";
import { refuseOthersFile } from "./refuse-others-file.ts";
import { MAX_DETAILED_TRIALS, renderReport } from "./render-report.ts";
import type { FailedTrial, Trial } from "./trial.ts";

const OTHER_FORMAT = /\.(?:pdf|svg|png|jpe?g|csv|tsv|json|xlsx?|docx?)$/i;

/**
 * Analyses recordings, videos or angle tables, and writes their report. An input that fails is
 * named in the page and in the result; only if all fail is that an error.
 *
 * @example
 * ```ts
 * const page = await Deno.makeTempFile({ suffix: ".html" });
 * const { trials } = await writeReport(["tests/fixtures/analysis/angles.csv"], page, {
 *   sensor: "tests/fixtures/analysis/pressure.csv",
 * });
 * console.log(trials[0].analysis.cycles.length);
 * await Deno.remove(page);
 * ```
 */
export async function writeReport(
  inputs: readonly string[],
  output: string,
  options: TrialOptions & { title?: string } = {},
): Promise<{ trials: Trial[]; failures: FailedTrial[] }> {
  if (inputs.length === 0) throw new UsageError("A report needs at least one input.");
  checkPageOutput(output, [...inputs, options.sensor]);
  const trials: Trial[] = [], failures: FailedTrial[] = [];
  for (const input of inputs) {
    const keyFrame = trials.length < MAX_DETAILED_TRIALS;
    const result = await loadTrial(input, options, { keyFrame });
    if ("error" in result) failures.push(result);
    else trials.push(result);
  }
  if (trials.length === 0) throw new GoniotagError(failures.map(({ error }) => error).join("\n"));
  await writePage(output, await renderReport(trials, { title: options.title, failures }));
  return { trials, failures };
}

/** A page may replace any other page, but no other file, and may not pass for another format. */
export function checkPageOutput(path: string, inputs: (string | undefined)[]): void {
  refuseInputAsOutput(path, inputs);
  const remedy = "Give the report a name ending in .html.";
  if (isFolder(path) || /[/\\]$/.test(path)) {
    throw new UsageError(`${path} is a folder. ${remedy}`);
  }
  if (!/\.html?$/i.test(path)) refuseOthersFile(path, OWN_PAGE, "a report");
  if (OTHER_FORMAT.test(path)) {
    throw new UsageError(`${path} would hold a web page, which is what a report is. ${remedy}`);
  }
}

function isFolder(path: string): boolean {
  return existsSync(path) && Deno.statSync(path).isDirectory;
}

/** Writes a page, making its folder if need be. */
export async function writePage(path: string, page: string): Promise<void> {
  try {
    await Deno.mkdir(dirname(path), { recursive: true });
    await Deno.writeTextFile(path, page);
  } catch (error) {
    throw fileError(error, path, "write");
  }
}
