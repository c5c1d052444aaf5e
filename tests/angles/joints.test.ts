// @ts-nocheck: tests carry no type annotations.
// Joints as labs mark them: a knee from behind, limbs that share a marker, a lone marker.
import assert from "node:assert/strict";
import { angleColumns } from "../../scripts/angles/angle-table.ts";
import { Goniometer } from "../../scripts/angles/goniometer.ts";
import { apart, marker } from "../support/marker-views.ts";
import { poseAt } from "../support/render.ts";
import {
  chainParts,
  hingeParts,
  MARKER_MM,
  part,
  REFERENCE_MM,
  referenceParts,
  shoot,
  sweep,
} from "../support/rig-clips.ts";
import { resolveSettings } from "../support/settings.ts";

/** The final measurements of pictures at 30 fps, each given by its parts; and the notices. */
function measureAll(scenes, options) {
  const notices = [];
  using goniometer = new Goniometer(resolveSettings({ adjust: "whole", ...options }), {
    onNotice: (text) => notices.push(text),
  });
  const live = scenes.map((parts, index) =>
    goniometer.measure({ index, timeS: index / 30, picture: shoot(parts, { seed: index }) })
  );
  const frames = goniometer.isProvisional ? [...goniometer.finish()] : live;
  return { frames, first: frames.map(({ chains }) => chains[0]), notices: notices.join("\n") };
}

/** From the first reading on, and in either sense. */
function assertTurns(chains, trueDeg, toleranceDeg) {
  const turnsDeg = chains.map(({ bendDeg }) => (bendDeg ?? NaN) - chains[0].bendDeg);
  const follows = (sense) =>
    turnsDeg.every((deg, i) => Math.abs(sense * deg - (trueDeg[i] - trueDeg[0])) < toleranceDeg);
  assert.ok(follows(1) || follows(-1), `${turnsDeg}`);
}

const KNEE_DEG = sweep(0, 50, 25);
const knee = (axis) => (flexionDeg) => [
  part(marker(1, 70, [-70 * axis[1], -70 * axis[0]])),
  {
    pattern: marker(2, 70, [70 * axis[1], 70 * axis[0]]),
    pose: poseAt([0, 0, 0], axis.map((share) => -share * flexionDeg)),
  },
];

Deno.test("a hinge's axis may lie in its markers' own plane", () => {
  for (const axis of [[1, 0, 0], [0, -1, 0]]) {
    const { first, notices } = measureAll(KNEE_DEG.map(knee(axis)), { rig: { ids: [1, 2] } });
    assertTurns(first, KNEE_DEG, 1.5);
    assert.match(notices, /tip out of their plane/);
  }
});

Deno.test("such a hinge is found live too, and keeps the zero that it had before", () => {
  const options = { rig: { ids: [1, 2] }, adjust: "running" };
  const { first } = measureAll(KNEE_DEG.map(knee([1, 0, 0])), options);
  assertTurns([first[0], ...first.slice(10)], [0, ...KNEE_DEG.slice(10)], 2);
});

Deno.test("chains share a marker, if its id is its own", () => {
  const [hipDeg, kneeDeg] = [sweep(-20, 20, 8), sweep(70, 5, 8)];
  const leg = (hip, i) => [
    ...referenceParts(),
    ...[0, hip, hip + kneeDeg[i]].map((turnDeg, k) =>
      part(marker(k + 1, 44, [85 * (k - 1), 0], { turnDeg }))
    ),
  ];
  const { frames } = measureAll(hipDeg.map(leg), {
    rig: { ids: [1, 2], furtherChains: [{ ids: [2, 3] }], referenceSizeMm: REFERENCE_MM },
  });
  [hipDeg, kneeDeg].forEach((trueDeg, k) =>
    assertTurns(frames.map(({ chains }) => chains[k]), trueDeg, 0.3)
  );
  assert.throws(
    () => resolveSettings({ rig: { ids: [8, 9, 8], furtherChains: [{ ids: [8, 1] }] } }),
    /Two chains have id 8/,
  );
});

Deno.test("one id gives that marker's rotation, through whole turns", () => {
  const turnsDeg = sweep(0, 440, 12);
  for (const adjust of ["whole", "running", "off"]) {
    const scene = (turnDeg) => [...referenceParts(), part(marker(5, 44, [20, 0], { turnDeg }))];
    const { first } = measureAll(turnsDeg.map(scene), {
      rig: { ids: [5], referenceSizeMm: REFERENCE_MM },
      adjust,
    });
    assertTurns(first, turnsDeg, 0.3);
    assert.ok(first.at(-1).bendDeg > 400);
  }
});

Deno.test("without a reference, a lone marker turns against the picture", () => {
  const turnsDeg = sweep(0, 150, 30);
  const onCrank = (turnDeg) => [Math.cos, Math.sin].map((of) => 70 * of(turnDeg * Math.PI / 180));
  const scenes = turnsDeg.map((turnDeg) => [part(marker(5, 60, onCrank(turnDeg), { turnDeg }))]);
  for (const adjust of ["whole", "running"]) {
    const { first } = measureAll(scenes, { rig: { ids: [5] }, adjust });
    assertTurns(first, turnsDeg, 0.2);
    assert.ok(first.at(-1).uncertaintyDeg < 0.5);
  }
});

Deno.test("a lone marker that rolls along a line hardly shows its plane, and admits it", () => {
  const turnsDeg = sweep(0, 150, 30);
  const scenes = turnsDeg.map((turnDeg) => [part(marker(5, 60, [turnDeg - 70, 0], { turnDeg }))]);
  const { first } = measureAll(scenes, { rig: { ids: [5] } });
  assertTurns(first, turnsDeg, Math.min(2, 2 * first.at(-1).uncertaintyDeg));
});

Deno.test("whole turns that a gap may have hidden get a notice, and a short gap none", () => {
  const scenes = sweep(0, 40, 3).map(hingeParts), hidden = scenes[0].slice(0, 1);
  for (const adjust of ["whole", "running"]) {
    for (const count of [2, 33]) {
      const film = [...scenes, ...Array(count).fill(hidden), scenes[2]];
      const { notices } = measureAll(film, { rig: { ids: [1, 2] }, adjust });
      assert.equal(/whole turns/.test(notices), count > 2);
    }
  }
});

Deno.test("the markers' size alone gives millimetres, in columns after all others", () => {
  const scenes = sweep(0, 70, 6).map((bendDeg) => chainParts(bendDeg));
  const rig = { markerSizeMm: MARKER_MM };
  for (const adjust of ["whole", "off"]) {
    for (const { pointsMm: [base, vertex, tip] } of measureAll(scenes, { rig, adjust }).first) {
      for (const end of [base, tip]) assert.ok(Math.abs(apart(end, vertex) - 75) < 0.5);
    }
  }
  assert.deepEqual(
    angleColumns(resolveSettings({ rig })).slice(-7),
    ["uncertainty_deg", "x1_mm", "y1_mm", "x2_mm", "y2_mm", "x3_mm", "y3_mm"],
  );
});
