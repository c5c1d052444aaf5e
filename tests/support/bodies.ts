// @ts-nocheck: tests carry no type annotations.
// Colour pictures of a soft body without printed markers, with their truth from its geometry.
import { lumaOf } from "../../scripts/core/codec.ts";
import { seededRandom } from "./random.ts";

const STEPS = 240;
export const [RED, GREEN, BLUE] = [[200, 40, 45], [30, 150, 60], [35, 80, 190]];
export const [INK, HAND] = [[30, 30, 35], [205, 150, 120]];
export const PIXELS = (points) => points.map((point) => point.map((v) => v.toFixed(2))).join(" ");

/** The turns at the inner points, summed. */
export function bendDegOf(points) {
  const links = points.slice(1).map(([x, y], i) => [x - points[i][0], y - points[i][1]]);
  const turn = ([x, y], i) =>
    Math.atan2(links[i][0] * y - links[i][1] * x, links[i][0] * x + links[i][1] * y);
  return links.slice(1).map(turn).reduce((a, b) => a + b, 0) * 180 / Math.PI;
}

/**
 * A body whose tip is turned by `turnDeg`, with an S of `waveDeg`. `dots` are colours, evenly spread
 * along it; `crosses` is a count. `things` are `[center, radius, colour]` in front of all, `light` is a
 * gain for each channel, and `toPicture` moves the body's points.
 */
export function bodyShot(options = {}) {
  const { size: [width, height] = [400, 300], base = [150, 70], lengthPx = 190, widthPx = 30 } =
    options;
  const {
    turnDeg = 0,
    waveDeg = 0,
    headingDeg = 0,
    dots = [],
    crosses = 0,
    things = [],
    seed = 1,
  } = options;
  const { skin = [215, 205, 180], wall = [70, 85, 100], light = [1, 1, 1], ribs = 0 } = options;
  const { markPx = 5, toPicture = (point) => point } = options;
  const directionAt = (share) =>
    (headingDeg + turnDeg * share + waveDeg * Math.sin(Math.PI * share)) * Math.PI / 180;
  const curve = [base];
  for (let step = 0; step < STEPS; step++) {
    const [x, y] = curve.at(-1), direction = directionAt((step + 0.5) / STEPS);
    curve.push([
      x + Math.cos(direction) * lengthPx / STEPS,
      y + Math.sin(direction) * lengthPx / STEPS,
    ]);
  }
  const spine = curve.map(toPicture),
    count = dots.length || crosses || 3,
    inset = dots.length || crosses ? 24 : 0;
  const steps = Array.from(
    { length: count },
    (_, i) => Math.round(inset + (STEPS - 2 * inset) * i / (count - 1)),
  );
  const levels = new Float32Array(3 * width * height).map((_, i) => wall[i % 3]);
  const around = ([cx, cy], reach, visit) => {
    for (let y = Math.max(0, Math.floor(cy - reach)); y < Math.min(height, cy + reach); y++) {
      for (let x = Math.max(0, Math.floor(cx - reach)); x < Math.min(width, cx + reach); x++) {
        visit(y * width + x, x - cx, y - cy);
      }
    }
  };
  const paint = (pixel, insidePx, color) => {
    const cover = Math.max(0, Math.min(1, 0.5 + insidePx / 1.5));
    color.forEach((level, c) => levels[3 * pixel + c] += cover * (level - levels[3 * pixel + c]));
  };
  const own = (step, x, y) => {
    const [cos, sin] = [Math.cos, Math.sin].map((f) => f(directionAt(step / STEPS)));
    return [cos * x + sin * y, cos * y - sin * x];
  };
  const [nearest, squares] = [new Map(), new Float32Array(width * height).fill(Infinity)];
  spine.forEach((center, step) =>
    step % 4 === 0 && around(center, widthPx / 2 + 4, (pixel, x, y) => {
      if (x * x + y * y >= squares[pixel]) return;
      squares[pixel] = x * x + y * y;
      nearest.set(pixel, [step, x, y]);
    })
  );
  for (const [pixel, [step, x, y]] of nearest) {
    const [ahead, across] = own(step, x, y), along = ahead + lengthPx * step / STEPS;
    const half = widthPx / 2 *
      (1 - (ribs && 0.3 * Math.sin(Math.PI * ribs * along / lengthPx) ** 2));
    paint(pixel, Math.min(half - Math.abs(across), along, lengthPx - along), skin);
  }
  const disc = (center, radius, color) =>
    around(center, radius + 2, (pixel, x, y) => paint(pixel, radius - Math.hypot(x, y), color));
  steps.forEach((step, i) => {
    if (dots[i]) {
      disc(spine[step], markPx, dots[i]);
      disc(spine[step].map((v) => v - markPx / 3), markPx / 5, [250, 250, 250]);
    } else if (crosses) {
      around(spine[step], 2 * markPx + 2, (pixel, x, y) => {
        const [a, b] = own(step, x, y).map(Math.abs);
        paint(pixel, Math.min(markPx / 4 - Math.min(a, b), 1.5 * markPx - Math.max(a, b)), INK);
      });
    }
  });
  things.forEach((thing) => disc(...thing));
  const random = seededRandom(seed),
    noise = Array.from({ length: 10007 }, () => random.normal(0, 2));
  const rgb = new Uint8Array(
    new Uint8ClampedArray(levels.map((v, i) => v * light[i % 3] + noise[i % 10007])).buffer,
  );
  const truth = steps.map((step) => curve[step]);
  const picture = { width, height, rgb, luma: lumaOf(rgb) };
  return { picture, spine, points: steps.map((step) => spine[step]), bendDeg: bendDegOf(truth) };
}

/** Shots as a source for the library: a video at 30 fps, or photos. */
export function sourceOf(shots, { unrelated = false } = {}) {
  return {
    kind: "images",
    name: "shots",
    droppedFrames: 0,
    close: () => Promise.resolve(),
    [Symbol.asyncDispose]: () => Promise.resolve(),
    async *[Symbol.asyncIterator]() {
      yield* shots.map(({ picture }, index) => ({ index, timeS: index / 30, picture, unrelated }));
    },
  };
}
