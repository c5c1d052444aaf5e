import { chainPrefix, unpackChains } from "../angles/released.ts";
import { type Cell, rounded } from "../outputs/write-table.ts";
import type { Analysis } from "./analyze.ts";

/** The columns with which such a table starts. */
export const MERGED_COLUMNS: readonly string[] =
  "frame,time_s,status,cycle,raw_deg,filtered_deg,velocity_deg_s".split(",");

/** Every frame with its raw and filtered angle, its cycle and the sensor's reading. */
export function mergedTable(analysis: Analysis): { columns: string[]; rows: Iterable<Cell[]> } {
  const { series, cycles, sensor } = analysis;
  const extras: [name: string, values: Float64Array][] = [];
  if (series.curvaturePerMm) extras.push(["curvature_per_mm", series.curvaturePerMm]);
  if (series.points) {
    const { unit, x, y } = series.points;
    extras.push([`tip_x_${unit}`, x.at(-1)!], [`tip_y_${unit}`, y.at(-1)!]);
  }
  if (sensor) {
    const { label, unit } = sensor.log;
    extras.push([unit ? `${label} [${unit}]` : label, sensor.values]);
  }
  if (analysis.uncertaintyDeg) extras.push(["uncertainty_deg", analysis.uncertaintyDeg]);
  unpackChains(analysis).forEach((chain, i) => {
    const prefix = chainPrefix(i);
    if (!chain || !prefix) return;
    extras.push([`${prefix}raw_deg`, chain.rawDeg], [`${prefix}filtered_deg`, chain.filteredDeg]);
  });
  function* rows(): Generator<Cell[]> {
    for (let i = 0, current = 0; i < series.timeS.length; i++) {
      const timeS = series.timeS[i];
      while (cycles[current]?.endS <= timeS) current++;
      yield [
        series.frame[i],
        timeS,
        series.status[i],
        cycles[current]?.startS <= timeS ? cycles[current].number : null,
        rounded(analysis.rawDeg[i], 4),
        rounded(analysis.filteredDeg[i], 4),
        rounded(analysis.velocityDegPerS[i], 3),
        ...extras.map(([, values]) => Number(values[i].toPrecision(8))),
      ];
    }
  }
  return { columns: [...MERGED_COLUMNS, ...extras.map(([name]) => name)], rows: rows() };
}
