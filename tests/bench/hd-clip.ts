// @ts-nocheck: tests carry no type annotations.
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT } from "../support/paths.ts";
import { runPython } from "./native-opencv.ts";

/** The path of the simulated scene `hd`, seed 1: 120 frames of 1080p H.264 with seven markers. */
export async function hdClip(dictionary = "DICT_4X4_50") {
  const own = join(ROOT, ".cache", "clips", dictionary);
  const others = dictionary === "DICT_4X4_50" ? [join(tmpdir(), "actuator-clips", "1")] : [];
  // The truth is written last, so a clip that has it is whole.
  const rendered = [...others, own].find((folder) =>
    ["hd.mp4", "hd.truth.csv"].every((file) => existsSync(join(folder, file)))
  );
  if (!rendered) {
    console.error(`Rendering the scene hd into ${own}`);
    Deno.mkdirSync(own, { recursive: true });
    await runPython("accuracy/render.py", ["hd", "1", own, dictionary]);
  }
  return join(rendered ?? own, "hd.mp4");
}
