/** Gathers the views of a board from a source's frames, and remembers why the others gave none. */
import { basename } from "node:path";
import type { Frame } from "../sources/frame.ts";
import { PictureSamples } from "../core/picture-samples.ts";
import { BoardDetector, type BoardSighting } from "./board-detector.ts";
import { type Board, hasMarkers } from "./board.ts";
import { checkOneSize, whyUnusable } from "./calibrate-camera.ts";
import { type Chessboard, type ChessboardView, findChessboard } from "./chessboard.ts";
import { type Candidate, ViewPicker } from "./view-picker.ts";

export type NamedView = Candidate["view"];

/** What one picture shows of a board, with or without markers. */
export type BoardSearch = Omit<BoardSighting, "view"> & { view: ChessboardView | null };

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
  #first?: NamedView;

  constructor(private board: Board | Chessboard, options: { picks: boolean; mirrored?: boolean }) {
    if (hasMarkers(board)) this.#detector = new BoardDetector(board, options);
    if (options.picks) this.picker = new ViewPicker();
  }

  get views(): NamedView[] {
    return this.picker?.picked.map(({ view }) => view) ?? this.#photos;
  }

  add({ picture, file, index, timeS, fault, rotationDeg }: Frame): BoardSearch {
    const name = file ? basename(file) : `frame ${index}`;
    const sighting = (picture && this.#detector?.inspect(picture)) ??
      { view: picture && findChessboard(picture, this.board), markers: [] };
    const isPlain = !this.#detector && !sighting.view;
    const reason = fault
      ? "it cannot be read"
      : isPlain
      ? "no chessboard was found"
      : whyNoView(sighting);
    this.#count(sighting);
    if (sighting.view && !reason) {
      this.#keep({ ...sighting.view, name, rotationDeg }, timeS);
      return sighting;
    }
    if (!this.picker) this.leftOut.push({ name, reason: reason! });
    this.samples.offer(picture);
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
