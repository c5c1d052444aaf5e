/** Results that display themselves in Deno's Jupyter kernel. */
export { type MeasuredTrial, measureTrial, type TrialAnalysis } from "./measure-trial.ts";
export { showPicture } from "./show-picture.ts";
export { showPlot } from "./show-plot.ts";
export { showTable } from "./show-table.ts";
