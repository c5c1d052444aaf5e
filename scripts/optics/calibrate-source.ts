import type { Frame, FrameSource } from "../sources/frame.ts";
import { GoniotagError } from "../errors.ts";
import type { BoardDetectorOptions, BoardSighting } from "./board-detector.ts";
import type { Board } from "./board.ts";
import { calibrateCamera, MIN_VIEWS } from "./calibrate-camera.ts";
import type { CalibrateOptions, Calibration } from "./calibration.ts";
import { boardDifferences, recognisedBoard, whyTooFewViews, wrongBoard } from "./explain-board.ts";
import { ViewCollector } from "./view-collector.ts";

/** A folder with more pictures than this is taken for the frames of a video. */
const MOST_PHOTOS = 200;
/** Of a longer video only every second, third... frame is examined, as neighbours are alike. */
const FRAMES_EXAMINED = 450;

/** How to calibrate from photos, a video or a camera. */
export interface CalibrateSourceOptions extends CalibrateOptions, BoardDetectorOptions {
  /** Told how the board differs from the one given, and of faults in the source. */
  onNotice?: (message: string) => void;
}

/** A calibration, and the board that it was made with. */
export interface SourceCalibration extends Calibration {
  /** As it was recognised: layout, inversion, columns and rows. */
  board: Board;
}

/** Called for each frame that is examined. */
export type FrameWatcher = (
  frame: Frame,
  sighting: BoardSighting,
  collector: ViewCollector,
) => void;

/**
 * Calibrates from a source, which is read to its end and closed. Of a video or a camera it picks up
 * to 40 sharp and varied views.
 */
export async function calibrateSource(
  source: FrameSource,
  given: Board,
  options: CalibrateSourceOptions,
  watch: FrameWatcher,
): Promise<SourceCalibration> {
  await using cleanup = new AsyncDisposableStack();
  cleanup.defer(() => source.close());
  const picks = source.kind !== "images" || (source.frameCount ?? 0) > MOST_PHOTOS;
  using collector = new ViewCollector(given, { picks, mirrored: options.mirrored });
  const stride = Math.max(1, Math.floor((source.frameCount ?? 0) / FRAMES_EXAMINED));
  for await (const frame of framesUntilFault(source, collector, options.onNotice)) {
    if (frame.index % stride !== 0) continue;
    const sighting = collector.add(frame);
    watch(frame, sighting, collector);
  }
  await source.close();

  const { views } = collector;
  const fault = wrongBoard(given, collector) ??
    (views.length < MIN_VIEWS && whyTooFewViews(given, collector, options.mirrored));
  if (fault) throw new GoniotagError(`${source.name}: ${fault}`);
  const board = recognisedBoard(given, views);
  for (const sentence of boardDifferences(given, board)) options.onNotice?.(sentence);
  const calibration = calibrateCamera(views, options);
  return { ...calibration, leftOut: [...collector.leftOut, ...calibration.leftOut], board };
}

/** An unplugged camera or a truncated video does not lose the views gathered before. */
async function* framesUntilFault(
  source: FrameSource,
  collector: ViewCollector,
  onNotice?: (message: string) => void,
): AsyncGenerator<Frame> {
  try {
    yield* source;
  } catch (error) {
    if (!(error instanceof GoniotagError) || collector.views.length < MIN_VIEWS) throw error;
    onNotice?.(`${error.message} The views before that are used.`);
  }
}
