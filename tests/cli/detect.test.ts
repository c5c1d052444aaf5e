// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { encodePng } from "../../scripts/core/codec.ts";
import { getDictionary, markerCells } from "../../scripts/core/dictionary.ts";
import { tempFolder } from "../support/paths.ts";
import { runCommand, succeeded } from "../support/run-command.ts";
import { cutClip } from "./running.ts";

/** A folder with photo.png: marker 7 of DICT_6X6_50, covering pixels 40 to 119 both ways. */
function photoFolder() {
  const cells = markerCells(getDictionary("6X6_50"), 7);
  const luma = new Uint8Array(200 * 160)
    .map((_, i) => 255 * (cells[Math.floor(i / 2000) - 4]?.[Math.floor(i % 200 / 10) - 4] ?? 1));
  const folder = tempFolder();
  Deno.writeFileSync(folder.join("photo.png"), encodePng({ width: 200, height: 160, luma }));
  return {
    ...folder,
    detect: (line) => runCommand("detect", line.split(" "), { cwd: folder.path }),
  };
}

const jsonLines = ({ stdout }) => stdout.trimEnd().split("\n").map((line) => JSON.parse(line));

Deno.test("a photo gives one line of JSON, with corners in OpenCV's order", async () => {
  using folder = photoFolder();
  const [line] = jsonLines(succeeded(await folder.detect("photo.png --dictionary 6x6_50 --json")));
  const { markers: [{ id, corners }], ...rest } = line;
  assert.deepEqual(rest, { file: "photo.png", frame: 0, width: 200, height: 160 });
  assert.equal(id, 7);
  const truth = [39.5, 39.5, 119.5, 39.5, 119.5, 119.5, 39.5, 119.5];
  corners.flat().forEach((value, i) => assert.ok(Math.abs(value - truth[i]) < 0.2, `${corners}`));
});

Deno.test("with nothing found, it names the flags that find something", async () => {
  using folder = photoFolder();
  const { stdout, stderr } = succeeded(await folder.detect("photo.png"));
  assert.equal(stdout, "photo.png: no markers\n");
  const [, flags] = /but (.*) finds 1 marker/.exec(stderr);
  assert.match((await folder.detect(`photo.png ${flags}`)).stdout, /id +7 +x +79\.\d\d +y +79\./);
});

Deno.test("a video gives a line for each frame, and a bad file does not stop the rest", async () => {
  using folder = photoFolder();
  await cutClip(folder.join("clip.mp4"), 3);
  const result = await folder.detect("none.png clip.mp4 photo.png --json -o marked");
  assert.equal(result.code, 1);
  assert.match(result.stderr, /none\.png/);
  const found = jsonLines(result).map(({ file, frame, markers }) =>
    `${file} ${frame}: ${markers.map(({ id }) => id).sort()}`
  );
  const rig = "42,42,42,42,8,8,9";
  assert.deepEqual(found, [...[0, 1, 2].map((i) => `clip.mp4 ${i}: ${rig}`), "photo.png 0: "]);
  const copies = [...Deno.readDirSync(folder.join("marked"))].map(({ name }) => name);
  assert.deepEqual(copies.sort(), ["clip_markers.mp4", "photo_markers.png"]);
});

Deno.test("-o draws on a copy, and never on the photo", async () => {
  using folder = photoFolder();
  succeeded(await folder.detect("photo.png --dictionary 6x6_50 -o copy.png"));
  const { rgb } = await readPicture(folder.join("copy.png"), { color: true });
  const [red, green] = rgb.subarray(3 * (40 * 200 + 80));
  assert.ok(green > red + 80, "the top edge is green");
  const before = Deno.readFileSync(folder.join("photo.png"));
  assert.equal((await folder.detect("photo.png -o ./photo.png")).code, 2);
  assert.equal((await folder.detect(". -o photo.png")).code, 2);
  assert.deepEqual(Deno.readFileSync(folder.join("photo.png")), before);
});

Deno.test("--explain says where a marker was rejected and why, and draws it there", async () => {
  using folder = photoFolder();
  const line = "photo.png --dictionary apriltag_36h11 --explain";
  const { stdout } = succeeded(await folder.detect(`${line} -o why.png`));
  assert.match(stdout, /rejected +x +(79|80) +y +(79|80) +unknown-code: .*--dictionary/);
  const { rgb } = await readPicture(folder.join("why.png"), { color: true });
  const [red, green] = rgb.subarray(3 * (200 * 40 + 80));
  assert.ok(red > green + 50);
  const [{ rejected }] = jsonLines(succeeded(await folder.detect(`${line} --json`)));
  assert.deepEqual(rejected.map(({ reason }) => reason), ["unknown-code"]);
});
