export type { Plot, PlotAxis, PlotSeries } from "./plot.ts";
export { plotSvg } from "./plot-svg.ts";
