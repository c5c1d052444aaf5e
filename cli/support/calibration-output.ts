/** The files that `calibrate` writes. Their names are checked before the work, which may be live. */
import { existsSync } from "node:fs";
import { basename, dirname, extname, resolve } from "node:path";
import { UsageError } from "../../scripts/errors.ts";
import { fileError } from "../../scripts/formats/file-error.ts";
import { isSameFile, refuseInputAsOutput } from "../../scripts/outputs/protect-inputs.ts";
import type { SourceCalibration } from "../../scripts/optics/calibrate-source.ts";
import { calibrationPicture } from "../../scripts/optics/verdict-picture.ts";
import {
  formatOptics,
  type OpticsFormat,
  opticsFormatOf,
} from "../../scripts/optics/write-optics.ts";
import { encodePng } from "../../scripts/core/codec.ts";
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

function checkPath(path: string, input?: string): void {
  refuseInputAsOutput(path, [input]);
  let existing = resolve(path);
  while (!existsSync(existing)) existing = dirname(existing);
  const exists = existing === resolve(path), isFolder = Deno.statSync(existing).isDirectory;
  if (/[\\/]$/.test(path) || (exists && isFolder)) {
    throw fileError({ code: "EISDIR" }, path, "write");
  }
  if (!exists && !isFolder) throw fileError({ code: "ENOTDIR" }, path, "write");
  if (!exists) return;
  // Of the files among the photos, only an earlier result may be replaced.
  const isInInput = input !== undefined && isSameFile(dirname(existing), input);
  if (basename(path) === "recording.json" || (isInInput && !/\.(json|ya?ml|html)$/i.test(path))) {
    throw new UsageError(
      `${path} belongs to ${isInInput ? "the input" : "a recording"}, and would be overwritten. ` +
        "Choose another name.",
    );
  }
}

async function save(path: string, content: string | Uint8Array): Promise<void> {
  try {
    await Deno.mkdir(dirname(path), { recursive: true });
    await Deno.writeFile(
      path,
      typeof content === "string" ? new TextEncoder().encode(content) : content,
    );
  } catch (error) {
    throw fileError(error, path, "write");
  }
}

export class CalibrationOutput {
  readonly #path: string;
  readonly #format: OpticsFormat;
  readonly #verdictPath?: string;

  constructor({ output, format, verdict, input }: OutputFlags) {
    const path = this.#path = output ??
      (format && format !== "json" ? "optics.yaml" : "optics.json");
    if (output === undefined && existsSync(path)) {
      throw new UsageError(
        `${path} exists already. Name another file with -o, or this one to replace it.`,
      );
    }
    this.#format = format ?? opticsFormatOf(path);
    // A pipe or a device, such as /dev/stdout, has no place beside it.
    const isFile = path !== "-" && (!existsSync(path) || Deno.statSync(path).isFile);
    const stem = path.slice(0, path.length - extname(path).length);
    this.#verdictPath = verdict ?? (isFile ? `${stem}-verdict.html` : undefined);
    if (
      verdict !== undefined &&
      (!/\.(html?|png)$/i.test(verdict) || resolve(verdict) === resolve(path))
    ) {
      throw new UsageError(`--verdict needs an .html or .png file of its own, not "${verdict}".`);
    }
    for (const each of [path, this.#verdictPath]) if (each && each !== "-") checkPath(each, input);
  }

  async write(calibration: SourceCalibration, subject: string): Promise<void> {
    const text = formatOptics(calibration.optics, this.#format);
    if (this.#path === "-") writeOut(text);
    else {
      await save(this.#path, text).catch((error) => {
        notice("So that they are not lost, the optics follow on standard output.");
        writeOut(text);
        throw error;
      });
      notice(`Wrote ${this.#path}. Give it to --optics.`);
    }
    if (!this.#verdictPath) return;
    const content = /\.png$/i.test(this.#verdictPath)
      ? encodePng(calibrationPicture(calibration))
      : await (await import("../../scripts/optics/verdict-page.ts")).verdictPage(
        calibration,
        subject,
      );
    await save(this.#verdictPath, content);
    notice(`Wrote ${this.#verdictPath}, which shows the coverage and the residuals.`);
  }
}
