// What a reader should know before trusting an analysis.
import { median, spreadOf } from "../math/statistics.ts";
import { option } from "../option-name.ts";
import { type SensorAlignment, WEAK_CORRELATION } from "./align-sensor.ts";
import type { Cycle } from "./cycles.ts";
import type { DataQuality } from "./quality.ts";
import type { Segmented } from "./segments.ts";
import { CHANCE_SIGMAS } from "./uncertain.ts";

/** With a smaller share of the frames measured, the gaps may bias the figures. */
const WELL_MEASURED = 0.9;
/** Cycles are unlike if the smallest has less than this share of the largest's range. */
const UNLIKE_SHARE = 0.5;

export function qualityNotices({ frames, measured, planes }: DataQuality): string[] {
  const notices: string[] = [];
  if (measured < WELL_MEASURED * frames) {
    notices.push(`Only ${measured} of ${frames} frames have a reading.`);
  }
  if (planes.none > 0) {
    notices.push(
      `Perspective was not corrected in ${planes.none} of ${measured} readings. They are right ` +
        "only if the camera faced the plane of bending squarely.",
    );
  }
  return notices;
}

/** `peakCount` includes the cycles that were left out. */
export function cycleNotices(
  cycles: Cycle[],
  peakCount: number,
  { pauses: [pause], raw }: Segmented,
): string[] {
  const notices: string[] = [], hiddenCount = peakCount - cycles.length;
  if (pause) {
    notices.push(`The cycles pause at ${pause.fromS.toFixed(1)} s. No period includes a pause.`);
  }
  if (hiddenCount > 0) {
    notices.push(`Cycles left out because their peak lies in a gap: ${hiddenCount}.`);
  }
  const { min, max } = spreadOf(cycles.map(({ rangeDeg }) => rangeDeg));
  if (min !== null && min < UNLIKE_SHARE * max!) {
    notices.push(
      `The cycles' ranges run from ${min.toFixed(1)}° to ${max!.toFixed(1)}°, so their means mix ` +
        "unlike cycles. To count only the larger ones, as of a stride, give " +
        `${option("minRangeDeg")}.`,
    );
  }
  const quickestS = median(
    cycles.map(({ riseS, fallS }) => Math.min(riseS ?? NaN, fallS ?? 1 / 0)),
  );
  if (quickestS < 2 * raw.intervalS) {
    notices.push(
      "A rise or fall takes under two frames, so its time is only an upper bound and a brief " +
        "peak may be missed. Film at a higher frame rate.",
    );
  }
  return notices;
}

/** A given lag is not doubted, but it may be another trial's, and so may the log. */
export function sensorNotices(sensor: SensorAlignment, frameS: number): string[] {
  const { estimated, delayS, correlation, log } = sensor;
  const advice = `Check that ${log.name ?? "the log"} and its lag belong to this trial.`;
  if (delayS && -delayS.value > frameS + CHANCE_SIGMAS * delayS.uncertainty) {
    return [`The angle moves ${(-delayS.value).toFixed(2)} s before the sensor does. ${advice}`];
  }
  const isUnlike = !estimated && Math.abs(correlation) < WEAK_CORRELATION;
  return isUnlike ? [`The angle hardly follows the sensor. ${advice}`] : [];
}
