/** A calibration's verdict as one page that needs no network. */
import { COLORS } from "../plot/colors.ts";
import { renderPage } from "../plot/page.ts";
import {
  columns,
  facts,
  headline,
  notices,
  pictureFigure,
  plotFigure,
  section,
} from "../plot/parts.ts";
import type { Plot } from "../plot/plot.ts";
import { tableFigure } from "../plot/table.ts";
import { encodePng } from "../core/codec.ts";
import { projectRays, unprojectPixels } from "../core/lens.ts";
import type { Point } from "../core/types.ts";
import { hasMarkers } from "./board.ts";
import type { SourceCalibration } from "./calibrate-source.ts";
import type { Calibration } from "./calibration.ts";
import { calibrationPicture } from "./verdict-picture.ts";
import { decimalsOf } from "./verdict-text.ts";
import { inliersOf, percent, printText } from "./warnings.ts";

/** How far the lens moves a point, from the principal point out to the furthest corner. */
function lensCurve({ optics, views }: Calibration): Plot {
  const { K: [[, , cx], [, , cy]], dimensions: [width, height] } = optics;
  const [dx, dy] = [cx < width / 2 ? width - cx : -cx, cy < height / 2 ? height - cy : -cy];
  const along = (share: number): Point => [cx + dx * share, cy + dy * share];
  const pixels = Array.from({ length: 101 }, (_, i) => along(i / 100));
  const radiusOf = ([x, y]: Point): number => Math.hypot(x - cx, y - cy);
  const x = pixels.map(radiusOf);
  // The shift is from the same model without coefficients: a fisheye's from a pinhole has no bound.
  const ideal = { ...optics, D: [0, 0, 0, 0] };
  const y = unprojectPixels(pixels, optics)
    .map((ray, i) => ray && x[i] - radiusOf(projectRays([ray], ideal)[0]));
  const seenPx = inliersOf(views).reduce((most, { pixel }) => Math.max(most, radiusOf(pixel)), 0);
  return {
    x: { label: "Distance from the principal point", unit: "px" },
    y: { label: "Outward shift", unit: "px" },
    series: [{ x, y }],
    gaps: seenPx < x[100] ? [[seenPx, x[100]]] : [],
  };
}

function viewErrors({ views, optics }: Calibration): Plot {
  const x = views.map((_, i) => i + 1);
  return {
    x: { label: "View", integer: true },
    y: { label: "RMS error", unit: "px", min: 0 },
    series: [
      { x, y: views.map(({ rmsPx }) => rmsPx), style: "bars" },
      { x, y: x.map(() => optics.rms), style: "dashed", color: COLORS.ink },
    ],
  };
}

const PARAMETER_TABLE = {
  name: "parameters",
  caption: "Each with its standard uncertainty. The first four are in pixels.",
  columns: [
    { key: "name", label: "Parameter" },
    { key: "value", label: "Value", digits: decimalsOf },
    { key: "sigma", label: "Uncertainty", digits: decimalsOf },
  ],
};

const VIEW_TABLE = {
  name: "views",
  caption: "The views that were used.",
  columns: [
    { key: "view", label: "View" },
    { key: "name", label: "Picture" },
    { key: "corners", label: "Corners" },
    { key: "outliers", label: "Outliers" },
    { key: "tilt_deg", label: "Tilt (°)", digits: 0 },
    { key: "rms_px", label: "RMS (px)", digits: 3 },
  ],
};

export async function verdictPage(calibration: SourceCalibration, subject: string) {
  const { optics, parameters, views, corners, outliers, warnings, leftOut, board } = calibration;
  const [fx] = parameters;
  const viewRows = views.map((fit, i) => {
    const corners = fit.residuals.length - fit.outliers;
    return { ...fit, view: i + 1, corners, tilt_deg: fit.tiltDeg, rms_px: fit.rmsPx };
  });
  const boardText = [
    `${board.columns}x${board.rows} board`,
    ...hasMarkers(board)
      ? [board.dictionary, board.legacy && "legacy layout", board.inverted && "white on black"]
      : ["without markers"],
    calibration.print && `whose ${printText(calibration.print)}`,
  ].filter(Boolean).join(", ");
  return renderPage({
    title: "Calibration",
    subtitle: `${subject}: ${optics.dimensions.join("x")} pictures of a ${boardText}`,
    body: [
      headline([
        {
          label: "Verdict",
          value: warnings.length === 0 ? "Good" : "Take care",
          detail: `warnings: ${warnings.length}`,
        },
        {
          label: "Focal length",
          value: `${fx.value.toFixed(1)} px`,
          detail: fx.sigma < fx.value ? `± ${percent(fx.sigma / fx.value)}` : "not fixed",
        },
        {
          label: "RMS error",
          value: `${optics.rms.toFixed(3)} px`,
          detail: `${corners} corners; outliers: ${outliers}`,
        },
        {
          label: "Coverage",
          value: percent(calibration.coverage),
          detail: `${views.length} views`,
        },
      ]),
      notices(warnings.map(({ message }) => message)),
      section(
        "Coverage and residuals",
        pictureFigure(
          encodePng(calibrationPicture(calibration)),
          "image/png",
          "Every corner, with its error magnified. Errors that point the same way in one region " +
            "mean that the model does not fit there.",
        ),
      ),
      section(
        optics.model === "fisheye" ? "Fisheye lens" : "Lens",
        columns(
          tableFigure({ ...PARAMETER_TABLE, rows: parameters }),
          await plotFigure(lensCurve(calibration), {
            name: "lens-curve",
            caption: "Distortion along the diagonal. Where it is shaded, no corner was seen.",
            half: true,
          }),
        ),
      ),
      section(
        "Views",
        await plotFigure(viewErrors(calibration), {
          name: "view-errors",
          caption: "The error of each view. The dashed line is that of all together.",
        }),
        tableFigure({ ...VIEW_TABLE, rows: viewRows }),
      ),
      leftOut.length > 0 &&
      section("Left out", facts(leftOut.map(({ name, reason }) => [name, reason]))),
    ],
  });
}
