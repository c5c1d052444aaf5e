// @ts-nocheck: tests carry no type annotations.
// A simulated camera that films flat patterns. It shares no code with the product, so that what it
// draws is truth from outside.
//
// A pattern is `{ bounds: [left, top, right, bottom], shade(x, y) }` in any unit of length, with x
// right and y down. `shade` gives 0 for black, 1 for white, or undefined where there is nothing.
// A pose is `{ R, t }` (three rows, and a vector) and takes the pattern's (x, y, 0) to OpenCV's
// camera frame, so the identity shows a pattern upright.
import { seededRandom } from "./random.ts";

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const column = (matrix, index) => matrix.map((row) => row[index]);
const multiply = (a, b) => a.map((row) => [0, 1, 2].map((index) => dot(row, column(b, index))));

/** Optics with square pixels and the principal point in the middle. */
export function simpleOptics(width, height, focalPx = width, D = [0, 0, 0, 0, 0]) {
  const K = [[focalPx, 0, (width - 1) / 2], [0, focalPx, (height - 1) / 2], [0, 0, 1]];
  return { dimensions: [width, height], K, D };
}

/** The pose Rx Ry Rz, in degrees, that puts the pattern's point `pivot` at the camera point `at`. */
export function poseAt(at, turnsDeg = [0, 0, 0], pivot = [0, 0]) {
  const [[a, b], [c, d], [e, f]] = turnsDeg.map((deg) => deg * Math.PI / 180)
    .map((angle) => [Math.cos(angle), Math.sin(angle)]);
  const R = [
    [[1, 0, 0], [0, a, -b], [0, b, a]],
    [[c, 0, d], [0, 1, 0], [-d, 0, c]],
    [[e, -f, 0], [f, e, 0], [0, 0, 1]],
  ].reduce(multiply);
  return { R, t: at.map((value, axis) => value - dot(R[axis], [...pivot, 0])) };
}

/** The pose of a pattern in the marker's frame of OpenCV and ArGaze: y up, z out of the print. */
export function poseWithYUp({ R, t }) {
  return { R: R.map(([x, y, z]) => [x, -y, -z]), t };
}

function distort({ D, model }, x, y) {
  const s = x * x + y * y;
  if (model === "fisheye") {
    const radius = Math.sqrt(s) || 1e-12, angle = Math.atan(radius);
    return [angle / radius * (1 + D.reduceRight((sum, k) => (sum + k) * angle * angle, 0)), 0, 0];
  }
  const [k1 = 0, k2 = 0, p1 = 0, p2 = 0, k3 = 0, k4 = 0, k5 = 0, k6 = 0] = D;
  const gain = (1 + s * (k1 + s * (k2 + s * k3))) / (1 + s * (k4 + s * (k5 + s * k6)));
  return [gain, 2 * p1 * x * y + p2 * (s + 2 * x * x), p1 * (s + 2 * y * y) + 2 * p2 * x * y];
}

/** The true pixel of a pattern's point `[x, y]`, or of `[x, y, z]`. */
export function truePixel(optics, { R, t }, [px, py, pz = 0]) {
  const { K } = optics;
  const [X, Y, Z] = R.map((row, axis) => dot(row, [px, py, pz]) + t[axis]);
  const [gain, dx, dy] = distort(optics, X / Z, Y / Z);
  return [K[0][0] * (X / Z * gain + dx) + K[0][2], K[1][1] * (Y / Z * gain + dy) + K[1][2]];
}

/**
 * A marker from rows of cells (border included, 1 for white), with a white margin of `marginCells`.
 * `corners` holds its outline in OpenCV's order. `turnDeg` turns it clockwise.
 */
export function markerPattern(cells, size, { center = [0, 0], turnDeg = 0, marginCells = 1 } = {}) {
  const count = cells.length;
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of(turnDeg * Math.PI / 180));
  const reach = size * (0.5 + marginCells / count) * (Math.abs(cos) + Math.abs(sin));
  return {
    center,
    corners: [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(([x, y]) => [
      center[0] + (cos * x - sin * y) * size / 2,
      center[1] + (sin * x + cos * y) * size / 2,
    ]),
    bounds: [center[0] - reach, center[1] - reach, center[0] + reach, center[1] + reach],
    shade(x, y) {
      const dx = (x - center[0]) / size, dy = (y - center[1]) / size;
      const u = (cos * dx + sin * dy + 0.5) * count, v = (cos * dy - sin * dx + 0.5) * count;
      if (Math.min(u, v) < -marginCells || Math.max(u, v) >= count + marginCells) return undefined;
      return Math.min(u, v) < 0 || Math.max(u, v) >= count ? 1 : cells[v | 0][u | 0];
    },
  };
}

/** A plain rectangle, such as paper or something that hides a part of another pattern. */
export function rectanglePattern(bounds, level = 1) {
  const [left, top, right, bottom] = bounds;
  const shade = (x, y) => x >= left && x < right && y >= top && y < bottom ? level : undefined;
  return { bounds, shade };
}

