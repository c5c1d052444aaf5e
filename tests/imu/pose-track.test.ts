// @ts-nocheck: tests carry no type annotations.
// Carrying a pose, with exact poses in place of a video.
import assert from "node:assert/strict";
import { PoseTrack } from "../../scripts/imu/areas/pose-track.ts";
import { Head } from "../../scripts/imu/head.ts";
import { OrientationTrack } from "../../scripts/imu/orientation-track.ts";
import { seededRandom } from "../support/random.ts";
import { assertNear } from "./near.ts";
import { truePose, WEARER } from "./rendered-wall.ts";
import { quaternionOf, timesFrom, timestampAt } from "./simulated-export.ts";

const STILL = { ...WEARER, positionCm: () => [5, 0, 70] };
const WALKING = { ...WEARER, positionCm: (t) => [50 * (t - 1), 0, 70] };

/** Gives the pose at a time, for 4 s of video in which the markers show while `isSeen`. */
function carrying(wearer, isSeen, { hasImu = () => true, accelerationG } = {}) {
  const track = new OrientationTrack();
  for (const t of timesFrom(0, 4, 110).filter(hasImu)) {
    const orientation = quaternionOf(wearer.head(t));
    track.add({ timestampNs: timestampAt(t), orientation }, accelerationG);
  }
  track.finish();
  const poses = new PoseTrack(new Head(track), [0, 0, 0]);
  timesFrom(0, 4, 30).forEach((t, frame) => {
    const { R: rotation, t: translationCm } = truePose(t, wearer);
    if (isSeen(t)) poses.add(track.timeOf(timestampAt(t)), frame, { rotation, translationCm });
  });
  return (t) => poses.at(track.timeOf(timestampAt(t)));
}

function assertTrue(found, t, wearer, source, toleranceCm = 0.01) {
  assert.equal(found.source, source);
  assertNear(found.pose.translationCm, truePose(t, wearer).t, toleranceCm);
  assertNear(found.pose.rotation.flat(), truePose(t, wearer).R.flat(), toleranceCm / 70);
}

Deno.test("a turning head's pose is carried for half a second, either way, and no longer", () => {
  const at = carrying(STILL, (t) => t > 0.99 && t < 2.01);
  for (const t of [0.55, 0.9, 2.1, 2.45]) assertTrue(at(t), t, STILL, "imu-no-markers");
  assertTrue(at(1.51), 1.51, STILL, "imu-between-frames");
  assertTrue(at(1.501), 1.501, STILL, "markers");
  assert.deepEqual([at(0.45), at(2.55)], ["no-markers", "no-markers"]);
});

Deno.test("a walking wearer's pose is followed between frames, but not carried on", () => {
  const at = carrying(WALKING, (t) => t < 1.01);
  assertTrue(at(0.52), 0.52, WALKING, "imu-between-frames");
  assert.equal(at(1.2), "head-moved");
});

Deno.test("a lone frame is not carried far, as it shows nothing of the movement", () => {
  const at = carrying(STILL, (t) => Math.abs(t - 1) < 0.01);
  assertTrue(at(1.02), 1.02, STILL, "imu-no-markers");
  assert.equal(at(1.2), "head-moved");
});

Deno.test("without a sound IMU, only neighbouring frames are joined", () => {
  const isSeen = (t) => t < 1.51;
  for (const imu of [{ hasImu: (t) => t < 0.5 || t > 1.6 }, { accelerationG: [0, 0, -1] }]) {
    const at = carrying(STILL, isSeen, imu);
    assertTrue(at(1.02), 1.02, STILL, "interpolated", 0.1);
    assert.deepEqual([at(1.55), at(1.7)], ["no-imu", "no-imu"]);
  }
});

Deno.test("for a swaying wearer and any dropout, a pose that is given is within 2.5°", () => {
  const random = seededRandom(3);
  let [given, refused] = [0, 0];
  for (let round = 0; round < 60; round++) {
    const [swayCm, rate, phase] = [
      random.uniform(0, 10),
      random.uniform(0.5, 2),
      random.uniform(0, 7),
    ];
    const wearer = { ...WEARER, positionCm: (t) => [swayCm * Math.sin(rate * t + phase), 0, 70] };
    const lostS = random.uniform(0.1, 1.5);
    const at = carrying(wearer, (t) => t < 1 || t > 1 + lostS);
    for (const t of timesFrom(1, 1 + lostS, 50)) {
      const found = at(t);
      if (typeof found === "string") refused++;
      else {
        given++;
        assertNear(
          found.pose.translationCm,
          truePose(t, wearer).t,
          70 * Math.tan(2.5 * Math.PI / 180),
        );
      }
    }
  }
  assert(given > refused && refused > 0, `${given} given, ${refused} refused`);
});
