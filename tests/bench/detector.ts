// @ts-nocheck: tests carry no type annotations.
// The detector on one thread, beside native OpenCV 5 and opencv-js with sub-pixel corners,
// and beside NAPA and AprilTag 3.
//   deno run -A tests/bench/detector.ts [FRAMES = 120] [ROUNDS = 5]
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { ffmpeg } from "../sources/media.ts";
import { seededRandom } from "../support/random.ts";
import { hasSharedData, sharedPath } from "../support/shared-data.ts";
import {
  timeAprilTag,
  timeCold,
  timeNapa,
  timeNativeOpenCv,
  timeOpenCvJs,
  timeTracking,
} from "./contestants.ts";
import { hdClip } from "./hd-clip.ts";
import { NAPA_VERSION, OPENCV_VERSION } from "./native-opencv.ts";
import { printTable, verdict } from "./print-table.ts";

const [WIDTH, HEIGHT] = [1920, 1080];
const DICTIONARY = "DICT_4X4_50";
const TAGS = "DICT_APRILTAG_36h11";
const EXPECTED_IDS = [8, 9, 8, 42, 42, 42, 42];
/** One whole cycle of the tracker's search for new markers. */
const ENLARGED_FRAMES = 16;

const [frameCount = 120, rounds = 5] = Deno.args.map(Number);
if (![frameCount, rounds].every((count) => Number.isInteger(count) && count > 0)) {
  console.error("Usage: deno run -A tests/bench/detector.ts [FRAMES = 120] [ROUNDS = 5]");
  Deno.exit(2);
}

const viewOf = (luma, width = WIDTH, height = HEIGHT) => (
  { picture: { width, height, luma }, dictionary: DICTIONARY }
);
const withTags = (view) => ({ ...view, dictionary: TAGS });
const pixelsOf = ({ picture }) => picture.luma.length;
const total = (results, key) => results.reduce((sum, result) => sum + result[key], 0);
const meanMs = (results) => total(results, "ms") / results.length;

async function clipViews(clip, count, width = WIDTH, height = HEIGHT) {
  const size = width * height;
  const output = `-frames:v ${count} -vf scale=${width}:${height} -pix_fmt gray -f rawvideo -`;
  const bytes = await ffmpeg("-i", clip, ...output.split(" "));
  return Array.from(
    { length: bytes.length / size },
    (_, index) => viewOf(bytes.subarray(index * size, (index + 1) * size), width, height),
  );
}

async function photoViews() {
  const views = [];
  for (const { name, isDirectory } of Deno.readDirSync(sharedPath("photos"))) {
    if (!isDirectory) continue;
    const listed = JSON.parse(Deno.readTextFileSync(sharedPath("photos", name, "expected.json")));
    for (const { file, dictionary } of listed) {
      views.push({ picture: await readPicture(sharedPath("photos", name, file)), dictionary });
    }
  }
  return views.sort((a, b) => pixelsOf(a) - pixelsOf(b));
}

function chessboard(squarePx) {
  const square = (at) => Math.floor(at % WIDTH / squarePx) + Math.floor(at / WIDTH / squarePx);
  return viewOf(new Uint8Array(WIDTH * HEIGHT).map((_, at) => square(at) % 2 ? 230 : 25));
}

/** Each picture's best result for each contestant. They take turns, so as to share any load. */
async function race(views, contestants = [timeCold, timeNativeOpenCv, timeOpenCvJs]) {
  const best = contestants.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [who, time] of contestants.entries()) {
      const results = await time(views);
      best[who] = results.map((result, i) => best[who][i]?.ms < result.ms ? best[who][i] : result);
    }
  }
  return best;
}

const ON_VIDEO = [timeCold, timeNativeOpenCv, timeOpenCvJs, (v) => timeTracking(v, EXPECTED_IDS)];

function speedRow(name, results, msOf, target) {
  const [ours, native, js] = results.map(msOf);
  return [
    name,
    ...results.map((result) => `${msOf(result).toFixed(2)} (${total(result, "found")})`),
    (native / ours).toFixed(1),
    (js / ours).toFixed(1),
    target ? verdict(`${target} times native`, native / ours >= target) : "",
  ];
}

async function raceOnRobot(file) {
  const views = (await clipViews(sharedPath("lab/gecko", file), 1000, 640, 480)).map(withTags);
  const ids = [0, 1, 2, 3, 4, 5];
  const contestants = {
    "NAPA from 12 px": (views) => timeNapa(views, 12),
    "AprilTag 3": timeAprilTag,
    "native OpenCV": timeNativeOpenCv,
    "ours from cold": timeCold,
    "ours from cold, told the ids": (views) => timeCold(views, ids),
    "ours while tracking": (views) => timeTracking(views, ids),
  };
  const results = await race(views, Object.values(contestants));
  printTable(`The real robot, ${file}: sightings in ${views.length} frames, and time`, [
    ["", ...ids.map((id) => `id ${id}`), "all", "ms", "to NAPA", "target"],
    ...Object.keys(contestants).map((name, who) => {
      const result = results[who], ratio = meanMs(results[0]) / meanMs(result);
      const target = name.startsWith("ours") && (name.includes("cold") ? 0.6 : 1.5);
      return [
        name,
        ...ids.map((id) => result.filter((frame) => frame.ids.includes(id)).length),
        total(result, "found"),
        ...[meanMs(result), ratio].map((figure) => figure.toFixed(2)),
        target ? verdict(`${target} times`, ratio >= target) : "",
      ];
    }),
  ]);
}

