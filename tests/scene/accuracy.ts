// @ts-nocheck: tests carry no type annotations.
// How near the truth poses come, on rendered views and on real photos. Run this file for the
// figures in docs/reference/scenes.md; accuracy.test.ts holds a few of these views to bounds.
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { createScene } from "../../scripts/scene/places.ts";
import { estimateScenePose, SceneTracker } from "../../scripts/scene/scene-tracker.ts";
import { detectMarkers, Detector } from "../../scripts/core/detector.ts";
import { BoardDetector, calibrateCamera, openSource } from "../../mod.ts";
import { openCvDetect } from "../support/opencv.ts";
import { seededRandom } from "../support/random.ts";
import { sharedPath } from "../support/shared-data.ts";
import { solvePnP, squareOf } from "./solve-pnp.ts";
import {
  asPose,
  at,
  DICTIONARY,
  FLAT,
  OPTICS,
  photograph,
  poseError,
  randomView,
  sceneOf,
  SOLID,
} from "./stage.ts";

/** For each 1080p view, the error of each estimator and of OpenCV; null where there is no pose. */
export async function renderedErrors(layout, count, seed) {
  const random = seededRandom(seed), scene = sceneOf(layout), errors = [];
  for (let index = 0; index < count; index++) {
    const view = randomView(random, random.uniform(70, 120), 30);
    const picture = photograph(layout, view, { seed: index });
    const markers = detectMarkers(picture, { dictionary: DICTIONARY, optics: OPTICS });
    const poses = ["corners", "single", "average", "axis"].map((estimator) => [
      estimator,
      estimateScenePose(scene, markers, OPTICS, { estimator }).pose,
    ]);
    const theirs = (await openCvDetect(picture)).filter(({ id }) => scene.places.has(id));
    const points = theirs.flatMap(({ id }) => scene.places.get(id).cornersCm);
    poses.push(["OpenCV", asPose(solvePnP(points, theirs.flatMap((m) => m.corners), OPTICS))]);
    errors.push(Object.fromEntries(poses.map(([name, p]) => [name, p && poseError(p, view)])));
  }
  return errors;
}

/** The turn about the camera's vertical axis, in the publisher's sense. */
const turnDeg = ({ rotation: [[, , x], , [, , z]] }) => Math.atan2(x, -z) * 180 / Math.PI;

/** Duckietown's tag at six published rotations: ours, and OpenCV's where it finds the tag. */
export async function duckietownTurns() {
  const path = (name) => sharedPath("photos/duckietown", name);
  const photos = JSON.parse(Deno.readTextFileSync(path("expected.json")));
  const turns = [];
  for (const { file, dictionary, published_K: K, published_rotation_deg: published } of photos) {
    if (published === undefined) continue;
    const picture = await readPicture(path(file)), optics = { K, D: [0, 0, 0, 0, 0] };
    const scene = createScene({ dictionary, places: [at(76, [0, 0, 0], [0, 0, 0], 6.5)] });
    const { pose } = estimateScenePose(
      scene,
      detectMarkers(picture, { dictionary, optics }),
      optics,
    );
    const theirs = (await openCvDetect(picture, dictionary)).find(({ id }) => id === 76);
    const reference = theirs &&
      solvePnP(squareOf(6.5), theirs.corners, optics, "SOLVEPNP_IPPE_SQUARE");
    turns.push({
      published,
      ours: pose ? turnDeg(pose) : NaN,
      openCv: reference && turnDeg(asPose(reference)),
    });
  }
  return turns;
}

function boardScene({ dictionary, columns, rows, squareMm, markerMm }) {
  const places = Array.from({ length: columns * rows }, (_, i) => i)
    .map((i) => [i % columns, Math.floor(i / columns)]).filter(([x, y]) => (x + y) % 2)
    .map(([x, y], id) => ({ id, translationCm: [x * squareMm / 10, -y * squareMm / 10, 0] }));
  return createScene({ dictionary, sizeCm: markerMm / 10, places });
}

function errorsBeside({ pose: { rotation: R, translationCm: t } }, alone) {
  return alone.filter((found) => found?.pose)
    .map(({ pose, sigmaDeg }) => ({ deg: poseError(pose, { R, t }).deg, sigmaDeg }));
}

