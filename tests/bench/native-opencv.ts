// @ts-nocheck: tests carry no type annotations.
// OpenCV 5, NAPA and AprilTag 3 from PyPI, in a virtual environment that is made on first use.
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/paths.ts";
import { runProgram, succeeded } from "../support/run-command.ts";

export const OPENCV_VERSION = "5.1.0.95";
export const NAPA_VERSION = "0.4.1";
const OPENCV = [`opencv-python-headless==${OPENCV_VERSION}`, "scipy"];
const PEERS = { napa: `napa-vision==${NAPA_VERSION}`, apriltag: "pupil-apriltags==1.0.4.post11" };

const IS_WINDOWS = Deno.build.os === "windows";
const FOLDER = join(ROOT, ".cache", "python");
const PYTHON = join(FOLDER, IS_WINDOWS ? "Scripts/python.exe" : "bin/python");

/** Installs OpenCV unless that is done, and gives its Python. Call it before timing a script. */
export function installOpenCv() {
  return install(OPENCV);
}

async function install(packages) {
  const installed = join(FOLDER, `${packages.join("+")}.installed`);
  if (existsSync(installed)) return PYTHON;
  console.error(`Installing ${packages.join(" and ")} into ${FOLDER}`);
  try {
    succeeded(await runProgram(IS_WINDOWS ? "python" : "python3", ["-m", "venv", FOLDER]));
    succeeded(await runProgram(PYTHON, ["-m", "pip", "install", ...packages]));
  } catch (cause) {
    const needs = "Python 3.11 with its venv module (Debian: python3-venv), and the network";
    throw new Error(`${packages[0]} could not be installed. It needs ${needs}.`, { cause });
  }
  Deno.writeTextFileSync(installed, "");
  return PYTHON;
}

/** Runs a Python script of this folder, and gives what it prints. */
export async function runPython(script, args, input) {
  await installOpenCv();
  const path = join(import.meta.dirname, script);
  return succeeded(await runProgram(PYTHON, [path, ...args], { input, timeoutS: 1800 })).stdout;
}

/**
 * `{ ms, markers }` for each `{ picture, dictionary }`, on one thread: its time after
 * an untimed pass over the first `warmUp` pictures. `peer` is one of `PEERS` in place of OpenCV. NAPA
 * is set for markers of `napaFromPx` and more.
 */
export async function nativeDetect(views, options = {}) {
  if (options.peer) await install([PEERS[options.peer]]);
  const pictures = views.map(({ picture: { width, height }, dictionary }) => (
    { width, height, dictionary }
  ));
  const job = JSON.stringify({
    pictures,
    peer: "opencv",
    refinement: "SUBPIX",
    warmUp: 0,
    ...options,
  });
  const input = Buffer.concat([Buffer.from(`${job}\n`), ...views.map((view) => view.picture.luma)]);
  return JSON.parse(await runPython("opencv-detect.py", [], input));
}
