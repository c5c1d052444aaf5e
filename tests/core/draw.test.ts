// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { drawShapes, warpPicture } from "../../scripts/core/draw.ts";
import { seededRandom } from "../support/random.ts";

const WHITE = "#ffffff";

function grey(width, height, valueAt = (_x, _y) => 0) {
  const luma = new Uint8Array(width * height).map((_, i) => valueAt(i % width, i / width | 0));
  return { width, height, luma };
}

/** The area and the centre of what is white. */
function ink({ width, luma, rgb }) {
  let [area, x, y] = [0, 0, 0];
  luma.forEach((value, i) => {
    const share = (rgb ? rgb[3 * i] : value) / 255;
    [area, x, y] = [area + share, x + share * (i % width), y + share * (i / width | 0)];
  });
  return { area, x: x / area, y: y / area };
}

function assertInk(picture, area, [x, y]) {
  const found = ink(picture);
  assert.ok(Math.abs(found.area / area - 1) < 0.02, `area ${found.area}, not ${area}`);
  assert.ok(Math.hypot(found.x - x, found.y - y) < 0.1, `centre ${found.x}, ${found.y}`);
}

Deno.test("dots, lines and areas cover what geometry says, at any fraction of a pixel", () => {
  const random = seededRandom(1);
  const draw = (shape) => drawShapes(grey(100, 100), [{ color: WHITE, ...shape }]);
  for (let trial = 0; trial < 20; trial++) {
    const at = [random.uniform(45, 55), random.uniform(45, 55)];
    const turn = random.uniform(0, 7);
    const around = (count) =>
      Array.from({ length: count }, (_, i) => turn + 2 * Math.PI * i / count)
        .map((angle) => [at[0] + 30 * Math.cos(angle), at[1] + 30 * Math.sin(angle)]);
    assertInk(draw({ kind: "dot", at, radiusPx: 6 }), Math.PI * 36, at);
    assertInk(draw({ kind: "line", points: around(2), widthPx: 4 }), 240 + Math.PI * 4, at);
    assertInk(draw({ kind: "area", points: around(4), opacity: 0.6 }), 0.6 * 1800, at);
    const frame = draw({ kind: "line", points: around(4), closed: true, widthPx: 2 });
    assertInk(frame, 240 * Math.SQRT2, at);
  }
});

Deno.test("the original stays as it was, and colours land in their channels", () => {
  const picture = { ...grey(5, 5), rgb: new Uint8Array(75).fill(9) };
  const { rgb } = drawShapes(picture, [{ kind: "dot", at: [0, 0], color: "#102030", radiusPx: 1 }]);
  assert.deepEqual([...rgb.subarray(0, 3), ...rgb.subarray(72)], [16, 32, 48, 9, 9, 9]);
  assert.ok(picture.rgb.every((value) => value === 9));
  assert.throws(() => drawShapes(picture, [{ kind: "dot", at: [0, 0], color: "red" }]), /#rrggbb/);
});

Deno.test("text is centred, and every printable character looks different", () => {
  const write = (text) =>
    drawShapes(grey(61, 61), [{ kind: "text", at: [30, 30], color: WHITE, text, heightPx: 30 }]);
  const { x, y } = ink(write("HOH"));
  assert.ok(Math.hypot(x - 30, y - 30) < 0.5);
  const characters = [
    ...Array.from({ length: 95 }, (_, i) => String.fromCharCode(32 + i)),
    "°",
    "語",
  ];
  assert.equal(new Set(characters.map((each) => write(each).rgb.join())).size, characters.length);
});

Deno.test("no shape or map, however wild, traps the core", () => {
  const random = seededRandom(2);
  const wild = () => random.pick([NaN, Infinity, -Infinity, 1e300, -1e18, 0, 1e-300, 7.5, -3, 12]);
  const point = () => [wild(), wild()];
  for (let trial = 0; trial < 500; trial++) {
    const picture = grey(random.pick([1, 2, 17]), random.pick([1, 13]));
    const points = Array.from({ length: trial % 5 }, point);
    const { rgb } = drawShapes(picture, [
      { kind: "line", points, color: WHITE, widthPx: wild(), closed: true },
      { kind: "area", points, color: WHITE, opacity: wild() },
      { kind: "text", at: point(), color: WHITE, text: "a\ud800°", heightPx: wild() },
    ]);
    assert.equal(rgb.length, 3 * picture.luma.length);
    try {
      warpPicture(picture, { toOutput: Array.from({ length: 9 }, wild), width: 5, height: 4 });
    } catch (error) {
      assert.equal(error.name, "UsageError");
    }
  }
});

Deno.test("a warp puts each pixel where the homography says", () => {
  const ramp = grey(60, 40, (x, y) => 2 * x + 3 * y);
  const h = [1.1, 0.2, 3, -0.1, 0.9, 6, 0.002, 0.001, 1];
  // With this map, the source of an output pixel is found by Cramer's rule.
  const { luma } = warpPicture(ramp, { toOutput: h, width: 70, height: 50 });
  for (const [u, v] of [[20, 15], [40, 25], [55, 10]]) {
    const [a, b, e] = [h[0] - u * h[6], h[1] - u * h[7], u - h[2]];
    const [c, d, f] = [h[3] - v * h[6], h[4] - v * h[7], v - h[5]];
    const [x, y] = [(e * d - b * f) / (a * d - b * c), (a * f - e * c) / (a * d - b * c)];
    assert.ok(Math.abs(luma[v * 70 + u] - (2 * x + 3 * y)) <= 0.52);
  }
  assert.equal(luma[49 * 70 + 69], 24);
});

Deno.test("a warp removes lens distortion, and shows nothing twice past the lens's fold", () => {
  const optics = { K: [[100, 0, 100], [0, 100, 100], [0, 0, 1]], D: [-0.3, 0, 0, 0] };
  // The ray (0.6, 0) falls at 0.6 * (1 - 0.3 * 0.36) = 0.5352.
  const spot = grey(200, 200, (x, y) => 255 * Math.exp(-((x - 153.52) ** 2 + (y - 100) ** 2) / 4));
  const toOutput = [1, 0, 0, 0, 1, 0, 0, 0, 1];
  const { luma } = warpPicture(spot, { toOutput, optics, width: 300, height: 200 });
  const row = [...luma.subarray(100 * 300, 101 * 300)];
  assert.equal(row.indexOf(Math.max(...row)), 160);
  assert.ok(row.slice(170).every((value) => value <= 24));
});

Deno.test("a warp shows nothing beyond the horizon", () => {
  // Row 10 of the picture goes to infinity, and the rows after it come back from the other side.
  const map = [1, 0, -5, 0, -2, 25, 0, -0.1, 1];
  const halves = grey(20, 20, (_x, y) => y < 10 ? 100 : 200);
  const values = (inFront) =>
    new Set(warpPicture(halves, { toOutput: map, width: 9, height: 40, inFront }).luma);
  assert.deepEqual(values([0, 30]), new Set([24, 100]));
  assert.deepEqual(values([0, 5]), new Set([24, 200]));
});
