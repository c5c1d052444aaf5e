// @ts-nocheck: tests carry no type annotations.
// A chain that is lost is followed on from where its user says that it is.
import assert from "node:assert/strict";
import { measure } from "../../mod.ts";
import { bodyShot, RED, sourceOf } from "../support/bodies.ts";

/** It bends steadily, and from frame 6 on is as `later` says. */
const film = (look, later) =>
  Array.from(
    { length: 12 },
    (_, i) => bodyShot({ ...look, seed: i, turnDeg: 4 * i, ...i >= 6 && later }),
  );
const rowsOf = (shots, options) => Array.fromAsync(measure(sourceOf(shots), options));
const slipped = (points) => points.map(([x, y], i) => [x + 1, y + (i % 2 ? 2 : -2)]);
const worstDeg = (rows, shots) =>
  Math.max(...rows.map((row, i) => Math.abs((row.bendDeg ?? NaN) - shots[i].bendDeg)));

/** Too short to be taken for the same chain. */
const SHRUNK = { lengthPx: 85, base: [60, 150] };

for (
  const [name, look, target, toleranceDeg] of [
    ["points", { crosses: 3 }, (points) => ({ points }), 0.6],
    ["dots", { dots: [RED, RED, RED] }, () => ({ dotColor: "red" }), 0.6],
    ["a body", {}, (outline) => ({ outline }), 1.5],
  ]
) {
  Deno.test(`a correction brings back ${name}, and the hand's slip costs nothing`, async () => {
    const shots = film(look, SHRUNK), options = target(shots[0].points);
    assert.ok((await rowsOf(shots, options)).slice(6).every(({ status }) => status !== "ok"));
    const corrections = [[{ frame: 6, clicks: slipped(shots[6].points) }]];
    const rows = await rowsOf(shots, { ...options, corrections });
    assert.ok(worstDeg(rows, shots) < toleranceDeg, `${worstDeg(rows, shots)}`);
    assert.deepEqual(rows.map((row) => row.corrections), shots.map((_, i) => Number(i >= 6)));
  });
}

Deno.test("a point that has changed its look is taken anew, with the click's uncertainty", async () => {
  const shots = film({ crosses: 3 }, {
    dots: Array(3).fill([20, 20, 20]),
    skin: [90, 90, 90],
    wall: [230, 230, 230],
  });
  const corrections = [[{ frame: 6, clicks: shots[6].points }]];
  const rows = await rowsOf(shots, { points: shots[0].points, corrections, adjust: "off" });
  assert.ok(worstDeg(rows, shots) < 0.6);
  // One pixel at each of three points that are 76 apart.
  assert.ok(
    rows[5].sigmaDeg < 0.3 && Math.abs(rows[7].sigmaDeg - 1.85) < 0.3,
    `${rows[7].sigmaDeg}`,
  );
});

Deno.test("a correction that does not fit its chain is refused", async () => {
  const shots = film({ crosses: 3 }).slice(0, 1), { points } = shots[0];
  const corrections = [[{ frame: 6, clicks: points.slice(1) }]];
  await assert.rejects(rowsOf(shots, { points, corrections }), /frame 6 does not fit/);
});

Deno.test("a correction in a frame that is spoilt does not cost the frames after it", async () => {
  const shots = film({ crosses: 3 });
  const spoilt = { dots: Array(3).fill([20, 20, 20]), skin: [90, 90, 90], wall: [230, 230, 230] };
  shots[6] = bodyShot({ ...spoilt, turnDeg: 24 });
  const corrections = [[{ frame: 6, clicks: shots[6].points }]];
  const rows = await rowsOf(shots, { points: shots[0].points, corrections, adjust: "off" });
  assert.ok(worstDeg(rows, shots) < 0.6);
  assert.deepEqual(rows.map(({ sigmaDeg }) => sigmaDeg > 1), shots.map((_, i) => i === 6));
});

Deno.test("a body that was not lost reads as before, however roughly it is corrected", async () => {
  const shots = film({ ribs: 7 }), outline = shots[0].points;
  const corrections = [[{ frame: 6, clicks: slipped(shots[6].points) }]];
  const [rows, before] = [
    await rowsOf(shots, { outline, corrections }),
    await rowsOf(shots, { outline }),
  ];
  assert.ok(worstDeg(rows, before) < 0.02, `${worstDeg(rows, before)}`);
});
