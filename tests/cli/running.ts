// @ts-nocheck: tests carry no type annotations.
// Commands that are steered while they run, and the tables that they write.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { parseArguments } from "../../cli/support/parse-arguments.ts";
import { GoniotagError, UsageError } from "../../scripts/errors.ts";
import { cameraArguments, TESTCAM } from "../support/camera.ts";
import { fixturePath } from "../support/paths.ts";
import { commandArguments, runCommand, runProgram, succeeded } from "../support/run-command.ts";
import { until } from "../viewer/open-viewer.ts";

export const CLIP = fixturePath("actuator.mp4");
export const TRUTH = parseRows(Deno.readTextFileSync(fixturePath("actuator.truth.csv")));

export const linuxTest = (name, fn) => Deno.test({ name, fn, ignore: Deno.build.os !== "linux" });

/** The whole rows of a plain CSV. Numbers become numbers, and empty cells null. */
export function parseRows(text) {
  const [header, ...rows] = text.split(/\r?\n/).slice(0, -1)
    .filter((line) => !line.startsWith("#")).map((line) => line.split(","));
  const value = (cell) => cell === "" ? null : isNaN(cell) ? cell : Number(cell);
  return rows.map((row) => Object.fromEntries(header.map((name, i) => [name, value(row[i])])));
}

export const readRows = (path) => parseRows(Deno.readTextFileSync(path));

/** The table and the messages of a headless `track` or `replay` that succeeds. */
export async function measured(name, ...args) {
  const { stdout, stderr } = succeeded(
    await runCommand(name, [...args, "--headless", "--csv", "-"]),
  );
  return { rows: parseRows(stdout), stderr };
}

/** Like `runCommand`, but in this process, which is many times quicker. */
export async function runHere(name, ...args) {
  const { command } = await import(`../../cli/${name}.ts`);
  const result = { code: 0, stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    Deno[stream].writeSync = (bytes) => {
      result[stream] += new TextDecoder().decode(bytes);
      return bytes.length;
    };
  }
  try {
    const { flags, operands } = parseArguments(args, command.flags);
    result.code = await command.run(flags, operands) ?? 0;
  } catch (error) {
    if (!(error instanceof GoniotagError)) throw error;
    result.code = error instanceof UsageError ? 2 : 1;
    result.stderr += error.message;
  } finally {
    for (const stream of [Deno.stdout, Deno.stderr]) delete stream.writeSync;
  }
  return result;
}

/** Like `measured`, in this process. */
export async function measuredHere(name, ...args) {
  const { stdout, stderr } = succeeded(await runHere(name, ...args, "--headless", "--csv", "-"));
  return { rows: parseRows(stdout), stderr };
}

/** Asserts that a headless `track` ends with this code and message, and prints no row. */
export async function assertTrackFails(args, code, message) {
  const result = await runHere("track", ...args, "--headless", "--csv", "-");
  assert.match(result.stderr, message);
  assert.deepEqual([result.code, parseRows(result.stdout)], [code, []], result.stderr);
}

/** The largest error of a column. A null in `expected` asks for an empty cell. */
export function worstError(rows, column, expected) {
  assert.deepEqual(rows.map((row) => row[column] === null), expected.map((one) => one === null));
  return Math.max(...rows.map((row, frame) => Math.abs(row[column] - expected[frame])));
}

export function assertColumn(rows, column, expected, tolerance) {
  const error = worstError(rows, column, expected);
  assert.ok(error <= tolerance, `${column} is ${error} off: ${rows.map((row) => row[column])}`);
}

export function assertAngles(rows, expected, toleranceDeg) {
  assert.equal(rows.length, expected.length);
  rows.forEach(({ angle_deg: angleDeg }, frame) => {
    const wanted = expected[frame].angle_deg;
    const agree = wanted === null ? angleDeg === null : Math.abs(angleDeg - wanted) <= toleranceDeg;
    assert.ok(agree, `frame ${frame}: ${angleDeg}, not ${wanted}`);
  });
}

/** Writes some frames of the clip, from the one where it begins to bend, through a filter. */
export async function cutClip(path, frameCount, filter = "null", ...flags) {
  const filters = `trim=start_frame=24,setpts=PTS-STARTPTS,${filter}`;
  const args = ["-v", "error", "-i", CLIP, "-vf", filters, "-frames:v", `${frameCount}`, ...flags];
  succeeded(await runProgram("ffmpeg", [...args, "-qp", "10", `file:${path}`]));
  return TRUTH.slice(24, 24 + frameCount);
}

/** The words that run a command of ours, with `camera` as testcam's options and clip if given. */
export function commandLine(name, args, camera) {
  const denoArgs = commandArguments(name, args);
  if (!camera) return [Deno.execPath(), ...denoArgs];
  return [TESTCAM, ...cameraArguments(camera.at(-1), camera.slice(0, -1), denoArgs)];
}

/** Starts a program in a process group of its own, which goes at the end of the block. */
export function start([program, ...args]) {
  const env = { ...Deno.env.toObject(), INIT_CWD: "", BROWSER: "none", SHELL: "/bin/sh" };
  const child = spawn(program, args, { env, detached: true });
  let over = false;
  const running = {
    child,
    stdout: "",
    stderr: "",
    code: new Promise((resolve) => child.on("close", (code) => (over = true, resolve(code)))),
    /** Waits for something, and fails with the program's words if that ends first. */
    until: (test) =>
      until(async () => {
        const wasOver = over;
        return await test() || (wasOver && assert.fail(running.stderr || running.stdout));
      }),
    hasRows: (count) => running.until(() => parseRows(running.stdout).length >= count),
    /** As the terminal sends Ctrl-C: to ffmpeg too. */
    signalGroup: (signal) => Deno.kill(-child.pid, signal),
    async viewerUrl() {
      await running.until(() => /Viewer: \S+\n/.test(running.stderr));
      return /Viewer: (\S+)/.exec(running.stderr)[1];
    },
    [Symbol.asyncDispose]: () => (over || running.signalGroup("SIGKILL"), running.code),
  };
  child.stdout.setEncoding("utf8").on("data", (text) => running.stdout += text);
  child.stderr.setEncoding("utf8").on("data", (text) => running.stderr += text);
  return running;
}

/** Starts a program in a pseudo-terminal. Its exit code and the terminal's modes follow it. */
export function startInTerminal(words) {
  const line = words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
  return start(["script", "-qec", `trap : INT; ${line}; echo "code $?"; stty -a`, "/dev/null"]);
}

/** What the viewer's page does, without a browser. */
export function remoteControl(url) {
  const post = async (path) => await (await fetch(url + path, { method: "POST" })).text();
  const state = async () => JSON.parse((await (await fetch(`${url}next`)).formData()).get("state"));
  return {
    press: (action) => post(`press?action=${action}`),
    seek: (index) => post(`seek?frame=${index}`),
    /** Waits until this frame is on show and passes the test, and gives it. */
    async shows(index, test = (_frame) => true) {
      let frame;
      await until(async () => (frame = (await state()).frame)?.index === index && test(frame));
      return frame;
    },
    /** Steps through a file that waits at each frame, with `actions` pressed after their frames. */
    async stepThrough(frameCount, actions = {}) {
      for (let index = 0; index < frameCount; index++) {
        await this.shows(index);
        if (actions[index]) await this.press(actions[index]);
        await this.press("step");
      }
    },
  };
}
