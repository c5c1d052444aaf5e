// Each plot of a report as files for a paper.
import { join } from "node:path";
import { type OutputKind, PDF, SIGNATURE, SVG } from "../outputs/kinds.ts";
import type { Outputs } from "../outputs/outputs.ts";
import { saveName } from "../plot/parts.ts";
import { plotToCsv } from "../plot/plot-to-csv.ts";
import { plotToSvg } from "../plot/plot-to-svg.ts";
import { svgToPdf } from "../plot/svg-to-pdf.ts";
import { eachChain } from "./chains.ts";
import { comparisonSection } from "./comparison.ts";
import { type Draw, trialSections } from "./trial-sections.ts";
import type { Trial } from "./trial.ts";

/** One column of a two-column journal: they range from 82 to 90 mm. */
const COLUMN_WIDTH_MM = 85;
/** At that width, the plots' 12-pixel text is 8 points. */
const SIZE = { width: 360, height: 270 };
const PLOT_DATA: OutputKind = /^series,/;

/** Refuses a folder that cannot be written to, before the long work of measuring. */
export function checkFiguresFolder(outputs: Outputs, folder: string): void {
  outputs.file(join(folder, "figure.svg"), SVG);
}

/** Writes every plot as SVG and PDF, with its data as CSV, and says how many figures there were. */
export async function writeFigures(
  inputs: readonly Trial[],
  folder: string,
  outputs: Outputs,
): Promise<number> {
  const trials = inputs.flatMap(eachChain);
  let count = 0;
  const write = (name: string, extension: string, kind: OutputKind, content: string | Uint8Array) =>
    outputs.file(join(folder, saveName(name, extension)), kind).write(content);
  const writeDrawing = async (name: string, svg: string) => {
    write(name, "svg", SVG, atColumnWidth(svg));
    write(name, "pdf", PDF, await svgToPdf(svg, COLUMN_WIDTH_MM));
    count++;
  };
  const drawAs = (stem: string): Draw => async (plot, what) => {
    const name = `${stem} ${what.toLowerCase()}`;
    await writeDrawing(name, await plotToSvg({ ...plot, ...SIZE }));
    write(name, "csv", PLOT_DATA, plotToCsv(plot));
    return null;
  };
  if (trials.length > 1) await comparisonSection(trials, drawAs("comparison"));
  for (const [index, trial] of trials.entries()) {
    // The number is the comparison's, and keeps apart inputs of one name in different folders.
    const stem = (trials.length > 1 ? `${index + 1} ` : "") + trial.stem;
    await trialSections(trial, false, drawAs(stem));
    if (trial.posesSvg) await writeDrawing(`${stem} poses picture`, trial.posesSvg);
  }
  return count;
}

function atColumnWidth(svg: string): string {
  return svg.replace(/^<svg width="(\d+)" height="(\d+)"([^>]*)>/, (_, width, height, rest) => {
    const heightMm = (COLUMN_WIDTH_MM * height / width).toFixed(2);
    return `<svg width="${COLUMN_WIDTH_MM}mm" height="${heightMm}mm"${rest}><!-- ${SIGNATURE} -->`;
  });
}
