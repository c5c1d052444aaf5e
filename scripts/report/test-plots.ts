// The plots of a staircase, a step test and a sweep.
import type { Analysis } from "../analysis/analyze.ts";
import { indexAt } from "../math/signal.ts";
import type { StaticCurve } from "../analysis/static-curve.ts";
import { extent } from "../math/statistics.ts";
import type { Uncertain } from "../analysis/uncertain.ts";
import { COLORS } from "../plot/colors.ts";
import type { PagePlot, PlotSeries } from "../plot/plot.ts";
import {
  angleAxis,
  COVERAGE,
  OVERLAID_CYCLES,
  overlaidStyle,
  overTime,
  sensorAxis,
} from "./plots.ts";
import { sensorUnitOf } from "./trial-figures.ts";

const WAYS = {
  up: { label: "Up", color: COLORS.blue },
  down: { label: "Down", color: COLORS.red },
};
/** A fitted curve is drawn in so many straight pieces. */
const CURVE_PIECES = 40;
const BARS = "Bars are twice the standard uncertainty.";

function withErrorBars(figures: (Uncertain | null)[]): Pick<PlotSeries, "y" | "plusMinus"> {
  return {
    y: figures.map((figure) => figure && figure.value),
    plusMinus: figures.map((figure) => figure && COVERAGE * figure.uncertainty),
  };
}

/** The settled angle against the sensor, up and down, with each way's fit. */
export function curvePlot(analysis: Analysis, { points, fits }: StaticCurve): PagePlot {
  const series = (["up", "down"] as const).flatMap((way): PlotSeries[] => {
    const some = points.filter(({ direction }) => direction === way),
      x = some.map(({ sensor }) => sensor);
    const dots: PlotSeries = {
      ...WAYS[way],
      x,
      ...withErrorBars(some.map(({ angleDeg }) => angleDeg)),
      style: "dots",
      widthPx: 6,
    };
    const fit = fits.find(({ direction }) => direction === way);
    if (!fit) return some.length > 0 ? [dots] : [];
    const along = Array.from(
      { length: CURVE_PIECES + 1 },
      (_, i) => fit.span[0] + (fit.span[1] - fit.span[0]) * i / CURVE_PIECES,
    );
    const y = along.map((at) =>
      fit.coefficients.reduceRight((sum, { value }) => sum * at + value, 0)
    );
    return [dots, { color: dots.color, label: `${dots.label}, fit`, x: along, y, widthPx: 1 }];
  });
  const axes = { x: sensorAxis(analysis.sensor!), y: angleAxis(analysis) };
  const caption = `Each setting's mean, and a polynomial for each way. ${BARS}`;
  return { name: "static curve", caption, ...axes, series };
}

/** The first steps on top of each other, each scaled to run from 0 to 100%. */
export function stepsPlot(analysis: Analysis): PagePlot {
  const { levels, steps: all } = analysis.characterization, { timeS } = analysis.series;
  const steps = all.slice(0, OVERLAID_CYCLES);
  const series = steps.map(({ startS, sizeDeg }, order): PlotSeries => {
    const after = levels.find(({ toS }) => toS > startS)!,
      fromDeg = after.angleDeg!.value - sizeDeg.value;
    const leadS = (after.toS - startS) / 10;
    const [from, to] = [startS - leadS, after.toS].map((atS) => indexAt(timeS, atS));
    const { x, y } = overTime(analysis, analysis.filteredDeg, [from, to]);
    return {
      x: x.map((atS) => atS - startS),
      y: y.map((angleDeg) => 100 * (angleDeg - fromDeg) / sizeDeg.value),
      ...overlaidStyle(order, steps.length, `Step ${order + 1}`),
    };
  });
  return {
    name: "steps",
    caption: "The steps overlaid, from the first (dark) to the last (light).",
    x: { label: "Time from the step", unit: "s" },
    y: { label: "Response", unit: "%" },
    series,
  };
}

/** The three panels of a Bode plot. */
export function bodePlots(analysis: Analysis): PagePlot[] {
  const { frequencyResponse: points, bandwidthHz } = analysis.characterization;
  const x = { label: "Frequency", unit: "Hz", logarithmic: true };
  const line = (
    values: Pick<PlotSeries, "y">,
  ): PlotSeries[] => [{
    x: points.map(({ frequencyHz }) => frequencyHz),
    ...values,
    style: "line-dots",
  }];
  const gains = line(withErrorBars(points.map(({ gain }) => gain)));
  if (bandwidthHz) {
    const y = extent(points.map(({ gain }) => gain.value)), at = bandwidthHz.value;
    gains.push({ label: "Bandwidth", x: [at, at], y, style: "dashed", color: COLORS.red });
  }
  return [{
    name: "bode gain",
    caption: `The gain. ${BARS}`,
    y: { label: "Gain", unit: `°/${sensorUnitOf(analysis)}`, logarithmic: true },
    series: gains,
  }, {
    name: "bode phase",
    caption: "The phase, negative for a lag.",
    y: { label: "Phase", unit: "°" },
    series: line(withErrorBars(points.map(({ phaseDeg }) => phaseDeg))),
  }, {
    name: "coherence",
    caption: "The share of the angle's variance that is at the drive's frequency.",
    y: { label: "Coherence", min: 0, max: 1.05 },
    series: line({ y: points.map(({ coherence }) => coherence) }),
  }].map((panel) => ({ ...panel, x }));
}
