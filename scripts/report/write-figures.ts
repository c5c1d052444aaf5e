// Plots as files for a paper.
import { join } from "node:path";
import { type OutputKind, PDF, SIGNATURE, SVG } from "../outputs/kinds.ts";
import type { Outputs } from "../outputs/outputs.ts";
import { type Content, piecesOf } from "../plot/html.ts";
import { saveName } from "../plot/parts.ts";
import { plotToCsv } from "../plot/plot-to-csv.ts";
import { plotToSvg } from "../plot/plot-to-svg.ts";
import { svgToPdf } from "../plot/svg-to-pdf.ts";
import { eachChain } from "./chains.ts";
import { comparisonSection } from "./comparison.ts";
import { trialSections } from "./trial-sections.ts";
import type { Trial } from "./trial.ts";

/** One column of a two-column journal: they range from 82 to 90 mm. */
export const COLUMN_WIDTH_MM = 85;
/** At that width, the plots' 12-pixel text is 8 points. */
const COLUMN_PX = { width: 360, height: 270 };
const PLOT_DATA: OutputKind = /^series,/;

/** A folder of figures: each as SVG and PDF, with its data as CSV. */
export class FigureFolder {
  count = 0;
  /** The keys of `labels` that no figure has had. */
  readonly unusedLabels: Set<string>;

  /** Refuses a folder that cannot be written to, before the long work of measuring. */
  constructor(
    private outputs: Outputs,
    readonly path: string,
    private widthMm: number,
    /** What to write in place of an axis's title or a name in a legend. */
    private labels: Map<string, string>,
  ) {
    outputs.file(join(path, "figure.svg"), SVG);
    this.unusedLabels = new Set(labels.keys());
  }

  /** Draws the plots of some content into files whose names start with `stem`. The text has one size at any width. */
  async writePlots(stem: string, content: Content): Promise<void> {
    const scale = this.widthMm / COLUMN_WIDTH_MM;
    const size = {
      width: Math.round(COLUMN_PX.width * scale),
      height: Math.round(COLUMN_PX.height * Math.sqrt(scale)),
    };
    const renamed = (text: string) => {
      const old = [...this.labels.keys()].find((old) =>
        text === old || text.startsWith(`${old} (n = `)
      );
      this.unusedLabels.delete(old!);
      return old === undefined ? text : this.labels.get(old) + text.slice(old.length);
    };
    const relabelled = <Part extends { label?: string }>(part: Part): Part => ({
      ...part,
      label: part.label && renamed(part.label),
    });
    for (const given of piecesOf(content).filter((piece) => typeof piece !== "string")) {
      const { x, y, right, series } = given, name = `${stem} ${given.name.toLowerCase()}`;
      const axes = {
        x: relabelled(x),
        y: { ...relabelled(y), names: y.names?.map(renamed) },
        right: right && relabelled(right),
      };
      const plot = { ...given, ...axes, series: series.map(relabelled), ...size };
      await this.#writeDrawing(name, await plotToSvg(plot));
      this.#write(name, "csv", PLOT_DATA, plotToCsv(plot));
    }
  }

  /** Writes every plot of a report. */
  async writeTrials(inputs: readonly Trial[]): Promise<void> {
    const trials = inputs.flatMap(eachChain);
    if (trials.length > 1) await this.writePlots("comparison", comparisonSection(trials));
    for (const [index, trial] of trials.entries()) {
      // The number is the comparison's, and keeps apart inputs of one name in different folders.
      const stem = (trials.length > 1 ? `${index + 1} ` : "") + trial.stem;
      await this.writePlots(stem, trialSections(trial, false));
      if (trial.posesSvg) await this.#writeDrawing(`${stem} poses picture`, trial.posesSvg);
    }
  }

  async #writeDrawing(name: string, svg: string): Promise<void> {
    const sized = svg.replace(
      /^<svg width="(\d+)" height="(\d+)"([^>]*)>/,
      (_, width, height, rest) => {
        const heightMm = (this.widthMm * height / width).toFixed(2);
        return `<svg width="${this.widthMm}mm" height="${heightMm}mm"${rest}><!-- ${SIGNATURE} -->`;
      },
    );
    this.#write(name, "svg", SVG, sized);
    this.#write(name, "pdf", PDF, await svgToPdf(svg, this.widthMm));
    this.count++;
  }

  #write(name: string, extension: string, kind: OutputKind, content: string | Uint8Array): void {
    this.outputs.file(join(this.path, saveName(name, extension)), kind).write(content);
  }
}
