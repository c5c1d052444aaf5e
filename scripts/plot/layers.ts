// Reduces a plot to what is drawn directly: linear axes, and errors as their two edges.
import { seriesColor } from "./colors.ts";
import type { Plot, PlotAxis, PlotSeries } from "./plot.ts";

type Values = ArrayLike<number | null>;

/** A series with its colour, and the lower and upper edge of its errors. */
export type Layer = PlotSeries & { color: string; edges?: Values[] };

function along({ logarithmic }: PlotAxis, values: Values): Values {
  return logarithmic ? Float64Array.from(values, (value) => Math.log10(value ?? NaN)) : values;
}

/** The axis with its ends as logarithms, if it is logarithmic. */
export function linearAxis(axis: PlotAxis): PlotAxis {
  const [min, max] = [axis.min, axis.max].map((end) =>
    end === undefined ? end : along(axis, [end])[0]!
  );
  return { ...axis, min, max };
}

/** The plot's series along such axes. */
export function layersOf(plot: Plot): Layer[] {
  return plot.series.map((series, index) => {
    const { x, y, plusMinus, color = seriesColor(index) } = series;
    const up = (values: Values) => series.right && plot.right ? values : along(plot.y, values);
    const edges = plusMinus &&
      [-1, 1].map((side) =>
        up(Float64Array.from(y, (value, i) => (value ?? NaN) + side * (plusMinus[i] ?? NaN)))
      );
    return { ...series, color, x: along(plot.x, x), y: up(y), edges };
  });
}
