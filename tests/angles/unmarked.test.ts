// @ts-nocheck: tests carry no type annotations.
// Dots, clicked points and bare bodies, against the geometry from which their pictures are drawn.
import assert from "node:assert/strict";
import { measure, UsageError } from "../../mod.ts";
import { lumaOf } from "../../scripts/core/codec.ts";
import { BLUE, bodyShot, GREEN, HAND, RED, sourceOf } from "../support/bodies.ts";
import { apart, CAMERA, marker, spot, view } from "../support/marker-views.ts";
import { seededRandom } from "../support/random.ts";
import { simpleOptics, truePixel } from "../support/render.ts";

const range = (length) => Array.from({ length }, (_, i) => i);
const film = (length, optionsAt) =>
  range(length).map((i) => bodyShot({ seed: i, ...optionsAt(i) }));
const read = (shots, options, how) => Array.fromAsync(measure(sourceOf(shots, how), options));
const statuses = (rows) => rows.map(({ status }) => status);
const near = (got, wanted, tolerance) =>
  assert.ok(Math.abs((got ?? NaN) - wanted) <= tolerance, `${got} for ${wanted}`);
const threeRed = Array(3).fill(RED);

function assertBends(rows, shots, toleranceDeg) {
  assert.deepEqual(statuses(rows), shots.map(() => "ok"));
  rows.forEach(({ bendDeg, uncertaintyDeg }, i) =>
    near(bendDeg, shots[i].bendDeg, Math.min(toleranceDeg, 3 * uncertaintyDeg))
  );
}

/** How each way is drawn and named, and how far its bend may be off. */
const WAYS = {
  dots: [{ dots: threeRed }, () => ({ dotColor: "red" }), 0.3],
  points: [{ crosses: 3 }, ({ points }) => ({ points }), 0.3],
  "clicked dots": [{ dots: threeRed }, ({ points }) => ({ points }), 0.3],
  outline: [{}, ({ points }) => ({ outline: points.map(([x, y]) => [x + 1, y - 2]) }), 0.7],
};

for (const [way, [look, optionsFor, toleranceDeg]] of Object.entries(WAYS)) {
  Deno.test(`${way}: any motion of body and base is followed through a change of light`, async () => {
    for (const seed of [1, 2, 3]) {
      const { uniform } = seededRandom(seed);
      const [headingDeg, stepDeg, drift] = [uniform(-15, 15), uniform(6, 14), uniform(-2, 2)];
      const shots = film(14, (i) => ({
        ...look,
        headingDeg,
        turnDeg: stepDeg * i - 20,
        base: [150 + drift * i, 100 - i],
        light: i < 7 ? [1, 0.95, 0.85] : [0.7, 0.72, 0.8],
      }));
      assertBends(await read(shots, optionsFor(shots[0])), shots, toleranceDeg);
    }
  });

  Deno.test(`${way}: photos may be far apart`, async () => {
    const shots = film(
      6,
      (i) => ({ ...look, turnDeg: [0, 60, 130, 200, 70, -40][i], base: [150, 90] }),
    );
    assertBends(await read(shots, optionsFor(shots[0]), { unrelated: true }), shots, toleranceDeg);
  });

  Deno.test(`${way}: a hand over the tip is a gap with its cause, and the tip comes back`, async () => {
    const isHidden = (i) => i >= 4 && i < 10;
    const shots = film(14, (i) => {
      const body = { ...look, turnDeg: 8 * i };
      return { ...body, things: isHidden(i) ? [[bodyShot(body).spine[225], 32, HAND]] : [] };
    });
    const rows = await read(shots, optionsFor(shots[0])), seen = (_, i) => !isHidden(i);
    assert.deepEqual(statuses(rows), range(14).map((i) => isHidden(i) ? "missing-tip" : "ok"));
    assert.match(rows[5].reason, /an end's red dot|point 3|the body's tip/);
    assertBends(rows.filter(seen), shots.filter(seen), toleranceDeg);
  });

  Deno.test(`${way}: a ruler gives millimetres`, async () => {
    const shots = film(1, () => ({ ...look, turnDeg: 50 })), [{ points }] = shots;
    const scale = { ends: [[20, 280], [320, 280]], lengthMm: 150 };
    const [{ pointsMm }] = await read(shots, { ...optionsFor(shots[0]), scale });
    near(apart(pointsMm[0], pointsMm[2]), apart(points[0], points[2]) / 2, 0.5);
  });

  Deno.test(`${way}: reference markers give the plane and the scale`, async () => {
    const corners = [[-200, -140], [200, -140], [200, 140], [-200, 140]];
    const sheet = view(corners.map((center) => marker(42, 40, center))).picture;
    const size = [CAMERA.dimensions[0], CAMERA.dimensions[1]];
    const shots = film(6, (i) => ({ ...look, size, base: [130, 110], turnDeg: 15 * i }));
    for (const { picture } of shots) {
      sheet.luma.forEach((level, i) => {
        if (Math.abs(i % size[0] - 240) > 160) picture.rgb.fill(level, 3 * i, 3 * i + 3);
      });
      picture.luma = lumaOf(picture.rgb);
    }
    for (const adjust of ["off", "running", "whole"]) {
      const options = { ...optionsFor(shots[0]), adjust, rig: { referenceSizeMm: [200, 140] } };
      const rows = await read(shots, options), [{ points }] = shots, [{ pointsMm }] = rows;
      assertBends(rows, shots, toleranceDeg);
      assert.ok(rows.every(({ plane }) => plane === "reference"));
      near(apart(pointsMm[0], pointsMm[2]), apart(points[0], points[2]) / 2, 0.6);
    }
  });
}

