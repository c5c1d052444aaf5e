import { join } from "node:path";
import { readSensorLog } from "../analysis/read-sensor-log.ts";
import { indexAt } from "../math/signal.ts";
import { SENSOR_FILE, SENSOR_TIME_COLUMN } from "../sources/recording-format.ts";
import { PLOT_SPAN_S } from "../viewer/frame-history.ts";
import type { Viewer } from "../viewer/viewer.ts";

/** Gives the function that plots a recording's sensor up to the time on show. */
export async function replayedSensor(
  folder: string,
): Promise<(viewer: Viewer, timeS: number) => void> {
  const log = await readSensorLog(join(folder, SENSOR_FILE), { timeColumn: SENSOR_TIME_COLUMN });
  const axis = { label: log.label, unit: log.unit ?? "" };
  let [next, shownS] = [0, -Infinity];
  return (viewer, timeS) => {
    const hasJumped = timeS < shownS || timeS > shownS + PLOT_SPAN_S;
    if (hasJumped) next = indexAt(log.timeS as Float64Array, timeS - PLOT_SPAN_S);
    for (; log.timeS[next] <= timeS; next++) {
      viewer.showSensor(axis, log.timeS[next], log.values[next]);
    }
    shownS = timeS;
  };
}
