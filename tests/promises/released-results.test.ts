// @ts-nocheck: tests carry no type annotations.
// Today's results agree with those of each release, or else are nearer the truth.
import assert from "node:assert/strict";
import { parseRows, readRows } from "../cli/running.ts";
import { WEBCAM } from "../optics/simulated-board.ts";
import { deskView } from "../scene/desk.ts";
import { fixturePath } from "../support/paths.ts";
import { runCommand, succeeded } from "../support/run-command.ts";
import { ANGLE_RUNS, CALIBRATION_RUNS, FIRST, POSE_RUNS } from "./released-runs.ts";

const SAME_DEG = 0.01;
/** The RMS of a few hundred noisy readings is itself uncertain by more than this. */
const AS_NEAR = 1.03;
/** A chain's model admits a soft body and a phone's zoom, which costs a short, rigid clip this. */
const CHAIN_AS_NEAR = 1.2;
const SAME_CM = 0.01;
const SAME_PX = 0.01;
/** Places are compared only to catch another origin, axis or order of points. */
const SAME_PLACE = 0.2;
/** Likewise, these shares catch another definition, or a part that is left out or counted twice. */
const SAME_CURVATURE = 0.02;
const SAME_UNCERTAINTY = 0.2;
const SAME_SIGMA = 0.25;
/** The combined one also admits that markers drift, which a few frames cannot rule out. */
const MOST_ADMITTED = 3;
/** The second release gave other noise figures and tip rotations, and its own are held. */
const KEPT_SINCE_FIRST = /^(status|plane|angle_deg|bend_deg|[xy]\d.*)$/;

const today = async ([name, ...args]) =>
  succeeded(await runCommand(name, args, { cwd: fixturePath() })).stdout;

const distance = (a, b) => Math.hypot(...a.map((value, i) => value - b[i]));

/**
 * Each of `now` is within `tolerance` of `then`, or the whole is nearer `truth`. Noise alone takes
 * single values of a better method further away, so none may be much worse than the release's worst.
 */
function assertSameOrNearer(what, now, then, truth, tolerance, asNear = AS_NEAR) {
  const worst = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));
  if (worst(now, then) <= tolerance) return;
  const moved = `${what} moved by up to ${worst(now, then)}`;
  assert.ok(truth, moved);
  for (const error of [distance, worst]) {
    const [errorNow, errorThen] = [error(now, truth), error(then, truth)];
    const allowed = errorThen * asNear + (error === worst ? tolerance : 0);
    assert.ok(
      errorNow <= allowed,
      `${moved}, and its ${error.name} error grew from ${errorThen} to ${errorNow}`,
    );
  }
}

/** Runs each once, and holds its output to that of each release, which `check` gets as text. */
function testRuns(what, runs, check) {
  for (const { name, releases, args, ...run } of runs) {
    let output;
    for (const release of releases) {
      Deno.test(`${what} of ${name}${run.how ?? ""}: as in ${release}, or nearer the truth`, async () =>
        check(
          await (output ??= today(args)),
          Deno.readTextFileSync(fixturePath(release, name)),
          { ...run, release },
        ));
    }
  }
}

/** A column of today's table against the release's, where that has a value. */
function assertColumnKept(column, rows, released, truth) {
  const chain = column.match(/^chain\d+_/)?.[0] ?? "", name = column.slice(chain.length);
  let frames = released.filter((row) => row[`${chain}status`] === "ok" && row[column] !== null)
    .map(({ frame }) => frame);
  if (name === "direction_deg") {
    // It is left out by its uncertainty, which for a nearly straight chain lies at the limit.
    const kept = frames.filter((frame) => rows[frame][column] !== null);
    if (kept.length >= 0.7 * frames.length) frames = kept;
  }
  const [now, then, real] = [rows, released, truth && column in truth[0] ? truth : null]
    .map((table) => table && frames.map((frame) => table[frame][column]));
  assert.ok(column in rows[0] && !now.includes(null), `${column} is missing, or has new gaps`);
  const assertShare = (share) => {
    const moved = distance(now, then) / Math.hypot(...then);
    assert.ok(!(moved > share), `${column} moved by ${100 * moved}%`);
  };
  const assertNear = (tolerance) =>
    assertSameOrNearer(column, now, then, real, tolerance, CHAIN_AS_NEAR);
  if (name === "uncertainty_deg") {
    const ratio = Math.hypot(...now) / Math.hypot(...then);
    assert.ok(
      !(ratio < 1 - SAME_UNCERTAINTY || ratio > MOST_ADMITTED),
      `${column}: ${ratio} times`,
    );
  } else if (name === "sigma_deg") assertShare(SAME_SIGMA);
  else if (name.includes("uncertainty")) assertShare(SAME_UNCERTAINTY);
  else if (name === "curvature_per_mm") assertShare(SAME_CURVATURE);
  else if (name.endsWith("_deg")) assertNear(SAME_DEG);
  else if (/^[xyz]\d/.test(name)) assertNear(SAME_PLACE);
  else assert.deepEqual(now, then, `${column} has changed`);
}

