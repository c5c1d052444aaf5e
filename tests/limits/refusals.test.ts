// @ts-nocheck: tests carry no type annotations.
// Past each limit in the manual comes a refusal that costs little, however large the input.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { mkdirSync, truncateSync, writeFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import { MAX_ANALYSIS_ROWS } from "../../scripts/analysis/read-angle-series.ts";
import { MAX_RECORDING_FRAMES } from "../../scripts/sources/recording-format.ts";
import { encodeJpeg, encodePng } from "../../scripts/core/codec.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { commandArguments, runProgram } from "../support/run-command.ts";
import { workbookOf } from "../support/zip.ts";

/** For each process. Processor time, unlike the clock, does not depend on the machine's load. */
const CAPS = { memoryMb: 1024, cpuS: 10 };

function runCapped(args, cwd, cpuS = CAPS.cpuS) {
  const caps = `ulimit -c 0 && ulimit -d ${CAPS.memoryMb * 1024} && ulimit -t ${cpuS}`;
  return runProgram("sh", ["-c", `${caps} && exec "$@"`, "sh", Deno.execPath(), ...args], { cwd });
}

/** Makes a file that begins with `start`, and is then `gigabytes` long without taking the space. */
const huge = (start, gigabytes = 20) => (path) => {
  writeFileSync(path, start);
  truncateSync(path, gigabytes * 1e9);
};
const holding = (content) => (path) => writeFileSync(path, content());
const json = (value) => holding(() => JSON.stringify(value));
const many = (length, item) => Array.from({ length }, (_, index) => item(index));

const SMALL = { width: 8, height: 8, luma: new Uint8Array(64) };

function pngClaiming(sidePx) {
  const png = Buffer.from(encodePng(SMALL));
  for (const at of [16, 20]) png.writeUInt32BE(sidePx, at);
  png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
  return png;
}

function jpegClaiming(sidePx) {
  const jpeg = Buffer.from(encodeJpeg(SMALL));
  const frameHeader = jpeg.indexOf(Buffer.from([0xff, 0xc0]));
  for (const at of [5, 7]) jpeg.writeUInt16BE(sidePx, frameHeader + at);
  return jpeg;
}

const TRACK = ["track", "--headless", "-i", fixturePath("actuator.mp4")];
const POSE = ["pose", ...TRACK.slice(1), "--optics", fixturePath("optics-v1.json")];
const ANGLES = "frame,time_s,status,angle_deg,bend_deg,sigma_deg,plane\n";
const SCENE = {
  dictionary: "DICT_4X4_50",
  marker_size: 1,
  places: { 9: { translation: [0, 0, 0], rotation: [0, 0, 0] } },
};
const circle = (count) =>
  many(count, (at) => [Math.cos, Math.sin].map((of) => of(2 * Math.PI * at / count)).concat(0));

/** What is too much; the command before the file's name; the file; how to make it; the message. */
const CASES = [
  ["a PNG's pixels", ["detect"], "a.png", holding(() => pngClaiming(60_000)), /128 megapixels/],
  ["a JPEG's pixels", ["detect"], "a.jpg", holding(() => jpegClaiming(60_000)), /128 megapixels/],
  [
    "a video's pixels",
    ["detect"],
    "a.y4m",
    huge("YUV4MPEG2 W16000 H16000 F30:1 Cmono\nFRAME\n", 2),
    /128 megapixels/,
  ],
  ["a picture's bytes", ["detect"], "a.png", huge(encodePng(SMALL)), /1000 MB/],
  ["a rig's bytes", [...TRACK, "--rig"], "a.json", huge("{"), /16 Mi?B/],
  ["a rig's nesting", [...TRACK, "--rig"], "a.json", holding(() => "[".repeat(1e7)), /64 deep/],
  [
    "a rig's markers",
    [...TRACK, "--rig"],
    "a.json",
    json({ ids: many(65, (at) => at % 40) }),
    /3 to 64 ids/,
  ],
  [
    "a rig's chains",
    [...TRACK, "--rig"],
    "a.json",
    json({ furtherChains: many(16, (at) => ({ ids: [10 + 2 * at, 11 + 2 * at] })) }),
    /up to 16 chains/,
  ],
  ["optics' bytes", [...TRACK, "--optics"], "a.yaml", huge("%YAML:1.0\n"), /2 Mi?B/],
  [
    "optics' nesting in YAML",
    [...TRACK, "--optics"],
    "a.yaml",
    holding(() => `K: ${"[".repeat(1e6)}`),
    /a\.yaml/,
  ],
  [
    "optics' nesting in XML",
    [...TRACK, "--optics"],
    "a.xml",
    holding(() => "<a>".repeat(5e5)),
    /a\.xml/,
  ],
  ["a scene's bytes", [...POSE, "--scene"], "a.obj", huge("o x\n"), /64 Mi?B/],
  [
    "a scene's extent",
    [...POSE, "--scene"],
    "a.json",
    json({ ...SCENE, marker_size: 1e300 }),
    /size/,
  ],
  [
    "a configuration's parts",
    [...POSE, "--scene"],
    "a.json",
    json({ scenes: { ...many(2001, () => ({ aruco_markers_group: SCENE })) } }),
    /more than 2000/,
  ],
  [
    "an area's corners",
    [...POSE, "--scene", "scene.json", "--areas"],
    "a.json",
    json({ disc: circle(1e5) }),
    /2000 points/,
  ],
  ["a table's bytes", ["report", "--json"], "a.csv", huge(ANGLES), /8 Gi?B|8192 Mi?B/],
  [
    "a table's line",
    ["report", "--json"],
    "a.csv",
    holding(() => ANGLES + "1".repeat(1e8)),
    /line of more than/,
  ],
  [
    "a table's columns",
    ["report", "--json"],
    "a.csv",
    holding(() => `${many(5e4, (at) => `c${at}`)}\n${many(5e4, () => 1)}\n`),
    /2000 columns/,
  ],
  ...[
    ["unpacked bytes", () => workbookOf("<row/>", 4e9), /unpacks to more than 1024 MB/],
    ["bytes, if it hides them", () => workbookOf("<row/>".repeat(1e6), 200), /too many bytes/],
    ["cell", () => workbookOf(`<row><c><v>${"1".repeat(3e6)}`), /more than 1048576 characters/],
    ["rows", () => workbookOf('<row r="4000000000"/>'), /more than 1048576 rows/],
    ["nesting", () => workbookOf("<a>".repeat(1e6)), /nests too deeply/],
  ].map((
    [what, make, message],
  ) => [`a sheet's ${what}`, ["report", "--json"], "a.xlsx", holding(make), message]),
];

