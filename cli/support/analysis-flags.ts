/** The flags that say how to analyse, for every command that does. */
import { ANGLE_SIGNS } from "../../scripts/analysis/angle-kinds.ts";
import { TEST_KINDS } from "../../scripts/analysis/characterize.ts";
import { UsageError } from "../../scripts/errors.ts";
import { flag } from "./flags.ts";

function parseCutoffHz(text: string): number | undefined {
  const word = text.trim().toLowerCase(), cutoffHz = Number(word.replace(/\s*hz$/, ""));
  if (word === "auto") return undefined;
  if (word === "off") return Infinity;
  if (cutoffHz > 0) return cutoffHz;
  throw new UsageError(`"${text}" is not a frequency above 0, auto or off.`);
}

export const ANALYSIS_FLAGS = {
  angle: flag.choice(
    ["bend", "interior", "arc", "tip"],
    "The deviation from straight, the interior angle, the arc's total turn or the tip's rotation",
    { default: "bend" },
  ),
  sign: flag.choice(ANGLE_SIGNS, "Keep the angle's sign, flip it, or make each trial bend upward"),
  test: flag.choice(TEST_KINDS, "The kind of test (default: a guess)"),
  zero: flag.switch("Measure from the rest pose"),
  cutoffHz: flag.custom("HZ|auto|off", "The low-pass filter's cutoff", parseCutoffHz, {
    default: "auto",
  }),
  maxGapS: flag.positive("SECONDS", "The longest gap that the filter bridges (about five frames)"),
  direction: flag.choice(
    ["increasing", "decreasing"],
    "Which way the angle goes from rest to peak, if that is not found rightly",
  ),
  minRangeDeg: flag.positive("DEGREES", "Count every larger reversal as a cycle, and no other"),
};
