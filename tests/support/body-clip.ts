// @ts-nocheck: tests carry no type annotations.
import { mkdirSync, writeFileSync } from "node:fs";
import { encodePng } from "../../mod.ts";
import { ffmpeg } from "../sources/media.ts";
import { bodyShot } from "./bodies.ts";

/** Two strokes as `clip.mp4` and as `shots/`, with each frame's truth. `change` alters a frame's look. */
export async function clipIn(folder, look, change = (_index) => ({})) {
  const turnDeg = (i) => 50 - 50 * Math.cos(Math.PI * i / 10);
  const shots = Array.from(
    { length: 41 },
    (_, i) => bodyShot({ ...look, seed: i, turnDeg: turnDeg(i), ...change(i) }),
  );
  const clip = folder.join("clip.mp4");
  mkdirSync(folder.join("shots"));
  shots.forEach(({ picture }, i) =>
    writeFileSync(folder.join("shots", `${i}.png`), encodePng(picture, { fast: true }))
  );
  await ffmpeg(
    "-r 30 -i",
    folder.join("shots", "%d.png"),
    ..."-crf 16 -pix_fmt yuv420p".split(" "),
    clip,
  );
  return { clip, shots };
}
