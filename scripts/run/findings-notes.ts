/** The error budget and what was learnt, for someone who is still aiming the camera. */
import {
  budgetLine,
  budgetOf,
  chainLabels,
  combinedDeg,
  learntPhrases,
} from "../angles/describe-findings.ts";
import type { Settings } from "../settings/settings.ts";
import type { Findings } from "../core/goniometer.ts";
import type { Note } from "../viewer/panel.ts";

/** As often as a person can read them. */
const REFRESH_MS = 1000;
/** On a slow machine they are refreshed more rarely, and so take no more of its time than this. */
const MOST_TIME_SHARE = 0.01;

/** Gives the latest notes, and asks for new findings only when those are due. */
export function findingsNotes(
  findings: () => Findings,
  settings: Settings,
  nowMs: () => number = () => performance.now(),
): () => Note[] {
  let notes: Note[] = [], dueMs = -Infinity;
  return () => {
    const startMs = nowMs();
    if (startMs < dueMs) return notes;
    notes = notesOf(findings(), settings);
    dueMs = startMs + Math.max(REFRESH_MS, (nowMs() - startMs) / MOST_TIME_SHARE);
    return notes;
  };
}

/** The chains share a camera, so the budget of the least certain one speaks for all. */
function notesOf(findings: Findings, settings: Settings): Note[] {
  const totalsDeg = findings.budgetsDeg.map((_, chain) => combinedDeg(findings, chain));
  const chain = totalsDeg.indexOf(Math.max(...totalsDeg)), name = chainLabels(settings)[chain];
  const { rig } = findings, viewDeg = rig?.cameras[0].viewAngleDeg ?? NaN;
  return [
    {
      heading: name ? `Error budget of ${name}, the least certain` : "Error budget",
      lines: chain < 0 ? [] : budgetOf(findings, settings, chain).map(budgetLine),
    },
    {
      heading: "Learnt so far",
      lines: [
        ...Number.isFinite(viewDeg) ? [`a view ${viewDeg.toFixed(0)}° from square on`] : [],
        ...rig ? learntPhrases(rig, settings) : [],
      ],
    },
  ].filter(({ lines }) => lines.length > 0);
}