Deno.test("dots: a like thing behind never stands in for a hidden one", async () => {
  const thing = [[300, 140], 5, RED];
  const shots = film(8, (i) => {
    const hand = [bodyShot({ dots: threeRed }).points[2], 30, HAND];
    return { dots: threeRed, things: i < 3 ? [thing] : [thing, hand] };
  });
  const rows = await read(shots, { dotColor: "red" });
  assertBends(rows.slice(0, 3), shots.slice(0, 3), 0.3);
  assert.deepEqual(statuses(rows.slice(3)), Array(5).fill("missing-tip"));
});

Deno.test("dots: too few and too many are named", async () => {
  const shots = film(1, () => ({ dots: Array(4).fill(RED) }));
  const [[few], [many]] = await Promise.all(
    [6, 3].map((dotCount) => read(shots, { dotColor: "red", dotCount })),
  );
  assert.equal(few.reason, "4 of the 6 red dots are in view");
  assert.deepEqual([many.status, many.reason], [
    "ambiguous",
    "4 red dots look alike, and the rig has 3",
  ]);
});

Deno.test("dots: a grey picture is refused", async () => {
  const picture = { ...bodyShot().picture, rgb: undefined };
  await assert.rejects(read([{ picture }], { dotColor: "red" }), /The picture is grey/);
});

Deno.test("dots: a long chain curls, and colours say which end is the base", async () => {
  const curled = film(10, (i) => ({ dots: Array(7).fill(GREEN), turnDeg: 32 * i, widthPx: 20 }));
  assertBends(await read(curled, { dotColor: "green", dotCount: 7 }), curled, 1);
  const shots = film(1, () => ({ dots: [RED, GREEN, BLUE], turnDeg: 80 }));
  const [{ bendDeg }] = await read(shots, { dotColor: ["#2050c0", "green", "red"] });
  near(bendDeg, -shots[0].bendDeg, 0.3);
});