/** A grey picture, such as one drawn by OpenCV, with its outer top-left corner at `origin`. */
export function picturePattern({ width, height, luma }, unitsPerPx, [left, top] = [0, 0]) {
  return {
    bounds: [left, top, left + width * unitsPerPx, top + height * unitsPerPx],
    shade(x, y) {
      const u = (x - left) / unitsPerPx, v = (y - top) / unitsPerPx;
      if (u < 0 || v < 0 || u >= width || v >= height) return undefined;
      return luma[(v | 0) * width + (u | 0)] / 255;
    },
  };
}

/** Patterns in one plane; later ones cover earlier ones. */
export function sheetPattern(patterns) {
  const side = (pick, index) => pick(...patterns.map(({ bounds }) => bounds[index]));
  return {
    bounds: [side(Math.min, 0), side(Math.min, 1), side(Math.max, 2), side(Math.max, 3)],
    shade(x, y) {
      for (let i = patterns.length - 1; i >= 0; i--) {
        const level = patterns[i].shade(x, y);
        if (level !== undefined) return level;
      }
    },
  };
}

const rayGrids = new WeakMap();

/** The ray through each corner of each pixel, by fixed-point iteration; kept for each optics. */
function rayGrid(optics) {
  if (rayGrids.has(optics)) return rayGrids.get(optics);
  const { dimensions: [width, height], K } = optics;
  const rays = new Float64Array(2 * (width + 1) * (height + 1));
  for (let row = 0, at = 0; row <= height; row++) {
    for (let col = 0; col <= width; col++, at += 2) {
      const x0 = (col - 0.5 - K[0][2]) / K[0][0], y0 = (row - 0.5 - K[1][2]) / K[1][1];
      const near = (axis) => 2 * rays[at - 2 + axis] - rays[at - 4 + axis];
      let [x, y] = col > 1 && Number.isFinite(near(0)) ? [near(0), near(1)] : [x0, y0];
      let change = Infinity;
      for (let round = 0; round < 200 && change > 1e-8; round++) {
        const [gain, dx, dy] = distort(optics, x, y);
        change = Math.abs((x0 - dx) / gain - x) + Math.abs((y0 - dy) / gain - y);
        x = (x0 - dx) / gain;
        y = (y0 - dy) / gain;
      }
      rays[at] = change <= 1e-8 ? x : NaN;
      rays[at + 1] = y;
    }
  }
  rayGrids.set(optics, rays);
  return rays;
}

/** The side of the tiles that are passed over where a pattern is far away. */
const TILE_PX = 16;

/** `meet(at)` puts into `points` where that ray meets a posed plane; NaN behind the camera. */
function planeMeeter(rays, { R, t }, points) {
  const [ex, ey, normal] = [0, 1, 2].map((index) => column(R, index));
  const [tx, ty, distance] = [ex, ey, normal].map((axis) => dot(axis, t));
  return (at) => {
    const x = rays[at], y = rays[at + 1];
    const depth = distance / (normal[0] * x + normal[1] * y + normal[2]);
    points[at] = depth > 0 ? depth * (ex[0] * x + ex[1] * y + ex[2]) - tx : NaN;
    points[at + 1] = depth * (ey[0] * x + ey[1] * y + ey[2]) - ty;
  };
}

/** `grid` is room for the point of the pattern's plane at each corner of each pixel. */
function paint(light, optics, { pattern, pose }, samples, grid) {
  const [width, height] = optics.dimensions;
  const meet = planeMeeter(rayGrid(optics), pose, grid);
  const [left, top, right, bottom] = pattern.bounds;
  const indexOf = (col, row) => 2 * (row * (width + 1) + col);
  for (let row0 = 0; row0 < height; row0 += TILE_PX) {
    for (let col0 = 0; col0 < width; col0 += TILE_PX) {
      const col1 = Math.min(width, col0 + TILE_PX), row1 = Math.min(height, row0 + TILE_PX);
      const corners = [
        indexOf(col0, row0),
        indexOf(col1, row0),
        indexOf(col0, row1),
        indexOf(col1, row1),
      ];
      let reach = 0;
      for (const at of corners) {
        meet(at);
        reach += Math.abs(grid[at] - grid[corners[0]]) +
          Math.abs(grid[at + 1] - grid[corners[0] + 1]);
      }
      const x = grid[corners[0]], y = grid[corners[0] + 1];
      if (x < left - reach || x > right + reach || y < top - reach || y > bottom + reach) continue;
      for (let row = row0; row <= row1; row++) {
        for (let col = col0; col <= col1; col++) meet(indexOf(col, row));
      }
      paintTile(light, width, grid, pattern, samples, [col0, row0, col1, row1]);
    }
  }
}

