import { drawShapes } from "../core/draw.ts";
import type { Color, Shape } from "../core/shape.ts";
import type { Picture, Point } from "../core/types.ts";
import { boxOutline } from "../math/outlines.ts";
import type { Calibration } from "./calibration.ts";
import { coverageOf, coverageShapes } from "./coverage.ts";
import { foldOutline, inliersOf, percent } from "./warnings.ts";

const SIDE_PX = 900;
const LEGEND_PX = 64;
const BACKGROUND = 28;
/** The drawn length of an error of one RMS. */
const ERROR_LENGTH_PX = 16;
const COLORS = {
  corner: "#ffffff",
  error: "#56b4e9",
  outlier: "#ff6a3d",
  fold: "#f0e442",
  covered: "#35c99e",
} satisfies Record<string, Color>;

/**
 * A colour picture of where the corners were seen and how far each is from the model. Errors that
 * point the same way in one region mean that the model does not fit there.
 */
export function calibrationPicture(calibration: Calibration): Picture {
  const { optics, views, coverage, outliers, warnings } = calibration;
  const scale = SIDE_PX / Math.max(...optics.dimensions);
  const [width, height] = optics.dimensions.map((side) => Math.max(1, Math.round(side * scale)));
  const place = ([x, y]: Point): Point => [(x + 0.5) * scale - 0.5, (y + 0.5) * scale - 0.5];
  const residuals = views.flatMap((view) => view.residuals);
  const inliers = inliersOf(views);
  const gain = Number((ERROR_LENGTH_PX / scale / Math.max(optics.rms, 0.01)).toPrecision(1));
  const placed = inliers.map(({ pixel }) => ({ pixel: place(pixel) }));

  const shapes: Shape[] = [
    ...coverageShapes(coverageOf(placed, width, height)),
    ...inliers.map(({ pixel: [x, y], errorPx: [dx, dy] }): Shape => ({
      kind: "line",
      points: [place([x, y]), place([x + gain * dx, y + gain * dy])],
      color: COLORS.error,
      widthPx: 1.3,
    })),
    ...residuals.map(({ pixel, outlier }): Shape => ({
      kind: "dot",
      at: place(pixel),
      color: outlier ? COLORS.outlier : COLORS.corner,
      radiusPx: outlier ? 4 : 1.6,
    })),
  ];
  const legend: [string, Color][] = [
    [`covered: ${percent(coverage)}`, COLORS.covered],
    [`corners: ${inliers.length}`, COLORS.corner],
    [`errors x ${gain}`, COLORS.error],
    [`RMS ${optics.rms.toFixed(3)} px`, COLORS.error],
    [`outliers: ${outliers}`, COLORS.outlier],
  ];
  if (warnings.some(({ kind }) => kind === "fold")) {
    const points = foldOutline(optics).map(place);
    shapes.push({ kind: "line", points, closed: true, color: COLORS.fold });
    legend.push(["the lens curve's fold", COLORS.fold]);
  }
  const size = { width, height: height + LEGEND_PX };
  const luma = new Uint8Array(size.width * size.height).fill(BACKGROUND);
  return drawShapes({ ...size, luma }, [...shapes, ...legendShapes(legend, width, height)]);
}

/** Two rows of three, on a black band under the picture. */
function legendShapes(entries: [string, Color][], width: number, top: number): Shape[] {
  const band = boxOutline(-1, top, width, top + LEGEND_PX);
  return [
    { kind: "area", points: band, color: "#000000", opacity: 1 },
    ...entries.map(([text, color], i): Shape => ({
      kind: "text",
      at: [(Math.floor(i / 2) + 0.5) * width / 3, top + LEGEND_PX * (i % 2 === 0 ? 0.3 : 0.7)],
      text,
      color,
      heightPx: 18,
    })),
  ];
}
