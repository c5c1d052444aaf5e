// @ts-nocheck: tests carry no type annotations.
// Boards drawn by OpenCV and filmed by the simulated camera, with their true corners.
import { loadOpenCv5, takePicture } from "../support/opencv.ts";
import { seededRandom } from "../support/random.ts";
import { picturePattern, poseAt, truePixel } from "../support/render.ts";

export const BOARD = { columns: 7, rows: 5, squareMm: 35, markerMm: 21, dictionary: "DICT_4X4_50" };

/** A small webcam with barrel distortion. */
export const WEBCAM = {
  dimensions: [640, 480],
  K: [[560, 0, 324.5], [0, 561.5, 235.2], [0, 0, 1]],
  D: [-0.22, 0.09, 0.0012, -0.0008, -0.01],
};

/** OpenCV's board object. Free it with `.delete()`. */
export async function openCvBoard({ columns, rows, squareMm, markerMm, dictionary, legacy }) {
  const cv = await loadOpenCv5();
  const codes = cv.getPredefinedDictionary(cv[dictionary]), ids = new cv.Mat();
  const board = new cv.aruco_CharucoBoard(
    new cv.Size(columns, rows),
    squareMm,
    markerMm,
    codes,
    ids,
  );
  board.setLegacyPattern(!!legacy);
  codes.delete();
  ids.delete();
  return board;
}

/** The printed board, in mm from its top left corner, with a margin of half a square. */
export async function boardPattern(board = BOARD) {
  const cv = await loadOpenCv5();
  const squarePx = 240, drawn = await openCvBoard(board), mat = new cv.Mat();
  const size = new cv.Size((board.columns + 1) * squarePx, (board.rows + 1) * squarePx);
  drawn.generateImage(size, mat, squarePx / 2, 1);
  drawn.delete();
  const picture = takePicture(mat);
  if (board.inverted) picture.luma = picture.luma.map((level) => 255 - level);
  return picturePattern(picture, board.squareMm / squarePx, [
    -board.squareMm / 2,
    -board.squareMm / 2,
  ]);
}

/** The pose with the board's middle at a camera point. */
export function boardPose(at, turnsDeg, { columns, rows, squareMm } = BOARD) {
  return poseAt(at, turnsDeg, [columns * squareMm / 2, rows * squareMm / 2]);
}

/** Poses that visit each ninth of the picture in turn, tilted by up to `tiltDeg`. */
export function variedPoses(
  count,
  optics,
  { seed = 1, tiltDeg = 40, spread = 0.3, board = BOARD } = {},
) {
  const random = seededRandom(seed);
  const [width, height] = optics.dimensions, focal = optics.K[0][0];
  return Array.from({ length: count }, (_, i) => {
    const depth = board.columns * board.squareMm * focal / width / random.uniform(0.5, 0.65);
    const [x, y] = [(i % 3 - 1) * width, (Math.floor(i / 3) % 3 - 1) * height]
      .map((offset) => offset * spread * random.uniform(0.85, 1.15) * depth / focal);
    const tilt = tiltDeg * random.uniform(0.5, 1), direction = 2.4 * i + seed;
    const turns = [tilt * Math.cos(direction), tilt * Math.sin(direction), random.uniform(-30, 30)];
    return boardPose([x, y, depth], turns, board);
  });
}

/** The view that a perfect detector would give, with Gaussian noise from `random`. */
export function trueView(optics, pose, { board = BOARD, noisePx = 0, random } = {}) {
  const [width, height] = optics.dimensions, corners = [];
  for (let row = 1, id = 0; row < board.rows; row++) {
    for (let column = 1; column < board.columns; column++, id++) {
      const boardMm = [column * board.squareMm, row * board.squareMm];
      const pixel = truePixel(optics, pose, boardMm).map((at) =>
        at + (random?.normal(0, noisePx) ?? 0)
      );
      const isInside = pixel.every((at, axis) => at >= 0 && at <= optics.dimensions[axis] - 1);
      if (isInside) corners.push({ id, boardMm, pixel });
    }
  }
  return { width, height, corners };
}