function assertRefused({ code, stderr }, expectedCodes, message) {
  assert.match(stderr, message);
  assert.doesNotMatch(stderr, /unexpected;|\n\s+at /);
  assert.ok(expectedCodes.includes(code), `Exit code ${code}`);
}

for (const [what, [name, ...args], file, make, message] of CASES) {
  Deno.test(`past the limit on ${what} comes a quick refusal`, async () => {
    using folder = tempFolder();
    writeFileSync(folder.join("scene.json"), JSON.stringify(SCENE));
    make(folder.join(file));
    const result = await runCapped(commandArguments(name, [...args, file]), folder.path);
    assertRefused(result, [1], message);
    assert.ok(result.stderr.includes(file), "The message names the file.");
  });
}

// Rows can only be counted by reading them, so these two get longer.

Deno.test("an angle table of too many rows is refused within the cap on memory", async () => {
  using folder = tempFolder();
  const rows = many(MAX_ANALYSIS_ROWS + 1, (frame) => `${frame},${frame},ok,90,90,0.1,none\n`);
  writeFileSync(folder.join("a.csv"), ANGLES + rows.join(""));
  const args = commandArguments("report", ["a.csv", "--json"]);
  assertRefused(await runCapped(args, folder.path, 90), [1], /[\d,]{7,} rows/);
});

Deno.test("a recording of too many frames is refused within the cap on memory", async () => {
  using folder = tempFolder();
  mkdirSync(folder.join("a"));
  const header = "x1,y1,x2,y2,x3,y3,vertex,angle,orig_path,marked_path\n";
  const rows = many(MAX_RECORDING_FRAMES + 1, (frame) => `1,1,2,2,3,3,3,90,a_orig_${frame}.png,\n`);
  writeFileSync(folder.join("a", "a.csv"), header + rows.join(""));
  const args = commandArguments("replay", ["a", "--headless"]);
  assertRefused(await runCapped(args, folder.path, 90), [1], /[\d,]{7,} rows/);
});

Deno.test("a print that is too large is refused quickly", async () => {
  using folder = tempFolder();
  const cases = [
    ["print-markers", "--size 6m", /at most 5000 mm/],
    ["print-markers", `--ids ${many(11, () => "0-999")} --dictionary 4x4_1000`, /10000 markers/],
    ["print-board", "--dpi 100000 -o a.png", /128 megapixels/],
    ["print-board", "--board 99999999x99999999", /has only 50/],
  ];
  for (const [name, flags, message] of cases) {
    const result = await runCapped(commandArguments(name, flags.split(" ")), folder.path);
    assertRefused(result, [2], message);
  }
});

Deno.test("the caps do stop a process that takes too much", async () => {
  const hoard = "const kept = []; while (kept.length < 15) kept.push(new Uint8Array(1e8).fill(1));";
  const spin = "for (const end = Date.now() + 60_000; Date.now() < end;);";
  assert.notEqual((await runCapped(["eval", hoard])).code, 0);
  assert.notEqual((await runCapped(["eval", spin], undefined, 1)).code, 0);
});