function paintTile(light, width, grid, pattern, samples, [col0, row0, col1, row1]) {
  const [left, top, right, bottom] = pattern.bounds;
  for (let row = row0; row < row1; row++) {
    for (let col = col0; col < col1; col++) {
      const a = 2 * (row * (width + 1) + col), b = a + 2 * (width + 1);
      const x = grid[a], y = grid[a + 1];
      const xu = grid[a + 2] - x, yu = grid[a + 3] - y, xv = grid[b] - x, yv = grid[b + 1] - y;
      const reach = Math.abs(xu) + Math.abs(xv) + Math.abs(yu) + Math.abs(yv);
      if (!(x > left - reach && x < right + reach && y > top - reach && y < bottom + reach)) {
        continue;
      }
      const under = light[row * width + col];
      const level = pattern.shade(x, y) ?? under;
      const isFlat = (pattern.shade(x + xu, y + yu) ?? under) === level &&
        (pattern.shade(x + xv, y + yv) ?? under) === level &&
        (pattern.shade(x + xu + xv, y + yu + yv) ?? under) === level &&
        (pattern.shade(x + (xu + xv) / 2, y + (yu + yv) / 2) ?? under) === level;
      let sum = 0;
      // A Fibonacci lattice: no two samples share a row or column, so upright edges are fine too.
      for (let i = 0; i < samples && !isFlat; i++) {
        const u = (i + 0.5) / samples, v = (0.5 + (i - (samples - 1) / 2) * 0.6180339887 + 1e3) % 1;
        sum += pattern.shade(x + u * xu + v * xv, y + u * yu + v * yv) ?? under;
      }
      light[row * width + col] = isFlat ? level : sum / samples;
    }
  }
}

/** Blurs along rows and transposes, so that two calls blur both ways. */
function blurAndTranspose(light, width, height, sigmaPx) {
  const radius = Math.ceil(3.5 * sigmaPx);
  const weights = Float64Array.from(
    { length: 2 * radius + 1 },
    (_, i) => Math.exp(-0.5 * ((i - radius) / sigmaPx) ** 2),
  );
  const total = weights.reduce((a, b) => a + b);
  const blurred = new Float32Array(light.length), line = new Float32Array(width + 2 * radius);
  for (let row = 0; row < height; row++) {
    line.fill(light[row * width], 0, radius).fill(light[(row + 1) * width - 1], radius + width);
    line.set(light.subarray(row * width, (row + 1) * width), radius);
    // Most of a picture is flat, where blurring changes nothing.
    for (let end = 1, flatRun = 0; end < line.length; end++) {
      flatRun = line[end] === line[end - 1] ? flatRun + 1 : 0;
      const col = end - 2 * radius;
      if (col < 0) continue;
      let sum = 0;
      for (let i = 0; flatRun < 2 * radius && i < weights.length; i++) {
        sum += weights[i] * line[col + i];
      }
      blurred[col * height + row] = flatRun < 2 * radius ? sum / total : line[end];
    }
  }
  return blurred;
}

let lastNoise = {};

/** Normal values of unit deviation. Most pictures share their seed with the one before. */
function unitNoise(seed, count) {
  if (lastNoise.seed !== seed || !(lastNoise.values?.length >= count)) {
    const { normal } = seededRandom(seed), values = new Float64Array(count);
    for (let at = 0; at < count; at++) values[at] = normal();
    lastNoise = { seed, values };
  }
  return lastNoise.values;
}

/**
 * The picture of `objects`, each `{ pattern, pose }` and later ones in front, through `optics`.
 *
 * Light is averaged and blurred while linear. `black` and `white` are the linear levels of shades 0
 * and 1, `background` is a shade, `lighting(x, y)` is a gain for each pixel, and `noise` is a
 * standard deviation in grey levels, added after `gamma`.
 */
export function render(optics, objects, options = {}) {
  const { blurPx = 0.7, gamma = 2.2, noise = 0, seed = 1, samples = 55 } = options;
  const { black = 0.03, white = 0.8, background = 0.4, lighting } = options;
  const [width, height] = optics.dimensions;
  let light = new Float32Array(width * height).fill(background);
  const grid = new Float64Array(rayGrid(optics).length);
  for (const object of objects) paint(light, optics, object, samples, grid);
  if (blurPx > 0) {
    light = blurAndTranspose(blurAndTranspose(light, width, height, blurPx), height, width, blurPx);
  }
  const normals = noise > 0 && unitNoise(seed, light.length);
  const luma = new Uint8ClampedArray(light.length);
  for (let at = 0, lastLinear = NaN, grey = 0; at < luma.length; at++) {
    const gain = lighting ? lighting(at % width, Math.floor(at / width)) : 1;
    const linear = gain * (black + (white - black) * light[at]);
    if (linear !== lastLinear) grey = 255 * (lastLinear = linear) ** (1 / gamma);
    luma[at] = grey + (normals ? noise * normals[at] : 0);
  }
  return { width, height, luma: new Uint8Array(luma.buffer) };
}
