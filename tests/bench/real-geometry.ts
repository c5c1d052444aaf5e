// @ts-nocheck: tests carry no type annotations.
// Known angles and distances between the markers of real ChArUco photos, ours beside OpenCV 5's.
//   deno run -A tests/bench/real-geometry.ts [--published]
// Both sides share a lens model: OpenCV's calibration of the set or, with the flag, its publisher's.
// Each view's centres are undistorted, and rectified by a homography fitted to all of them. No
// outlier is dropped. The errors include the board's own. Its print is off alike in every view, so
// they are given again with each marker's mean offset taken out, for each side by its own readings.
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { boardMarkers } from "../../scripts/optics/board.ts";
import { detectMarkers } from "../../scripts/core/detector.ts";
import { applyHomography, tryHomography } from "../../scripts/core/homography.ts";
import { undistortPoints } from "../../scripts/core/lens.ts";
import { distance, rms } from "../optics/assertions.ts";
import { hasSharedData, sharedPath } from "../support/shared-data.ts";
import { nativeDetect, OPENCV_VERSION } from "./native-opencv.ts";
import { printTable } from "./print-table.ts";

const SETS = ["opencv_tutorial", "caliscope_inverted", "pycamset_cam1", "pycamset_cam2"];
const REFINEMENTS = ["NONE", "SUBPIX", "CONTOUR", "APRILTAG"];
/** A homography fits four markers exactly, and so hides most of the error of five. */
const MIN_MARKERS = 6;
/** Takes in the eight nearest markers: four diagonal ones, and four two squares away. */
const NEARBY_SQUARES = 2.1;

function crossing([a, b, c, d]) {
  const cross = (p, q) => (q[0] - p[0]) * (d[1] - b[1]) - (q[1] - p[1]) * (d[0] - b[0]);
  const share = cross(a, b) / cross(a, c);
  return [a[0] + share * (c[0] - a[0]), a[1] + share * (c[1] - a[1])];
}

/** Undistorted centres by id, without ids that are seen twice or are not on the board. */
function centersById(markers, optics, placesMm) {
  const centers = new Map();
  for (const { id, corners, center } of markers) {
    if (!placesMm[id] || markers.filter((other) => other.id === id).length > 1) continue;
    const points = undistortPoints(center ? [center] : corners, optics);
    if (points.includes(null)) continue;
    const sidePx = distance(corners[0], corners[1]);
    centers.set(id, { point: center ? points[0] : crossing(points), sidePx });
  }
  return centers;
}

/** The ids that every contestant found, at the same place. */
function commonIds([first, ...others]) {
  return [...first].filter(([id, { point, sidePx }]) =>
    others.every((other) => other.has(id) && distance(other.get(id).point, point) < sidePx / 2)
  ).map(([id]) => id);
}

/** Adds one view's errors: each pair of nearby markers, and each angle that two make at a third. */
function addErrors(errors, seenMm, trueMm, squareMm) {
  trueMm.forEach((vertex, v) => {
    const nearby = [...trueMm.keys()]
      .filter((i) => i !== v && distance(trueMm[i], vertex) < NEARBY_SQUARES * squareMm);
    const heading = (points, i) =>
      Math.atan2(points[i][1] - points[v][1], points[i][0] - points[v][0]);
    const turn = (i) => heading(seenMm, i) - heading(trueMm, i);
    for (const a of nearby) {
      if (a > v) {
        errors.distanceUm.push(
          1000 * (distance(seenMm[a], seenMm[v]) - distance(trueMm[a], vertex)),
        );
      }
      for (const b of nearby.filter((b) => b > a)) {
        const radians = turn(a) - turn(b);
        errors.angleDeg.push(Math.atan2(Math.sin(radians), Math.cos(radians)) * 180 / Math.PI);
      }
    }
  });
}

/** Views as `{ ids, seenMm }`, with each marker moved by its mean offset from its true place. */
function withoutPrintError(views, placesMm) {
  const seen = Map.groupBy(
    views.flatMap(({ ids, seenMm }) => ids.map((id, i) => ({ id, point: seenMm[i] }))),
    ({ id }) => id,
  );
  const offset = (id, axis) =>
    seen.get(id).reduce((sum, { point }) => sum + point[axis], 0) / seen.get(id).length -
    placesMm[id][axis];
  return views.map(({ ids, seenMm }) => ({
    ids,
    seenMm: seenMm.map((point, i) => point.map((mm, axis) => mm - offset(ids[i], axis))),
  }));
}

