// A program written for release 0.1.0. It calls every function and class of that release, and must
// keep type-checking and running as it stands. released-signatures.ts holds the rest of the types.
import assert from "node:assert/strict";
import * as api from "../../mod.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { near } from "./released-near.ts";

const RECORDING: string = fixturePath("recording-v1");
const ANGLES: string = fixturePath("analysis", "angles.csv");
const PRESSURE: string = fixturePath("analysis", "pressure.csv");
const BOARD: api.Board = { columns: 7, rows: 5, squareMm: 35, markerMm: 21, dictionary: "4X4_50" };

Deno.test("a released program measures angles", async () => {
  const rig: api.Rig = await api.readRig(fixturePath("rig-v1.json"));
  const options: api.MeasureInputOptions = { rig, method: "aruco", perspective: "manual" };
  const measurements: api.Measurement[] = await Array.fromAsync(api.measure(RECORDING, options));
  near(measurements[1].angleDeg, 106.1, 0.3);
  const [first, vertex, last] = measurements[1].pointsMm!;
  near(api.interiorAngleDeg(first, vertex, last), measurements[1].angleDeg!);
  assert.equal(api.toAngleSeries(measurements).bendDeg.length, 3);

  const source: api.FrameSource = await api.openSource({ input: RECORDING, color: true });
  for await (const { frame, measurement, settings } of api.measureFrames(source)) {
    const row: api.AngleRow = api.angleRow(measurement, settings);
    assert.deepEqual([row.frame, row.status, frame.picture?.width], [frame.index, "ok", 480]);
  }

  const trial: api.MeasuredTrial = await api.measureTrial(RECORDING);
  assert.equal(api.showTable(trial.rows).length, 3);
  assert.equal(api.showPicture(await trial.frame(1)).width, 480);
  assert.equal(trial.analyze({ zero: true }).summary.frames, 3);

  const cameras: api.CameraInfo[] = await api.listCameras();
  assert.ok(cameras.every(({ modes }) => Array.isArray(modes)));
});

Deno.test("a released program runs the application under its own loop", async () => {
  using folder = tempFolder();
  await using app = new api.Application("Actuator", { headless: true, frames: "jpeg" });
  app.setInputFile(RECORDING);
  app.setOutputFile(folder.join("take"));
  app.outputMode = true;
  const frames: number[] = [];
  while (app.success) {
    const measurement: api.Measurement | null = await app.run();
    if (measurement) frames.push(measurement.frame);
  }
  await app.close();
  assert.deepEqual([frames, app.error, app.viewerUrl], [[0, 1, 2], null, undefined]);
  assert.equal((await Array.fromAsync(api.measure(folder.join("take")))).length, 3);
});

Deno.test("a released program analyses, plots and reports", async () => {
  using folder = tempFolder();
  const series: api.AngleSeries = await api.readAngleSeries(ANGLES);
  const sensor: api.SensorLog = await api.readSensorLog(PRESSURE, { column: "Pressure" });
  const analysis: api.Analysis = api.analyzeAngles(series, { sensor, angle: "bend" });
  assert.ok(analysis.cycles.length > 1 && analysis.sensor!.correlation > 0.9);
  assert.equal(api.cycleRows(analysis).length, analysis.cycles.length);
  assert.equal(api.summaryRow(analysis).cycles, analysis.cycles.length);
  near(api.lowPass(series.timeS, series.timeS, { cutoffHz: 2 }).velocity[50], 1, 1e-3);

  const plot: api.Plot = api.showPlot(api.anglePlot(analysis, [0, 5]));
  assert.match(await api.plotToSvg({ ...plot, width: 500 }), /<svg/);
  assert.match(await api.renderReport([{ name: "Actuator A", analysis }]), /Actuator A/);
  const { trials, failures } = await api.writeReport([ANGLES], folder.join("report.html"), {
    sensor: PRESSURE,
  });
  assert.deepEqual([trials[0].analysis.sensor?.lagS, failures], [analysis.sensor?.lagS, []]);

  const outputDir: string = folder.join("batch");
  const items: api.BatchItem[] = await api.measureBatch([RECORDING], { outputDir, jobs: 1 });
  const { rows }: api.BatchSummary = await api.summarizeBatch(items, { outputDir });
  assert.deepEqual([items[0].outcome, rows[0].frames], ["measured", 3]);
});

