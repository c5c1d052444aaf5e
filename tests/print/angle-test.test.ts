// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { angleTestPages } from "../../scripts/print/angle-test-sheets.ts";
import { encodePng } from "../../scripts/core/codec.ts";
import { loadOpenCv5, takePicture } from "../support/opencv.ts";
import { tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { runCommand, succeeded } from "../support/run-command.ts";
import { printed } from "./paper.ts";

const cv = await loadOpenCv5();
const [WIDTH, HEIGHT, FOCAL_PX, DISTANCE_MM, PX_PER_MM] = [1280, 720, 1100, 450, 6];

/** A pinhole camera's noisy picture of a page, turned on the table and tilted by 15 to 40 degrees. */
function photograph(page, random) {
  const [turn, tilt] = [random.uniform(0, 2 * Math.PI), random.uniform(15, 40) * Math.PI / 180];
  const corners = [[0, 0], [page.width, 0], [page.width, page.height], [0, page.height]];
  // Drawn at twice the size and then averaged, as a sensor's pixels average the light.
  const seen = corners.flatMap(([u, v]) => {
    const [x, y] = [(u - page.width / 2) / PX_PER_MM, (v - page.height / 2) / PX_PER_MM];
    const across = x * Math.cos(turn) - y * Math.sin(turn);
    const along = x * Math.sin(turn) + y * Math.cos(turn);
    const scale = 2 * FOCAL_PX / (DISTANCE_MM + along * Math.sin(tilt));
    return [WIDTH + scale * across, HEIGHT + scale * along * Math.cos(tilt)];
  });
  const [from, to] = [corners.flat(), seen].map((xy) => cv.matFromArray(4, 1, cv.CV_32FC2, xy));
  const mat = cv.matFromArray(page.height, page.width, cv.CV_8UC1, page.luma);
  const size = new cv.Size(2 * WIDTH, 2 * HEIGHT);
  cv.warpPerspective(mat, mat, cv.getPerspectiveTransform(from, to), size);
  cv.GaussianBlur(mat, mat, new cv.Size(0, 0), 1.2);
  cv.resize(mat, mat, new cv.Size(WIDTH, HEIGHT), 0, 0, cv.INTER_AREA);
  const picture = takePicture(mat);
  return { ...picture, luma: picture.luma.map((luma) => 30 + 0.75 * luma + random.uniform(-4, 4)) };
}

Deno.test("track reads each test page, seen in perspective, within 0.1 degrees", async () => {
  using folder = tempFolder();
  const random = seededRandom(15);
  for (const [index, page] of (await printed(angleTestPages(), PX_PER_MM)).entries()) {
    const png = encodePng(photograph(page, random), { fast: true });
    await Deno.writeFile(folder.join(`page${index}.png`), png);
  }
  const flags = ["-i", folder.path, "--reference-size", "160", "--headless", "--csv", "-"];
  const { stdout } = succeeded(await runCommand("track", flags));
  const [header, ...rows] = stdout.trim().split("\n").map((line) => line.split(","));
  assert.equal(rows.length, 12);
  rows.forEach((cells, index) => {
    const row = Object.fromEntries(header.map((name, at) => [name, cells[at]]));
    assert.deepEqual([row.status, row.plane], ["ok", "reference"]);
    assert.ok(Math.abs(row.angle_deg - 15 * (index + 1)) <= 0.1, `${row.angle_deg} degrees`);
    const armMm = Math.hypot(row.x1_mm - row.x2_mm, row.y1_mm - row.y2_mm);
    assert.ok(Math.abs(armMm - 75) <= 0.2, `${armMm} mm`);
  });
});
