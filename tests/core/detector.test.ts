// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { core_memory, kernel_differences } from "../../core-wasm/pkg/core.js";
import { detectMarkers, Detector, MAX_MARKERS } from "../../scripts/core/detector.ts";
import { DICTIONARY_NAMES, getDictionary, markerCells } from "../../scripts/core/dictionary.ts";
import { otherReadings } from "../../scripts/core/other-readings.ts";
import { apart, cornerError, flipped, marker, negative, view } from "../support/marker-views.ts";
import { seededRandom } from "../support/random.ts";
import { markerPattern, rectanglePattern, simpleOptics } from "../support/render.ts";

const ids = (markers) => markers.map(({ id }) => id);

/** Markers in rows, with whole-pixel cells and no blur, as a program would draw them. */
function contactSheet(cellRows, cellPx) {
  const pitch = (cellRows[0].length + 2) * cellPx, columns = Math.ceil(Math.sqrt(cellRows.length));
  const width = columns * pitch;
  const luma = new Uint8Array(width * width).fill(255);
  const origin = (i) => [i % columns * pitch + cellPx, Math.floor(i / columns) * pitch + cellPx];
  cellRows.forEach((cells, i) => {
    const [left, top] = origin(i);
    for (let y = 0; y < cells.length * cellPx; y++) {
      for (let x = 0; x < cells.length * cellPx; x++) {
        luma[(top + y) * width + left + x] = 255 * cells[y / cellPx | 0][x / cellPx | 0];
      }
    }
  });
  return { picture: { width, height: width, luma }, origin };
}

Deno.test("every id of every dictionary is read, with its first corner at the top left", () => {
  for (const name of DICTIONARY_NAMES) {
    const dictionary = getDictionary(name);
    const all = [...dictionary.codes.keys()];
    const { picture, origin } = contactSheet(all.map((id) => markerCells(dictionary, id)), 4);
    const found = detectMarkers(picture, { dictionary: name });
    assert.deepEqual(ids(found), all, name);
    // This one looks the same upside down.
    for (
      const { id, corners } of found.filter(({ id }) => !(name.endsWith("ORIGINAL") && id === 1023))
    ) {
      assert.ok(apart(corners[0], origin(id).map((t) => t - 0.5)) < 0.25, `${name} ${id}`);
    }
  }
});

Deno.test("corners and centres are true in any pose, and sigma says how true", () => {
  const random = seededRandom(1);
  const optics = simpleOptics(200, 200, 600);
  let squares = 0, variances = 0;
  for (let seed = 0; seed < 40; seed++) {
    const dictionary = random.pick(["4x4_50", "5x5_100", "apriltag_36h11", "7x7_50"]);
    const pattern = marker(random.integer(0, 49), random.uniform(35, 90), [0, 0], { dictionary });
    const turnsDeg = [random.uniform(-40, 40), random.uniform(-40, 40), random.uniform(0, 360)];
    const { picture, pixel } = view([pattern], {
      ...{ optics, turnsDeg, seed, noise: 3 },
      ...{ blurPx: random.uniform(0.4, 1.2), gamma: random.pick([1, 1.8, 2.4]) },
    });
    const found = detectMarkers(picture, { dictionary });
    assert.deepEqual(ids(found), [pattern.id], `seed ${seed}`);
    assert.ok(cornerError(found[0], pattern, pixel) < 0.2, `seed ${seed}`);
    squares += apart(found[0].center, pixel([0, 0])) ** 2 / 2;
    variances += found[0].sigmaPx ** 2;
  }
  assert.ok(Math.sqrt(squares / 40) < 0.02);
  assert.ok(squares < 4 * variances && variances < 16 * squares, `${squares} against ${variances}`);
});

