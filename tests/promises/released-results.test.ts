// @ts-nocheck: tests carry no type annotations.
// Today's results agree with those of release 0.1.0, or else are nearer the truth.
import assert from "node:assert/strict";
import { parseRows, readRows } from "../cli/running.ts";
import { WEBCAM } from "../optics/simulated-board.ts";
import { deskView } from "../scene/desk.ts";
import { fixturePath } from "../support/paths.ts";
import { runCommand, succeeded } from "../support/run-command.ts";
import { ANGLE_RUNS, CALIBRATION_RUNS, POSE_RUNS, releasedPath } from "./released-runs.ts";

const SAME_DEG = 0.01;
/** The RMS of a few hundred noisy readings is itself uncertain by more than this. */
const AS_NEAR = 1.03;
const SAME_CM = 0.01;
const SAME_PX = 0.01;
/** Places are compared only to catch another origin, axis or order of points. */
const SAME_PLACE = 0.2;

const today = async ([name, ...args]) =>
  succeeded(await runCommand(name, args, { cwd: fixturePath() })).stdout;

const distance = (a, b) => Math.hypot(...a.map((value, i) => value - b[i]));

/**
 * Each of `now` is within `tolerance` of `then`, or the whole is nearer `truth`. Noise alone takes
 * single values of a better method further away, so none may be worse than the release's worst.
 */
function assertSameOrNearer(what, now, then, truth, tolerance) {
  const worst = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));
  if (worst(now, then) <= tolerance) return;
  const moved = `${what} moved by up to ${worst(now, then)}`;
  assert.ok(truth, moved);
  for (const error of [distance, worst]) {
    const [errorNow, errorThen] = [error(now, truth), error(then, truth)];
    const allowed = error === worst ? errorThen + tolerance : errorThen * AS_NEAR;
    assert.ok(
      errorNow <= allowed,
      `${moved}, and its ${error.name} error grew from ${errorThen} to ${errorNow}`,
    );
  }
}

const angleRuns = Object.entries(ANGLE_RUNS);
const [first, { args: firstArgs, truth: firstTruth }] = angleRuns[0];
angleRuns.push([first, {
  args: [...firstArgs, "--adjust", "off"],
  truth: firstTruth,
  how: " unadjusted",
}]);

for (const [name, { args, truth, how = "" }] of angleRuns) {
  Deno.test(`the${how} angles of ${name} are as released, or nearer the truth`, async () => {
    const rows = parseRows(await today(args));
    const released = readRows(releasedPath(name));
    assert.deepEqual(rows.map((row) => row.time_s), released.map((row) => row.time_s));
    const then = released.filter(({ status }) => status === "ok");
    const sameFrames = (table) => then.map(({ frame }) => table[frame]);
    const now = sameFrames(rows), real = truth && sameFrames(readRows(fixturePath(truth)));
    assert.ok(then.length > 0);
    assert.deepEqual(
      now.map((row) => [row.status, row.plane]),
      then.map((row) => ["ok", row.plane]),
    );
    for (const column of Object.keys(then[0])) {
      const values = [now, then, real].map((table) => table?.map((row) => row[column]));
      if (/^(angle|bend)_deg$/.test(column)) assertSameOrNearer(column, ...values, SAME_DEG);
      if (/^[xy]\d/.test(column)) {
        assertSameOrNearer(column, values[0], values[1], null, SAME_PLACE);
      }
    }
  });
}

for (const [name, { args }] of Object.entries(POSE_RUNS)) {
  Deno.test(`the pose of ${name} is as released, or nearer the truth`, async () => {
    const rows = [parseRows(await today(args))[0], readRows(releasedPath(name))[0]];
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
}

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

for (const [name, { args }] of Object.entries(CALIBRATION_RUNS)) {
  Deno.test(`the lens of ${name} is as released, or nearer the truth`, async () => {
    const lenses = [await today(args), Deno.readTextFileSync(releasedPath(name))].map((text) =>
      JSON.parse(text)
    );
    assert.deepEqual(...lenses.map(({ dimensions, D }) => [dimensions, D.length]));
    assertSameOrNearer("A pixel", ...[...lenses, WEBCAM].map(pixelsOfRays), SAME_PX);
  });
}
