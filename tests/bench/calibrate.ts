// @ts-nocheck: tests carry no type annotations.
// The calibration solver on forty views, beside OpenCV's in WebAssembly.
import { calibrateCamera } from "../../scripts/optics/calibrate-camera.ts";
import { BOARD, noisyViews, openCvCalibrate, WEBCAM } from "../optics/simulated-board.ts";
import { loadOpenCvWasm } from "../support/opencv.ts";

function timedMs(work) {
  const startMs = performance.now();
  work();
  return (performance.now() - startMs).toFixed(0).padStart(6);
}

console.log("Forty views, with outliers, uncertainties and warnings; the target is under 1000 ms");
for (const [columns, rows] of [[7, 5], [14, 10], [20, 20]]) {
  const views = noisyViews(40, WEBCAM, { board: { ...BOARD, columns, rows } });
  for (const coefficients of [5, 8]) {
    const ms = timedMs(() => calibrateCamera(views, { coefficients }));
    console.log(`${ms} ms  ${columns}x${rows} board, ${coefficients} coefficients`);
  }
}
const { cv } = await loadOpenCvWasm();
const views = noisyViews(40, WEBCAM);
console.log(
  `${timedMs(() => openCvCalibrate(cv, views))} ms  opencv-wasm, 7x5 board, 5 coefficients`,
);
