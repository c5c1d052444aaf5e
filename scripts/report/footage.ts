// The part of a report that needs pictures. It is loaded only for videos and recordings.
import type { Analysis } from "../analysis/analyze.ts";
import { type AngleSeries, toAngleSeries } from "../analysis/angle-series.ts";
import { measureFrames } from "../app/measure.ts";
import { Pipeline } from "../app/pipeline.ts";
import { RunSummary } from "../app/run-summary.ts";
import type { Action } from "../capture/frame.ts";
import { GoniotagError } from "../common/errors.ts";
import type { Measurement } from "../measure/measurement.ts";
import { rigShapes } from "../measure/overlay.ts";
import type { MeasureOptions, MeasureSettings } from "../measure/settings.ts";
import { isRecording, openSource } from "../recording/open-source.ts";
import { encodeJpeg } from "../vision/codec.ts";
import { drawShapes, warpPicture } from "../vision/draw.ts";
import type { Picture } from "../vision/types.ts";
import { keyRows } from "./key-rows.ts";
import type { KeyFrame } from "./trial.ts";

/** So many frames before the key frame are measured too, as tracking finds more than a search. */
const RUN_UP_FRAMES = 10;
const WIDEST_KEY_FRAME_PX = 1920;

/** Measures every frame. Footage without any reading is refused, with the likely cause. */
export async function measureFootage(
  path: string,
  options: MeasureOptions & {
    onNotice?: (message: string) => void;
    onFrame?: (done: number, total?: number) => void;
  },
): Promise<{ series: AngleSeries; settings: MeasureSettings }> {
  const readings: Measurement[] = [];
  let summary: RunSummary | undefined, settings: MeasureSettings | undefined;
  for await (const measured of measureFrames(path, options)) {
    settings = measured.settings;
    (summary ??= new RunSummary(settings)).take(measured);
    readings.push({ ...measured.measurement, markers: [], references: [], toPlane: null });
    options.onFrame?.(readings.length, measured.source.frameCount);
  }
  if (!summary || !settings) throw new GoniotagError(`${path} has no frames.`);
  if (summary.measuredCount === 0) throw new GoniotagError((await summary.lines(path)).join(" "));
  const cause = await summary.diagnosis();
  if (cause) options.onNotice?.(cause);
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
  using pipeline = new Pipeline(settings);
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
    const { measurement } = await pipeline.process(frame);
    if (frame.index < wanted) continue;
    if (!frame.picture) return;
    const shapes = rigShapes(asTabled(measurement, analysis.series.bendDeg[row]), frame.picture);
    return { row, jpeg: encodeJpeg(fitted(drawShapes(frame.picture, shapes))) };
  }
}

/** The overlay shows the table's reading, which may rest on a plane from before the run-up. */
function asTabled(measurement: Measurement, bendDeg: number): Measurement {
  const agrees = Math.abs(Math.abs(measurement.bendDeg ?? NaN) - Math.abs(bendDeg)) < 0.05;
  const jointsDeg = agrees ? measurement.jointsDeg : null;
  return { ...measurement, angleDeg: 180 - Math.abs(bendDeg), jointsDeg };
}

function fitted(picture: Picture): Picture {
  const scale = WIDEST_KEY_FRAME_PX / Math.max(picture.width, picture.height);
  if (scale >= 1) return picture;
  const [width, height] = [picture.width, picture.height].map((side) => Math.ceil(side * scale));
  return warpPicture(picture, { toOutput: [scale, 0, 0, 0, scale, 0, 0, 0, 1], width, height });
}
