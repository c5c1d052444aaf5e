// @ts-nocheck: tests carry no type annotations.
// Every output of every command, against everything that may be in its way.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { chmodSync, cpSync, existsSync, lstatSync, mkdirSync } from "node:fs";
import { readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, extname } from "node:path";
import { runHere } from "../cli/running.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";

const TRACK = "track -i photo.png --headless";
const POSE = "pose -i scene/desk.jpg --scene scene/desk.obj --headless --optics";
const CALIBRATE = "calibrate -i board --coefficients 4";
const WIDE = "--optics wide.json";

/** The file, the command that writes it, one of its inputs, and a command that fails on the way. */
const OUTPUTS = [
  ["a.csv", `${TRACK} --csv @`, "photo.png", `${TRACK} --csv @ ${WIDE}`],
  ["a.json", `${TRACK} --save-rig @`, "photo.png", `${TRACK} --save-rig @ ${WIDE}`],
  ["a.mp4", `${TRACK} --video @`, "photo.png", `${TRACK} --video @ ${WIDE}`],
  [
    "a.csv",
    "replay recording-v1 --headless --csv @ --rig rig-v1.json --ignore-stored",
    "rig-v1.json",
    `replay recording-v1 --headless --csv @ ${WIDE}`,
  ],
  ...[["a.csv", "--csv"], ["a.jpg", "-o"], ["a.mp4", "--video"]].map(([name, flag]) => [
    name,
    `${POSE} scene/optics.json ${flag} @`,
    "scene/desk.obj",
    `${POSE} wide.json ${flag} @`,
  ]),
  ["a.png", "detect photo.png -o @", "photo.png", "detect cut.png -o @"],
  ["photo_markers.png", "detect photo.png -o out", "photo.png", "detect cut.png -o out"],
  ["a.json", `${CALIBRATE} -o @`, "board/view-1.jpg", "calibrate -i scene/desk.jpg -o @"],
  ["a.yaml", `${CALIBRATE} -o @ --format ros`, "board/view-1.jpg"],
  ["a.html", `${CALIBRATE} -o - --verdict @`, "board/view-1.jpg"],
  ["a.html", "report analysis/angles.csv -o @", "analysis/angles.csv", "report cut.csv -o @"],
  [
    "a.csv",
    "report analysis/angles.csv --table @",
    "analysis/angles.csv",
    "report cut.csv --table @",
  ],
  ["a.trc", "report points.csv --trc @", "points.csv", "report cut.csv --trc @"],
  ["summary.csv", "batch photo.png -o out", "photo.png", "batch cut.png -o out"],
  ["imu_world.csv", "imu neon -o out", "neon/gaze.csv", "imu neon -o out --scene scene/desk.obj"],
  ["world.html", "imu neon -o out", "neon/imu.csv"],
  ["DICT_4X4_50_id8_35mm.svg", "print-markers --ids 8 --format svg -o out"],
  ["a.pdf", "print-board -o @"],
  ["a.png", "print-board --dpi 50 -o @"],
];

async function run(line) {
  const { code, stderr } = await runHere(...line.split(" "));
  return { failed: code !== 0, said: stderr };
}

async function succeeds(line) {
  const { failed, said } = await run(line);
  assert.ok(!failed, said);
  return said;
}

/** Another program's file of the same format, which is the hardest to tell from an output. */
function usersFile(path) {
  const fixture = {
    ".csv": "actuator.pressure.csv",
    ".mp4": "spots.mp4",
    ".jpg": "pictures/grey.jpg",
    ".png": "recording-v1/recording-v1_orig_17978633623270000.png",
    ".json": "rig-v1.json",
  }[extname(path)];
  return fixture ? readFileSync(fixturePath(fixture)) : Buffer.from("%PDF <svg> <html> mine\n");
}

async function assertSetAside(path, line) {
  const before = readFileSync(path);
  const [, aside] = /has been moved to (.*)\.\n/.exec(await succeeds(line)) ?? assert.fail(line);
  assert.deepEqual(readFileSync(aside), before);
  assert.equal(extname(aside), extname(path));
  assert.ok(readFileSync(path).length > 0);
  rmSync(aside);
}

async function assertRefused(path, line, target, why) {
  const before = readFileSync(target);
  rmSync(path);
  symlinkSync(`../${target}`, path);
  const { failed, said } = await run(line);
  assert.ok(failed && why.test(said), said);
  assert.deepEqual(readFileSync(target), before);
}

