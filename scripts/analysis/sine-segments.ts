// Cuts a sweep, or a run of stepped sines, into stretches of about one frequency.
import { leastSquares } from "../math/least-squares.ts";
import { meanOf, median } from "../math/statistics.ts";
import { gapsWithin, pausesWithin, type Segmented } from "./segments.ts";

/** Some whole half-cycles of the drive. */
export interface SineSegment {
  fromS: number;
  toS: number;
  /** At the middle. */
  frequencyHz: number;
  /** How quickly the frequency changes. */
  rateHzPerS: number;
}

/** Two cycles are the fewest that tell a sine from a drift of its mean and its size. */
const LEAST_HALF_CYCLES = 4;
/** The periods of one tone agree to this share, which allows for uneven frames. */
const TONE_TOLERANCE = 0.03;
/** In a sweep a stretch drifts by half of the jump to the next, and a tone by nothing. */
const TONE_DRIFT = 0.15;
/** A stretch of a sweep spans this share of its frequency: about 20 points to a decade. */
const SWEEP_SPAN = 0.1;
/** A stretch whose half-cycles are further from a smooth sweep, in cycles RMS, holds a break. */
const MOST_PHASE_ERROR = 0.04;
/** A test covers at least an octave; less is the scatter of ordinary cycles. */
const LEAST_FREQUENCY_RATIO = 2;
/** A sweep may turn round, but at no more than this share of its stretches. */
const MOST_TURNS = 0.2;

/** The kind of sine test and its stretches in order of time, and whether the drive looks like one. */
export function findSineSegments(drive: Segmented) {
  // The first and last swing start from rest or are cut, so their middles are not the sine's.
  const marksS = drive.strokes.slice(1, -1).map(({ middleS }) => middleS);
  const periodsS = marksS.slice(2).map((atS, i) => atS - marksS[i]);
  const tones = findTones(periodsS);
  // The first third of a tone is left to the transient.
  const steadyPart = ([from, to]: number[]) => {
    return [Math.min(to - LEAST_HALF_CYCLES, from + Math.ceil((to - from) / 3)), to];
  };
  const spans = tones?.map(steadyPart) ?? cutSweep(periodsS);
  // A pause, or cycles that a gap hides, would pass for a low frequency.
  const isUnbroken = ([from, to]: number[]) =>
    !pausesWithin(drive, marksS[from], marksS[to]) &&
    gapsWithin(drive.smooth, marksS[from], marksS[to]).length === 0;
  const segments = spans.filter(isUnbroken).flatMap(([from, to]) =>
    segmentOf(marksS.slice(from, to + 1), !tones) ?? []
  );
  const hz = segments.map(({ frequencyHz }) => frequencyHz);
  const turnCount = hz.filter((at, i) => (at - hz[i - 1]) * (hz[i + 1] - at) < 0).length;
  const isTest = Math.max(...hz) >= LEAST_FREQUENCY_RATIO * Math.min(...hz) &&
    segments.length > Math.max(2, spans.length / 2) &&
    (tones || turnCount <= MOST_TURNS * hz.length);
  return { test: tones ? "stepped-sines" as const : "sweep" as const, segments, isTest };
}

/** The first and last mark of each stretch of one period, if such stretches make up the test. */
function findTones(periodsS: number[]): number[][] | null {
  const runs: { marks: number[]; periodS: number; driftS: number }[] = [];
  for (let from = 0, to = 1; from < periodsS.length; from = to++) {
    let periodS = periodsS[from];
    for (; Math.abs(periodsS[to] / periodS - 1) < TONE_TOLERANCE; to++) {
      periodS += (periodsS[to] - periodS) / (to - from + 1);
    }
    if (to + 1 - from < LEAST_HALF_CYCLES) continue;
    const middle = (from + to) >> 1;
    const driftS = meanOf(periodsS.slice(middle, to)) - meanOf(periodsS.slice(from, middle));
    runs.push({ marks: [from, to + 1], periodS, driftS: Math.abs(driftS) });
  }
  const covered = runs.reduce((sum, { marks: [from, to] }) => sum + to - from, 0);
  const drift = median(
    runs.slice(1).map(({ periodS, driftS }, i) => driftS / Math.abs(periodS - runs[i].periodS)),
  );
  return covered > periodsS.length / 2 && drift < TONE_DRIFT
    ? runs.map(({ marks }) => marks)
    : null;
}

function cutSweep(periodsS: number[]): number[][] {
  const spans: number[][] = [];
  for (let from = 0, to; (to = from + LEAST_HALF_CYCLES) <= periodsS.length + 1; from = to) {
    while (Math.abs(periodsS[to - 1] / periodsS[from] - 1) < SWEEP_SPAN) to++;
    spans.push([from, to]);
  }
  return spans;
}

/** Fits the phase to the times of successive half-cycles. */
function segmentOf(marksS: number[], isSwept: boolean): SineSegment | null {
  const fromS = marksS[0], toS = marksS.at(-1)!, halfS = (toS - fromS) / 2;
  // The last term takes up a drive whose rises and falls are not equally long.
  const design = marksS.map((atS, k) => {
    const at = (atS - fromS) / halfS - 1;
    return [1, at, isSwept ? at * at : 0, (-1) ** k];
  });
  const { coefficients, squares } = leastSquares(design, marksS.map((_, k) => k / 2));
  if (!(Math.sqrt(squares / marksS.length) < MOST_PHASE_ERROR)) return null;
  return {
    fromS,
    toS,
    frequencyHz: coefficients[1] / halfS,
    rateHzPerS: 2 * coefficients[2] / halfS ** 2,
  };
}
