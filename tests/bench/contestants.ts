// Three detectors, timed alike. Each takes views, `{ picture, dictionary }` in memory as grey, and
// gives `{ ms, found }` for each: its least time over the rounds, and how many markers it saw.
import { Detector } from "../../scripts/vision/detector.ts";
import { loadOpenCv5 } from "../support/opencv.ts";
import { nativeDetect } from "./native-opencv.ts";

/** How many of the first views get an untimed pass. */
const WARM_UP_VIEWS = 10;

function leastTimes(views, rounds, countMarkers, startRound = () => {}) {
  views.slice(0, WARM_UP_VIEWS).forEach(countMarkers);
  const results = views.map(() => ({ ms: Infinity, found: 0 }));
  for (let round = 0; round < rounds; round++) {
    startRound();
    views.forEach((view, index) => {
      const startMs = performance.now();
      const found = countMarkers(view, index);
      results[index] = { ms: Math.min(results[index].ms, performance.now() - startMs), found };
    });
  }
  return results;
}

function perDictionary(views, make) {
  const names = new Set(views.map(({ dictionary }) => dictionary));
  return new Map([...names].map((name) => [name, make(name)]));
}

/** Ours, with no use of earlier pictures. */
export function timeCold(views, rounds) {
  const detectors = perDictionary(views, (dictionary) => new Detector({ dictionary }));
  const detect = ({ picture, dictionary }) => detectors.get(dictionary).detect(picture).length;
  const results = leastTimes(views, rounds, detect);
  for (const detector of detectors.values()) detector.close();
  return results;
}

/** Ours, following markers through consecutive frames. Each round starts from cold. */
export function timeTracking(views, rounds, expectedIds) {
  using detector = new Detector({ dictionary: views[0].dictionary, expectedIds });
  const track = ({ picture }) => detector.track(picture).length;
  return leastTimes(views, rounds, track, () => detector.reset());
}

export async function timeNativeOpenCv(views, rounds) {
  const results = await nativeDetect(views, { rounds, warmUp: WARM_UP_VIEWS });
  return results.map(({ ms, markers }) => ({ ms, found: markers.length }));
}

/** Copying a picture into WebAssembly is timed, as it is for ours. */
export async function timeOpenCvJs(views, rounds) {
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
  const results = leastTimes(views, rounds, ({ picture, dictionary }) => {
    grey.create(picture.height, picture.width, cv.CV_8UC1);
    grey.data.set(picture.luma);
    detectors.get(dictionary).detectMarkers(grey, corners, ids);
    return corners.size();
  });
  const made = [settings, refine, grey, corners, ids];
  for (const object of [...made, ...dictionaries.values(), ...detectors.values()]) object.delete();
  return results;
}
