// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { createArea } from "../../scripts/scene/area.ts";
import { areaAtRay } from "../../scripts/scene/area-hit.ts";
import { areaAtPixel } from "../../scripts/scene/camera-view.ts";
import { polygonContains } from "../../scripts/scene/polygon.ts";
import { LensView } from "../../scripts/scene/lens-view.ts";
import { rectifyArea } from "../../scripts/scene/project-area.ts";
import { parseAreas, readAreas } from "../../scripts/scene/read-areas.ts";
import { seededRandom } from "../support/random.ts";
import { render, simpleOptics, truePixel } from "../support/render.ts";
import { DESK_OPTICS, deskFile, deskView, photographDesk } from "./desk.ts";
import { asPose, assertNear, distance, facing, moveBy, OPTICS, randomView } from "./stage.ts";

const projectArea = (area, pose, optics) => new LensView(optics).project(area.outlineCm, pose);
const box = (name, left, bottom, right, top, z = 0) =>
  createArea(name, [[left, bottom, z], [right, bottom, z], [right, top, z], [left, top, z]]);
const SCREEN = box("Screen", -20, -10, 20, 10);
/** Runs from far behind the camera of `LEVEL` to a little ahead of it. */
const FLOOR = createArea("Floor", [[-30, -20, 900], [30, -20, 900], [30, -20, 0], [-30, -20, 0]]);
const LEVEL = facing([0, 0, 200]);

function distanceToOutline(outline, [x, y]) {
  return Math.min(...outline.map(([ax, ay], i) => {
    const [dx, dy] = [0, 1].map((axis) =>
      outline[(i + 1) % outline.length][axis] - outline[i][axis]
    );
    const along = Math.max(
      0,
      Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1)),
    );
    return Math.hypot(ax + along * dx - x, ay + along * dy - y);
  }));
}

const hitAt = (areas, pose, optics, pixel) =>
  areaAtPixel({ optics, scenes: [{ areas, pose }] }, pixel);

Deno.test("a rectangle is the same in outline order, row by row, closed, or as triangles", () => {
  const [a, b, c, d] = SCREEN.outlineCm;
  const obj = `o Screen\n${[a, b, d, c].map((point) => `v ${point.join(" ")}\n`).join("")}`;
  const lists = [[a, b, d, c], [a, b, c, d, a]].map((Screen) => JSON.stringify({ Screen }));
  for (const text of [...lists, `${obj}f 1 2 4 3`, `${obj}f 2 3 1\nf 2 4 3`]) {
    assert.deepEqual(parseAreas(text, "a"), [SCREEN]);
  }
  assertNear([SCREEN.widthCm, SCREEN.heightCm, SCREEN.plane.translationCm], [40, 20, -20, -10, 0]);
});

Deno.test("markers are no areas, and a solid is left out with a notice", async () => {
  assert.deepEqual((await readAreas(deskFile("desk.obj"))).map((a) => a.name), [
    "Screen",
    "Notebook",
  ]);
  const notices = [];
  const text = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\no Lid\nf 1 2 3\n" +
    "o Solid\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4";
  assert.equal(parseAreas(text, "a.obj", (n) => notices.push(n)).length, 1);
  assert.match(notices.join(), /a.obj: left out .*"Solid"/);
});

Deno.test("an area that has no surface or no outline is refused by name", () => {
  for (
    const [text, message] of [
      ['{ "A": [[0,0,0], [1,1,1], [2,2,2]] }', /a, A: its points lie on one line/],
      ['{ "A": [[0,0,0], [1,0,0]] }', /a, A: it needs three/],
      ['{ "A": [[0,0,0], [4,0,0], [0,4,0], [4,4,0], [2,-3,0]] }', /crosses itself/],
      ['{ "A": [[0,0], [1,0], [1,1]] }', /"A\[0\]" must be a list of 3 numbers/],
      ["v 0 0 0\nv 1 0 0\nv 0 1 0\no A\nf 1 2 3\no A\nf 1 2 3", /line 6, object "A".*twice/],
      ["{}", /has no areas/],
    ]
  ) assert.throws(() => parseAreas(text, "a"), { name: "GoniotagError", message });
});

Deno.test("a pixel hits the point of an area that the lens put there", () => {
  const random = seededRandom(1);
  for (let round = 0; round < 300; round++) {
    const view = randomView(random), point = [random.uniform(-25, 25), random.uniform(-13, 13), 0];
    const hit = hitAt([SCREEN], asPose(view), OPTICS, truePixel(OPTICS, view, point));
    const [xCm, yCm] = [point[0] + 20, 10 - point[1]];
    assert.equal(hit !== null, Math.abs(point[0]) < 20 && Math.abs(point[1]) < 10);
    if (!hit) continue;
    assertNear([hit.u, hit.v, hit.xCm, hit.yCm, hit.pointCm], [
      xCm / 40,
      yCm / 20,
      xCm,
      yCm,
      point,
    ]);
    assertNear(hit.distanceCm, distance(moveBy(view, point), [0, 0, 0]));
  }
});

