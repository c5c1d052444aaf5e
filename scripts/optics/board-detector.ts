import { findChessCorners } from "../core/calibrate.ts";
import { Detector } from "../core/detector.ts";
import type { Marker, Picture, Point } from "../core/types.ts";
import { type Board, boardMarkers, checkBoard, isBlackSquare } from "./board.ts";
import { viewOf } from "./chessboard.ts";
import {
  bestLayout,
  inferLayout,
  largestGroup,
  type LayoutMatch,
  lookalikes,
  markerPairs,
} from "./match-layout.ts";

/** Another board must explain this many more pairs, as a stray marker may happen to fit it. */
const OTHER_BOARD_LEAD = { ratio: 1.1, pairs: 2 };

/** An inner corner of a board, found in a picture. */
export interface BoardCorner {
  /** OpenCV's id: in reading order, from 0. */
  id: number;
  /** Where it is on the board: from the top left, x right and y down. */
  boardMm: Point;
  /** Where it is in the picture. */
  pixel: Point;
}

/** What one picture shows of a board. It is plain data, so it can be stored as JSON. */
export interface BoardView {
  /** Of the picture, in pixels. */
  width: number;
  /** Of the picture, in pixels. */
  height: number;
  /** The corners that can be seen, by rising id. */
  corners: BoardCorner[];
  /** The board as it was recognised, with its markers' side as measured. */
  board: Board;
  /** The typical Gaussian width of its edges, for comparing the sharpness of views. */
  blurPx: number;
}

/** How to look for a board. */
export interface BoardDetectorOptions {
  /** Whether the pictures are mirror images, as some webcams give. */
  mirrored?: boolean;
}

/** All that was learnt from one picture, also where it shows no view of the board. */
export interface BoardSighting {
  /** The view, if any corner was found. */
  view: BoardView | null;
  /** Every marker of the board's dictionary. */
  markers: Marker[];
  /** The board that the markers are on, if it is another than the one looked for. */
  otherBoard?: Board;
}

/**
 * Finds a ChArUco board's corners, however much of it is hidden. It recognises the legacy layout, a
 * print in white on black, and rows given for columns, and reports them in each view's `board`.
 *
 * ```ts
 * import { readPicture } from "../sources/read-picture.ts";
 *
 * const board = { columns: 7, rows: 5, squareMm: 35, markerMm: 21, dictionary: "DICT_4X4_50" };
 * using detector = new BoardDetector(board);
 * const view = detector.detect(await readPicture("tests/fixtures/board/view-1.jpg"));
 * console.log(view?.corners[0]);
 * ```
 */
export class BoardDetector implements Disposable {
  readonly #given: Board;
  readonly #mirrored: boolean;
  readonly #detectors = new Map<boolean, Detector>();
  /** What the last view showed, which decides where a picture fits several boards. */
  #recognised: Board;

  /** Refuses a board that cannot exist. */
  constructor(board: Board, options: BoardDetectorOptions = {}) {
    checkBoard(board);
    this.#given = { ...board };
    this.#recognised = lookalikes(board)[0];
    this.#mirrored = options.mirrored ?? false;
  }

  /** The board's corners in a picture, or null if it shows none. */
  detect(picture: Picture): BoardView | null {
    return this.inspect(picture).view;
  }

  /** Like {@link detect}, but also says what else was seen. */
  inspect(picture: Picture): BoardSighting {
    const inverted = this.#recognised.inverted ?? false;
    const usual = this.#inspectAs(picture, inverted);
    if (usual.view || usual.otherBoard) return usual;
    const other = this.#inspectAs(picture, !inverted);
    return other.view || other.markers.length > usual.markers.length ? other : usual;
  }

  /** Frees the core's memory. */
  close(): void {
    for (const detector of this.#detectors.values()) detector.close();
    this.#detectors.clear();
  }

  /** Calls {@link close}, for `using`. */
  [Symbol.dispose](): void {
    this.close();
  }

  #inspectAs(picture: Picture, inverted: boolean): BoardSighting {
    const { dictionary } = this.#given;
    const detector = this.#detectors.get(inverted) ??
      new Detector({ dictionary, inverted, mirrored: this.#mirrored });
    this.#detectors.set(inverted, detector);
    const markers = detector.detect(picture);
    const pairs = markerPairs(markers);
    if (pairs.length === 0) return { view: null, markers };

    const match = bestLayout([this.#recognised, ...lookalikes(this.#given)], pairs);
    const free = inferLayout({ ...this.#given, inverted }, pairs);
    if (free.pairs.length > OTHER_BOARD_LEAD.ratio * match.pairs.length + OTHER_BOARD_LEAD.pairs) {
      return { view: null, markers, otherBoard: free.board };
    }
    const board = { ...match.board, inverted };
    const view = match.pairs.length > 0 ? findView(picture, { ...match, board }) : null;
    if (view) this.#recognised = board;
    return { view, markers };
  }
}

function findView(picture: Picture, { board, pairs, markerShare }: LayoutMatch): BoardView | null {
  const places = boardMarkers({ ...board, squareMm: 1, markerMm: markerShare });
  const seeds = largestGroup(pairs).flatMap(({ id, corners }) =>
    corners.map((pixel, i): [Point, Point] => [places[id].cornersMm[i], pixel])
  );
  const found = findChessCorners(picture, {
    columns: board.columns,
    rows: board.rows,
    markerShare,
    hasMarkerTopLeft: !isBlackSquare(board, 0, 0),
    inverted: board.inverted ?? false,
  }, seeds);
  if (found.length === 0) return null;
  return viewOf(picture, { ...board, markerMm: markerShare * board.squareMm }, found);
}
