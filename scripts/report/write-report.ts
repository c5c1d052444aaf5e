import { GoniotagError, UsageError } from "../errors.ts";
import { PAGE } from "../outputs/kinds.ts";
import type { OutputFile } from "../outputs/output-file.ts";
import { Outputs } from "../outputs/outputs.ts";
import { loadTrial, type TrialOptions } from "./load-trial.ts";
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
  const outputs = new Outputs({ inputs: [...inputs, options.sensor], onNotice: options.onNotice });
  const page = pageOutput(outputs, output);
  const trials: Trial[] = [], failures: FailedTrial[] = [];
  for (const input of inputs) {
    const keyFrame = trials.length < MAX_DETAILED_TRIALS;
    const result = await loadTrial(input, options, { keyFrame });
    if ("error" in result) failures.push(result);
    else trials.push(result);
  }
  if (trials.length === 0) throw new GoniotagError(failures.map(({ error }) => error).join("\n"));
  page.write(await renderReport(trials, { title: options.title, failures }));
  return { trials, failures };
}

/** The file for a report, which may not pass for another format. */
export function pageOutput(outputs: Outputs, path: string): OutputFile {
  const file = outputs.file(path, PAGE);
  if (!OTHER_FORMAT.test(path)) return file;
  throw new UsageError(
    `${path} would hold a web page, which is what a report is. Give it a name ending in .html.`,
  );
}