Deno.test("a released program prints markers and finds them again", async () => {
  using folder = tempFolder();
  const dictionary: api.Dictionary = api.getDictionary("4x4_50");
  assert.ok(api.DICTIONARY_NAMES.includes(dictionary.name));
  assert.equal(api.markerCells(dictionary, 9).length, 6);
  const sheet: api.Sheet = api.markerSheet(9, { sizeMm: 30 });
  const sheets: api.Sheet[] = [
    ...api.markerPages([8, 9]),
    api.boardSheet(BOARD),
    api.referenceSheet(),
  ];
  assert.match(api.sheetToSvg(sheet), /width="40mm"/);
  assert.equal(new TextDecoder().decode((await api.sheetsToPdf(sheets)).subarray(0, 4)), "%PDF");

  const [path] = await api.saveSheets(sheet, folder.join("marker.png"), { dpi: 127 });
  const picture: api.Picture = await api.readPicture(path);
  assert.deepEqual(
    api.decodePicture(api.encodePng(api.sheetToPicture(sheet, { dpi: 127 }))).luma,
    picture.luma,
  );
  const [marker]: api.Marker[] = api.detectMarkers(picture, { dictionary: dictionary.name });
  near([marker.id, ...marker.corners[0]], [9, 24.5, 24.5], 0.1);
  using detector = new api.Detector();
  near(detector.detect(picture)[0].center, marker.center, 0.05);
  detector.reset();
  near(detector.track(picture, 0)[0].center, marker.center, 0.05);

  const toMm: api.Homography = api.findHomography(marker.corners, [[0, 0], [30, 0], [30, 30], [
    0,
    30,
  ]]);
  near(api.applyHomography(api.invertHomography(toMm), [15, 15]), marker.center, 0.05);
  assert.equal(api.warpPicture(picture, { toOutput: toMm, width: 30, height: 30 }).luma[62], 0);
  const drawn = api.drawShapes(picture, [{ kind: "dot", at: [0, 0], color: "#ff0000" }]);
  assert.deepEqual([...drawn.rgb!.subarray(0, 3)], [255, 0, 0]);

  await using writer = await api.VideoWriter.create(folder.join("marker.mp4"));
  for (const timeS of [0, 0.5]) await writer.write(picture, timeS);
  await writer.close();
  assert.equal(api.detectMarkers(await api.readPicture(folder.join("marker.mp4")))[0].id, 9);

  assert.throws(() => api.getDictionary("4x4_51"), api.UsageError);
  await assert.rejects(api.readPicture(folder.join("absent.png")), api.GoniotagError);
});

Deno.test("a released program calibrates and undistorts", async () => {
  using folder = tempFolder();
  using detector = new api.BoardDetector(BOARD);
  const pictures: api.Picture[] = await Promise.all(
    [1, 2, 3, 4, 5, 6].map((n) => api.readPicture(fixturePath("board", `view-${n}.jpg`))),
  );
  assert.ok(detector.inspect(pictures[0]).markers.length > 0);
  const views: api.BoardView[] = pictures.map((picture) => detector.detect(picture)!);
  const { optics }: api.Calibration = api.calibrateCamera(views, { coefficients: 5 });
  near([optics.K[0][0], ...optics.dimensions], [560, 640, 480], 2);

  await api.writeOptics(folder.join("optics.yaml"), optics, "ros");
  const read: api.Optics = await api.readOptics(folder.join("optics.yaml"));
  near(api.opticsForSize(read, 1280, 960).K[0][0], 2 * optics.K[0][0]);
  near(api.undistortPoints(api.distortPoints([[100, 50]], read), read)[0], [100, 50], 1e-3);
  assert.equal(api.undistortPicture(pictures[0], read, { zoom: 1 }).width, 640);
});