/** The errors of each contestant, given as its centres in each view, on the markers they share. */
function compare(contestants, placesMm, squareMm) {
  const rectified = contestants.map(() => []);
  for (const view of contestants[0].keys()) {
    const centers = contestants.map((views) => views[view]), ids = commonIds(centers);
    if (ids.length < MIN_MARKERS) continue;
    const seen = centers.map((byId) => ids.map((id) => byId.get(id).point));
    const toBoard = seen.map((points) => tryHomography(points, ids.map((id) => placesMm[id])));
    if (toBoard.includes(null)) continue;
    seen.forEach((points, who) => {
      rectified[who].push({ ids, seenMm: points.map((p) => applyHomography(toBoard[who], p)) });
    });
  }
  const errorsOf = (views) => {
    const errors = { angleDeg: [], distanceUm: [] };
    for (const { ids, seenMm } of views) {
      addErrors(errors, seenMm, ids.map((id) => placesMm[id]), squareMm);
    }
    return errors;
  };
  return {
    shared: rectified[0].reduce((sum, { ids }) => sum + ids.length, 0),
    errors: rectified.map((views) => ({
      ...errorsOf(views),
      printlessDeg: errorsOf(withoutPrintError(views, placesMm)).angleDeg,
    })),
  };
}

async function measureSet(set, usePublished) {
  const path = (file) => sharedPath("charuco", set, file);
  const expected = JSON.parse(Deno.readTextFileSync(path("expected.json")));
  const { K, D } = usePublished ? expected.published : expected, optics = { K, D };
  const { squares_x: columns, squares_y: rows, square_length: squareMm } = expected.board;
  const { marker_length: markerMm, legacy_pattern: legacy, dictionary, inverted } = expected.board;
  const placesMm = boardMarkers({ columns, rows, squareMm, markerMm, dictionary, legacy })
    .map(({ cornersMm }) => crossing(cornersMm));
  const files = [...expected.views_used, ...expected.views_rejected];
  const pictures = await Promise.all(files.map((file) => readPicture(path(file))));

  const centersOf = (markers) => centersById(markers, optics, placesMm);
  const ours = [
    (picture) => centersOf(detectMarkers(picture, { dictionary, inverted })),
    (picture) => centersOf(detectMarkers(picture, { dictionary, inverted, optics })),
  ].map((find) => pictures.map(find));
  const views = pictures.map((picture) => ({
    picture: inverted ? { ...picture, luma: picture.luma.map((value) => 255 - value) } : picture,
    dictionary,
  }));
  const count = (centers) => centers.reduce((sum, { size }) => sum + size, 0);
  const settings = [];
  for (const refinement of REFINEMENTS) {
    const theirs = (await nativeDetect(views, { refinement })).map((r) => centersOf(r.markers));
    const compared = compare([theirs, ...ours], placesMm, squareMm);
    settings.push({ refinement, found: count(theirs), ...compared });
  }
  return { photos: files.length, oursFound: ours.map(count), settings };
}

function printSet(set, { photos, oursFound, settings }) {
  const usable = settings.filter(({ errors }) => errors[0].angleDeg.length > 0);
  const cells = (errors, figure, digits) => errors.map((e) => figure(e).toFixed(digits)).join(" ");
  const angleRms = ({ angleDeg }) => rms(angleDeg);
  const distanceRms = ({ distanceUm }) => rms(distanceUm);
  const printlessRms = ({ printlessDeg }) => rms(printlessDeg);
  printTable(`${set}, ${photos} photos: we find ${oursFound.join(" markers, with optics ")}`, [
    [
      "OpenCV",
      "finds",
      "shared",
      "angles",
      "angle RMS, °",
      "less the print's, °",
      "distance RMS, µm",
    ],
    ...usable.map(({ refinement, found, shared, errors }) => [
      refinement,
      found,
      shared,
      errors[0].angleDeg.length,
      cells(errors, angleRms, 3),
      cells(errors, printlessRms, 3),
      cells(errors, distanceRms, 1),
    ]),
    ...settings.filter((setting) => !usable.includes(setting))
      .map(({ refinement, found, shared }) => [refinement, found, shared, 0]),
  ]);
  for (
    const [what, figure] of Object.entries({
      angles: angleRms,
      distances: distanceRms,
      "angles less the print's error": printlessRms,
    })
  ) {
    const [best] = usable.toSorted((a, b) => figure(a.errors[0]) - figure(b.errors[0]));
    if (!best) continue;
    const [theirs, plain, throughLens] = best.errors.map(figure);
    console.log(
      `  OpenCV's best for ${what} is ${best.refinement}: our error is ` +
        `${(throughLens / theirs).toFixed(2)} of its (without optics: ${
          (plain / theirs).toFixed(2)
        }) ` +
        "(target: under 1)",
    );
  }
}

if (!hasSharedData) {
  console.error("This needs the photos in ../shared/data/charuco, which are absent.");
  Deno.exit(1);
}
const usePublished = Deno.args.includes("--published");
console.log(
  `OpenCV ${OPENCV_VERSION}; lens models by ${usePublished ? "the publishers" : "OpenCV"}. ` +
    "Each three figures are OpenCV's, ours, and ours with optics, on the markers that all find.",
);
for (const set of SETS) printSet(set, await measureSet(set, usePublished));
