// @ts-nocheck: tests carry no type annotations.
// OpenCV 5 and NAPA from PyPI, in a virtual environment under .cache/ that is made on first use.
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/paths.ts";
import { runProgram, succeeded } from "../support/run-command.ts";

export const OPENCV_VERSION = "5.1.0.95";
export const NAPA_VERSION = "0.4.1";
const OPENCV = [`opencv-python-headless==${OPENCV_VERSION}`, "scipy"];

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
 * an untimed pass over the first `warmUp` pictures. With `napaFromPx`, by NAPA, set for markers of that
 * size and more.
 */
export async function nativeDetect(views, { refinement = "SUBPIX", warmUp = 0, napaFromPx } = {}) {
  if (napaFromPx) await install([`napa-vision==${NAPA_VERSION}`]);
  const pictures = views.map(({ picture: { width, height }, dictionary }) => (
    { width, height, dictionary }
  ));
  const job = JSON.stringify({ pictures, refinement, warmUp, napaFromPx });
  const input = Buffer.concat([Buffer.from(`${job}\n`), ...views.map((view) => view.picture.luma)]);
  return JSON.parse(await runPython("opencv-detect.py", [], input));
}