Deno.test("a released program finds the pose of a scene, and its areas", async () => {
  using folder = tempFolder();
  const optics: api.Optics = await api.readOptics(fixturePath("scene", "optics.json"));
  const picture: api.Picture = await api.readPicture(fixturePath("scene", "desk.jpg"));
  await api.writeScene(
    folder.join("desk.json"),
    await api.readScene(fixturePath("scene", "desk.obj")),
  );
  const { dictionary, places } = await api.readScene(folder.join("desk.json"));
  const scene: api.MarkerScene = api.createScene({ dictionary, places: places.values() });
  const { inScene } = api.filterMarkers(scene, api.detectMarkers(picture, { dictionary, optics }));
  const { pose, movedIds }: api.ScenePose = api.estimateScenePose(scene, inScene, optics);
  assert.ok(pose);
  near([...pose.translationCm, ...movedIds], [-17.7, -3, 93.9, 5], 0.1);
  near(api.invertPose(api.invertPose(pose)).translationCm, pose.translationCm);

  const posed: api.MarkerPose[] = inScene.toSorted((a, b) => a.id - b.id).map((marker) =>
    api.estimateMarkerPose(marker, 6, optics)!
  );
  const { consistent } = api.checkMarkerConsistency(scene, posed.slice(0, 4));
  near(api.poseFromMarker(scene, posed[0]).translationCm, pose.translationCm, 1);
  near(api.poseFromMarkers(scene, consistent).translationCm, pose.translationCm, 1);
  near(
    api.poseFromAxisMarkers(scene, posed[2], posed[3], posed[0]).translationCm,
    pose.translationCm,
    1,
  );

  const areas: api.Area[] = await api.readAreas(fixturePath("scene", "desk.obj"));
  const screen: api.Area = api.createArea("Screen", areas[0].outlineCm);
  assert.equal(api.rectifyArea(picture, screen, pose, optics, { size: [64, 36] }).width, 64);
  using made = new api.SceneCamera({ optics, scenes: [{ name: "Desk", markers: scene, areas }] });
  using read = await api.readSceneCamera(fixturePath("scene", "camera.json"));
  for (const camera of [made, read]) {
    camera.reset();
    const view: api.CameraView = camera.watch(picture);
    assert.equal(api.areaAtPixel(view, [590, 195])?.area.name, "Screen");
    assert.ok(api.sceneShapes(view).length > 0);
  }
});

Deno.test("a released program puts Neon's data into the world", async () => {
  using folder = tempFolder();
  const imu: api.NeonImuSample[] = await api.readNeonImu(fixturePath("neon", "imu.csv"));
  const gaze: api.NeonGazeSample[] = await api.readNeonGaze(fixturePath("neon", "gaze.csv"));
  const [{ left }] = await api.readNeonEyeStates(fixturePath("neon", "3d_eye_states.csv"));
  const { tables } = await api.convertNeonExport(fixturePath("neon"), folder.join("world"));
  assert.equal(tables.find(({ file }) => file.endsWith("gaze_world.csv"))?.rows, gaze.length);
  near(api.resampleOrientations(imu, [imu[1].timestampNs])[0]?.w, imu[1].orientation!.w, 1e-4);

  const west: api.Quaternion = api.neonEulerToQuaternion({ rollDeg: 0, pitchDeg: 0, yawDeg: 90 });
  near(api.quaternionToNeonEuler(west).yawDeg, 90);
  near(api.headingInWorld(west), [-1, 0, 0]);
  const series: (api.Vector3 | null)[] = api.imuToWorld([0, 1, 0], [west, null]);
  near(series[0], [-1, 0, 0]);
  assert.equal(series[1], null);
  near(api.accelerationInWorld([0, 0, 1], west, { removeGravity: true }), [0, 0, 0]);
  near(api.sceneCameraToImu([0, 0, 0]), [0, -1.3, -6.62]);
  near(api.eyeStateToWorld(left!, west).centerMm, api.sceneCameraToWorld(left!.centerMm, west));

  const ahead: api.SphericalAngles = api.sceneCameraToSpherical([0, 0, 1]);
  near(api.sphericalToSceneCamera(ahead), [0, 0, 1]);
  const sight: api.Vector3 = api.sphericalToWorld({ elevationDeg: -12, azimuthDeg: 90 });
  near(api.worldToSpherical(sight).elevationDeg, -12);
  near(api.gazeToWorld(ahead, west), sight);
  near(api.sceneCameraDirectionToWorld([0, 0, 1], west), sight);
  const optics: api.Optics = await api.readOptics(fixturePath("neon", "scene_camera.json"));
  const center: api.Point = [optics.K[0][2], optics.K[1][2]];
  near(api.gazePixelToSceneCamera(center, optics), [0, 0, 1]);
  near(api.gazePixelToWorld(center, optics, west), sight);
});
