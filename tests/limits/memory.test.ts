// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { commandArguments, runProgram, succeeded } from "../support/run-command.ts";

const CLIP = fixturePath("actuator.mp4");

function trackWithin(coreMb, clip) {
  const [run, ...rest] = commandArguments("track", ["-i", clip, "--headless", "--csv", "-"]);
  const cap = `--v8-flags=--wasm-max-mem-pages=${coreMb * 16}`;
  return runProgram(Deno.execPath(), [run, cap, ...rest]);
}

Deno.test("a video's frames need not fit in the core's memory", async () => {
  using folder = tempFolder();
  const long = folder.join("long.mp4");
  const looped = ["-stream_loop", "-1", "-i", CLIP, "-frames:v", "5000", "-c", "copy", long];
  succeeded(await runProgram("ffmpeg", looped));
  assert.match(succeeded(await trackWithin(12, long)).stderr, /of 5000 frames/);
});

Deno.test("when the core's memory runs out, it says so", async () => {
  const { code, stderr } = await trackWithin(3, CLIP);
  assert.equal(code, 1);
  assert.match(stderr, /^goniotag track: (Memory ran out|There is no memory left).*\n$/);
});
