// A calibration from the frames of photos, a video or a camera.

import type { Frame, FrameSource } from "../sources/frame.ts";
import { GoniotagError } from "../errors.ts";
import { option } from "../option-name.ts";
import type { BoardDetectorOptions, BoardView } from "./board-detector.ts";
import { type Board, hasMarkers } from "./board.ts";
import { calibrateCamera, MIN_VIEWS } from "./calibrate-camera.ts";
import type { CalibrateOptions, Calibration } from "./calibration.ts";
import type { Chessboard } from "./chessboard.ts";
import { boardDifferences, recognisedBoard, whyTooFewViews, wrongBoard } from "./explain-board.ts";
import { countChessboard, showsLongSide } from "./explain-chessboard.ts";
import { type BoardSearch, type NamedView, ViewCollector } from "./view-collector.ts";

/** A folder with more pictures than this is taken for the frames of a video. */
const MOST_PHOTOS = 200;
/** Of a longer video only every second, third... frame is examined, as neighbours are alike. */
const FRAMES_EXAMINED = 450;

/** How to calibrate from photos, a video or a camera. */
export interface CalibrateSourceOptions extends CalibrateOptions, BoardDetectorOptions {
  /** Told how the board differs from the one given. */
  onNotice?: (message: string) => void;
}

/** A calibration, and the board that it was made with. */
export interface SourceCalibration extends Calibration {
  /** As it was recognised: layout, inversion, columns and rows. */
  board: Board | Chessboard;
}

/** Takes a source's frames. Of a video or a camera it picks up to 40 sharp and varied views. */
export class SourceCalibrator implements Disposable {
  readonly collector: ViewCollector;
  readonly #stride: number;

  constructor(
    private source: Pick<FrameSource, "kind" | "name" | "frameCount">,
    private given: Board | Chessboard,
    private options: CalibrateSourceOptions,
  ) {
    const { kind, frameCount = 0 } = source;
    const picks = kind !== "images" || frameCount > MOST_PHOTOS;
    this.collector = new ViewCollector(given, { picks, mirrored: options.mirrored });
    this.#stride = Math.max(1, Math.floor(frameCount / FRAMES_EXAMINED));
  }

  get hasEnoughViews(): boolean {
    return this.collector.views.length >= MIN_VIEWS;
  }

  /** What the frame shows of the board. One that is passed over shows nothing. */
  read(frame: Frame): BoardSearch {
    return frame.index % this.#stride === 0
      ? this.collector.add(frame)
      : { view: null, markers: [] };
  }

  /** From the views so far. */
  calibrate(): SourceCalibration {
    const { given, collector, options } = this, { views } = collector;
    const fault = (hasMarkers(given) && wrongBoard(given, collector)) ||
      (!this.hasEnoughViews && whyTooFewViews(given, collector, options.mirrored));
    if (fault) throw new GoniotagError(`${this.source.name}: ${fault}`);
    const board = this.#recognise();
    const isUsable = (view: NamedView): boolean =>
      hasMarkers(board) || !options.fitPrint || showsLongSide(view, board);
    if (views.filter(isUsable).length < MIN_VIEWS) {
      throw new GoniotagError(
        `${this.source.name}: ${option("fitPrint")} needs views that tell the board's long side ` +
          "from its short one. Show the whole of a chessboard that is not square.",
      );
    }
    const calibration = calibrateCamera(views.filter(isUsable), options);
    const sideless = views.filter((view) => !isUsable(view))
      .map(({ name = "" }) => ({ name, reason: "it does not show which side is the long one" }));
    const leftOut = [...collector.leftOut, ...sideless, ...calibration.leftOut];
    return { ...calibration, leftOut, board };
  }

  #recognise(): Board | Chessboard {
    const { given, collector: { views }, options: { onNotice } } = this;
    if (!hasMarkers(given)) {
      const { board, sentence } = countChessboard(given, views, this.source.name);
      onNotice?.(sentence);
      return board;
    }
    const board = recognisedBoard(given, views as BoardView[]);
    for (const sentence of boardDifferences(given, board)) onNotice?.(sentence);
    return board;
  }

  [Symbol.dispose](): void {
    this.collector[Symbol.dispose]();
  }
}