Deno.test("markers from 12 px to most of the picture are found", () => {
  for (const [size, tolerancePx] of [[12, 0.3], [14, 0.3], [20, 0.2], [100, 0.15], [230, 0.25]]) {
    for (const turnDeg of [0, 10, 20]) {
      const pattern = marker(17, size, [0.3, -0.2], { turnDeg });
      const { picture, pixel } = view([pattern], { blurPx: 0.5 });
      const found = detectMarkers(picture);
      assert.deepEqual(ids(found), [17], `${size} px at ${turnDeg}°`);
      assert.ok(cornerError(found[0], pattern, pixel) < tolerancePx, `${size} px at ${turnDeg}°`);
    }
  }
});

Deno.test("a large marker, fitted on a halved picture, has corners as true as a small one's", () => {
  const errors = [150, 190, 230].flatMap((size) =>
    [3, 11, 19].map((turnDeg) => {
      const pattern = marker(turnDeg, size, [0.3, -0.2], { turnDeg });
      const { picture, pixel } = view([pattern], { blurPx: 1 });
      return cornerError(detectMarkers(picture)[0], pattern, pixel);
    })
  );
  assert.ok(Math.hypot(...errors) / 3 < 0.07, `${errors}`);
});

Deno.test("repeated ids are all found: close together, on thin margins, in uneven light", () => {
  const patterns = [-2, -1, 0, 1, 2].map((i) => marker(8, 60, [i * 68, 0], { marginCells: 0.4 }));
  const lighting = (x) => 0.03 + (x / 480) ** 2;
  const { picture, pixel } = view(patterns, { background: 0, lighting, turnsDeg: [0, 0, 20] });
  const found = detectMarkers(picture).sort((a, b) => a.center[0] - b.center[0]);
  assert.deepEqual(ids(found), [8, 8, 8, 8, 8]);
  found.forEach((one, i) => assert.ok(cornerError(one, patterns[i], pixel) < 0.3));
});

Deno.test("a camera's sharpening neither hides nor moves a marker", () => {
  const pattern = marker(5, 26, [0.3, 0.4], { turnDeg: 12, dictionary: "6x6_250" });
  const { picture: { width, height, luma }, pixel } = view([pattern], {
    blurPx: 0.4,
    white: 0.5,
    black: 0.08,
  });
  const sharp = Uint8ClampedArray.from(
    luma,
    (value, i) =>
      value +
      0.4 *
        [-1, 1, -width, width].reduce((sum, step) => sum + value - (luma[i + step] ?? value), 0),
  );
  const found = detectMarkers({ width, height, luma: new Uint8Array(sharp) }, {
    dictionary: "6x6_250",
  });
  assert.deepEqual(ids(found), [5]);
  assert.ok(apart(found[0].center, pixel(pattern.center)) < 0.06);
});

Deno.test("white-on-black and mirrored markers are found on request, and named otherwise", () => {
  const patterns = [3, 4].map((id, i) =>
    marker(id, 60, [100 * i - 50, 0], { turnDeg: 25, dictionary: "5x5_50" })
  );
  const { picture, pixel } = view(patterns);
  const mirror = (point) => [479 - pixel(point)[0], pixel(point)[1]];
  const cases = [[negative(picture), true, false, pixel], [flipped(picture), false, true, mirror]];
  for (const [changed, inverted, mirrored, truth] of cases) {
    assert.deepEqual(detectMarkers(changed, { dictionary: "5x5_50" }), []);
    const found = detectMarkers(changed, { dictionary: "5x5_50", inverted, mirrored });
    assert.deepEqual(ids(found), [3, 4]);
    found.forEach((one, i) => assert.ok(cornerError(one, patterns[i], truth) < 0.15));
    const [{ markers: _, ...best }] = otherReadings(changed);
    assert.deepEqual(best, { dictionary: "DICT_5X5_50", inverted, mirrored });
  }
});

