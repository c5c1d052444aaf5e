/** The files that `calibrate` writes. Their names are checked before the work, which may be live. */
import { existsSync } from "node:fs";
import { extname } from "node:path";
import { UsageError } from "../../scripts/errors.ts";
import { PAGE, PICTURE } from "../../scripts/outputs/kinds.ts";
import { Outputs } from "../../scripts/outputs/outputs.ts";
import { pictureFile } from "../../scripts/outputs/picture-file.ts";
import { isStream } from "../../scripts/outputs/places.ts";
import type { SourceCalibration } from "../../scripts/optics/calibrate-source.ts";
import { calibrationPicture } from "../../scripts/optics/verdict-picture.ts";
import { formatOptics, OPTICS_FILE, opticsFormatOf } from "../../scripts/optics/write-optics.ts";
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

const isPng = (path: string) => /\.png$/i.test(path);

/** Gives what writes the optics and the verdict. */
export function planCalibrationOutput(
  { output, format, verdict }: FlagValues<typeof CALIBRATION_OUTPUT_FLAGS>,
  input?: string,
) {
  const path = output ?? (format && format !== "json" ? "optics.yaml" : "optics.json");
  if (output === undefined && existsSync(path)) {
    throw new UsageError(
      `${path} exists already. Name another with -o, or this one to replace it.`,
    );
  }
  if (verdict !== undefined && !/\.(html?|png)$/i.test(verdict)) {
    throw new UsageError(`--verdict needs an .html or .png file, not "${verdict}".`);
  }
  const opticsFormat = format ?? opticsFormatOf(path);
  const outputs = new Outputs({ inputs: [input], onNotice: notice });
  const opticsFile = path !== "-" && outputs.file(path, OPTICS_FILE);
  // A pipe or a device, such as /dev/stdout, has no place beside it.
  if (opticsFile && !isStream(path)) {
    verdict ??= `${path.slice(0, path.length - extname(path).length)}-verdict.html`;
  }
  const verdictFile = verdict && outputs.file(verdict, isPng(verdict) ? PICTURE : PAGE);

  return async (calibration: SourceCalibration, subject: string): Promise<void> => {
    const text = formatOptics(calibration.optics, opticsFormat);
    if (opticsFile) {
      try {
        opticsFile.write(text);
      } catch (error) {
        notice("So that they are not lost, the optics follow on standard output.");
        writeOut(text);
        throw error;
      }
      notice(`Wrote ${opticsFile.path}. Give it to --optics.`);
    } else writeOut(text);
    if (!verdictFile) return;
    const { verdictPage } = await import("../../scripts/optics/verdict-page.ts");
    verdictFile.write(
      isPng(verdictFile.path)
        ? pictureFile(verdictFile.path, calibrationPicture(calibration))
        : await verdictPage(calibration, subject),
    );
    notice(`Wrote ${verdict}, which shows the coverage and the residuals.`);
  };
}
