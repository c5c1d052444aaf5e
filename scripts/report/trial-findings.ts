// The core's findings in the small form that a report, a receipt and a notebook keep.
import {
  budgetOf,
  type BudgetPart,
  combinedDeg,
  learntPhrases,
} from "../angles/describe-findings.ts";
import type { Settings } from "../settings/settings.ts";
import type { Findings, RigFindings } from "../core/goniometer.ts";
import type { Point } from "../core/types.ts";

/** The outlines of more keyframes than this hide each other. */
const OUTLINED_KEYFRAMES = 12;

/** Where the uncertainty of one chain's bend comes from. */
export interface ErrorBudget {
  /** The combined standard uncertainty, as the RMS over the readings; under `running`, the latest. */
  combinedDeg: number;
  /** Largest first, and without those under a fifth of the whole. */
  parts: BudgetPart[];
}

/** How the rig model fits the first camera's pictures. */
export interface RigFit {
  /** How many frames it was fitted to. */
  keyframes: number;
  /** The RMS distance between the corners that were seen and the model's. */
  rmsPx: number;
  /** Between the line of sight and the normal of the first chain's plane; NaN if unknown. */
  viewAngleDeg: number;
  /** The markers of each chain, and last the reference's. */
  groups: {
    /** Their corners in a few of the keyframes. */
    outlinesPx: Point[][];
    /** Their RMS residual in each keyframe; null where they were not seen. */
    residualsPx: (number | null)[];
    /** A hinge's centre of rotation in the first keyframe. */
    centerPx: Point | null;
  }[];
}

/** What measuring the footage showed beside its readings. */
export interface TrialFindings {
  /** One for each chain; null for one without readings, or if the rig was not adjusted. */
  budgets: (ErrorBudget | null)[];
  /** What the footage showed, each as a phrase such as "a readout time of 19.8 ± 0.1 ms". */
  learnt: string[];
  /** Null if no model was fitted. */
  fit: RigFit | null;
}

export function trialFindings(findings: Findings, settings: Settings): TrialFindings {
  const { budgetsDeg, rig } = findings;
  return {
    budgets: budgetsDeg.map((parts, chain) =>
      parts.length === 0
        ? null
        : { combinedDeg: combinedDeg(findings, chain), parts: budgetOf(findings, settings, chain) }
    ),
    learnt: rig ? learntPhrases(rig, settings) : [],
    fit: rig && rig.residuals.length > 0 ? fitOf(rig) : null,
  };
}

function fitOf({ keyframes, cameras, chains, residuals }: RigFindings): RigFit {
  const stride = Math.ceil(residuals.length / OUTLINED_KEYFRAMES);
  const groups = [...chains.keys(), null].map((group) => {
    const seen = residuals.map((markers) => markers.filter(({ chain }) => chain === group));
    return {
      outlinesPx: seen.filter((_, keyframe) => keyframe % stride === 0).flat()
        .map(({ corners }) => corners.map(([x, y]): Point => [Math.round(x), Math.round(y)])),
      residualsPx: seen.map((markers) => markers.length > 0 ? rmsPxOf(markers) : null),
      centerPx: group === null ? null : chains[group].hingeCenter?.pixel ?? null,
    };
  });
  const viewAngleDeg = cameras[0].viewAngleDeg;
  return { keyframes, rmsPx: rmsPxOf(residuals.flat()), viewAngleDeg, groups };
}

function rmsPxOf(markers: { rmsPx: number }[]): number {
  const squares = markers.reduce((sum, { rmsPx }) => sum + rmsPx ** 2, 0);
  return Number(Math.sqrt(squares / markers.length).toPrecision(3));
}
