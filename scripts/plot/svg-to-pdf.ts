// Turns the SVG that this folder writes into vector PDF. It knows only the elements that those use.
import type { PDFFont } from "npm:@cantoo/pdf-lib@2.11.1";
import type { XmlElement } from "npm:@rgrove/parse-xml@5.0.0";
import { SIGNATURE } from "../outputs/kinds.ts";
import { BASELINE_DROP, MM_PER_INCH } from "../print/sheet.ts";

type Matrix = [number, number, number, number, number, number];

const numbersIn = (text = ""): number[] => text.match(/-?[\d.]+(?:e-?\d+)?/g)?.map(Number) ?? [];

/** An SVG document as one PDF page of the given width. */
export async function svgToPdf(svg: string, widthMm: number): Promise<Uint8Array> {
  const pdf = await import("npm:@cantoo/pdf-lib@2.11.1");
  const root = (await import("npm:@rgrove/parse-xml@5.0.0")).parseXml(svg).root!;
  const document = await pdf.PDFDocument.create({ updateMetadata: false });
  document.setCreator(SIGNATURE);
  const [, , width, height] = numbersIn(root.attributes.viewBox);
  const scale = widthMm / MM_PER_INCH * 72 / width,
    page = document.addPage([scale * width, scale * height]);
  // Symbol has the Greek letters.
  const fonts = [pdf.StandardFonts.Helvetica, pdf.StandardFonts.Symbol].map((name) =>
    document.embedStandardFont(name)
  );
  const transform = (...matrix: Matrix) =>
    page.pushOperators(pdf.concatTransformationMatrix(...matrix));
  const colorOf = (paint?: string) =>
    paint?.startsWith("#") ? pdf.colorString(paint).rgb : undefined;

  async function draw(element: XmlElement): Promise<void> {
    const { name, attributes } = element,
      [x, y] = [attributes.x, attributes.y].map((at) => Number(at ?? 0));
    if (name === "defs") return;
    page.pushOperators(pdf.pushGraphicsState());
    const moves = numbersIn(attributes.transform);
    if (moves.length > 0) {
      transform(...(moves.length === 6 ? moves : [1, 0, 0, 1, ...moves]) as Matrix);
    }
    for (const child of element.children) if ("attributes" in child) await draw(child);
    // The library draws with y upward.
    transform(1, 0, 0, -1, 0, 0);
    const outline = outlineOf(element), color = colorOf(attributes.fill);
    const borderWidth = Number(attributes["stroke-width"] ?? 1);
    const borderColor = borderWidth > 0 ? colorOf(attributes.stroke) : undefined;
    if (outline && (color || borderColor)) {
      page.drawSvgPath(outline, {
        x: 0,
        y: 0,
        ...color && { color, opacity: Number(attributes["fill-opacity"] ?? 1) },
        ...borderColor &&
          { borderColor, borderWidth, borderDashArray: numbersIn(attributes["stroke-dasharray"]) },
      });
    } else if (name === "text") {
      const [size] = numbersIn(attributes.style), runs = runsOf(element.text, fonts);
      const widths = runs.map(({ font, text }) => font.widthOfTextAtSize(text, size));
      const before = { middle: 0.5, end: 1 }[attributes["text-anchor"]] ?? 0;
      let left = x - before * widths.reduce((sum, one) => sum + one, 0);
      for (const [i, { font, text }] of runs.entries()) {
        page.drawText(text, { x: left, y: -y - BASELINE_DROP * size, size, font, color });
        left += widths[i];
      }
    } else if (name === "image") {
      const [width, height] = [attributes.width, attributes.height].map(Number);
      page.drawImage(await document.embedJpg(attributes["xlink:href"]), {
        x,
        y: -y - height,
        width,
        height,
      });
    }
    page.pushOperators(pdf.popGraphicsState());
  }

  transform(scale, 0, 0, -scale, 0, scale * height);
  page.pushOperators(pdf.setLineJoin(pdf.LineJoinStyle.Bevel));
  await draw(root);
  return document.save({ useObjectStreams: false });
}

function outlineOf(
  { name, attributes: { d, points, x = "0", y = "0", width, height } }: XmlElement,
): string | undefined {
  if (name === "rect") return `M${x} ${y}h${width}v${height}h-${width}Z`;
  return name === "polygon" ? `M${points}Z` : d;
}

/** The text in stretches of one font each. A letter that no font has becomes a question mark. */
function runsOf(text: string, fonts: PDFFont[]): { font: PDFFont; text: string }[] {
  const runs: { font: PDFFont; text: string }[] = [];
  // Helvetica has no minus, and that of a stand-in for Symbol runs into the digits.
  for (const letter of text.replaceAll("−", "–")) {
    const having = fonts.find((font) => font.getCharacterSet().includes(letter.codePointAt(0)!));
    const font = having ?? fonts[0];
    if (runs.at(-1)?.font !== font) runs.push({ font, text: "" });
    runs.at(-1)!.text += having ? letter : "?";
  }
  return runs;
}
