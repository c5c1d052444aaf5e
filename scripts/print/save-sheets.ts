import { dirname, extname } from "node:path";
import { UsageError } from "../errors.ts";
import { fileError } from "../formats/file-error.ts";
import { encodePng } from "../core/codec.ts";
import { sheetsToPdf } from "./pdf.ts";
import { DEFAULT_DPI, sheetToPicture } from "./rasterise.ts";
import type { Sheet } from "./sheet.ts";
import { sheetToSvg } from "./svg.ts";

export const PRINT_FORMATS = ["pdf", "svg", "png"] as const;

async function save(path: string, bytes: Uint8Array): Promise<string> {
  try {
    await Deno.mkdir(dirname(path), { recursive: true });
    await Deno.writeFile(path, bytes);
    return path;
  } catch (error) {
    throw fileError(error, path, "write");
  }
}

/**
 * Writes sheets as PDF, SVG or PNG, by the ending of `path`, and gives the files' paths. A PDF
 * holds them all; in the other formats several sheets become `NAME-1`, `NAME-2` and so on. A PNG
 * records its `dpi` (300 unless given), so that it prints at true size.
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
  { dpi = DEFAULT_DPI }: { dpi?: number } = {},
): Promise<string[]> {
  const all = [sheets].flat();
  const ending = extname(path);
  const format = PRINT_FORMATS.find((format) => `.${format}` === ending.toLowerCase());
  if (!format) {
    throw new UsageError(`Cannot tell the format of ${path}. End it in .pdf, .svg or .png.`);
  }
  if (format === "pdf") return [await save(path, await sheetsToPdf(all))];

  const paths: string[] = [];
  for (const [index, sheet] of all.entries()) {
    const page = `${index + 1}`.padStart(`${all.length}`.length, "0");
    const bytes = format === "svg"
      ? new TextEncoder().encode(sheetToSvg(sheet))
      : encodePng(sheetToPicture(sheet, { dpi }), { dpi });
    const numbered = `${path.slice(0, -ending.length)}-${page}${ending}`;
    paths.push(await save(all.length > 1 ? numbered : path, bytes));
  }
  return paths;
}
