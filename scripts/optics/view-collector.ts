/** Gathers the views of a board from a source's frames, and remembers why the others gave none. */
import { basename } from "node:path";
import type { Frame, FrameSource } from "../sources/frame.ts";
import { PictureSamples } from "../core/picture-samples.ts";
import { BoardDetector, type BoardSighting } from "./board-detector.ts";
import { type Board, hasMarkers } from "./board.ts";
import { checkOneSize, MIN_VIEWS, whyUnusable } from "./calibrate-camera.ts";
import { type Chessboard, type ChessboardView, findChessboard } from "./chessboard.ts";
import { type Candidate, ViewPicker } from "./view-picker.ts";

/** A folder with more pictures than this is taken for the frames of a video. */
const MOST_PHOTOS = 200;
/** Of a longer video only every second, third... frame is examined, as neighbours are alike. */
const FRAMES_EXAMINED = 450;

export type NamedView = Candidate["view"];

/** What one picture shows of a board, with or without markers. */
export type BoardSearch = Omit<BoardSighting, "view"> & { view: ChessboardView | null };

/** Of a video or a camera it picks up to 40 sharp and varied views. */
export class ViewCollector implements Disposable {
  /** Present where views are chosen, as from a video. Of photos, all are kept. */
  readonly picker?: ViewPicker;
  /** The photos that gave no view. */
  readonly leftOut: { name: string; reason: string }[] = [];
  readonly counts = { pictures: 0, withMarkers: 0, withView: 0, withOtherBoard: 0, mostMarkers: 0 };
  readonly markerIds = new Set<number>();
  /** The largest other board that was seen. */
  otherBoard?: Board;
  /** A few pictures without a view, spread over the source, in which to look for the cause. */
  readonly samples = new PictureSamples(2);
  readonly #photos: NamedView[] = [];
  readonly #detector?: BoardDetector;
  readonly #stride: number;
  #first?: NamedView;

  constructor(
    readonly source: Pick<FrameSource, "kind" | "name" | "frameCount">,
    readonly board: Board | Chessboard,
    options: { mirrored?: boolean },
  ) {
    const { kind, frameCount = 0 } = source;
    if (hasMarkers(board)) this.#detector = new BoardDetector(board, options);
    if (kind !== "images" || frameCount > MOST_PHOTOS) this.picker = new ViewPicker();
    this.#stride = Math.max(1, Math.floor(frameCount / FRAMES_EXAMINED));
  }

  get hasEnoughViews(): boolean {
    return this.views.length >= MIN_VIEWS;
  }

  get views(): NamedView[] {
    return this.picker?.picked.map(({ view }) => view) ?? this.#photos;
  }

  /** What the frame shows of the board. One that is passed over shows nothing. */
  read({ picture, file, index, timeS, fault, excluded, rotationDeg }: Frame): BoardSearch {
    if (index % this.#stride !== 0 || excluded) return { view: null, markers: [] };
    const name = file ? basename(file) : `frame ${index}`;
    const sighting = (picture && this.#detector?.inspect(picture)) ??
      { view: picture && findChessboard(picture, this.board), markers: [] };
    const noView = this.#detector || sighting.view
      ? whyNoView(sighting)
      : "no chessboard was found";
    const reason = fault ? "it cannot be read" : noView;
    this.#count(sighting);
    if (sighting.view && !reason) this.#keep({ ...sighting.view, name, rotationDeg }, timeS);
    else this.samples.offer(picture);
    if (reason && !this.picker) this.leftOut.push({ name, reason });
    return sighting;
  }

  [Symbol.dispose](): void {
    this.#detector?.close();
  }

  #keep(view: NamedView, timeS: number): void {
    this.counts.withView++;
    if (!this.picker) return void this.#photos.push(view);
    checkOneSize([this.#first ??= view, view]);
    this.picker.offer(view, timeS);
  }

  #count({ markers, otherBoard }: BoardSearch): void {
    this.counts.pictures++;
    if (markers.length > 0) this.counts.withMarkers++;
    this.counts.mostMarkers = Math.max(this.counts.mostMarkers, markers.length);
    for (const { id } of markers) this.markerIds.add(id);
    if (!otherBoard) return;
    this.counts.withOtherBoard++;
    const squares = (board?: Board): number => board ? board.columns * board.rows : 0;
    if (squares(otherBoard) > squares(this.otherBoard)) this.otherBoard = otherBoard;
  }
}

/** Why a sighting cannot help a calibration, or null if it can. */
export function whyNoView({ view, markers, otherBoard }: BoardSearch): string | null {
  if (view) return whyUnusable(view);
  if (otherBoard) return `it shows another board, of ${otherBoard.columns} columns`;
  if (markers.length === 0) return "no marker was found";
  return markers.length === 1 ? "only one marker was found" : "its markers form no board";
}