Deno.test("the nearest area wins, then the smallest, and none behind the camera or in a notch", () => {
  const nameAt = (areas, ray = [0, 0, 7]) => areaAtRay(areas, asPose(LEVEL), ray)?.area.name;
  const [button, pane] = [box("Button", -1, -1, 1, 1), box("Pane", -90, -90, 90, 90, 5)];
  assert.equal(nameAt([SCREEN, button]), "Button");
  assert.equal(nameAt([SCREEN, button, pane]), "Pane");
  assert.equal(nameAt([SCREEN], [0, 0, -1]), undefined);
  assert.equal(nameAt([box("Behind", -9, -9, 9, 9, 300)]), undefined);
  const notched = createArea("V", [[-9, -9, 0], [9, -9, 0], [9, 9, 0], [0, -3, 0], [-9, 9, 0]]);
  assert.deepEqual([nameAt([notched]), nameAt([notched], [0, 5, 200])], [undefined, "V"]);
});

Deno.test("an outline follows the edges as the lens bends them", () => {
  const view = facing([4, 1, 45], [10, -15, 3]);
  const outline = projectArea(SCREEN, asPose(view), OPTICS);
  for (let x = -20; x <= 20; x += 0.7) {
    assert.ok(distanceToOutline(outline, truePixel(OPTICS, view, [x, 10, 0])) < 0.1);
  }
  const corners = SCREEN.outlineCm.map((corner) => truePixel(OPTICS, view, corner));
  assert.ok(distanceToOutline(corners, truePixel(OPTICS, view, [0, 10, 0])) > 3, "no bend to test");
});

Deno.test("an outline holds just the pixels that hit the area, also if it passes the camera", () => {
  const random = seededRandom(2);
  const bent = createArea("Bent", [[-30, -9, 0], [30, -9, 0], [30, 9, 12], [-30, 9, 0]]);
  const folding = simpleOptics(1920, 1080, 1135, [0.017, 0.2, 0, 0, -0.58]);
  let hits = 0;
  for (let round = 0; round < 90; round++) {
    const area = [FLOOR, SCREEN, bent][round % 3], optics = round % 2 ? OPTICS : folding;
    const pose = asPose(randomView(random, random.uniform(25, 150), area === bent ? 20 : 80));
    const outline = projectArea(area, pose, optics);
    assert.ok(outline.every(([x, y]) => x > -0.6 && x < 1919.6 && y > -0.6 && y < 1079.6));
    for (let sample = 0; sample < 60; sample++) {
      const pixel = [random.uniform(0, 1919), random.uniform(0, 1079)];
      if (distanceToOutline(outline, pixel) < 2) continue;
      const isHit = hitAt([area], pose, optics, pixel) !== null;
      assert.equal(polygonContains(outline, pixel), isHit, `${round}: ${pixel}`);
      hits += Number(isHit);
    }
  }
  assert.ok(hits > 500, `${hits} hits`);
});

Deno.test("what is behind the camera, or beyond the lens curve's fold, has no outline", () => {
  assert.deepEqual(projectArea(SCREEN, asPose(facing([0, 0, -50])), OPTICS), []);
  const folding = simpleOptics(1920, 1080, 1135, [0.017, 0.2, 0, 0, -0.58]);
  const aside = facing([1100, 0, 1000]);
  assert.ok(truePixel(folding, aside, [0, 0, 0])[0] < 1900, "the model puts it in the picture");
  assert.deepEqual(projectArea(SCREEN, asPose(aside), folding), []);
});

Deno.test("a rectified area shows its pattern upright and in place", async () => {
  const [screen] = await readAreas(deskFile("desk.obj"));
  const [view, size] = [deskView(), [320, 180]];
  const picture = photographDesk(view);
  const { luma } = rectifyArea(picture, screen, asPose(view), DESK_OPTICS, { size });
  const [menu, paper, gauge] = [[160, 10], [80, 100], [240, 100]].map(([x, y]) =>
    luma[y * 320 + x]
  );
  assert.ok(menu < gauge - 20 && gauge < paper - 30);
  const dark = [...luma.keys()].map((i) => [i % 320, Math.floor(i / 320), luma[i]])
    .filter(([x, y, level]) => Math.hypot(x - 240, y - 100) < 60 && level < (paper + gauge) / 2);
  const mean = (axis) => dark.reduce((sum, pixel) => sum + pixel[axis], 0) / dark.length;
  assertNear([mean(0), mean(1)], [239.5, 99.5], 0.15);
  const { width, height } = rectifyArea(picture, screen, asPose(view), DESK_OPTICS);
  assert.deepEqual([width, height], [800, 450]);
});

Deno.test("a rectified floor has no ghost of what is behind the camera; a bent area is refused", () => {
  const optics = simpleOptics(320, 240, 200);
  const white = render(optics, [], { background: 1 });
  const { luma } = rectifyArea(white, FLOOR, asPose(LEVEL), optics, { size: [1, 90] });
  assert.ok(luma.subarray(0, 15).every((level) => level > 200), "ahead");
  assert.ok(luma.subarray(20).every((level) => level < 60), "behind");
  const bent = createArea("Bent", [[0, 0, 0], [9, 0, 0], [9, 9, 3], [0, 9, 0]]);
  assert.throws(() => rectifyArea(white, bent, asPose(LEVEL), optics), /"Bent" is not flat/);
});
