// @ts-nocheck: tests carry no type annotations.
// Films a short clip of each mechanism, with its true readings, where tests/fixtures/clips-v2 lacks
// it: `deno run -A tests/promises/film-clips.ts`. Released results depend on these very bytes.
import { existsSync } from "node:fs";
import { CAMERA, marker, spot } from "../support/marker-views.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { poseAt } from "../support/render.ts";
import {
  arc,
  chainParts,
  compose,
  hingeParts,
  inSpace,
  part,
  referenceParts,
  shoot,
  sweep,
  writeClip,
} from "../support/rig-clips.ts";
import { runProgram, succeeded } from "../support/run-command.ts";

const clipPath = (name) => fixturePath("clips-v2", name);
const turn = (turnsDeg) => poseAt([0, 0, 0], turnsDeg);

function trueBend(bendDeg, prefix = "") {
  const angleDeg = bendDeg === null ? null : 180 - Math.abs(bendDeg);
  return { [`${prefix}bend_deg`]: bendDeg, [`${prefix}angle_deg`]: angleDeg };
}

/** A chain whose markers turn with it. */
const trueChain = (bendDeg, prefix = "") => ({
  ...trueBend(bendDeg, prefix),
  [`${prefix}tip_rotation_deg`]: bendDeg,
});

/** The vertex stands 4 mm proud, and the tip's marker leans by 8°. */
function unevenParts(bendDeg) {
  const parts = chainParts(bendDeg, { heightsMm: [0, 4, 0], sizes: [1, 1 - 4 / 600, 1] });
  const pose = [poseAt([...arc(bendDeg)[2], 0], [0, 0, bendDeg]), turn([8, 0, 0])].reduce(compose);
  return parts.with(2, { pattern: marker(8, 32, [0, 0]), pose });
}

function finger(bendDeg, ids, y) {
  return chainParts(bendDeg ?? 0, { ids, base: [-75, y] }).slice(0, bendDeg === null ? 2 : 3);
}

/** One motion, from a camera that starts at `startS`. */
function pairFrames(fps, startS, table) {
  return sweep(0, 2 - 1 / fps, 2 * fps).map((timeS) => {
    const bendDeg = 40 - 30 * Math.cos(2 * (startS + timeS));
    const parts = chainParts(bendDeg, { heightsMm: [0, 4, 0] });
    return { parts, table, truth: { ...trueChain(bendDeg), twist_deg: 0, direction_deg: 0 } };
  });
}

const CLIPS = {
  uneven: sweep(5, 80, 16).map((deg) => ({ parts: unevenParts(deg), truth: trueChain(deg) })),
  walk: sweep(0, 5.8, 12).map((at) => ({
    parts: unevenParts(40),
    table: poseAt([0, 0, 600], [30 * Math.cos(at), 30 * Math.sin(at), 0]),
  })),
  long: sweep(2, 24, 12).map((deg) => ({
    parts: arc(deg, 5, 52, [-105, -50])
      .map((at, i) => part(marker(i, 28, at, { turnDeg: i * deg }))),
    truth: {
      ...trueBend(3 * deg),
      tip_rotation_deg: 4 * deg,
      ...Object.fromEntries([1, 2, 3].map((joint) => [`joint${joint}_deg`, deg])),
    },
  })),
  squares: sweep(5, 60, 12).map((deg) => ({
    parts: arc(deg).map((at) => part(spot(36, at, false))),
    truth: trueBend(deg),
  })),
  gripper: sweep(0, 45, 10).map((deg, frame) => {
    const [upper, lower] = [frame === 3 ? null : deg, frame === 6 ? null : 10 - deg];
    return {
      parts: [...finger(upper, [1, 2, 3], -80), ...finger(lower, [4, 5, 6], 70)],
      truth: { ...trueChain(upper), ...trueChain(lower, "chain2_") },
    };
  }),
  // Its truth counts from the first frame, as `--zero` does.
  hinge: sweep(0, 70, 12).map((deg) => ({ parts: hingeParts(10 + deg), truth: trueBend(deg) })),
  // A finger, and a hinge below it.
  hand: sweep(0, 45, 10).map((deg) => ({
    parts: [
      ...finger(deg, [1, 2, 3], -80),
      part(marker(4, 32, [-60, 55])),
      { pattern: marker(5, 32, [55, 0]), pose: poseAt([0, 55, 0], [0, 0, 20 - deg / 2]) },
    ],
    truth: { ...trueChain(deg), chain2_bend_deg: 20 - deg / 2 },
  })),
  space: sweep(0, 1, 12).map((share) => {
    const [bendDeg, rollDeg, twistDeg] = [18 + 17 * share, -30 * share, 15 * share];
    const parts = inSpace(bendDeg, rollDeg, twistDeg);
    const depths = Object.fromEntries(parts.map(({ pose }, i) => [`z${i + 1}_mm`, pose.t[2]]));
    const truth = { ...trueBend(bendDeg), twist_deg: twistDeg, direction_deg: -rollDeg, ...depths };
    // The base lies unturned, so this is the tip's turn about the base's normal.
    const [[xx, xy], [yx, yy]] = parts[2].pose.R;
    const tipDeg = Math.atan2(yx - xy, xx + yy) * 180 / Math.PI;
    return { parts, truth: { ...truth, tip_rotation_deg: tipDeg } };
  }),
  left: pairFrames(10, 0),
  right: pairFrames(8, 0.33, poseAt([0, 0, 620], [-10, 28, -3]))
    .map((frame) => ({ ...frame, truth: undefined, fps: 8 })),
};

using folder = tempFolder();
Deno.mkdirSync(clipPath(""), { recursive: true });
Deno.writeTextFileSync(clipPath("optics.json"), `${JSON.stringify(CAMERA)}\n`);
for (const [name, frames] of Object.entries(CLIPS)) {
  if (existsSync(clipPath(`${name}.mp4`))) continue;
  // Noise would make the clips several times larger, and the codec adds its own.
  const pictures = frames.map(({ parts, table }) =>
    shoot([...referenceParts(), ...parts], { table, noise: 0 })
  );
  const raw = writeClip(folder.join("raw.y4m"), pictures, frames[0].fps);
  const encoding = "-c:v libx264 -preset veryslow -crf 20 -pix_fmt yuv420p".split(" ");
  const args = ["-v", "error", "-i", raw, ...encoding, clipPath(`${name}.mp4`)];
  succeeded(await runProgram("ffmpeg", args));
  if (!frames[0].truth) continue;
  const rows = frames.map(({ truth }) => Object.values(truth).map((value) => value?.toFixed(4)));
  const lines = [Object.keys(frames[0].truth), ...rows];
  Deno.writeTextFileSync(clipPath(`${name}.truth.csv`), `${lines.join("\n")}\n`);
}
