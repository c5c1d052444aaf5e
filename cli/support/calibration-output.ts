/** The files that `calibrate` writes. Their names are checked before the work, which may be live. */
import { existsSync } from "node:fs";
import { extname } from "node:path";
import { UsageError } from "../../scripts/errors.ts";
import { PAGE, PICTURE } from "../../scripts/outputs/kinds.ts";
import type { OutputFile } from "../../scripts/outputs/output-file.ts";
import { Outputs } from "../../scripts/outputs/outputs.ts";
import { pictureFile } from "../../scripts/outputs/picture-file.ts";
import { isStream } from "../../scripts/outputs/places.ts";
import type { SourceCalibration } from "../../scripts/optics/calibrate-source.ts";
import { calibrationPicture } from "../../scripts/optics/verdict-picture.ts";
import {
  formatOptics,
  OPTICS_FILE,
  type OpticsFormat,
  opticsFormatOf,
} from "../../scripts/optics/write-optics.ts";
import { flag, type FlagValues } from "./flags.ts";
import { notice, writeOut } from "./terminal.ts";

export const CALIBRATION_OUTPUT_FLAGS = {
  output: flag.text("FILE|-", "The optics (default: optics.json, unless that exists)", {
    short: "o",
  }),
  format: flag.choice(
    ["json", "opencv", "ros"],
    "ArGaze's JSON, or YAML (default: opencv for .yml and .yaml, else json)",
  ),
  verdict: flag.text(
    "FILE",
    "The verdict as an .html page, or its picture as a .png (default: NAME-verdict.html)",
  ),
};

type OutputFlags = FlagValues<typeof CALIBRATION_OUTPUT_FLAGS> & { input?: string };

const isPng = (path: string) => /\.png$/i.test(path);

export class CalibrationOutput {
  readonly #format: OpticsFormat;
  /** None for standard output. */
  readonly #optics?: OutputFile;
  readonly #verdict?: OutputFile;

  constructor({ output, format, verdict, input }: OutputFlags) {
    const path = output ?? (format && format !== "json" ? "optics.yaml" : "optics.json");
    if (output === undefined && existsSync(path)) {
      throw new UsageError(
        `${path} exists already. Name another file with -o, or this one to replace it.`,
      );
    }
    if (verdict !== undefined && !/\.(html?|png)$/i.test(verdict)) {
      throw new UsageError(`--verdict needs an .html or .png file, not "${verdict}".`);
    }
    this.#format = format ?? opticsFormatOf(path);
    const outputs = new Outputs({ inputs: [input], onNotice: notice });
    if (path !== "-") this.#optics = outputs.file(path, OPTICS_FILE);
    // A pipe or a device, such as /dev/stdout, has no place beside it.
    if (path !== "-" && !isStream(path)) {
      verdict ??= `${path.slice(0, path.length - extname(path).length)}-verdict.html`;
    }
    if (verdict) this.#verdict = outputs.file(verdict, isPng(verdict) ? PICTURE : PAGE);
  }

  async write(calibration: SourceCalibration, subject: string): Promise<void> {
    this.#writeOptics(formatOptics(calibration.optics, this.#format));
    const verdict = this.#verdict;
    if (!verdict) return;
    const { verdictPage } = await import("../../scripts/optics/verdict-page.ts");
    verdict.write(
      isPng(verdict.path)
        ? pictureFile(verdict.path, calibrationPicture(calibration))
        : await verdictPage(calibration, subject),
    );
    notice(`Wrote ${verdict.path}, which shows the coverage and the residuals.`);
  }

  #writeOptics(text: string): void {
    if (!this.#optics) return writeOut(text);
    try {
      this.#optics.write(text);
    } catch (error) {
      notice("So that they are not lost, the optics follow on standard output.");
      writeOut(text);
      throw error;
    }
    notice(`Wrote ${this.#optics.path}. Give it to --optics.`);
  }
}