/** For each photo of a real ChArUco board: the pose from all its markers, and from each alone. */
export async function boardPoses(name, count = Infinity) {
  const path = (file) => sharedPath("charuco", name, file);
  const { board, published, views_used } = JSON.parse(Deno.readTextFileSync(path("expected.json")));
  const { dictionary, inverted, squares_x: columns, square_length: squareMm } = board;
  const optics = { K: published.K, D: published.D.flat() };
  const scene = boardScene({
    dictionary,
    columns,
    rows: board.squares_y,
    squareMm,
    markerMm: board.marker_length,
  });
  const photos = [];
  for (const file of views_used.slice(0, count)) {
    const markers = detectMarkers(await readPicture(path(file)), { dictionary, inverted, optics });
    const whole = estimateScenePose(scene, markers, optics);
    const alone = errorsBeside(whole, markers.map((m) => estimateScenePose(scene, [m], optics)));
    photos.push({ whole, alone, markerCount: markers.length });
  }
  return photos;
}

/** Each marker of a filmed board, followed alone, beside the pose from six or more of them. */
export async function filmedMarkerErrors() {
  const board = { columns: 5, rows: 5, squareMm: 20, markerMm: 15, dictionary: "DICT_4X4_50" };
  using boardDetector = new BoardDetector(board);
  using detector = new Detector(board);
  const views = [], frames = [], input = sharedPath("videos/deepcharuco/video_test.mp4");
  for await (const { index, timeS, picture } of await openSource({ input })) {
    if (index % 12 === 0) views.push(boardDetector.detect(picture));
    frames.push({ timeS, markers: detector.track(picture, timeS) });
  }
  const { optics } = calibrateCamera(views.filter(Boolean), { coefficients: 4 });
  const scene = boardScene(board);
  const trackers = [...scene.places].map(() => new SceneTracker(scene));
  return frames.flatMap(({ timeS, markers }) => {
    const whole = estimateScenePose(scene, markers, optics);
    const alone = markers.map((marker) => trackers[marker.id]?.locate([marker], optics, timeS));
    return whole.usedIds.length < 6 ? [] : errorsBeside(whole, alone);
  });
}

/** The RMS of the errors, each in units of its own sigma. */
export const errorsInSigmas = (alone) =>
  Math.hypot(...alone.map(({ deg, sigmaDeg }) => deg / sigmaDeg)) / Math.sqrt(alone.length);

export const shareWithinTwoSigmas = (alone) =>
  alone.filter(({ deg, sigmaDeg }) => deg < 2 * sigmaDeg).length / alone.length;

if (import.meta.main) {
  for (const [name, layout] of Object.entries({ flat: FLAT, "non-flat": SOLID })) {
    const errors = await renderedErrors(layout, 30, 100);
    for (const method of Object.keys(errors[0])) {
      const found = errors.map((error) => error[method]).filter(Boolean);
      const figures = (values) =>
        `RMS ${(Math.hypot(...values) / Math.sqrt(values.length)).toFixed(3)}, ` +
        `worst ${Math.max(...values).toFixed(3)}`;
      console.log(
        `${name}, ${method}: ${found.length} poses; degrees ${figures(found.map((e) => e.deg))}; ` +
          `% of the distance ${figures(found.map((e) => 100 * e.share))}`,
      );
    }
  }
  const filmed = await filmedMarkerErrors();
  console.log(
    `Filmed markers: ${filmed.length} poses, worst ${
      Math.max(...filmed.map((e) => e.deg)).toFixed(1)
    }°, RMS ` +
      `${errorsInSigmas(filmed).toFixed(1)} sigma, ${
        (100 * shareWithinTwoSigmas(filmed)).toFixed(0)
      }% within two`,
  );
  console.table(await duckietownTurns());
  for (const name of ["caliscope_inverted", "opencv_tutorial", "pycamset_cam1", "pycamset_cam2"]) {
    const photos = await boardPoses(name), alone = photos.flatMap((photo) => photo.alone);
    const errors = alone.map(({ deg }) => deg).sort((a, b) => a - b);
    console.log(
      `${name}: ${photos.length} photos, ${
        photos.reduce((n, p) => n + p.markerCount, 0)
      } markers, ` +
        `${photos.flatMap(({ whole }) => whole.movedIds).length} called moved. Alone: ` +
        `${errors.length} poses, median ${errors[errors.length >> 1].toFixed(1)}°, worst ` +
        `${errors.at(-1).toFixed(1)}°, RMS ${errorsInSigmas(alone).toFixed(1)} sigma, ` +
        `${(100 * shareWithinTwoSigmas(alone)).toFixed(0)}% within two`,
    );
  }
}
