// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { GoniotagError } from "../../scripts/errors.ts";
import { createScene, filterMarkers } from "../../scripts/scene/places.ts";
import { parseAreas } from "../../scripts/scene/read-areas.ts";
import { readScene, sceneFromText, writeScene } from "../../scripts/scene/read-scene.ts";
import { sceneToJson } from "../../scripts/scene/scene-json.ts";
import { sceneToObj } from "../../scripts/scene/scene-obj.ts";
import { tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { sharedPath, sharedTest } from "../support/shared-data.ts";
import { deskFile } from "./desk.ts";
import { assertNear, at, sceneOf, SOLID } from "./stage.ts";

const parseScene = (text) => sceneFromText(text, "The scene");
const NAME = "o DICT_4X4_50#7_Marker\n";
const SQUARE = "v 0 0 0\nv 2 0 0\nv 0 2 0\nv 2 2 0\n";
const CORNERS = [[0, 2, 0], [2, 2, 0], [2, 0, 0], [0, 0, 0]];

const json = (places, rest = '"marker_size": 2,') =>
  `{ "dictionary": "DICT_4X4_50", ${rest}\n"places": { ${places} } }`;

function assertSameScene(actual, expected, tolerance = 1e-5) {
  assert.equal(actual.dictionary, expected.dictionary);
  assert.deepEqual([...actual.places.keys()], [...expected.places.keys()]);
  for (const [id, place] of expected.places) {
    for (const key of ["sizeCm", "translationCm", "rotation", "cornersCm"]) {
      assertNear(actual.places.get(id)[key], place[key], tolerance);
    }
  }
}

Deno.test("angles are right-handed, and turn about x, then the new y, then the new z", () => {
  const rotationOf = (angles) => sceneOf([at(0, [0, 0, 0], angles)]).places.get(0).rotation;
  assertNear(rotationOf([-90, 0, 0]), [[1, 0, 0], [0, 0, 1], [0, -1, 0]]);
  assertNear(rotationOf([90, 90, 0]), [[0, 0, 1], [1, 0, 0], [0, 1, 0]]);
  assertNear(rotationOf([0, 0, 90]), [[0, -1, 0], [1, 0, 0], [0, 0, 1]]);
});

Deno.test("an OBJ and its JSON twin are one scene", async () => {
  assertSameScene(await readScene(deskFile("desk.obj")), await readScene(deskFile("desk.json")));
});

Deno.test("any scene survives saving in either format, also at the poles of the angles", () => {
  const { uniform, pick } = seededRandom(3);
  const angle = () => pick([uniform(-180, 180), uniform(-180, 180), 90, -90, 0, 180]);
  for (let round = 0; round < 100; round++) {
    const scene = sceneOf(
      [0, 1, 2].map((id) =>
        at(
          id,
          [id, uniform(-99, 99), uniform(-99, 99)],
          [angle(), angle(), angle()],
          pick([3, 4.5]),
        )
      ),
    );
    for (const format of [sceneToObj, sceneToJson]) {
      assertSameScene(parseScene(format(scene)), scene);
    }
  }
});

Deno.test("a saved scene has ArGaze's layout, with a common size where there is one", async () => {
  using folder = tempFolder();
  const scene = sceneOf([at(7, [1, 1, 0], [0, 0, 0], 2)]);
  await writeScene(folder.join("a.JSON"), scene);
  assert.deepEqual(JSON.parse(Deno.readTextFileSync(folder.join("a.JSON"))), {
    dictionary: "DICT_4X4_50",
    marker_size: 2,
    places: { 7: { translation: [1, 1, 0], rotation: [0, 0, 0] } },
  });
  assert.equal(
    sceneToObj(scene).replaceAll(".000000", ""),
    `${NAME}${SQUARE}vn 0 0 1\ns off\nf 1//1 2//1 4//1 3//1\n`,
  );
  assert.equal(JSON.parse(sceneToJson(sceneOf(SOLID))).places[4].size, 7);
  await assert.rejects(writeScene(folder.join("a.txt"), scene), /\.obj or \.json/);
  await assert.rejects(writeScene(folder.join("a.JSON", "b.obj"), scene), /where a folder is/);
});

Deno.test("a marker reads the same however an exporter wrote it", () => {
  const uvs = "vt 0 0\nvt 1 0\nvt 0 1\nvt 1 1\n";
  const grid = [0, 1, 2].flatMap((y) => [0, 1, 2].map((x) => `v ${x} ${y} 0\n`)).join("");
  const forms = {
    "no normals": `${NAME}${SQUARE}f 1 2 4 3`,
    "triangles": `${NAME}${SQUARE}f 2 3 1\nf 2 4 3`,
    "triangles whose UVs know the corner": `${NAME}v 2 2 0\nv 0 2 0\nv 2 0 0\nv 0 0 0\n${uvs}` +
      "f 3/2 2/3 4/1\nf 3/2 1/4 2/3",
    "triangles with their own vertices": `${NAME}${SQUARE}v 2 0 0\nv 0 2 0\nf 1 2 3\nf 5 4 6`,
    "subdivided": `${NAME}${grid}f 5 6 9 8\nf 1 2 5 4\nf 2 3 6 5\nf 4 5 8 7`,
    "negative indices": `o Cube\nv 9 9 9\n${NAME}${SQUARE}f -4 -3 -1 -2\nv 5 5 5`,
    "groups": `g default\n${SQUARE}g DICT_4X4_50#7\nf 1 2 4 3`,
    "material groups": `${NAME}${SQUARE}g DICT_4X4_50#7_Marker_Ink\nusemtl Ink\nf 1 2 4 3`,
    "vertices first": `${SQUARE}o Rig_dict_4x4_50#07_Plane.001\nf 1 2 \\\n 4 3 # front`,
    "colours, tabs and Windows": `\ufeff${NAME}${SQUARE.replaceAll("\n", "\t1 1 1\r\n")}f 1 2 4 3`,
    "decimal commas": `${NAME}${SQUARE.replace(/\d/g, "$&,000")}f 1 2 4 3`,
    "a damaged other object": `${NAME}${SQUARE}f 1 2 4 3\no Verdict_Lamp\nv x\nf 1 2 99`,
  };
  for (const [form, text] of Object.entries(forms)) {
    assert.doesNotThrow(() => assertNear(parseScene(text).places.get(7).cornersCm, CORNERS), form);
  }
});

Deno.test("a fault in an OBJ is named by its object and line", () => {
  const first = `${NAME}${SQUARE}f 1 2 4 3\n`;
  for (
    const [text, message] of [
      [`${first}o DICT_4X4_50#7_Marker.001\nf 1 2 4 3`, /line 7, .*#7_Marker.001.*used on line 1/],
      [
        `${first}o DICT_5X5_50#8_Marker\nf 1 2 4 3`,
        /line 7, .*#8_Marker.*line 1 is of DICT_4X4_50/,
      ],
      [first.replaceAll("v 2", "v 2.1"), /line 1, .*#7_Marker.*not square.*2.1, 2, 2.1, 2/],
      [first.replace("2 2 0", "2 2 0.2"), /line 1, .*not square and flat/],
      [
        first.replace("0 2 0", "1.2 1.6 0").replace("2 2 0", "3.2 1.6 0"),
        /2, 2, 2, 2 and its diag/,
      ],
      [first.replace("4 3", "3 4"), /not square/],
      [first.replace("4 3", "4"), /has 3 corners/],
      [first.replace("4 3", "1 2"), /not square/],
      [NAME + SQUARE, /not one flat face/],
      [first.replace("4 3", "4 9"), /line 6: the face names vertex "9"/],
      [first.replace("v 2 2", "v 2 two"), /line 5: "two" is not a number/],
      [first.replace("#7", "#50"), /line 1, .*has no marker 50/],
      [first.replace("#7", "_7"), /line 1, .*has no id/],
      [first.replace("4X4_50", "4X4_51"), /line 1, .*no dictionary "DICT_4X4_51"/],
      [first.replace(NAME, "o Plane\n"), /has no markers/],
    ]
  ) assert.throws(() => sceneFromText(text, "a.obj"), { name: "GoniotagError", message });
});

Deno.test("JSON takes a size for each marker, a matrix, any letter case and quoted numbers", () => {
  const { places } = parseScene(json(
    `"7": { "Translation": ["1", 1, 0] }, "_comment": "on the table",
     "8": { "translation": [0, 0, 0], "size": 3, "rotation": [[1,0,0], [0,0.71,-0.71], [0,0.71,0.71]] }`,
  ));
  assertNear(places.get(7).cornersCm, CORNERS);
  assertNear(places.get(8).cornersCm[1], [1.5, 1.5 * Math.SQRT1_2, 1.5 * Math.SQRT1_2]);
});

Deno.test("a fault in a scene's JSON is named by its place", () => {
  const place = (rest = "") => `{ "translation": [0, 0, 0]${rest} }`;
  for (
    const [text, message] of [
      [json(`"1": ${place()},\n"1": ${place(', "size": 3')}`), /line 3: "1" is given twice/],
      [json(`"1": ${place()}, "01": ${place()}`), /Marker 1: it has two places/],
      [json(`"one": ${place()}`), /places.one: a place is named by/],
      [json(`"1": ${place()}`, ""), /places.1: it has no size/],
      [json(`"1": ${place(', "size": -1')}`), /"places.1.size" must be above zero/],
      [json(`"1": ${place(', "rotaton": [0, 0, 9]')}`), /"rotaton". Change it to "rotation"/],
      [
        json(`"1": ${place(', "rotation": [[1,0,0],[0,1,0],[0,0,-1]]')}`),
        /must not scale or mirror/,
      ],
      [json(`"1": ${place(', "dictionary": "DICT_6X6_50"')}`), /places.1: it is of DICT_6X6_50/],
      [json('"1": { "translation": [0, 0] }'), /translation" must be a list of 3 numbers/],
      [
        json('"1": { "translation": [0, 0, null] }'),
        /translation\[2\]" must be a number, not null/,
      ],
      [json(""), /"places" is empty/],
      ["[]", /must be names with values/],
      [" \n", /is empty/],
    ]
  ) assert.throws(() => sceneFromText(text, "a.json"), { name: "GoniotagError", message });
  assert.throws(() => sceneOf([at(1, [0, 0, 0]), at(1, [9, 0, 0])]), /Marker 1: it has two places/);
  assert.throws(() => createScene({ dictionary: "4x4_50", places: [] }), /at least one/);
});

Deno.test("damaged files give a scene or areas of finite numbers, or a clear error", () => {
  const random = seededRandom(5);
  const areas = '{ "A": [[0,0,0], [4,0,0], [0,3,0], [4,3,0]], "B": [[1,1,1], [2,1,1], [1,2,3]] }';
  const [obj, twin] = ["desk.obj", "desk.json"].map((name) =>
    Deno.readTextFileSync(deskFile(name))
  );
  const places = (text) => [...parseScene(text).places.values()];
  for (
    const [text, parse] of [[obj, places], [twin, places], [obj, parseAreas], [areas, parseAreas]]
  ) {
    for (let round = 0; round < 300; round++) {
      try {
        assert.doesNotMatch(JSON.stringify(parse(random.damaged(text))), /null/);
      } catch (error) {
        if (!(error instanceof GoniotagError)) throw error;
      }
    }
  }
});

Deno.test("markers are split into the scene's and the rest", () => {
  assert.deepEqual(filterMarkers(sceneOf(SOLID), [{ id: 9 }, { id: 1 }, { id: 5 }]), {
    inScene: [{ id: 1 }],
    others: [{ id: 9 }, { id: 5 }],
  });
});

sharedTest("Blender's real exports and ArGaze's examples load as they come", async () => {
  const read = (name) => readScene(sharedPath("scenes", name));
  const blender = await read("blender-default.obj");
  const centers = [...blender.places.values()].map((place) => place.translationCm);
  assertNear(centers, [[0, 0, 0], [20, 0, 10], [-10, 15, 5]], 1e-5);
  assertNear(blender.places.get(2).rotation.map((row) => row[2]), [0.5712, 0.3214, 0.7553], 1e-4);
  assertSameScene(await read("blender-legacy.obj"), blender);
  assertSameScene(await read("blender-triangulated.obj"), blender);
  await assert.rejects(read("blender-duplicate.obj"), /line 43, .*#2_Marker.001.*line 30/);

  const tilted = (await read("tilted-markers.obj")).places.get(1);
  assertNear([tilted.sizeCm, ...tilted.translationCm], [6, -31.22321, 49.82001, -32.08937], 1e-4);
  // The guide's twins differ by 0.04 cm.
  assertSameScene(await read("four-markers.obj"), await read("four-markers.json"), 0.081);
  assert.equal((await read("three-markers.json")).dictionary, "DICT_ARUCO_ORIGINAL");
});