/** An arc's tip turns by twice its bend, and by how it was stuck on, which the release measured. */
function withTipOfArc(truth, released) {
  const offsets = released.filter(({ status }) => status === "ok")
    .map(({ frame, tip_rotation_deg }) => tip_rotation_deg - 2 * truth[frame].bend_deg);
  const stuckOnDeg = offsets.reduce((a, b) => a + b) / offsets.length;
  return truth.map((row) => ({ ...row, tip_rotation_deg: 2 * row.bend_deg + stuckOnDeg }));
}

const [first] = ANGLE_RUNS;
const unadjusted = { ...first, args: [...first.args, "--adjust", "off"], how: ", unadjusted" };

testRuns("the angles", [...ANGLE_RUNS, unadjusted], (now, then, run) => {
  const [rows, released] = [now, then].map(parseRows);
  let truth = run.truth && readRows(fixturePath(run.truth));
  if (run.truth === "actuator.truth.csv") truth = withTipOfArc(truth, released);
  assert.deepEqual(rows.map((row) => row.time_s), released.map((row) => row.time_s));
  assert.ok(released.some(({ status }) => status === "ok"));
  const columns = Object.keys(released[0])
    .filter((column) => run.release !== FIRST || KEPT_SINCE_FIRST.test(column));
  for (const column of columns) {
    assertColumnKept(column, rows, released, truth);
    // A gap may be filled, but not where the clip lacks a marker.
    const isAbsent = (frame) => truth?.[frame][column.replace(/status$/, "bend_deg")] === null;
    for (const { frame, [column]: cell } of released) {
      if (isAbsent(frame)) assert.equal(rows[frame][column], cell, `${column} of frame ${frame}`);
    }
  }
});

testRuns("the pose", POSE_RUNS, (now, then) => {
  const rows = [now, then].map((text) => parseRows(text)[0]);
  assert.deepEqual(...rows.map((row) => [row.status, row.used_ids, row.moved_ids]));
  const { R, t } = deskView();
  const places = rows.map((row) => [row.tx_cm, row.ty_cm, row.tz_cm]);
  assertSameOrNearer("The translation", ...places, t, SAME_CM);
  // The last row and the first column fix a rotation matrix. Its entries change by radians.
  const turns = rows.map(({ qw: w, qx: x, qy: y, qz: z }) => [
    2 * (x * z - w * y),
    2 * (y * z + w * x),
    1 - 2 * (x * x + y * y),
    1 - 2 * (y * y + z * z),
    2 * (x * y + w * z),
  ]);
  assertSameOrNearer(
    "The rotation",
    ...turns,
    [...R[2], R[0][0], R[1][0]],
    SAME_DEG * Math.PI / 180,
  );
});

/** Where a lens puts a grid of rays, by OpenCV's formulas. */
function pixelsOfRays({ K, D: [k1, k2, p1, p2, k3 = 0] }) {
  return [-0.5, -0.25, 0, 0.25, 0.5].flatMap((x) =>
    [-0.35, 0, 0.35].flatMap((y) => {
      const r2 = x * x + y * y, radial = 1 + r2 * (k1 + r2 * (k2 + r2 * k3));
      return [
        K[0][2] + K[0][0] * (x * radial + 2 * p1 * x * y + p2 * (r2 + 2 * x * x)),
        K[1][2] + K[1][1] * (y * radial + 2 * p2 * x * y + p1 * (r2 + 2 * y * y)),
      ];
    })
  );
}

testRuns("the lens", CALIBRATION_RUNS, (now, then) => {
  const lenses = [now, then].map((text) => JSON.parse(text));
  assert.deepEqual(...lenses.map(({ dimensions, D }) => [dimensions, D.length]));
  assertSameOrNearer("A pixel", ...[...lenses, WEBCAM].map(pixelsOfRays), SAME_PX);
});
