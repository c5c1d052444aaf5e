// The part of a report that needs pictures. It is loaded only for videos and recordings.
import type { Analysis } from "../analysis/analyze.ts";
import type { AngleSeries } from "../analysis/angle-series.ts";
import { rowsToSeries } from "../analysis/series-columns.ts";
import { type AngleRow, tableRow } from "../angles/angle-table.ts";
import { angleStep } from "../run/angle-step.ts";
import { Pipeline } from "../run/pipeline.ts";
import type { ChainMeasurement } from "../angles/measurement.ts";
import { chainLabels } from "../angles/describe-findings.ts";
import { rigShapes } from "../angles/overlay.ts";
import { unpackChains } from "../angles/released.ts";
import type { TrialOptions } from "./load-trial.ts";
import type { Settings } from "../settings/settings.ts";
import { traitsOf } from "../settings/targets.ts";
import { encodeJpeg } from "../core/codec.ts";
import { drawShapes } from "../core/draw.ts";
import { asExcluded } from "../sources/part.ts";
import { closeUp } from "./close-up.ts";
import { framesFrom } from "../run/frames-from.ts";
import { measureWithRemarks } from "../run/measure-with-remarks.ts";
import type { KeyFrame, Trial } from "./trial.ts";
import { trialFindings } from "./trial-findings.ts";

/** So many frames before the key frame are measured too, as tracking finds more than a search. */
const RUN_UP_FRAMES = 10;
/** The key frame's size against the markers' extent. */
const CLOSE_UP_MARGIN = 1.25;

/** Measures every frame. */
export async function measureFootage(
  path: string,
  options: TrialOptions,
) {
  const readings: AngleRow[] = [];
  const { settings, findings } = await measureWithRemarks(
    path,
    options,
    (measurement, settings) => readings.push(tableRow(measurement, settings)),
  );
  return { series: rowsToSeries(readings), settings, findings: trialFindings(findings, settings) };
}

/** The frame at `row` with its overlay, if the footage still has it. `measured` is before any cut. */
export async function keyFrameOf(
  { name: path, analysis }: Trial,
  measured: AngleSeries,
  settings: Settings,
  row: number,
): Promise<KeyFrame | undefined> {
  const wanted = analysis.series.frame[row];
  using pipeline = new Pipeline(angleStep(settings));
  // What is not printed is known by how it first looked.
  const { isPrinted } = traitsOf(settings.chains[0].target), [first] = measured.frame;
  for await (
    const frame of framesFrom(path, Math.max(first, isPrinted ? wanted - RUN_UP_FRAMES : 0))
  ) {
    const isExcluded = measured.status[frame.index - first] === "excluded";
    const { result: measurement } = await pipeline.process(isExcluded ? asExcluded(frame) : frame);
    if (frame.index < wanted) continue;
    if (!frame.picture) return;
    const analyses = unpackChains(analysis);
    const chains = measurement.chains.map((chain, i) => asTabled(chain, analyses[i], row));
    const shapes = rigShapes({ ...measurement, chains }, frame.picture, chainLabels(settings));
    const corners = measurement.markers.flatMap(({ corners, center }) => corners ?? [center]);
    corners.push(...chains.flatMap(({ centerlinePx }) => centerlinePx ?? []));
    const { picture } = closeUp(drawShapes(frame.picture, shapes), corners, CLOSE_UP_MARGIN);
    return { row, jpeg: encodeJpeg(picture) };
  }
}

/** The overlay shows the table's reading, which rests on more frames than those of the run-up. */
function asTabled(
  chain: ChainMeasurement,
  analysis: Analysis | null,
  row: number,
): ChainMeasurement {
  const bendDeg = analysis?.series.bendDeg[row] ?? NaN;
  if (!analysis || Number.isNaN(bendDeg)) return { ...chain, pointsPx: null };
  const agrees = Math.abs(Math.abs(chain.bendDeg ?? NaN) - Math.abs(bendDeg)) < 0.05;
  return {
    ...chain,
    bendDeg: analysis.angle === "bend" ? analysis.rawDeg[row] : bendDeg,
    jointsDeg: agrees ? chain.jointsDeg : null,
  };
}