Deno.test("dots: a clicked rectangle takes the perspective away, and optics the distortion", async () => {
  const aside = ([x, y]) => [x, y].map((v) => (v + 10) / (1 + x / 1500 + y / 4000));
  const optics = simpleOptics(400, 300, 300, [-0.25, 0, 0, 0, 0]);
  const pose = { R: [[1, 0, 0], [0, 1, 0], [0, 0, 1]], t: [-199.5, -149.5, 300] };
  const referencePoints = [[0, 0], [400, 0], [400, 250], [0, 250]].map(aside);
  for (
    const [toPicture, options] of [
      [aside, { referencePoints, rig: { referenceSizeMm: [80, 50] } }],
      [(point) => truePixel(optics, pose, point), { optics }],
    ]
  ) {
    const shots = film(
      2,
      (i) => ({ dots: threeRed, turnDeg: 60 + 20 * i, toPicture, base: [170, 50], widthPx: 0 }),
    );
    assertBends(await read(shots, { dotColor: "red", ...options }), shots, 0.3);
    const [plain] = await read(shots, { dotColor: "red" });
    assert.ok(Math.abs(plain.bendDeg - shots[0].bendDeg) > 1);
  }
});

Deno.test("dots: without a plane, the uncertainty covers a camera some degrees aside", async () => {
  const random = seededRandom(5), optics = simpleOptics(400, 300);
  let covered = 0;
  for (const _ of range(20)) {
    const [a, b] = [0, 1].map(() => random.normal(0, 0.06));
    const [ca, sa, cb, sb] = [Math.cos(a), Math.sin(a), Math.cos(b), Math.sin(b)];
    const pose = {
      R: [[cb, 0, sb], [sa * sb, ca, -sa * cb], [-ca * sb, sa, ca * cb]],
      t: [0, 0, 400],
    };
    const toPicture = ([x, y]) => truePixel(optics, pose, [x - 200, y - 150]);
    const shots = film(1, () => ({ dots: threeRed, turnDeg: 150, toPicture, widthPx: 0 }));
    const [{ bendDeg, uncertaintyDeg }] = await read(shots, { dotColor: "red" });
    assert.ok(uncertaintyDeg < 1.5);
    if (Math.abs(bendDeg - shots[0].bendDeg) < 2 * uncertaintyDeg) covered++;
  }
  assert.ok(covered >= 18, `${covered} of 20`);
});

Deno.test("dots: seen from aside, the uncertainty allows for a dot that stands higher", async () => {
  // At 45°, a millimetre of height looks like one along the plane.
  const aside = ([x, y]) => [x, y * Math.SQRT1_2], heightPx = 1;
  const [{ points }] = film(1, () => ({ dots: threeRed }));
  const things = points.map(([x, y], i) => [aside([x, y + (i === 1 ? heightPx : 0)]), 5, RED]);
  const referencePoints = [[0, 0], [400, 0], [400, 400], [0, 400]].map(aside);
  const [{ bendDeg, uncertaintyDeg }] = await read(film(1, () => ({ things })), {
    dotColor: "red",
    referencePoints,
  });
  assert.ok(
    Math.abs(bendDeg) > 1 && Math.abs(bendDeg) < 2 * uncertaintyDeg,
    `${bendDeg} ± ${uncertaintyDeg}`,
  );
});

Deno.test("white spots may be more than three", async () => {
  const centers = [[-160, 0], [-80, -30], [0, -40], [80, -30], [160, 0]];
  const shots = [view(centers.map((center) => spot(40, center)))];
  const [{ bendDeg, jointsDeg }] = await read(shots, { method: "dots", dotCount: 5 });
  assert.equal(jointsDeg.length, 3);
  near(bendDeg, 2 * Math.atan2(30, 80) * 180 / Math.PI, 0.2);
});

Deno.test("points: two are a segment, counted from straight down through whole turns", async () => {
  const headings = range(30).map((i) => 90 + 20 * i);
  const shots = film(
    30,
    (i) => ({ crosses: 2, headingDeg: headings[i], base: [200, 150], lengthPx: 120 }),
  );
  const rows = await read(shots, { points: shots[0].points });
  rows.forEach(({ bendDeg }, i) => near(bendDeg, headings[i] - 90, 0.2));
});

Deno.test("points: after hundreds of cycles they read as in the first", async () => {
  const cycle = film(4, (i) => ({ crosses: 3, turnDeg: [0, 12, 24, 12][i] }));
  const rows = await read(range(801).map((i) => cycle[i % 4]), { points: cycle[0].points });
  near(rows[800].bendDeg, rows[4].bendDeg, 0.01);
});

