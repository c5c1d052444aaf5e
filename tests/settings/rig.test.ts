// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { GoniotagError } from "../../scripts/errors.ts";
import { parseJson } from "../../scripts/formats/read-json.ts";
import { toMeasureSettings, toRig } from "../../scripts/settings/released.ts";
import { storedSettings } from "../../scripts/settings/rig-file.ts";
import { parseIds, parseReferenceSizeMm } from "../../scripts/settings/rig-text.ts";
import { fixturePath } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { resolveSettings } from "../support/settings.ts";

const CLASSIC = { dictionary: "DICT_4X4_50", ids: [8, 9, 8], referenceIds: [42, 42, 42, 42] };
const rigFromJson = (rig, name) => toRig(storedSettings({ rig }, name));

Deno.test("a rig may be written as the flags are, and leave out what is default", () => {
  assert.deepEqual(rigFromJson({}, "rig.json"), CLASSIC);
  assert.deepEqual(rigFromJson({ formatVersion: "1", ids: ["8", "9", "8"] }, "rig.json"), CLASSIC);
  const typed = {
    Dictionary: "5x5_100",
    ids: "0-3",
    "reference-ids": "4,5,6,7",
    reference_size: "18x12cm",
  };
  assert.deepEqual(rigFromJson(typed, "rig.json"), {
    dictionary: "DICT_5X5_100",
    ids: [0, 1, 2, 3],
    referenceIds: [4, 5, 6, 7],
    referenceSizeMm: [180, 120],
  });
  assert.deepEqual(rigFromJson({ referenceSizeMm: 90 }, "rig.json").referenceSizeMm, [90, 90]);
});

Deno.test("a dictionary without id 42 needs no reference", () => {
  assert.deepEqual(rigFromJson({ dictionary: "APRILTAG_16h5" }, "rig.json").ids, [8, 9, 8]);
});

Deno.test("a wrong rig is refused by its name, with the cause", () => {
  const cases = [
    [[], /JSON object/],
    [{ formatVersion: 3, shape: "new" }, /newer.*Update/],
    [{ refrenceIds: [1, 2, 3, 4] }, /Did you mean "referenceIds"/],
    [{ ids: [] }, /3 to 64 ids/],
    [{ ids: [1, 2, 50] }, /no marker 50/],
    [{ ids: [1, 2, 2.5] }, /no marker 2.5/],
    [{ ids: [1, 2, 3], IDS: [4, 5, 6] }, /twice/],
    [{ referenceIds: [1, 2, 3] }, /four ids/],
    [{ referenceSizeMm: [10, 0] }, /above zero/],
    [{ dictionary: 4 }, /must be a name/],
  ];
  for (const [value, message] of cases) {
    assert.throws(() => rigFromJson(value, "my rig.json"), { name: "GoniotagError", message });
    assert.throws(() => rigFromJson(value, "my rig.json"), { message: /^my rig\.json: / });
  }
});

Deno.test("ids and sizes as people type them", () => {
  assert.deepEqual(parseIds(" 8, 9 8;4-2"), [8, 9, 8, 4, 3, 2]);
  assert.deepEqual(parseReferenceSizeMm("20X40"), [20, 40]);
  assert.deepEqual(parseReferenceSizeMm("1.4in x 2cm"), [35.56, 20]);
  for (const text of ["", "1,,2", "-1", "1.5", "a", "0-9999,".repeat(9)]) {
    assert.throws(() => parseIds(text), /list of ids/);
  }
  for (const text of ["", "0", "x3", "1x2x3", "3,5", "2ft", "-4"]) {
    assert.throws(() => parseReferenceSizeMm(text), { name: "UsageError" });
  }
});

Deno.test("each layer of settings overrides only what it names", () => {
  const stored = { rig: { ids: [1, 2, 3], referenceSizeMm: [5, 6] }, perspective: "manual" };
  const settings = resolveSettings(stored, { rig: { ids: undefined }, inverted: true });
  assert.deepEqual(toMeasureSettings(settings), {
    rig: { ...CLASSIC, ...stored.rig },
    method: "aruco",
    perspective: "manual",
    inverted: true,
    mirrored: false,
    adjust: "running",
    motion: "planar",
  });
  assert.deepEqual(storedSettings(toMeasureSettings(settings), "stored"), settings);
  assert.equal(
    resolveSettings(stored, { rig: { referenceSizeMm: null } }).referenceSizeMm,
    undefined,
  );
  assert.throws(() => resolveSettings({ method: "spots" }), /one of aruco, dots/);
});

Deno.test("a damaged rig gives a rig or a clear refusal", () => {
  const random = seededRandom(3);
  const files = ["rig-v1.json", "rig-v2.json"].map((name) =>
    Deno.readTextFileSync(fixturePath(name))
  );
  for (let trial = 0; trial < 2000; trial++) {
    try {
      const { ids } = rigFromJson(
        parseJson(random.damaged(files[trial % 2]), "rig.json"),
        "rig.json",
      );
      assert.ok(ids.length >= 2 && ids.every(Number.isInteger));
    } catch (error) {
      if (!(error instanceof GoniotagError)) throw error;
    }
  }
});
