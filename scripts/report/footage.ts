// The part of a report that needs pictures. It is loaded only for videos and recordings.
import type { Analysis } from "../analysis/analyze.ts";
import { type AngleSeries, toAngleSeries } from "../analysis/angle-series.ts";
import { angleStep } from "../run/angle-step.ts";
import { Pipeline } from "../run/pipeline.ts";
import type { Action } from "../sources/frame.ts";
import { extent } from "../analysis/statistics.ts";
import type { Measurement } from "../angles/measurement.ts";
import { rigShapes } from "../angles/overlay.ts";
import type { MeasureOptions, MeasureSettings } from "../angles/settings.ts";
import { isRecording, openSource } from "../sources/open-source.ts";
import { encodeJpeg } from "../core/codec.ts";
import { drawShapes, warpPicture } from "../core/draw.ts";
import type { Picture } from "../core/types.ts";
import { keyRows } from "./key-rows.ts";
import { measureWithRemarks } from "../run/measure-with-remarks.ts";
import type { KeyFrame } from "./trial.ts";

/** So many frames before the key frame are measured too, as tracking finds more than a search. */
const RUN_UP_FRAMES = 10;
const WIDEST_KEY_FRAME_PX = 1600;
/** The key frame's width against its height, and its size against the markers' extent. */
const CLOSE_UP_SHAPE = 1.36;
const CLOSE_UP_MARGIN = 1.25;

/** Measures every frame. */
export async function measureFootage(
  path: string,
  options: MeasureOptions & {
    onNotice?: (message: string) => void;
    onFrame?: (done: number, total?: number) => void;
  },
): Promise<{ series: AngleSeries; settings: MeasureSettings }> {
  const readings: Measurement[] = [];
  let settings!: MeasureSettings;
  for await (const measured of measureWithRemarks(path, options)) {
    settings = measured.settings;
    readings.push({ ...measured.measurement, markers: [], references: [], toPlane: null });
  }
  return { series: toAngleSeries(readings), settings };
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
    return { row, jpeg: encodeJpeg(closeUp(drawShapes(frame.picture, shapes), measurement)) };
  }
}

/** The overlay shows the table's reading, which may rest on a plane from before the run-up. */
function asTabled(measurement: Measurement, bendDeg: number): Measurement {
  const agrees = Math.abs(Math.abs(measurement.bendDeg ?? NaN) - Math.abs(bendDeg)) < 0.05;
  const jointsDeg = agrees ? measurement.jointsDeg : null;
  return { ...measurement, angleDeg: 180 - Math.abs(bendDeg), jointsDeg };
}

/** The part of the picture around the markers, no larger than a page needs. */
function closeUp(picture: Picture, { markers }: Measurement): Picture {
  const corners = markers.flatMap(({ corners }) => corners);
  const spans = [0, 1].map((axis) => extent(Float64Array.from(corners, (at) => at[axis])));
  const [acrossPx, downPx] = spans.map(([min, max]) => CLOSE_UP_MARGIN * (max - min));
  const heightPx = corners.length > 0 ? Math.max(360, downPx, acrossPx / CLOSE_UP_SHAPE) : Infinity;
  const [[left, width], [top, height]] = [picture.width, picture.height].map((side, axis) => {
    const length = Math.min(side, Math.round(heightPx * (axis === 0 ? CLOSE_UP_SHAPE : 1)));
    const start = Math.round((spans[axis][0] + spans[axis][1] - length) / 2) || 0;
    return [Math.max(0, Math.min(side - length, start)), length];
  });
  const scale = Math.min(1, WIDEST_KEY_FRAME_PX / Math.max(width, height));
  return warpPicture(picture, {
    toOutput: [scale, 0, -scale * left, 0, scale, -scale * top, 0, 0, 1],
    width: Math.ceil(width * scale),
    height: Math.ceil(height * scale),
  });
}
