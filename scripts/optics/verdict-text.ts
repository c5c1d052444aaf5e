/** A calibration's verdict in words and figures. */
import type { Calibration, LensParameter } from "./calibration.ts";
import { percent, printText } from "./warnings.ts";

/** The decimals that show two digits of a parameter's uncertainty. */
export function decimalsOf({ sigma }: LensParameter): number {
  return Number.isFinite(sigma) ? Math.max(0, Math.min(7, 1 - Math.floor(Math.log10(sigma)))) : 3;
}

function table(rows: string[][]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const padded = (cell: string, i: number) =>
    i > 0 ? cell.padStart(widths[i]) : cell.padEnd(widths[i]);
  return rows.map((row) => `  ${row.map(padded).join("  ")}`);
}

/** For a terminal: each view, each parameter, the totals, and last the warnings. */
export function verdictText(calibration: Calibration): string {
  const { optics, parameters, views, leftOut, corners, outliers, coverage, warnings } = calibration;
  return [
    ...table([
      ["View", "Corners", "Outliers", "Tilt", "RMS"],
      ...views.map((view) => [
        view.name,
        `${view.residuals.length - view.outliers}`,
        `${view.outliers}`,
        `${view.tiltDeg.toFixed(0)}°`,
        `${view.rmsPx.toFixed(3)} px`,
      ]),
    ]),
    ...leftOut.map(({ name, reason }) => `  ${name} is left out: ${reason}.`),
    "",
    ...table([
      ["Parameter", "Value", "Uncertainty"],
      ...parameters.map((parameter, i) => [
        i < 4 ? `${parameter.name} (px)` : parameter.name,
        parameter.value.toFixed(decimalsOf(parameter)),
        parameter.sigma < 1e6 ? `± ${parameter.sigma.toFixed(decimalsOf(parameter))}` : "unbounded",
      ]),
    ]),
    "",
    `RMS ${optics.rms.toFixed(3)} px from ${corners} corners in ${views.length} views of ` +
    `${optics.dimensions.join("x")}; outliers rejected: ${outliers}; ` +
    `coverage ${percent(coverage)}.`,
    ...(calibration.print ? [`Allowed for: the board's ${printText(calibration.print)}.`] : []),
    ...warnings.map(({ message }) => `Warning: ${message}`),
    ...(warnings.length === 0 ? ["Verdict: good. Nothing speaks against this calibration."] : []),
  ].join("\n");
}