Deno.test("with optics, a marker that the lens bends is located as well as any", () => {
  const optics = simpleOptics(480, 360, 300, [-0.3, 0.09, 0.001, -0.002, 0]);
  const pattern = marker(30, 150, [250, 130], { turnDeg: 10 });
  const { picture, pixel } = view([pattern], { optics });
  const [found] = detectMarkers(picture, { optics });
  assert.ok(cornerError(found, pattern, pixel) < 0.1);
  assert.ok(apart(found.center, pixel(pattern.center)) < 0.05);
});

Deno.test("a covered or cut-off marker is located correctly or not at all", () => {
  const random = seededRandom(2);
  const optics = simpleOptics(160, 160, 600);
  const outcomes = new Set();
  for (let seed = 0; seed < 120; seed++) {
    const center = seed % 4 === 0 ? [random.uniform(35, 70), 0] : [0, 0];
    const pattern = marker(9, random.uniform(24, 70), center, { turnDeg: random.uniform(0, 90) });
    const [x, y] = random.pick(pattern.corners), reach = random.uniform(1, 18);
    const cover = rectanglePattern([x - reach, y - reach, x + reach, y + reach], random.next());
    const { picture, pixel } = view(seed % 4 === 0 ? [pattern] : [pattern, cover], {
      optics,
      seed,
    });
    const found = detectMarkers(picture);
    outcomes.add(found.length);
    for (const one of found) {
      assert.equal(one.id, 9);
      assert.ok(
        cornerError(one, pattern, pixel) < 0.6,
        `seed ${seed}: ${cornerError(one, pattern, pixel)}`,
      );
    }
  }
  assert.deepEqual([...outcomes].sort(), [0, 1]);
});

Deno.test("wrong cells are forgiven only well within the dictionary's distance", () => {
  const damaged = (dictionary, count) => {
    const cells = markerCells(getDictionary(dictionary), 7).map((row) => [...row]);
    for (let i = 0; i < count; i++) cells[1 + i % 4][1 + (i + (i >> 2)) % 4] ^= 1;
    return ids(
      detectMarkers(view([markerPattern(cells, 80, { turnDeg: 8 })]).picture, { dictionary }),
    );
  };
  assert.deepEqual([0, 2, 3, 4, 5].map((count) => damaged("apriltag_36h11", count)), [
    [7],
    [7],
    [7],
    [],
    [],
  ]);
  assert.deepEqual([0, 1].map((count) => damaged("4x4_50", count)), [[7], []]);
});

Deno.test("grey or turned cells, at any size, neither hide a marker nor move it", () => {
  const random = seededRandom(5), dictionary = "apriltag_36h11";
  for (let seed = 0; seed < 60; seed++) {
    const id = Math.floor(random.uniform(0, 500)), size = [18, 26, 44, 90][seed % 4];
    const cells = markerCells(getDictionary(dictionary), id).map((row) => [...row]);
    for (let smudges = 0; smudges <= seed % 3; smudges++) {
      const [row, column] = [0, 1].map(() => Math.floor(random.uniform(1, 7)));
      cells[row][column] = Math.abs(cells[row][column] - random.uniform(0.3, 1));
    }
    const pattern = markerPattern(cells, size, { turnDeg: random.uniform(0, 360) });
    const { picture, pixel } = view([pattern], { seed });
    const found = detectMarkers(picture, { dictionary });
    assert.deepEqual(ids(found), [id], `seed ${seed}`);
    const errorPx = cornerError(found[0], pattern, pixel);
    assert.ok(errorPx < 0.15, `seed ${seed}: ${errorPx} px`);
  }
});

