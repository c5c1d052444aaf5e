// @ts-nocheck: tests carry no type annotations.
// OpenCV as the tests' outside reference. Objects made with it are freed by `.delete()`.

/** OpenCV 5: ArUco, ChArUco and `solvePnP`. */
export async function loadOpenCv5() {
  return await (await import("npm:@techstark/opencv-js@5.0.0-release.1")).default;
}

/** OpenCV 4.3, as `const { cv } = ...`: `findHomography` and `calibrateCameraExtended`. */
export async function loadOpenCvWasm() {
  // Its `cv` has a `then` that resolves to itself, so a promise of the bare object never settles.
  const { cv } = await import("npm:opencv-wasm@4.3.0-10");
  return { cv };
}

/** Copies a one-channel Mat into a picture, and frees the Mat. */
export function takePicture(mat) {
  const picture = { width: mat.cols, height: mat.rows, luma: mat.data.slice() };
  mat.delete();
  return picture;
}

/** OpenCV's picture of a marker, `sidePx` wide, with its black border and no margin. */
export async function openCvMarker(dictionaryName, id, sidePx) {
  const cv = await loadOpenCv5();
  const dictionary = cv.getPredefinedDictionary(cv[dictionaryName]);
  const mat = new cv.Mat();
  dictionary.generateImageMarker(id, sidePx, mat, 1);
  dictionary.delete();
  return takePicture(mat);
}

/** The markers that OpenCV finds in a picture, as `{ id, corners }` with sub-pixel corners. */
export async function openCvDetect(picture, dictionaryName = "DICT_4X4_50", parameters = {}) {
  const cv = await loadOpenCv5();
  const mat = new cv.Mat(picture.height, picture.width, cv.CV_8UC1);
  mat.data.set(picture.luma);
  const dictionary = cv.getPredefinedDictionary(cv[dictionaryName]);
  const settings = new cv.aruco_DetectorParameters();
  Object.assign(settings, { cornerRefinementMethod: cv.CORNER_REFINE_SUBPIX }, parameters);
  const refine = new cv.aruco_RefineParameters(10, 3, true);
  const detector = new cv.aruco_ArucoDetector(dictionary, settings, refine);
  const [corners, ids] = [new cv.MatVector(), new cv.Mat()];
  detector.detectMarkers(mat, corners, ids);
  const markers = Array.from(ids.data32S, (id, index) => {
    const quad = corners.get(index);
    const points = [0, 2, 4, 6].map((at) => [quad.data32F[at], quad.data32F[at + 1]]);
    quad.delete();
    return { id, corners: points };
  });
  for (const object of [mat, dictionary, settings, refine, detector, corners, ids]) object.delete();
  return markers;
}
