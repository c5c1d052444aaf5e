import { extname } from "node:path";
import { UsageError } from "../errors.ts";
import { PDF, PICTURE, SVG } from "../outputs/kinds.ts";
import { type OutputOptions, writeOutput } from "../outputs/outputs.ts";
import { pictureFile } from "../outputs/picture-file.ts";
import { sheetsToPdf } from "./pdf.ts";
import { DEFAULT_DPI, sheetToPicture } from "./rasterise.ts";
import type { Sheet } from "./sheet.ts";
import { sheetToSvg } from "./svg.ts";

export const PRINT_FORMATS = ["pdf", "svg", "png"] as const;

/**
 * Writes sheets as PDF, SVG or PNG, by the ending of `path`, and gives the files' paths. A PDF
 * holds them all; in the other formats several sheets become `NAME-1`, `NAME-2` and so on. A PNG
 * records its `dpi` (300 unless given), so that it prints at true size. A file in the way that
 * Goniotag did not make is set aside under a dated name.
 *
 * ```ts
 * import { markerPages } from "./marker-sheets.ts";
 *
 * const folder = await Deno.makeTempDir();
 * await saveSheets(markerPages([0, 1, 2], { sizeMm: 20 }), `${folder}/markers.pdf`);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function saveSheets(
  sheets: Sheet | readonly Sheet[],
  path: string,
  { dpi = DEFAULT_DPI, ...options }: { dpi?: number } & OutputOptions = {},
): Promise<string[]> {
  const all = [sheets].flat();
  const ending = extname(path);
  const format = PRINT_FORMATS.find((format) => `.${format}` === ending.toLowerCase());
  if (!format) {
    throw new UsageError(`Cannot tell the format of ${path}. End it in .pdf, .svg or .png.`);
  }
  if (format === "pdf") return [writeOutput(path, PDF, await sheetsToPdf(all), options)];
  return all.map((sheet, index) => {
    const page = `${index + 1}`.padStart(`${all.length}`.length, "0");
    const name = all.length > 1 ? `${path.slice(0, -ending.length)}-${page}${ending}` : path;
    if (format === "svg") return writeOutput(name, SVG, sheetToSvg(sheet), options);
    const png = pictureFile(name, sheetToPicture(sheet, { dpi }), { dpi });
    return writeOutput(name, PICTURE, png, options);
  });
}
