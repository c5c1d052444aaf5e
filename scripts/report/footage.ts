// The part of a report that needs pictures. It is loaded only for videos and recordings.
import type { Analysis } from "../analysis/analyze.ts";
import type { AngleSeries } from "../analysis/angle-series.ts";
import { rowsToSeries } from "../analysis/series-columns.ts";
import { type AngleRow, angleRow } from "../angles/angle-table.ts";
import { angleStep } from "../run/angle-step.ts";
import { Pipeline } from "../run/pipeline.ts";
import type { Action } from "../sources/frame.ts";
import type { Measurement } from "../angles/measurement.ts";
import { rigShapes } from "../angles/overlay.ts";
import type { MeasureOptions, MeasureSettings } from "../angles/settings.ts";
import { isRecording, openSource } from "../sources/open-source.ts";
import { encodeJpeg } from "../core/codec.ts";
import { drawShapes } from "../core/draw.ts";
import { closeUp } from "./close-up.ts";
import { keyRows } from "./key-rows.ts";
import { measureWithRemarks } from "../run/measure-with-remarks.ts";
import type { KeyFrame } from "./trial.ts";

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
): Promise<{ series: AngleSeries; settings: MeasureSettings }> {
  const readings: AngleRow[] = [];
  let settings!: MeasureSettings;
  for await (const measured of measureWithRemarks(path, options)) {
    settings = measured.settings;
    readings.push(angleRow(measured.measurement, settings));
  }
  return { series: rowsToSeries(readings), settings };
}

/** The frame of the first peak with its overlay, if the footage still has that frame. */
export async function keyFrameOf(
  path: string,
  analysis: Analysis,
  settings: MeasureSettings,
): Promise<KeyFrame | undefined> {
  const row = keyRows(analysis).peak, wanted = analysis.series.frame[row];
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
    const shapes = rigShapes(asTabled(measurement, analysis.series.bendDeg[row]), frame.picture);
    const corners = measurement.markers.flatMap(({ corners }) => corners);
    const { picture } = closeUp(drawShapes(frame.picture, shapes), corners, CLOSE_UP_MARGIN);
    return { row, jpeg: encodeJpeg(picture) };
  }
}

/** The overlay shows the table's reading, which may rest on a plane from before the run-up. */
function asTabled(measurement: Measurement, bendDeg: number): Measurement {
  const agrees = Math.abs(Math.abs(measurement.bendDeg ?? NaN) - Math.abs(bendDeg)) < 0.05;
  const jointsDeg = agrees ? measurement.jointsDeg : null;
  return { ...measurement, angleDeg: 180 - Math.abs(bendDeg), jointsDeg };
}
