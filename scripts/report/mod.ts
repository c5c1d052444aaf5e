export { anglePlot } from "./plots.ts";
export { renderReport, type ReportOptions } from "./render-report.ts";
export type { TrialOptions } from "./load-trial.ts";
export type { FailedTrial, KeyFrame, Trial } from "./trial.ts";
export type { BudgetPart } from "../angles/describe-findings.ts";
export type { ErrorBudget, RigFit, TrialFindings } from "./trial-findings.ts";
export { writeReport } from "./write-report.ts";
