// @ts-nocheck: tests carry no type annotations.
// Five detectors, timed alike. Each takes views, `{ picture, dictionary }` in memory as grey, and
// gives `{ ms, found, ids }` for each: its time, how many markers it saw, and which.
import { Detector } from "../../scripts/core/detector.ts";
import { loadOpenCv5 } from "../support/opencv.ts";
import { nativeDetect } from "./native-opencv.ts";

/** How many of the first views get an untimed pass. */
const WARM_UP_VIEWS = 10;

function timeEach(views, findMarkers, start = () => {}) {
  views.slice(0, WARM_UP_VIEWS).forEach(findMarkers);
  start();
  return views.map((view) => {
    const startMs = performance.now();
    const markers = findMarkers(view);
    return resultOf({ ms: performance.now() - startMs, markers });
  });
}

function resultOf({ ms, markers }) {
  return { ms, found: markers.length, ids: markers.map(({ id }) => id) };
}

function perDictionary(views, make) {
  const names = new Set(views.map(({ dictionary }) => dictionary));
  return new Map([...names].map((name) => [name, make(name)]));
}

/** Ours, with no use of earlier pictures. */
export function timeCold(views, expectedIds) {
  const detectors = perDictionary(views, (dictionary) => new Detector({ dictionary, expectedIds }));
  const detect = ({ picture, dictionary }) => detectors.get(dictionary).detect(picture);
  const results = timeEach(views, detect);
  for (const detector of detectors.values()) detector.close();
  return results;
}

/** Ours, following markers through consecutive frames. The first is from cold. */
export function timeTracking(views, expectedIds) {
  using detector = new Detector({ dictionary: views[0].dictionary, expectedIds });
  const track = ({ picture }) => detector.track(picture);
  return timeEach(views, track, () => detector.reset());
}

async function timeNative(views, options) {
  const results = await nativeDetect(views, { warmUp: WARM_UP_VIEWS, ...options });
  return results.map(resultOf);
}

export function timeNativeOpenCv(views) {
  return timeNative(views);
}

/** It reads AprilTags only, and is the quicker the larger the smallest that it is to find. */
export function timeNapa(views, napaFromPx) {
  return timeNative(views, { peer: "napa", napaFromPx });
}

export function timeAprilTag(views) {
  return timeNative(views, { peer: "apriltag" });
}

/** Copying a picture into WebAssembly is timed, as it is for ours. */
export async function timeOpenCvJs(views) {
  const cv = await loadOpenCv5();
  const settings = new cv.aruco_DetectorParameters();
  settings.cornerRefinementMethod = cv.CORNER_REFINE_SUBPIX;
  const refine = new cv.aruco_RefineParameters(10, 3, true);
  const dictionaries = perDictionary(views, (name) => cv.getPredefinedDictionary(cv[name]));
  const detectors = perDictionary(
    views,
    (name) => new cv.aruco_ArucoDetector(dictionaries.get(name), settings, refine),
  );
  const [grey, corners, ids] = [new cv.Mat(), new cv.MatVector(), new cv.Mat()];
  const results = timeEach(views, ({ picture, dictionary }) => {
    grey.create(picture.height, picture.width, cv.CV_8UC1);
    grey.data.set(picture.luma);
    detectors.get(dictionary).detectMarkers(grey, corners, ids);
    return Array.from({ length: corners.size() }, (_, i) => ({ id: ids.data32S[i] }));
  });
  const made = [settings, refine, grey, corners, ids];
  for (const object of [...made, ...dictionaries.values(), ...detectors.values()]) object.delete();
  return results;
}
