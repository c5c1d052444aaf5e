// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { DwellCounter } from "../../scripts/imu/areas/dwell.ts";
import { assertNear } from "./near.ts";
import { timesFrom, timestampAt } from "./simulated-export.ts";

const screen = { name: "Screen", picture: { regions: [{ name: "Button" }] } };
const on = (...regions) => ({ area: screen, regions, withoutMarkers: false });

function count(...stretches) {
  const counter = new DwellCounter([{ name: "Desk", areas: [screen] }]);
  for (const [fromS, toS, look] of stretches) {
    for (const t of timesFrom(fromS, toS, 200)) assert(counter.add(timestampAt(t), look));
  }
  assert.equal(counter.add(timestampAt(0), "none"), false);
  return counter.finish();
}

Deno.test("a region's time counts for its area too", () => {
  const { dwells } = count([0, 1, on()], [1, 1.5, on("Button")], [1.5, 2, on()], [
    2,
    3,
    on("Button"),
  ]);
  assert.deepEqual(dwells.map(({ region, visits }) => [region, visits]), [["", 1], ["Button", 2]]);
  assertNear(dwells.map(({ dwellS }) => dwellS), [3, 1.5], 1e-9);
});

Deno.test("a hole in the gaze is no dwell time, and only a long break ends a visit", () => {
  const { dwells: [dwell], unknownS } = count([0, 1, on()], [1, 1.2, "unknown"], [1.2, 2, on()], [
    9,
    10,
    on(),
  ]);
  assertNear([dwell.dwellS, dwell.visits, unknownS], [2.8, 2, 0.2], 1e-9);
});
