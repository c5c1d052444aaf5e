// The part of a report that needs pictures. It is loaded only for videos and recordings.
import type { Analysis } from "../analysis/analyze.ts";
import type { AngleSeries } from "../analysis/angle-series.ts";
import { rowsToSeries } from "../analysis/series-columns.ts";
import { type AngleRow, angleRow } from "../angles/angle-table.ts";
import { angleStep } from "../run/angle-step.ts";
import { Pipeline } from "../run/pipeline.ts";
import type { Action } from "../sources/frame.ts";
import type { ChainMeasurement } from "../angles/measurement.ts";
import { chainLabels, rigShapes } from "../angles/overlay.ts";
import type { MeasureOptions, MeasureSettings } from "../angles/settings.ts";
import { isRecording, openSource } from "../sources/open-source.ts";
import { encodeJpeg } from "../core/codec.ts";
import { drawShapes } from "../core/draw.ts";
import type { Findings } from "../core/goniometer.ts";
import { closeUp } from "./close-up.ts";
import { measureWithRemarks } from "../run/measure-with-remarks.ts";
import type { KeyFrame } from "./trial.ts";
import { type TrialFindings, trialFindings } from "./trial-findings.ts";

/** So many frames before the key frame are measured too, as tracking finds more than a search. */
const RUN_UP_FRAMES = 10;
/** The key frame's size against the markers' extent. */
const CLOSE_UP_MARGIN = 1.25;

/** Measures every frame. */
export async function measureFootage(
  path: string,
  options: MeasureOptions & {
    onNotice?: (message: string) => void;
    onFrame?: (done: number, total?: number) => void;
  },
): Promise<{ series: AngleSeries; settings: MeasureSettings; findings: TrialFindings }> {
  const readings: AngleRow[] = [];
  let settings!: MeasureSettings, findings!: TrialFindings;
  const onFindings = (found: Findings) => findings = trialFindings(found, settings);
  for await (const measured of measureWithRemarks(path, { ...options, onFindings })) {
    settings = measured.settings;
    readings.push(angleRow(measured.measurement, settings));
  }
  return { series: rowsToSeries(readings), settings, findings };
}

/** The frame at `row` with its overlay, if the footage still has that frame. */
export async function keyFrameOf(
  path: string,
  analysis: Analysis,
  settings: MeasureSettings,
  row: number,
): Promise<KeyFrame | undefined> {
  const wanted = analysis.series.frame[row];
  await using source = await openSource({ input: path, color: true });
  const first = Math.max(0, wanted - RUN_UP_FRAMES);
  using pipeline = new Pipeline(angleStep(settings));
  if (isRecording(source)) {
    if (!(wanted < source.frameCount)) return;
    source.seek(first);
    const earlier: Action[] = source.entries.slice(0, first).flatMap(({ actions }) =>
      actions ?? []
    );
    earlier.forEach((action) => pipeline.act(action));
  }
  for await (const frame of source) {
    if (frame.index < first) continue;
    const { result: measurement } = await pipeline.process(frame);
    if (frame.index < wanted) continue;
    if (!frame.picture) return;
    const tabled = {
      ...measurement,
      ...asTabled(measurement, analysis, row),
      furtherChains: measurement.furtherChains?.map((chain, i) =>
        asTabled(chain, analysis.furtherChains[i], row)
      ),
    };
    const shapes = rigShapes(tabled, frame.picture, chainLabels(settings));
    const corners = measurement.markers.flatMap(({ corners }) => corners);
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
    angleDeg: 180 - Math.abs(bendDeg),
    bendDeg: analysis.angle === "bend" ? analysis.rawDeg[row] : bendDeg,
    jointsDeg: agrees ? chain.jointsDeg : null,
  };
}
