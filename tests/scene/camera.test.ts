// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { GoniotagError } from "../../scripts/errors.ts";
import { areaAtRay } from "../../scripts/scene/area-hit.ts";
import { areaAtPixel } from "../../scripts/scene/camera-view.ts";
import { createScene } from "../../scripts/scene/places.ts";
import { readSceneCamera } from "../../scripts/scene/read-camera.ts";
import { regionsFromSvg } from "../../scripts/scene/regions.ts";
import { SceneCamera } from "../../scripts/scene/scene-camera.ts";
import { sceneShapes } from "../../scripts/scene/scene-overlay.ts";
import { tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { render, simpleOptics, truePixel } from "../support/render.ts";
import { sharedPath, sharedTest } from "../support/shared-data.ts";
import { DESK_OPTICS, deskFile, deskView } from "./desk.ts";
import {
  asPose,
  assertNear,
  assertPose,
  facing,
  FLAT,
  markerObjects,
  moveBy,
  OPTICS,
  sceneOf,
} from "./stage.ts";

const SVG = `<svg xmlns="http://www.w3.org/2000/svg"><rect width="9" height="9"/><g id="layer">
  <rect id="Box" x="1" y="2" width="30px" height="40"/><circle id="Dot" cx="5" cy="6" r="2"/>
  <path id="Step" d="m 1,1 4,0 v3 H 1e0 z"/><polygon id="Tri" points="0,0 4,0 0-3"/></g></svg>`;

/** A configuration of one scene in a new folder, with any files beside it. */
async function configured(scene, camera = {}, files = {}, options = {}) {
  using folder = tempFolder();
  const group = { places: { 1: { translation: [0, 0, 0] } } };
  const config = {
    aruco_detector: { dictionary: "DICT_4X4_50", marker_size: 3, optic_parameters: OPTICS },
    scenes: { Rig: { aruco_markers_group: group, ...scene } },
    ...camera,
  };
  for (const [name, content] of Object.entries({ ...files, "camera.json": config })) {
    const text = typeof content === "string" ? content : JSON.stringify(content);
    Deno.writeTextFileSync(folder.join(name), text);
  }
  return await readSceneCamera(folder.join("camera.json"), options);
}

Deno.test("a configured camera finds the pose, the moved marker, the areas and regions", async () => {
  using camera = await readSceneCamera(deskFile("camera.json"));
  const view = camera.watch(await readPicture(deskFile("desk.jpg")));
  const [desk] = view.scenes;
  assertPose(desk.pose, deskView(), 0.1, 0.001);
  assert.deepEqual([desk.name, desk.usedIds, desk.movedIds], ["Desk", [0, 1, 2, 3, 4], [5]]);
  assert.deepEqual(desk.projectedAreas.map(({ area }) => area.name), ["Screen", "Notebook"]);

  const hitAt = (point) => areaAtPixel(view, truePixel(DESK_OPTICS, deskView(), point));
  const { scene, area, u, v, regions } = hitAt([30, 10, 0]);
  assert.deepEqual([scene, area.name, area.layer, regions], ["Desk", "Screen", "Things", [
    "Gauge",
  ]]);
  assertNear([u, v], [0.75, 12.5 / 22.5], 0.002);
  assert.deepEqual(hitAt([3, 21, 0]).regions, ["Menu"]);
  assert.equal(hitAt([21, -6, 19]).area.name, "Notebook");
  assert.equal(hitAt([20, -2, 0]), null);

  const labels = sceneShapes(view).filter(({ kind }) => kind === "text");
  for (const text of ["Screen", "5 moved", "0", "x"]) {
    assert.ok(labels.some((l) => l.text === text));
  }
  const xLabel = labels.find(({ text }) => text === "x").at;
  assertNear(xLabel, truePixel(DESK_OPTICS, deskView(), [1.15 * 9, 0, 0]), 0.5);
});

Deno.test("scenes of two dictionaries get their own poses, through scaled optics", () => {
  const views = [facing([-24, 0, 90], [10, 25, 0]), facing([24, 0, 95], [-20, 5, 8])];
  const half = simpleOptics(960, 540, 700, OPTICS.D);
  const picture = render(half, [
    ...markerObjects(FLAT, views[0]),
    ...markerObjects(FLAT, views[1], "DICT_APRILTAG_36h11"),
  ]);
  const notices = [];
  using camera = new SceneCamera({
    optics: OPTICS,
    scenes: [
      { name: "Left", markers: sceneOf(FLAT) },
      { name: "Right", markers: createScene({ dictionary: "apriltag_36h11", places: FLAT }) },
    ],
    onNotice: (message) => notices.push(message),
  });
  const frames = [{ picture }, { picture: null, fault: "damaged-frame" }, { picture }];
  const found = frames.map((frame, index) => camera.watch({ index, timeS: index / 30, ...frame }));
  for (const { scenes } of [found[0], found[2]]) {
    scenes.forEach(({ pose }, i) => assertPose(pose, views[i], 0.2, 0.002));
  }
  assert.deepEqual(found[1].scenes.map((s) => s.pose ?? s.status), Array(2).fill("damaged-frame"));
  assert.equal(notices.length, 1);
  const square = { width: 50, height: 50, luma: new Uint8Array(2500) };
  assert.throws(() => camera.watch(square), /another shape/);
  assert.throws(() => new SceneCamera({ optics: OPTICS, scenes: [] }), /one or more scenes/);
});

Deno.test("keys for gaze analysis are ignored with one notice", async () => {
  const notices = [];
  using camera = await configured(
    { layers: { Main: { aoi_matcher: {}, aoi_scan_path: {} } }, angle_tolerance: 9 },
    { gaze_movement_identifier: {}, image_parameters: { draw_gaze_positions: {} } },
    {},
    { onNotice: (message) => notices.push(message), estimator: "average" },
  );
  assert.equal(notices.length, 1);
  assert.match(notices[0], /gaze_movement_identifier, draw_gaze_positions, aoi_matcher, aoi_scan/);
  const [{ markers, angleToleranceDeg, estimator }] = camera.scenes;
  assert.deepEqual([markers.places.get(1).sizeCm, angleToleranceDeg, estimator], [3, 9, "average"]);
});

Deno.test("layers and regions may be files, and colours are blue, green, red", async () => {
  using camera = await configured(
    {
      layers: { Main: "layer.json" },
      frames: { A: { size: [80, 60], layers: { Main: "2d.json" } } },
    },
    { image_parameters: { draw_detected_markers: { color: [255, 16, 0] } } },
    {
      "layer.json": { aoi_scene: ".\\3d.json" },
      "3d.json": { A: [[0, 0, 0], [8, 0, 0], [0, 6, 0], [8, 6, 0]] },
      "2d.json": { aoi_scene: "2d.svg" },
      "2d.svg": SVG,
    },
  );
  const [{ areas: [{ picture }], style }] = camera.scenes;
  const [box, dot, step, triangle] = picture.regions.map(({ outlinePx }) => outlinePx);
  assert.deepEqual(box, [[1, 2], [31, 2], [31, 42], [1, 42]]);
  dot.forEach(([x, y]) => assertNear(Math.hypot(x - 5, y - 6), 2));
  assert.deepEqual([step, triangle], [[[1, 1], [5, 1], [5, 4], [1, 4]], [[0, 0], [4, 0], [0, -3]]]);
  assert.equal(style.markerColor, "#0010ff");
});

Deno.test("a fault in a configuration is named by its key", async () => {
  const other = { dictionary: "DICT_6X6_50", places: { 1: { translation: [0, 0, 0] } } };
  for (
    const [scene, camera, message] of [
      [{ aruco_markers_group: "gone.obj" }, {}, /gone.obj: there is no such file/],
      [{ aruco_markers_group: null }, {}, /scenes.Rig: "aruco_markers_group" is missing/],
      [{ aruco_markers_group: other }, {}, /is of DICT_6X6_50, the detector of DICT_4X4_50/],
      [{ frames: { TV: { size: [4, 3] } } }, {}, /frames.TV: .*no area "TV"/],
      [{}, { scenes: {} }, /"scenes" is empty/],
      [{}, { aruco_detector: { dictionary: "4x4_50", marker_size: 3 } }, /`optics`/],
    ]
  ) await assert.rejects(configured(scene, camera), message);
  await assert.rejects(
    regionsFromSvg(SVG.replace("<g", '<g transform="a"'), "a"),
    /"Box".*transform/,
  );
  await assert.rejects(regionsFromSvg(SVG.replace("v3", "q1 1 2 2"), "a"), /"Step".*straight/);
});

Deno.test("a scene that seems to be in metres gets a notice", async () => {
  const notices = [];
  const aruco_detector = { dictionary: "4x4_50", marker_size: 0.05 };
  await configured({}, { aruco_detector }, {}, {
    optics: OPTICS,
    onNotice: (n) => notices.push(n),
  });
  assert.match(notices.join(), /0.05 cm wide.*metres/);
});

Deno.test("a damaged configuration or SVG loads or gives a clear error", async () => {
  using folder = tempFolder();
  for (const name of ["desk.json", "desk.obj", "optics.json"]) {
    Deno.copyFileSync(deskFile(name), folder.join(name));
  }
  const random = seededRandom(1), text = Deno.readTextFileSync(deskFile("camera.json"));
  const isClear = (error) => assert.ok(error instanceof GoniotagError, error.stack);
  const values = ["null", "[]", "{}", '""', '"."', "-1", "true", '"camera.json"', "[[]]"];
  for (let round = 0; round < 300; round++) {
    const swap = (value) => random.next() < 0.05 ? random.pick(values) : value;
    const changed = text.replace(/(?<=: )(?:"[^"]*"|\d+|\[[^\]]*\]|\{[^{}]*\})/g, swap);
    Deno.writeTextFileSync(folder.join("camera.json"), round % 2 ? changed : random.damaged(text));
    await readSceneCamera(folder.join("camera.json")).catch(isClear);
    await regionsFromSvg(random.damaged(SVG), "a.svg").catch(isClear);
  }
});

sharedTest("the example of an ArGaze configuration loads, with its frame and style", async () => {
  const onNotice = assert.fail, path = sharedPath("scenes/camera-config.json");
  using camera = await readSceneCamera(path, { optics: OPTICS, onNotice });
  const [{ markers, areas, style }] = camera.scenes;
  assert.deepEqual([...markers.places.values()].map(({ sizeCm }) => sizeCm), [5, 4]);
  assert.deepEqual([style.axesLengthCm, style.placeColor], [8, "#000000"]);
  const view = facing([0, 0, 60]);
  const regionsAt = (x, y) =>
    areaAtRay(areas, asPose(view), moveBy(view, [x / 32, 22.5 - y / 32, 0])).regions.join();
  const points = [[600, 30], [200, 485], [200, 495], [890, 400], [890, 420]];
  assert.deepEqual(points.map(([x, y]) => regionsAt(x, y)), ["Toolbar", "Dial", "", "Arrow", ""]);
});