/** `count` noisy views from varied poses. */
export function noisyViews(count, optics, { noisePx = 0.1, seed = 1, ...options } = {}) {
  const random = seededRandom(seed + 1000);
  return variedPoses(count, optics, { seed, ...options })
    .map((pose) => trueView(optics, pose, { board: options.board, noisePx, random }));
}

/** OpenCV's own calibration from the same views. */
export function openCvCalibrate(cv, views, flags = 0) {
  const [onBoard, inPicture] = [new cv.MatVector(), new cv.MatVector()];
  for (const { corners } of views) {
    const points = cv.matFromArray(
      corners.length,
      1,
      cv.CV_32FC3,
      corners.flatMap((c) => [...c.boardMm, 0]),
    );
    const pixels = cv.matFromArray(corners.length, 1, cv.CV_32FC2, corners.flatMap((c) => c.pixel));
    onBoard.push_back(points);
    inPicture.push_back(pixels);
    points.delete();
    pixels.delete();
  }
  const [K, D, sigmas, poseSigmas, viewRms] = Array.from({ length: 5 }, () => new cv.Mat());
  const [turns, shifts] = [new cv.MatVector(), new cv.MatVector()];
  const size = new cv.Size(views[0].width, views[0].height);
  const until = new cv.TermCriteria(cv.TERM_CRITERIA_COUNT + cv.TERM_CRITERIA_EPS, 100, 1e-12);
  const outputs = [K, D, turns, shifts, sigmas, poseSigmas, viewRms];
  const rms = cv.calibrateCameraExtended(onBoard, inPicture, size, ...outputs, flags, until);
  const [fx, , cx, , fy, cy] = K.data64F;
  const result = {
    rms,
    values: [fx, fy, cx, cy, ...D.data64F],
    sigmas: [...sigmas.data64F],
    viewRms: [...viewRms.data64F],
  };
  for (const object of [onBoard, inPicture, ...outputs]) object.delete();
  return result;
}

/** The corners that OpenCV 5's ChArUco detector finds, as `{ id, pixel }`. */
export async function openCvCorners({ width, height, luma }, board) {
  const cv = await loadOpenCv5();
  const mat = new cv.Mat(height, width, cv.CV_8UC1);
  mat.data.set(board.inverted ? luma.map((level) => 255 - level) : luma);
  const settings = [
    await openCvBoard(board),
    new cv.aruco_CharucoParameters(),
    new cv.aruco_DetectorParameters(),
    new cv.aruco_RefineParameters(10, 3, true),
  ];
  const detector = new cv.aruco_CharucoDetector(...settings);
  const [pixels, ids] = [new cv.Mat(), new cv.Mat()];
  detector.detectBoard(mat, pixels, ids);
  const corners = Array.from(
    ids.data32S,
    (id, i) => ({ id, pixel: [...pixels.data32F.subarray(2 * i, 2 * i + 2)] }),
  );
  for (const object of [mat, ...settings, detector, pixels, ids]) object.delete();
  return corners;
}

export const CHESSBOARD = { columns: 10, rows: 7, squareMm: 25 };

/** A plain chessboard on paper with a margin of half a square. */
export function chessPattern({ columns, rows, squareMm } = CHESSBOARD) {
  return {
    bounds: [-0.5, -0.5, columns + 0.5, rows + 0.5].map((squares) => squares * squareMm),
    shade(xMm, yMm) {
      const x = xMm / squareMm, y = yMm / squareMm;
      if (x < -0.5 || y < -0.5 || x > columns + 0.5 || y > rows + 0.5) return undefined;
      return x < 0 || y < 0 || x > columns || y > rows ? 1 : (Math.floor(x) + Math.floor(y)) % 2;
    },
  };
}
