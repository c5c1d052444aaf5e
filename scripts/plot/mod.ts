export type { Plot, PlotAxis, PlotSeries } from "./plot.ts";
export { plotToSvg } from "./plot-to-svg.ts";