Deno.test("heavy clutter gives no id, even in the smallest dictionaries", () => {
  const random = seededRandom(3);
  for (let seed = 0; seed < 7; seed++) {
    // Boxes, and dark frames with boxes inside, which are the most like markers.
    const boxes = Array.from({ length: 160 }, () => {
      const [x, y, side] = [
        random.uniform(-240, 220),
        random.uniform(-180, 160),
        random.uniform(10, 50),
      ];
      const box = (from, to, level) =>
        rectanglePattern([
          x + from[0] * side,
          y + from[1] * side,
          x + to[0] * side,
          y + to[1] * side,
        ], level);
      const inner = () => [random.uniform(0.1, 0.9), random.uniform(0.1, 0.9)];
      const flecks = [0, 1, 2].map(() => [inner(), inner()]).map(([a, b]) =>
        box(
          [0, 1].map((i) => Math.min(a[i], b[i])),
          [0, 1].map((i) => Math.max(a[i], b[i])),
          random.next(),
        )
      );
      return [
        box([-0.2, -0.2], [1.2, 1.2], random.uniform(0.5, 1)),
        box([0, 0], [1, 1], random.uniform(0, 0.2)),
        ...flecks,
      ];
    });
    const { picture } = view(boxes.flat(), { seed, samples: 3, turnsDeg: [0, 0, 17 * seed] });
    for (const dictionary of ["4x4_50", "apriltag_16h5", "5x5_1000"]) {
      assert.deepEqual(
        ids(detectMarkers(picture, { dictionary })),
        [],
        `seed ${seed}, ${dictionary}`,
      );
    }
  }
});

Deno.test("no more than the limit of markers is reported", () => {
  const cells = markerCells(getDictionary("4x4_50"), 1);
  assert.equal(
    detectMarkers(contactSheet(Array(MAX_MARKERS + 100).fill(cells), 3).picture).length,
    MAX_MARKERS,
  );
});

Deno.test("each SIMD kernel agrees with its scalar twin", () => {
  const random = seededRandom(4);
  for (const width of [48, 63, 64, 65, 127, 200, 257]) {
    assert.deepEqual(
      [...kernel_differences(width, random.bytes(width * 8))],
      Array(3).fill(0),
    );
  }
});

Deno.test("arbitrary pixels and sizes leave the detector working and its memory flat", () => {
  const random = seededRandom(5);
  const { picture: good } = view([marker(1, 50, [0, 0]), marker(2, 30, [90, 60])]);
  const optics = simpleOptics(480, 360, 100, [-0.5, 0, 0, 0]);
  const round = () => {
    for (
      const options of [{}, { optics, expectedIds: [1, 2, 3] }, { inverted: true, mirrored: true }]
    ) {
      using detector = new Detector(options);
      for (let i = 0; i < 40; i++) {
        const [width, height] = [0, 1].map(() =>
          random.pick([1, 2, 7, 8, 9, random.integer(1, 300)])
        );
        const block = random.integer(1, 9), noise = random.bytes(4096);
        const luma = new Uint8Array(width * height).map((_, at) =>
          noise[((at % width / block | 0) + 67 * (at / width / block | 0)) % 4096] > 127 ? 255 : 0
        );
        detector.track({ width, height, luma }, random.pick([NaN, -1, 1e300, i]));
        const scratched = good.luma.slice();
        scratched.fill(
          random.integer(0, 255),
          random.integer(0, 172800),
          random.integer(0, 172800),
        );
        detector.track(good, random.pick([1e-300, i]));
        detector.track({ ...good, luma: scratched }, random.pick([2e-300, 1e300, i + 1]));
      }
    }
    assert.deepEqual(ids(detectMarkers(good)), [1, 2]);
    return core_memory().buffer.byteLength;
  };
  const before = round();
  assert.ok(round() <= before + 2 ** 20);
});

Deno.test("a wrong picture, option or use gets a clear error", () => {
  const detector = new Detector();
  const luma = new Uint8Array(12);
  for (const [width, height] of [[4, 4], [0, 0], [-3, -4], [1.5, 8]]) {
    assert.throws(
      () => detector.detect({ width, height, luma }),
      /one byte of luma for each pixel/,
    );
  }
  assert.throws(() => detector.detect({ width: 20000, height: 20000, luma }), /20000x20000/);
  assert.throws(() => new Detector({ expectedIds: [50] }), /50/);
  detector.close();
  detector.close();
  assert.throws(() => detector.detect({ width: 4, height: 3, luma }), /closed/);
});