if (hasSharedData) {
  for (const file of ["v40_std_incl_00.mp4", "v40_std_incl_76.mp4"]) await raceOnRobot(file);
}

const clip = await hdClip();
const frames = await clipViews(clip, frameCount);
const hd = await race(frames, ON_VIDEO), tracking = hd.pop();
const speedRows = [
  speedRow(`hd from cold, mean of ${frames.length} frames`, hd, meanMs, 5),
  speedRow("hd while tracking", [tracking, ...hd.slice(1)], meanMs, 12),
];
const pixelRows = [["hd", pixelsOf(frames[0]), hd]];

if (hasSharedData) {
  const photos = await photoViews(), results = await race(photos);
  const part = (from, to) => results.map((result) => result.slice(from, to));
  const totalMs = (result) => total(result, "ms");
  const largest = pixelsOf(photos.at(-1)), name = `${(largest / 1e6).toFixed(0)}-megapixel photo`;
  speedRows.push(
    speedRow(`${photos.length} real photos, total`, results, totalMs, 5),
    speedRow(`  without the ${name}`, part(0, -1), totalMs),
  );
  pixelRows.push([name, largest, part(-1)]);
} else {
  console.log("The robot and the real photos are left out, as ../shared/data is absent.");
}
console.log(
  `One thread; each picture's least time over ${rounds} rounds; native OpenCV ${OPENCV_VERSION}`,
);
printTable("Time in ms (markers found), and how many times as fast ours is", [
  ["", "ours", "native OpenCV", "opencv-js", "to native", "to js", "target"],
  ...speedRows,
]);

const tags = (await clipViews(await hdClip(TAGS), frameCount)).map(withTags);
const napaRows = [];
for (
  const [name, ours, fromPx] of [["from cold", timeCold, 16], ["while tracking", ON_VIDEO[3], 32]]
) {
  const results = await race(tags, [ours, (views) => timeNapa(views, fromPx)]);
  const ratio = meanMs(results[1]) / meanMs(results[0]);
  napaRows.push([
    `${name}; NAPA from ${fromPx} px`,
    ...results.map((result) => `${meanMs(result).toFixed(2)} (${total(result, "found")})`),
    ratio.toFixed(2),
    verdict("2 times", ratio >= 2),
  ]);
}
printTable(`hd drawn with 36h11 tags, beside NAPA ${NAPA_VERSION}`, [
  ["", "ours", "NAPA", "to NAPA", "target"],
  ...napaRows,
]);

const enlarged = await clipViews(
  clip,
  Math.min(frameCount, ENLARGED_FRAMES),
  2 * WIDTH,
  2 * HEIGHT,
);
const large = await race(enlarged, ON_VIDEO);
const growthRow = (name, before, after, hasTarget) => {
  const [beforeMs, afterMs] = [before.slice(0, after.length), after].map(meanMs);
  const growth = afterMs / beforeMs;
  const figures = [beforeMs, afterMs, growth].map((figure) => figure.toFixed(2));
  const target = hasTarget ? verdict("at most 4", growth <= 4) : "";
  return [name, ...figures, total(after, "found"), target];
};
printTable(`Four times the pixels: the first ${enlarged.length} frames of hd, enlarged`, [
  ["", "1080p, ms", "2160p, ms", "ratio", "found", "target"],
  growthRow("ours from cold", hd[0], large[0], true),
  growthRow("ours while tracking", tracking, large[3], true),
  growthRow("native OpenCV", hd[1], large[1]),
  growthRow("opencv-js", hd[2], large[2]),
]);

for (
  const [name, view] of [
    ["pure noise", viewOf(seededRandom(1).bytes(WIDTH * HEIGHT))],
    ...[2, 4, 12].map((squarePx) => [`chessboard, ${squarePx} px`, chessboard(squarePx)]),
  ]
) pixelRows.push([name, pixelsOf(view), await race([view])]);
printTable("Hard pictures from cold, in ns a pixel (times that of hd), which must not explode", [
  ["", "ours", "native OpenCV", "opencv-js", "found by ours"],
  ...pixelRows.map(([name, pixels, results]) => [
    name,
    ...results.map((result, who) => {
      const [ns, hdNs] = [meanMs(result) / pixels, meanMs(hd[who]) / (WIDTH * HEIGHT)]
        .map((ms) => 1e6 * ms);
      return `${ns.toFixed(2)} (${(ns / hdNs).toFixed(1)})`;
    }),
    total(results[0], "found"),
  ]),
]);
