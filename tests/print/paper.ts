// @ts-nocheck: tests carry no type annotations.
// Our PDFs as a printer would put them on paper, by way of Poppler, and as OpenCV measures them.
import assert from "node:assert/strict";
import { sheetsToPdf } from "../../scripts/print/pdf.ts";
import { openCvDetect } from "../support/opencv.ts";
import { runProgram, succeeded } from "../support/run-command.ts";

export const PX_PER_MM = 10;

/** Every page of a PDF as a picture. */
export async function rasterisePdf(pdf, pxPerMm = PX_PER_MM) {
  const args = ["-gray", "-r", `${25.4 * pxPerMm}`, "-"];
  let { bytes } = succeeded(await runProgram("pdftoppm", args, { input: pdf }));
  const pages = [];
  while (bytes.length > 0) {
    const [header, ...size] = /^P5\n(\d+) (\d+)\n255\n/.exec(bytes.toString("latin1", 0, 30));
    const [width, height] = size.map(Number);
    const end = header.length + width * height;
    pages.push({ width, height, luma: bytes.subarray(header.length, end) });
    bytes = bytes.subarray(end);
  }
  return pages;
}

export const printed = async (sheets, pxPerMm) => rasterisePdf(await sheetsToPdf(sheets), pxPerMm);

export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** The markers that OpenCV finds on a page, with their centres and sides in mm. */
export async function markersOn(page, dictionary, pxPerMm = PX_PER_MM) {
  const found = await openCvDetect(page, dictionary);
  return found.map(({ id, corners }) => {
    const cornersMm = corners.map((corner) => corner.map((px) => (px + 0.5) / pxPerMm));
    return {
      id,
      cornersMm,
      center: [0, 1].map((axis) => cornersMm.reduce((sum, corner) => sum + corner[axis] / 4, 0)),
      sidesMm: cornersMm.map((corner, at) => distance(corner, cornersMm.at(at - 1))),
    };
  });
}

export function assertTrueLength(lengthMm, expectedMm) {
  assert.ok(Math.abs(lengthMm - expectedMm) <= 0.1, `${lengthMm} mm, not ${expectedMm} mm`);
}

export function lumaAt({ width, luma }, [xMm, yMm]) {
  return luma[Math.floor(yMm * PX_PER_MM) * width + Math.floor(xMm * PX_PER_MM)];
}

/** Where a straight walk between two points is on ink, as `[from, to]` in mm along it. */
export function inkAlong(page, start, end) {
  const lengthMm = distance(start, end);
  const runs = [];
  let inked = false;
  for (let step = 0; step < lengthMm * PX_PER_MM; step++) {
    const at = (step + 0.5) / PX_PER_MM;
    const point = start.map((from, axis) => from + (end[axis] - from) * at / lengthMm);
    const wasInked = inked;
    inked = lumaAt(page, point) < 128;
    if (inked && !wasInked) runs.push([step / PX_PER_MM]);
    if (inked) runs.at(-1)[1] = (step + 1) / PX_PER_MM;
  }
  return runs;
}