/** In this order: each finds at `path` what the one before left. */
const CASES = {
  async "a user's file is set aside"(path, line) {
    writeFileSync(path, usersFile(path));
    await assertSetAside(path, line);
  },
  async "a run that fails leaves the earlier output"(path, _line, _input, failing) {
    if (!failing) return;
    const [before, names] = [readFileSync(path), readdirSync("out")];
    assert.ok((await run(failing)).failed);
    assert.deepEqual([readFileSync(path), readdirSync("out")], [before, names]);
  },
  async "an earlier output is replaced, also behind a link"(path, line) {
    const earlier = Buffer.concat([readFileSync(path), Buffer.from("earlier")]);
    writeFileSync("linked", earlier);
    rmSync(path);
    symlinkSync("../linked", path);
    const names = readdirSync("out");
    assert.doesNotMatch(await succeeds(line), /moved to/);
    assert.ok(lstatSync(path).isSymbolicLink() && !readFileSync("linked").equals(earlier));
    assert.deepEqual(readdirSync("out"), names);
  },
  async "an input is refused"(path, line, input) {
    if (input) await assertRefused(path, line, input, /is an input/);
  },
  async "a recording's files are refused"(path, line) {
    for (const name of readdirSync("other").filter((name) => !/63362[45]/.test(name))) {
      await assertRefused(path, line, `other/${name}`, /belongs to a recording/);
    }
  },
};

function enterFixtures() {
  const [folder, home] = [tempFolder(), Deno.cwd()];
  Deno.chdir(folder.path);
  for (const name of ["scene", "board", "neon", "analysis", "recording-v1", "rig-v1.json"]) {
    cpSync(fixturePath(name), name, { recursive: true });
  }
  for (const view of [2, 4, 6, 8, 9]) rmSync(`board/view-${view}.jpg`);
  cpSync("recording-v1", "other", { recursive: true });
  writeFileSync("photo.png", usersFile("photo.png"));
  writeFileSync("cut.png", usersFile("photo.png").subarray(0, 99));
  const points = [1, 2, 3].flatMap((point) => [`x${point}_mm`, `y${point}_mm`]);
  const rows = [0, 1, 2, 3, 4].map((frame) => `${frame},${frame / 30},ok,170,10,0,0,9,0,18,2\n`);
  writeFileSync("points.csv", `frame,time_s,status,angle_deg,bend_deg,${points}\n${rows.join("")}`);
  writeFileSync("cut.csv", "frame,time_s\n");
  const K = [[900, 0, 500], [0, 900, 150], [0, 0, 1]];
  writeFileSync("wide.json", JSON.stringify({ dimensions: [1000, 300], K, D: [0, 0, 0, 0] }));
  mkdirSync("out");
  return { [Symbol.dispose]: () => (Deno.chdir(home), folder[Symbol.dispose]()) };
}

for (const [name, command, input, failing] of OUTPUTS) {
  const path = `out/${name}`, line = command.replace("@", path);
  Deno.test(`${line} writes ${name} safely`, async () => {
    using _fixtures = enterFixtures();
    for (const [title, check] of Object.entries(CASES)) {
      await check(path, line, input, failing?.replace("@", path)).catch((cause) => {
        throw new Error(`Not so: ${title}`, { cause });
      });
    }
  });
}

Deno.test("a table of another command, and a read-only one, are no earlier output", async () => {
  using _fixtures = enterFixtures();
  await succeeds(`${POSE} scene/optics.json --csv out/a.csv`);
  await assertSetAside("out/a.csv", `${TRACK} --csv out/a.csv`);
  chmodSync("out/a.csv", 0o444);
  await assertSetAside("out/a.csv", `${TRACK} --csv out/a.csv`);
});

Deno.test("a table may lie in a new recording, but not take the place of its own", async () => {
  using _fixtures = enterFixtures();
  await succeeds(`${TRACK} -o new --csv new/mine.csv`);
  assert.equal(readFileSync("new/mine.csv", "utf8"), readFileSync("new/angles.csv", "utf8"));
  const { failed, said } = await run(`${TRACK} -o newer --csv newer/angles.csv`);
  assert.ok(failed && /belongs to a recording/.test(said), said);
});

Deno.test("missing folders are made, but only for something to put in them", async () => {
  using _fixtures = enterFixtures();
  const path = "a/b/c.csv";
  assert.ok((await run(`${TRACK} --csv ${path} ${WIDE}`)).failed && !existsSync("a"));
  await succeeds(`${TRACK} --csv ${path}`);
  assert.deepEqual(readdirSync(dirname(path)), ["c.csv"]);
});
