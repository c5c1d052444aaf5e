export { anglePlot } from "./plots.ts";
export { renderReport, type ReportOptions } from "./render-report.ts";
export type { TrialOptions } from "./load-trial.ts";
export type { FailedTrial, KeyFrame, Trial } from "./trial.ts";
export { writeReport } from "./write-report.ts";
