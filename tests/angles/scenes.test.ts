// @ts-nocheck: tests carry no type annotations.
// Scripted scenes, from pixels to readings: no reading is wrong, and no gap outlasts its cause.
import assert from "node:assert/strict";
import { Goniometer } from "../../scripts/angles/goniometer.ts";
import { resolveSettings } from "../support/settings.ts";
import { marker, spot } from "../support/marker-views.ts";
import { seededRandom } from "../support/random.ts";
import { poseAt } from "../support/render.ts";
import { arc, chainParts, MARKER_MM, part, referenceParts, shoot } from "../support/rig-clips.ts";

/** More seeds, for a longer search: `SCENE_SEEDS=3,4,5 deno test -A tests/angles/scenes.test.ts`. */
const SEEDS = (Deno.env.get("SCENE_SEEDS") ?? "1").split(",").map(Number);
const FPS = 10;
const RECOVERY_FRAMES = FPS / 2;
/** Far above the noise of these small pictures, and far below any mix-up of markers. */
const WRONG_DEG = 1;

const someTable = ({ uniform }) =>
  poseAt([uniform(-15, 15), uniform(-8, 8), 620], [
    uniform(-20, 20),
    uniform(-20, 20),
    uniform(-5, 5),
  ]);
const somewhere = ({ uniform, pick }) => pick([[uniform(-90, -20), 70], [uniform(-80, 80), -75]]);

/** Each gives what it changes in each of its frames, and may change the take for good. */
const EVENTS = {
  "a spare comes and goes": (random) =>
    Array(random.integer(2, 5)).fill({ spare: somewhere(random) }),
  "a marker is hidden": ({ integer }) => Array(integer(1, 5)).fill({ hidden: integer(0, 2) }),
  "an end is hidden beside a spare"(random) {
    const spare = somewhere(random), hidden = random.pick([0, 2]);
    return [{ spare }, { spare }, ...Array(random.integer(2, 7)).fill({ spare, hidden })];
  },
  "the camera is bumped"(random, take) {
    take.table = someTable(random);
    return [{}];
  },
  "a cut to another take"(random, take) {
    take.table = someTable(random);
    take.phase += random.uniform(1.5, 4.5);
    take.base = [random.uniform(-95, -55), random.uniform(-25, 0)];
    return [{}];
  },
  "the light drops"({ uniform }, take) {
    take.gain = uniform(0.15, 0.4);
    return [{}];
  },
};

/** Every event once, in a random order, each followed by calm. `due` frames must have a reading. */
function* script(method, seed) {
  const random = seededRandom(seed);
  const take = { table: someTable(random), phase: random.uniform(0, 6), base: [-75, -10], gain: 1 };
  function frame(event, { spare, hidden, isDue = false }) {
    const { table, base, gain } = take, bendDeg = 30 + 40 * Math.sin(take.phase += 0.2);
    const chain = method === "aruco"
      ? chainParts(bendDeg, { base })
      : arc(bendDeg, 3, 75, base).map((at) => part(spot(36, at)));
    const spares = spare
      ? [method === "aruco" ? marker(8, MARKER_MM, spare) : spot(36, spare)]
      : [];
    const parts = [
      ...chain.filter((_, role) => role !== hidden),
      ...spares.map((one) => part(one)),
    ];
    const light = { black: 0.03 * gain, white: 0.8 * gain };
    return {
      event,
      isDue,
      bendDeg,
      picture: shoot([...referenceParts(), ...parts], { table, seed, ...light }),
    };
  }
  for (let calm = 0; calm < 3; calm++) yield frame("the start", { isDue: true });
  for (const [event, changes] of random.shuffled(Object.entries(EVENTS))) {
    for (const change of changes(random, take)) yield frame(event, change);
    for (let calm = 1; calm <= RECOVERY_FRAMES + 1; calm++) {
      yield frame(event, { isDue: calm >= RECOVERY_FRAMES });
    }
  }
}

for (const method of ["aruco", "dots"]) {
  for (const seed of SEEDS) {
    Deno.test(`${method}, seed ${seed}: no reading is wrong, and readings return in half a second`, () => {
      const frames = [...script(method, seed)], faults = [];
      for (const adjust of ["off", "running", "whole"]) {
        const rig = { referenceSizeMm: [300, 200] };
        using goniometer = new Goniometer(resolveSettings({ method, adjust, rig }));
        const live = frames.map(({ picture }, index) =>
          goniometer.measure({ index, timeS: index / FPS, picture })
        );
        for (
          const { frame, chains: [{ status, bendDeg }] } of adjust === "whole"
            ? goniometer.finish()
            : live
        ) {
          const { event, isDue, bendDeg: trueDeg } = frames[frame];
          if (status === "ok" ? Math.abs(bendDeg - trueDeg) < WRONG_DEG : !isDue) continue;
          faults.push(`${adjust}, frame ${frame}, ${event}: ${bendDeg ?? status}, not ${trueDeg}`);
        }
      }
      assert.deepEqual(faults, []);
    });
  }
}
