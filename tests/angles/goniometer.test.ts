// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { interiorAngleDeg } from "../../scripts/angles/interior-angle.ts";
import { diagnose } from "../../scripts/angles/diagnose.ts";
import { Goniometer } from "../../scripts/angles/goniometer.ts";
import { toReleased } from "../../scripts/angles/released.ts";
import { resolveSettings } from "../support/settings.ts";
import { apart, CAMERA, flipped, marker, negative, spot, view } from "../support/marker-views.ts";
import { seededRandom } from "../support/random.ts";
import { poseAt, render, simpleOptics } from "../support/render.ts";
import { arc } from "../support/rig-clips.ts";

const TILT = [25, -20, 5];

function actuator(jointDeg, ids = [8, 9, 8], ...shape) {
  return arc(jointDeg, ids.length, ...shape).map((at, i) =>
    marker(ids[i], 28, at, { turnDeg: Math.max(0, i - 0.5) * jointDeg })
  );
}

function reference(width = 250, height = 250, ids = [42, 42, 42, 42]) {
  return [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(([x, y], i) =>
    marker(ids[i], 28, [x * width / 2, y * height / 2])
  );
}

/** A goniometer, and a function that shows it the next frame. */
function start(options) {
  const notices = [];
  const goniometer = new Goniometer(resolveSettings(options ?? {}), {
    onNotice: (text) => notices.push(text),
  });
  let index = 0;
  const show = (patterns, how) => {
    const { picture } = view(patterns, { turnsDeg: TILT, at: [0, 0, 680], seed: index, ...how });
    return toReleased(goniometer.measure({ index, timeS: index++ / 30, picture }));
  };
  return { goniometer, show, notices, [Symbol.dispose]: () => goniometer[Symbol.dispose]() };
}

function near(actual, expected, tolerance) {
  assert.ok(
    actual !== null && Math.abs(actual - expected) <= tolerance,
    `${actual} is not ${expected}`,
  );
}

Deno.test("the interior angle is between the arms", () => {
  near(interiorAngleDeg([531, 222], [314, 250], [380, 214]), 21.26, 0.005);
  near(interiorAngleDeg([0, 0], [1, 1], [2, 2]), 180, 1e-12);
});

Deno.test("the bend passes through straight and changes sign, in any perspective", () => {
  using rig = start();
  const random = seededRandom(1);
  for (let bendDeg = -90; bendDeg <= 120; bendDeg += 15) {
    const turnsDeg = [random.uniform(-35, 35), random.uniform(-35, 35), random.uniform(-8, 8)];
    const reading = rig.show([...reference(), ...actuator(bendDeg)], { turnsDeg, at: [0, 0, 740] });
    assert.equal(reading.plane, "reference");
    near(reading.bendDeg, bendDeg, 0.06);
    near(reading.angleDeg, 180 - Math.abs(bendDeg), 0.06);
    near(interiorAngleDeg(...reading.pointsInPlane), reading.angleDeg, 1e-6);
    near(reading.tipRotationDeg, 1.5 * bendDeg, 0.3);
    assert.equal(reading.pointsMm, null);
  }
});

Deno.test("the ends stay who they are when the camera is turned over between two frames", () => {
  using rig = start();
  for (const rollDeg of [0, 170, 80, -100]) {
    near(rig.show(actuator(40), { turnsDeg: [10, 0, rollDeg] }).bendDeg, 40, 0.4);
  }
});

Deno.test("a known reference gives millimetres and curvature, whichever way its ids run", () => {
  const cases = [[[42, 42, 42, 42], [42, 42, 42, 42], [280, 200]], [[42, 42, 42, 42], [
    42,
    42,
    42,
    42,
  ], [200, 280]], [[0, 1, 2, 3], [0, 3, 2, 1], [200, 280]]];
  for (const [printed, referenceIds, referenceSizeMm] of cases) {
    using rig = start({ rig: { referenceIds, referenceSizeMm } });
    const { bendDeg, pointsMm, curvaturePerMm } = rig.show([
      ...reference(280, 200, printed),
      ...actuator(50),
    ]);
    near(bendDeg, 50, 0.06);
    near(apart(pointsMm[0], pointsMm[1]), 75, 0.06);
    near(curvaturePerMm, 2 * Math.sin(25 * Math.PI / 180) / 75, 2e-5);
  }
});

Deno.test("hidden reference markers: the plane is held while the camera is still, and only then", () => {
  using rig = start({ rig: { referenceSizeMm: [250, 250] } });
  const show = (count, turnsDeg) =>
    rig.show([...reference().slice(4 - count), ...actuator(60)], { turnsDeg, at: [0, 0, 720] });
  const { pointsMm } = show(4, TILT);
  const steps = [
    [3, TILT, "held", 0.06],
    [1, TILT, "held", 0.06],
    [3, [20, -12, 7], "reference", 0.1],
    [2, [14, -5, 9], "reference", 0.25],
    [1, [10, 2, 9], "reference", 0.3],
    [0, [6, 9, 9], "markers", 0.3],
  ];
  for (const [count, turnsDeg, plane, toleranceDeg] of steps) {
    const reading = show(count, turnsDeg);
    assert.equal(reading.plane, plane, `${count} in view`);
    near(reading.bendDeg, 60, toleranceDeg);
    if (count > 1) near(apart(reading.pointsMm[2], pointsMm[2]), 0, 1);
  }
});

Deno.test("a reference marker that could be at either of two corners gives no positions", () => {
  using rig = start({ rig: { referenceSizeMm: [250, 250] } });
  const show = (corners, x) =>
    rig.show([...corners, ...actuator(60)], { turnsDeg: [0, 0, 0], at: [x, 0, 720] });
  const { pointsMm, curvaturePerMm } = show(reference(), -70);
  show([], 0);
  // The left markers are now nearer to where the right ones were.
  for (const corners of [[reference()[0]], [reference()[0], reference()[3]]]) {
    const reading = show(corners, 80);
    near(reading.bendDeg, 60, 0.3);
    near(reading.curvaturePerMm / curvaturePerMm, 1, 0.02);
    assert.equal(reading.pointsMm, null);
  }
  near(apart(show(reference().slice(1), 80).pointsMm[0], pointsMm[0]), 0, 1);
  near(apart(show(reference().slice(2), 83).pointsMm[0], pointsMm[0]), 0, 1);
});

Deno.test("a reference that comes late is used within a fifth of a second", () => {
  using rig = start();
  const planes = Array.from(
    { length: 42 },
    (_, frame) => rig.show([...frame < 36 ? [] : reference(), ...actuator(40)]).plane,
  );
  assert.deepEqual([planes[35], planes[41]], ["markers", "reference"]);
});

Deno.test("three reference markers do from the start, whichever is hidden", () => {
  for (const hidden of [0, 1, 2, 3]) {
    using rig = start({ rig: { referenceSizeMm: [250, 250] } });
    const reading = rig.show([...reference().toSpliced(hidden, 1), ...actuator(60)]);
    near(reading.bendDeg, 60, 0.15);
    near(apart(reading.pointsMm[0], [50, 115]), 0, 0.6);
  }
});

Deno.test("a reference that is not the stated shape is named and left out", () => {
  using rig = start();
  const reading = rig.show([...reference(280, 220), ...actuator(60)]);
  assert.equal(reading.plane, "markers");
  near(reading.bendDeg, 60, 0.3);
  assert.match(rig.notices.join(), /do not form a square.*referenceSizeMm/);
});

Deno.test("an actuator that is not parallel to the reference is corrected, or else named", () => {
  const poses = [[25, 0, 0], [45, 0, 0]].map((turnsDeg) => poseAt([0, 0, 700], turnsDeg));
  for (const pose of poses) {
    const picture = render(CAMERA, [
      ...reference().map((pattern) => ({ pattern, pose: poses[0] })),
      ...actuator(60).map((pattern) => ({ pattern, pose })),
    ], { noise: 1.5, samples: 21 });
    using rig = start({ adjust: "off" });
    const { bendDeg, plane } = rig.goniometer.measure({ index: 0, timeS: 0, picture }).chains[0];
    assert.equal(plane, "reference");
    assert.equal(Math.abs(bendDeg - 60) > 1, pose !== poses[0]);
    assert.equal(/not parallel/.test(rig.notices.join()), pose !== poses[0]);
    using adjusted = start();
    near(adjusted.goniometer.measure({ index: 0, timeS: 0, picture }).chains[0].bendDeg, 60, 0.4);
  }
});

Deno.test("optics remove the lens, and without them one picture shows most of it", () => {
  const optics = simpleOptics(480, 360, 330, [-0.3, 0.09, 0, 0, 0]);
  const read = (options) => {
    using rig = start(options);
    return rig.show([...reference(), ...actuator(60)], {
      optics,
      at: [70, 0, 370],
      turnsDeg: [10, 0, 0],
    }).bendDeg;
  };
  near(read({ optics }), 60, 0.06);
  near(read({}), 60, 0.2);
  assert.ok(Math.abs(read({ adjust: "off" }) - 60) > 0.5);
});

Deno.test("a longer chain gives each joint, and a total past 180 degrees", () => {
  for (const ids of [[0, 1, 2, 3, 4], [7, 7, 7, 7, 7]]) {
    using rig = start({ rig: { ids } });
    for (const jointDeg of [40, 50, 58, 64]) {
      const reading = rig.show([...reference(), ...actuator(jointDeg, ids, 52, [-60, -60])]);
      near(reading.bendDeg, 3 * jointDeg, 0.15);
      near(reading.angleDeg, Math.abs(180 - 3 * jointDeg), 0.15);
      for (const joint of reading.jointsDeg) near(joint, jointDeg, 0.15);
    }
  }
});

Deno.test("a missing or spare marker gives a reason and no number", () => {
  const [base, vertex, tip] = actuator(30);
  const cases = [
    [[base, vertex], "missing-tip", /an end \(id 8\) is missing/],
    [[base, tip], "missing-vertex", /the vertex \(id 9\) is missing/],
    [[base, vertex, tip, marker(8, 28, [0, 90])], "ambiguous", /3 markers have id 8/],
  ];
  using rig = start();
  for (const [patterns, status, reason] of cases) {
    assert.equal(rig.show(actuator(30)).status, "ok");
    rig.goniometer.act("new-search");
    const reading = rig.show(patterns);
    assert.deepEqual([reading.status, reading.angleDeg, reading.bendDeg, reading.pointsPx], [
      status,
      null,
      null,
      null,
    ]);
    assert.match(reading.reason, reason);
    rig.goniometer.act("new-search");
  }
});

Deno.test("a spare marker does not stand in for a hidden end", () => {
  const [base, vertex, tip] = actuator(30), spare = marker(8, 28, [0, 110]);
  using fresh = start();
  assert.equal(fresh.show([base, vertex, tip, spare]).status, "ambiguous");
  assert.equal(fresh.show([base, vertex, spare]).status, "ambiguous");
  near(fresh.show([base, vertex, tip]).bendDeg, 30, 0.4);
  // Once the chain is known, a spare is no disturbance, even at an arm's length.
  const beside = marker(8, 28, [0, 65]);
  near(fresh.show([base, vertex, tip, beside]).bendDeg, 30, 0.4);
  for (let frame = 0; frame < 20; frame++) {
    assert.equal(fresh.show([base, vertex, beside]).bendDeg, null);
  }
  near(fresh.show([base, vertex, tip, beside]).bendDeg, 30, 0.4);
});

Deno.test("markers that lie in different planes give no reading without adjustment", () => {
  using rig = start({ adjust: "off" });
  const [base, vertex, tip] = actuator(60);
  const [, y] = tip.center;
  const leaning = { ...tip, shade: (px, py) => tip.shade(px, y + (py - y) / 0.75) };
  assert.equal(rig.show([base, vertex, leaning]).status, "uncertain");
});

Deno.test("a manual plane changes only on request, and gives no reading once the camera has moved", () => {
  using rig = start({ perspective: "manual" });
  const show = (turnsDeg) => rig.show([...reference(), ...actuator(60)], { turnsDeg });
  assert.equal(show(TILT).plane, "none");
  rig.goniometer.act("take-plane");
  const { toPlane, bendDeg } = show(TILT);
  near(bendDeg, 60, 0.06);
  const moved = show([0, 10, 0]);
  assert.deepEqual([moved.status, moved.plane, moved.toPlane], ["uncertain", "held", toPlane]);
  assert.match(rig.notices.join(), /has moved/);
  near(show(TILT).bendDeg, 60, 0.06);
});

const spots = (bendDeg, round) => arc(bendDeg).map((at) => spot(34, at, round));

Deno.test("round spots are measured face-on, and square ones in perspective", () => {
  using dots = start({ method: "dots" });
  using squares = start({ method: "vertex-square" });
  for (const bendDeg of [-30, 0, 45, 100, 135]) {
    near(dots.show(spots(bendDeg, true), { turnsDeg: [0, 0, 0] }).bendDeg, bendDeg, 0.1);
    near(squares.show(spots(bendDeg, false)).bendDeg, bendDeg, 0.6);
  }
});

Deno.test("a chain may have any number of spots", () => {
  const chains = [{ target: { kind: "spots", shape: "round", count: 5 } }];
  using goniometer = new Goniometer({ ...resolveSettings(), chains });
  const show = (places) => {
    const { picture } = view(places.map((at) => spot(20, at)), { turnsDeg: [0, 0, 0] });
    return goniometer.measure({ index: 0, timeS: 0, picture }).chains[0];
  };
  const { jointsDeg } = show(arc(20, 5));
  assert.equal(jointsDeg.length, 3);
  for (const jointDeg of jointsDeg) near(jointDeg, 20, 0.2);
  assert.equal(show(arc(20, 5).slice(2)).reason, "3 of the 5 spots are in view");
});

Deno.test("spots that start folded have their vertex between the equal arms, with a notice", () => {
  for (const bendDeg of [0, 80, 110, 125, 140, -135]) {
    using rig = start({ method: "dots" });
    near(
      rig.show(spots(bendDeg, true), { turnsDeg: [0, 0, 0] }).angleDeg,
      180 - Math.abs(bendDeg),
      0.1,
    );
    assert.equal(/is a guess/.test(rig.notices.join()), Math.abs(bendDeg) > 95);
  }
  using uneven = start({ method: "dots" });
  const hinge = [[-90, 0], [40, 0], [40, 60]].map((at) => spot(34, at));
  near(uneven.show(hinge, { turnsDeg: [0, 0, 0] }).angleDeg, 90, 0.1);
});

Deno.test("spots use a reference where there is one, and its white cells are no spots", () => {
  for (const method of ["dots", "vertex-square"]) {
    using rig = start({ method });
    const reading = rig.show([...reference(), ...spots(45, method === "dots")]);
    assert.equal(reading.plane, "reference");
    near(reading.bendDeg, 45, 0.1);
  }
});

Deno.test("another vertex can be chosen, and a fourth spot never stands in for a hidden one", () => {
  using rig = start({ method: "dots" });
  const show = (patterns) => rig.show(patterns, { turnsDeg: [0, 0, 0] });
  const three = spots(40, true), stranger = spot(34, [30, -80]);
  near(show(three).angleDeg, 140, 0.1);
  rig.goniometer.act("next-vertex");
  near(show(three).angleDeg, 20, 0.1);
  rig.goniometer.act("new-search");
  near(show(three).angleDeg, 140, 0.1);
  for (let frame = 0; frame < 17; frame++) near(show([...three, stranger]).angleDeg, 140, 0.1);
  assert.equal(show([three[0], three[1], stranger]).status, "missing-tip");
  near(show([...three, stranger]).angleDeg, 140, 0.1);
  rig.goniometer.act("new-search");
  assert.equal(show([...three, stranger]).status, "ambiguous");
});

Deno.test("when little is found, the diagnosis names the option that helps", () => {
  const row = (ids, dictionary) =>
    view(ids.map((id, i) => marker(id, 40, [70 * i - 140, 0], { dictionary }))).picture;
  const say = (picture, rig) => diagnose(picture, resolveSettings({ rig }))[0];
  const tryIds = "try `ids` with them, base first";
  assert.equal(say(row([0, 1, 2, 3, 4])), `found ids 0-4, but not 8 and 9: ${tryIds}`);
  assert.equal(
    say(row([1, 2, 3], "6x6_50")),
    `found ids 1-3 of DICT_6X6_50: try \`dictionary: DICT_6X6_50\`, and ${tryIds}`,
  );
  // Another chain's markers are no strangers, and each chain has its own advice.
  const two = resolveSettings({ rig: { ids: [0, 1], furtherChains: [{ ids: [2, 3] }] } });
  assert.deepEqual(diagnose(row([0, 2, 3]), two, [0, 1]), [null, null]);
  assert.deepEqual(diagnose(row([0, 1, 6, 7]), two, [0, 1]), [
    null,
    `found ids 0, 1, 6 and 7, but not 2 and 3: ${tryIds}`,
  ]);
  assert.match(say(row([8, 9, 8], "6x6_50")), /try `dictionary: DICT_6X6_50`$/);
  assert.match(say(negative(row([8, 9, 8]))), /try `inverted`$/);
  assert.match(say(flipped(row([0, 1, 2])), { ids: [0, 1, 2] }), /try `mirrored`$/);
  assert.match(say(view(spots(30, true)).picture), /try `method: dots`$/);
  assert.equal(say(row([8, 9, 8])), null);
  assert.equal(say(row([])), null);
});
