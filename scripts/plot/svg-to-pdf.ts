import { Buffer } from "node:buffer";
import { fileURLToPath } from "node:url";
import { POINTS_PER_MM } from "../formats/length.ts";
import { SIGNATURE } from "../outputs/kinds.ts";

/** The path of Arimo, which has Arial's widths, and Greek and Cyrillic letters. */
async function fontPath(): Promise<string> {
  // A package's files can be resolved only once something of it has been imported.
  await import("npm:@expo-google-fonts/arimo@0.4.3/package.json", { with: { type: "json" } });
  // `deno pack` turns this file into JavaScript and makes its imports bare, but leaves this name.
  const isPacked = import.meta.url.endsWith(".js");
  const name = isPacked ? "@expo-google-fonts/arimo" : "npm:@expo-google-fonts/arimo@0.4.3";
  return fileURLToPath(import.meta.resolve(`${name}/400Regular/Arimo_400Regular.ttf`));
}

/** An SVG document as one PDF page of the given width, with its font embedded. */
export async function svgToPdf(svg: string, widthMm: number): Promise<Uint8Array> {
  const { default: PDFDocument } = await import("npm:pdfkit@0.21.0");
  const { default: drawSvg } = await import("npm:@pdfmake/svg-to-pdfkit@0.2.0");
  const [, columns, rows] = /viewBox="0 0 ([\d.]+) ([\d.]+)"/.exec(svg)!.map(Number);
  const width = widthMm * POINTS_PER_MM, height = width * rows / columns;
  // Without a date, the same figure always gives the same bytes.
  const info = { Creator: SIGNATURE, CreationDate: new Date(0) };
  const document = new PDFDocument({ size: [width, height], info });
  // The library writes `info` last, but an output is known by its first bytes.
  document.ref({ Creator: Buffer.from(`\ufeff${SIGNATURE}`, "utf16le").swap16() }).end();
  document.registerFont("figure", await fontPath());
  // The drawing's own size would overrule the page's.
  const scalable = svg.replace(/^<svg width="\d+" height="\d+"/, "<svg");
  drawSvg(document, scalable, 0, 0, { width, height, fontCallback: () => "figure" });
  document.end();
  return Buffer.concat(await Array.fromAsync<Uint8Array>(document));
}
