// @ts-nocheck: tests carry no type annotations.
// What the pose adds to a frame of ten markers, beyond finding them.
import process from "node:process";
import { SceneTracker } from "../../scripts/scene/scene-tracker.ts";
import { OPTICS, randomView, sceneOf, seen, TEN, withMoved } from "../scene/stage.ts";
import { seededRandom } from "../support/random.ts";

const TARGET_MS = 0.2;
const VIEWS = 200;
const ROUNDS = 15;

const random = seededRandom(1);
const flat = TEN.map((place) => ({
  ...place,
  translationCm: [place.translationCm[0], place.translationCm[1], 0],
  rotation: [0, 0, 0],
}));
const taped = TEN.map((place) => ({
  ...place,
  translationCm: place.translationCm.map((cm) => cm + random.normal(0, 0.05)),
}));

/** The median over rounds of the processor time for a frame. */
function frameMs(stated, real) {
  const frames = Array.from(
    { length: VIEWS },
    () => seen(real, randomView(random), { noisePx: 0.1, random }),
  );
  const tracker = new SceneTracker(sceneOf(stated));
  const rounds = Array.from({ length: ROUNDS }, () => {
    const before = process.cpuUsage();
    frames.forEach((markers, index) => {
      const { pose, reason } = tracker.locate(markers, OPTICS, index / 30);
      if (!pose) throw new Error(`A frame gave no pose: ${reason}`);
    });
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000 / VIEWS;
  });
  return rounds.sort((a, b) => a - b)[ROUNDS >> 1];
}

console.log(`Scene pose from ten markers, processor time a frame (target: under ${TARGET_MS} ms)`);
for (
  const [name, stated, real] of [
    ["flat scene", flat, flat],
    ["non-flat scene", TEN, TEN],
    ["places off by 0.5 mm", TEN, taped],
    ["one marker moved by 3 cm", TEN, withMoved(TEN, 3, [3, 0, 0])],
  ]
) {
  const ms = frameMs(stated, real);
  console.log(`  ${name.padEnd(26)}${ms.toFixed(3)} ms  ${ms < TARGET_MS ? "met" : "MISSED"}`);
}