Deno.test("a click on nothing, on an edge or outside is refused, with the place", async () => {
  const shots = film(1, () => ({ crosses: 3 })), [base, middle] = shots[0].points;
  for (
    const [options, message] of [
      [{ points: [base, [60, 220]] }, /nothing to follow at 60,220/],
      [{ points: [middle, [283, 85]] }, /nothing to follow at 283,85/],
      [{ points: [base, [420, 20]] }, /420,20 lies outside the picture, which is 400x300/],
      [{ outline: [[40, 220], [200, 230]] }, /No body stands out along 40,220 200,230/],
    ]
  ) {
    await assert.rejects(
      read(shots, options),
      (error) => error instanceof UsageError && message.test(error.message),
    );
  }
});

Deno.test("outline: ribs, a thin S and a curl give the tip, the length and the curvature", async () => {
  for (
    const look of [
      (i) => ({ ribs: 9, turnDeg: 20 * i }),
      (i) => ({
        widthPx: 4,
        turnDeg: 5 * i,
        waveDeg: 6 * i,
        skin: [20, 20, 20],
        wall: [200, 200, 200],
      }),
      (i) => ({ widthPx: 16, turnDeg: 270 - 10 * i }),
    ]
  ) {
    const shots = film(7, look),
      outline = [0, 60, 120, 180, 240].map((step) => shots[0].spine[step]);
    (await read(shots, { outline })).forEach((row, i) => {
      const { turnDeg, waveDeg = 0 } = look(i);
      near(row.tipRotationDeg, turnDeg, Math.min(2, 3 * row.tipUncertaintyDeg));
      near(row.lengthPx, 190, 1.5);
      near(
        row.turnsDeg[2],
        turnDeg / 10 + waveDeg * (Math.sin(0.3 * Math.PI) - Math.sin(0.2 * Math.PI)),
        1,
      );
      near(
        row.curvaturePerPx,
        2 * Math.sin(shots[i].bendDeg * Math.PI / 180) /
          apart(shots[i].points[0], shots[i].points[2]),
        2e-4,
      );
      row.centerlinePx.forEach((point, k) => near(apart(point, shots[i].spine[12 * k]), 0, 1));
    });
  }
});

Deno.test("outline: a body may come in from the picture's edge, but its tip may not leave", async () => {
  const shots = film(
    5,
    (i) => ({ base: [-6, 150], turnDeg: 10 * i, size: [i < 4 ? 400 : 160, 300] }),
  );
  const rows = await read(shots, { outline: [[-0.8, 150], shots[0].points[2]] });
  assert.deepEqual(statuses(rows), ["ok", "ok", "ok", "ok", "missing-tip"]);
});

Deno.test("any clicks on any pictures give rows or a refusal", async () => {
  for (const seed of range(60)) {
    const { integer, uniform, pick, bytes } = seededRandom(seed);
    const sizes = range(4).map(() => [pick([1, 7, 33, 200]), pick([2, 21, 150])]);
    sizes[0] = sizes[1] = [integer(20, 200), integer(12, 150)];
    const shots = sizes.map((size) => {
      const place = () => size.map((side) => uniform(0, side));
      const things = range(30).map(() => [place(), uniform(1, 25), [...bytes(3)]]);
      return bodyShot({ size, things, base: place(), seed });
    });
    const clicks = range(integer(2, 6)).map(() => sizes[0].map((side) => uniform(-0.9, side)));
    for (const options of [{ points: clicks }, { outline: clicks }, { dotColor: "red" }]) {
      await read(shots, options, { unrelated: seed % 2 === 0 }).then(
        (rows) =>
          assert.ok(
            rows.every((row) => (row.status === "ok") === Number.isFinite(row.uncertaintyDeg)),
          ),
        (error) => assert.ok(error instanceof UsageError, `seed ${seed}: ${error.stack}`),
      );
    }
  }
});
