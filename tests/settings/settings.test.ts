// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { mergeSettings } from "../../scripts/settings/merge.ts";
import { fromMeasureSettings, toMeasureSettings } from "../../scripts/settings/released.ts";
import { parseSettings } from "../../scripts/settings/schema.ts";
import { DEFAULT_SETTINGS } from "../../scripts/settings/settings.ts";
import { CAMERA } from "../support/marker-views.ts";
import { resolveSettings } from "../support/settings.ts";

const LEARNT = { baseBearingDeg: 12, markers: [{ leanDeg: [1, 2, 0.1] }, {}, {}] };
const HAND = {
  markerSizeMm: 15,
  name: "thumb",
  ids: [1, 2, 3],
  markerHeightsMm: [0],
  furtherChains: [{ name: "index", ids: [4, 5, 6], markerHeightsMm: [0, 3, 0], learnt: LEARNT }],
};
const EXAMPLES = [
  {},
  { method: "dots", rig: { ids: [0, 1, 2, 3] }, perspective: "off", inverted: true },
  { method: "vertex-square", rig: { referenceSizeMm: [180, 120], markerHeightsMm: [0, 1, 0] } },
  {
    rig: HAND,
    optics: CAMERA,
    adjust: "whole",
    motion: "spatial",
    furtherCameras: [{ input: "b.mp4", optics: CAMERA, offsetS: -0.5, timestamps: "b.txt" }],
  },
];

const heightsOf = (...layers) =>
  resolveSettings(...layers).chains.map(({ markerHeightsMm }) => markerHeightsMm);

Deno.test("settings survive JSON, alone or as a layer", () => {
  for (const options of EXAMPLES) {
    const settings = resolveSettings(options, { filmedFps: 240 });
    const saved = JSON.parse(JSON.stringify(settings));
    assert.deepEqual(parseSettings(saved), settings);
    assert.deepEqual(mergeSettings(DEFAULT_SETTINGS, saved), settings);
  }
});

Deno.test("settings survive the released shape", () => {
  for (const settings of EXAMPLES.map((options) => resolveSettings(options))) {
    assert.deepEqual(fromMeasureSettings(toMeasureSettings(settings)), settings);
  }
});

Deno.test("spots keep the rig's ids for a later run with markers", () => {
  const stored = toMeasureSettings(resolveSettings({ method: "dots", rig: { ids: [1, 2, 3] } }));
  assert.deepEqual(stored.rig.ids, [1, 2, 3]);
  assert.deepEqual(resolveSettings(stored).chains[0].target, {
    kind: "spots",
    shape: "round",
    count: 3,
  });
  assert.deepEqual(resolveSettings(stored, { method: "aruco" }).chains, [
    { target: { kind: "markers", ids: [1, 2, 3] } },
  ]);
});

Deno.test("a chain's own heights stand, and the rig's serve the chains without any", () => {
  assert.deepEqual(heightsOf({ rig: HAND }), [[0, 0, 0], [0, 3, 0]]);
  const furtherChains = [...HAND.furtherChains, { ids: [7, 8] }];
  assert.deepEqual(heightsOf({ rig: { ...HAND, furtherChains } }), [[0, 0, 0], [0, 3, 0], [0, 0]]);
  assert.deepEqual(
    heightsOf({ rig: { ...HAND, furtherChains, markerHeightsMm: [1, 2, 3, 4, 5, 6, 7, 8] } }),
    [[1, 2, 3], [0, 3, 0], [7, 8]],
  );
});

Deno.test("heights in a higher layer override those of the chains that they cover", () => {
  const over = (markerHeightsMm) => heightsOf({ rig: HAND }, { rig: { markerHeightsMm } });
  assert.deepEqual(over([0]), [[0, 0, 0], [0, 0, 0]]);
  assert.deepEqual(over([0, 1, 0]), [[0, 1, 0], [0, 3, 0]]);
  assert.deepEqual(over([0, 1, 0, 0, 2, 0]), [[0, 1, 0], [0, 2, 0]]);
});

Deno.test("what is said of a chain follows its ids, and holds for no others", () => {
  const [thumb, index] = resolveSettings({ rig: HAND }).chains;
  const named = (ids, ...further) =>
    resolveSettings({ rig: HAND }, { rig: { ids, furtherChains: further.map((ids) => ({ ids })) } })
      .chains;
  assert.deepEqual(named([1, 2, 3], [4, 5, 6]), [thumb, index]);
  assert.deepEqual(named([4, 5, 6], [1, 2, 3]), [index, thumb]);
  assert.deepEqual(named([6, 5, 4]), [{ target: { kind: "markers", ids: [6, 5, 4] } }]);
});

Deno.test("the filmed rate holds for each camera that has no timing of its own", () => {
  const furtherCameras = [
    { input: "b" },
    { input: "c", filmedFps: 30 },
    { input: "d", timestamps: "d.txt" },
  ];
  assert.deepEqual(resolveSettings({ adjust: "whole", filmedFps: 240, furtherCameras }).cameras, [
    { filmedFps: 240 },
    { input: "b", filmedFps: 240 },
    ...furtherCameras.slice(1),
  ]);
});

Deno.test("options of the wrong shape are wrong usage, with the cause", () => {
  const cases = [
    [{ perspective: "sometimes" }, /"perspective" must be one of auto, manual, off/],
    [{ inverted: "yes" }, /"inverted" must be true or false/],
    [{ rig: { ids: "8,9,8" } }, /list of numbers/],
    [{ rig: { furtherChains: {} } }, /list of chains/],
    [{ rig: { furtherChains: [null] } }, /3 to 64 ids/],
    [{ rig: { markerHeightsMm: [0, NaN, 0] } }, /list of heights/],
    [{ rig: { markerSizeMm: -1 } }, /above zero/],
    [{ rig: { learnt: { markers: [{ leanDeg: [0, 0, 0] }, {}, {}] } } }, /"learnt" is damaged/],
    [{ rig: { learnt: { markers: [{}] } } }, /does not fit ids 8,9,8/],
    [{ furtherCameras: "b.mp4" }, /list of cameras/],
    [{ adjust: "whole", furtherCameras: [{ input: "b", filmedFps: 0 }] }, /above zero/],
  ];
  for (const [options, message] of cases) {
    assert.throws(() => resolveSettings(options), { name: "UsageError", message });
  }
});
