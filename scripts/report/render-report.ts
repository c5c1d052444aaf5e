import { basename } from "node:path";
import { ANGLE_KINDS } from "../analysis/angle-kinds.ts";
import { VERSION } from "../version.ts";
import { type Content, Html, html } from "../plot/html.ts";
import { renderPage } from "../plot/page.ts";
import { captioned, drawn, folded, notices, section } from "../plot/parts.ts";
import { option } from "../option-name.ts";
import { angleDiagram } from "./angle-diagram.ts";
import { type ChainTrial, eachChain } from "./chains.ts";
import { comparisonSection, shortNames } from "./comparison.ts";
import { angleMeaning } from "./method-facts.ts";
import { trialHeadline } from "./result-tables.ts";
import { type FailedTrial, type Trial, withName } from "./trial.ts";
import { MAX_EMBEDDED_ROWS, trialSections } from "./trial-sections.ts";

/** The most trials that a report shows in full. All are in its comparison. */
export const MAX_DETAILED_TRIALS = 40;

/** What a report says beside its trials. */
export interface ReportOptions {
  /** The heading; by default the input's name. */
  title?: string;
  /** Inputs that could not be analysed. */
  failures?: readonly FailedTrial[];
  /** The command line that makes this report again. */
  command?: string;
}

/**
 * The report of one trial, or the comparison of several, as one HTML page that works offline.
 *
 * @example
 * ```ts
 * import { analyzeAngles } from "../analysis/analyze.ts";
 * import { readAngleSeries } from "../analysis/read-angle-series.ts";
 *
 * const analysis = analyzeAngles(await readAngleSeries("tests/fixtures/analysis/angles.csv"));
 * const page = await renderReport([{ name: "Actuator A", analysis }]);
 * ```
 */
export async function renderReport(
  inputs: readonly Trial[],
  { title, failures = [], command }: ReportOptions = {},
): Promise<string> {
  const trials = inputs.flatMap(eachChain);
  const kind = ANGLE_KINDS[trials[0]?.analysis.angle ?? "bend"], isOne = trials.length === 1;
  const rows = trials.reduce((sum, { analysis }) => sum + analysis.quality.frames, 0);
  const meanings = new Set(trials.map(({ analysis }) => angleMeaning(analysis)));
  const hasArms = trials.some(({ analysis }) => analysis.series.pointCount > 2);
  const embed = rows <= MAX_EMBEDDED_ROWS;
  return renderPage({
    title: title ?? (inputs.length === 1 ? soleTitle(trials) : `${inputs.length} trials`),
    subtitle: `${kind.label}: ${[...meanings].join("; or ") || kind.meaning}.`,
    body: [
      notices(failures.map(({ name, error }) => `Left out: ${withName(name, error)}`)),
      isOne && await drawn(trials[0].stem, trialSections(trials[0], embed)),
      trials.length > 1 &&
      [await drawn("", comparisonSection(trials)), await eachTrial(trials, embed)],
      hasArms && folded("Which angle", diagram(kind.label)),
      reproducingSection(command),
    ],
  });
}

export function reproducingSection(command?: string): Content {
  return section(
    "Reproducing this report",
    html`<p>Made by Goniotag ${VERSION}${command ? ", with this command:" : "."}</p>`,
    command && html`<pre>${command}</pre>`,
  );
}

/** The input's name, with the chain's if no other is shown. */
function soleTitle([{ name, input }, ...others]: readonly ChainTrial[]): string {
  return basename(input) + (others.length > 0 ? "" : name.slice(input.length));
}

async function eachTrial(trials: readonly ChainTrial[], embed: boolean): Promise<Content> {
  const names = shortNames(trials), parts: Content[] = [];
  for (const [index, trial] of trials.entries()) {
    const content = index < MAX_DETAILED_TRIALS ? trialSections(trial, embed) : [
      trialHeadline(trial.analysis),
      notices(trial.analysis.notices),
      html`<p>For this trial's plots, make a report of it alone.</p>`,
    ];
    parts.push(folded(`${index + 1}: ${names[index]}`, await drawn(trial.stem, content)));
  }
  return section("Each trial", parts);
}

function diagram(label: string): Content {
  const caption = "“Bending angle” means different things, up to a factor of two. Here one pose " +
    `is measured in four ways. This report gives the ${label.toLowerCase()}; ` +
    `${option("angle")} chooses.`;
  const view = (kind: string, svg: string) => html`<div class="${kind}">${new Html(svg)}</div>`;
  return captioned([view("wide", angleDiagram(4)), view("narrow", angleDiagram(2))], caption);
}
