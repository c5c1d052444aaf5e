// @ts-nocheck: tests carry no type annotations.
// An emulated webcam that real ffmpeg opens. testcam/README.md lists its options and faults.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./paths.ts";
import { runProgram } from "./run-command.ts";

export const TESTCAM = join(ROOT, "tests", "support", "testcam", "testcam");

/** `Deno.test` for a test that needs the emulated webcam, which exists on Linux only. */
export function cameraTest(name, fn) {
  Deno.test({ name, ignore: Deno.build.os !== "linux", fn });
}

/** The arguments of `TESTCAM` that run Deno with `denoArgs` while /dev/video0 films `clip`. */
export function cameraArguments(clip, cameraOptions, denoArgs) {
  return ["--formats", "mjpeg", ...cameraOptions, clip, "--", Deno.execPath(), ...denoArgs];
}

/** Runs that to its end, as `runProgram` does. */
export function runWithCamera(clip, cameraOptions, denoArgs, options) {
  return runProgram(TESTCAM, cameraArguments(clip, cameraOptions, denoArgs), options);
}

/** The frames in a file written by `--log`. */
export function readCameraLog(path) {
  return readFileSync(path, "utf8").trim().split("\n").map((line) => {
    const [sequence, clipIndex, timeS, wallS] = line.split(" ").map(Number);
    return { sequence, clipIndex, timeS, wallS, delivered: line.endsWith("delivered") };
  });
}

/** The ids of the running ffmpeg processes that have `text` in their arguments or environment. */
export function ffmpegsWith(text) {
  return readdirSync("/proc").filter((pid) => {
    try {
      const read = (name) => readFileSync(`/proc/${pid}/${name}`, "utf8");
      return read("comm") === "ffmpeg\n" && (read("cmdline") + read("environ")).includes(text);
    } catch {
      return false;
    }
  });
}
