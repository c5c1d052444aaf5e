// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { join } from "node:path";
import { cameraTest } from "../support/camera.ts";
import { tempFolder } from "../support/paths.ts";
import { runProgram, succeeded } from "../support/run-command.ts";

/** The real ffmpeg films the pattern, with all the arguments that follow the camera's. */
const WRAPPER = `#!/bin/sh
pattern=$("${Deno.execPath()}" run -A "${import.meta.dirname}/ffmpeg-stand-in.ts" "$@") || exit 1
while [ "$1" != -map ]; do shift; done
PATH=\${PATH#*:} exec ffmpeg -nostdin -loglevel level+info -re -f lavfi -i "$pattern" "$@"
`;

const MAC = [["640x480", 1, 30], ["1280x720", 1, 30], ["1280x720", 15, 15]];
const CASES = [
  ["AVFOUNDATION", MAC, { fps: 24 }, "1280x720 nv12 at 30 fps", true],
  ["AVFOUNDATION", MAC, { fps: 16, size: [1200, 700] }, "1280x720 nv12 at 15 fps", true],
  ["AVFOUNDATION", [["320x240", 1, 60.00024]], {}, "320x240 nv12 at 60 fps", true],
  ["AVFOUNDATION", [["320x240", 29.97003, 29.97003]], {}, "320x240 nv12 at 29.97 fps", false],
  ["DSHOW", [["320x240", 2e6, 333333, "yuyv422"]], { fps: 24 }, "320x240 yuyv422 at 24 fps", false],
  ["DSHOW", [["320x240", 166833, 166833, "nv12"]], {}, "320x240 nv12 at 59.94 fps", true],
  ["DSHOW", [["320x240", 667333, 667333, "nv12"]], { fps: 5 }, "320x240 nv12 at 14.98 fps", true],
];

async function film(driver, modes, job) {
  using folder = tempFolder();
  Deno.writeTextFileSync(folder.join("ffmpeg"), WRAPPER, { mode: 0o755 });
  const script = join(import.meta.dirname, "film.ts");
  const args = ["run", "-A", script, JSON.stringify({ driver, frameCount: 2, ...job })];
  const env = { PATH: `${folder.path}:${Deno.env.get("PATH")}`, STAND_IN: JSON.stringify(modes) };
  return JSON.parse(succeeded(await runProgram(Deno.execPath(), args, { env })).stdout);
}

cameraTest("on macOS and Windows a camera is asked only for what ffmpeg accepts", async () => {
  for (const [driver, modes, options, granted, isTold] of CASES) {
    const { error, mode, frames, notices } = await film(driver, modes, { options });
    assert.deepEqual([error, mode, frames.length, notices.length], [
      undefined,
      granted,
      2,
      +isTold,
    ]);
  }
});

cameraTest("on macOS no index or name reaches a screen, which ffmpeg would film", async () => {
  for (const camera of [0, "Built-in"]) {
    assert.equal((await film("AVFOUNDATION", MAC, { camera })).frames.length, 2);
  }
  for (const camera of [1, "1", "01", " 1", "1:0", "Capture screen 0", "C", 2]) {
    const { error, frames } = await film("AVFOUNDATION", MAC, { camera });
    assert.match(error, /was not found/);
    assert.deepEqual(frames, []);
  }
});
