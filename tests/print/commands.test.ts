// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decodePicture } from "../../scripts/core/codec.ts";
import { ROOT, tempFolder } from "../support/paths.ts";
import { runCommand, runProgram, succeeded } from "../support/run-command.ts";
import { assertTrueLength, markersOn, rasterisePdf } from "./paper.ts";

Deno.test("deno task print-markers writes the starter sheets where the user is", async () => {
  using folder = tempFolder();
  const args = ["task", "--config", join(ROOT, "deno.json"), "print-markers"];
  const { stdout } = succeeded(await runProgram(Deno.execPath(), args, { cwd: folder.path }));
  const names = readdirSync(folder.join("markers"));
  assert.deepEqual(stdout.trim().split("\n").sort(), names.map((n) => join("markers", n)).sort());
  assert.ok(names.includes("actuator-markers.pdf") && names.length === 7);
});

Deno.test("PNG files hold one marker each, and record their dpi", async () => {
  using folder = tempFolder();
  const output = "-é 100%: markers";
  const flags = "--dictionary 5x5_100 --ids 7-9 --size 3.5cm --dpi 300 --format png".split(" ");
  succeeded(
    await runCommand("print-markers", [...flags, `--output=${output}`], { cwd: folder.path }),
  );
  assert.equal(readdirSync(folder.join(output)).length, 3);
  for (const id of [7, 8, 9]) {
    const png = readFileSync(folder.join(output, `DICT_5X5_100_id${id}_35mm.png`));
    const pxPerMm = png.readUInt32BE(png.indexOf("pHYs") + 4) / 1000;
    assert.equal(pxPerMm, 11.811);
    const [marker, ...others] = await markersOn(decodePicture(png), "DICT_5X5_100", pxPerMm);
    assert.deepEqual([marker.id, others], [id, []]);
    marker.sidesMm.forEach((sideMm) => assertTrueLength(sideMm, 35));
  }
});

Deno.test("the flags choose what is printed and how it is split into files", async () => {
  const cases = [
    ["--size 25mm", "DICT_4X4_50_ids8-9_25mm.pdf"],
    [
      "--dictionary apriltag_16h5 --layout pages --format svg",
      [1, 2, 3].map((page) => `DICT_APRILTAG_16h5_ids0-29_35mm-${page}.svg`).join(" "),
    ],
    ["--ids 9,0-2,5", "DICT_4X4_50_ids0-2_5_9_35mm.pdf"],
    ["--ids 4,4,5 --layout files", "DICT_4X4_50_id4_35mm.pdf DICT_4X4_50_id5_35mm.pdf"],
    ["--reference-size 10x6cm", "reference-sheet_100x60.pdf"],
  ];
  for (const [flags, files] of cases) {
    using folder = tempFolder();
    succeeded(await runCommand("print-markers", [...flags.split(" "), "-o", folder.path]));
    assert.equal(readdirSync(folder.path).sort().join(" "), files);
  }
});

Deno.test("print-board writes the board that its flags describe", async () => {
  using folder = tempFolder();
  const flags = "--board 4x4 --square 3cm --marker 2cm --dictionary 6x6_250 --legacy".split(" ");
  succeeded(await runCommand("print-board", [...flags, "-o", folder.join("board.pdf")]));
  const [page] = await rasterisePdf(readFileSync(folder.join("board.pdf")));
  const markers = (await markersOn(page, "DICT_6X6_250")).sort((a, b) => a.id - b.id);
  assert.equal(markers.length, 8);
  // In the legacy layout, marker 0 has the top-left square of the 120 mm board.
  assertTrueLength(markers[0].cornersMm[0][0], (210 - 120) / 2 + 5);
  assertTrueLength(markers[0].sidesMm[0], 20);
});

Deno.test("the ready-made board is what print-board writes", async () => {
  using folder = tempFolder();
  succeeded(await runCommand("print-board", [], { cwd: folder.path }));
  const kept = readFileSync(join(ROOT, "markers", "charuco-board.pdf"));
  assert.ok(kept.equals(readFileSync(folder.join("charuco-board.pdf"))));
});

Deno.test("a wrong request exits with 2, says why, and writes nothing", async () => {
  const cases = [
    ["print-board", "--board 11x11", /needs 60 markers, but DICT_4X4_50 has only 50/],
    ["print-board", "--square 2cm --marker 3cm", /does not fit inside a square/],
    ["print-board", "-o board.jpg", /\.pdf, \.svg or \.png/],
    ["print-markers", "--ids 48-50 --format png", /no marker 50/],
    ["print-markers", "--format png --dpi 20", /at least 26 dpi/],
    ["print-markers", "--reference-size 100 --ids 1", /--ids does not apply/],
    ["print-markers", "--reference-size 15", /would run together/],
  ];
  for (const [name, flags, message] of cases) {
    using folder = tempFolder();
    const { code, stderr } = await runCommand(name, flags.split(" "), { cwd: folder.path });
    assert.match(stderr, message);
    assert.deepEqual([code, readdirSync(folder.path)], [2, []]);
  }
});
