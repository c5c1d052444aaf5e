// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { inNaturalOrder } from "../../scripts/sources/natural-order.ts";
import { openInput } from "../../scripts/sources/open-input.ts";
import { UsageError } from "../../scripts/errors.ts";
import { encodeJpeg, encodePng } from "../../scripts/core/codec.ts";
import { tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { collect, framesOf } from "./media.ts";

const flat = (level) => ({ width: 8, height: 8, luma: new Uint8Array(64).fill(level) });

Deno.test("names sort as people count", () => {
  const sorted = [
    ...["0.png", "9.png", "010.png", "a.png", "a (2).png", "a (10).png", "A1.png", "a2.JPG"],
    ...["a10.png", "t_16935552001234567.png", "t_16935552001234568.png"],
  ];
  for (const seed of [1, 2, 3]) {
    assert.deepEqual(inNaturalOrder(seededRandom(seed).shuffled(sorted)), sorted);
  }
});

Deno.test("a folder gives its pictures in order, and a damaged one as a reported gap", async () => {
  using folder = tempFolder();
  Deno.writeFileSync(folder.join("f10.PNG"), encodePng(flat(30)));
  Deno.writeFileSync(folder.join("f2.jpg"), encodeJpeg(flat(20), { quality: 100 }));
  Deno.writeFileSync(folder.join("f1.png"), encodePng(flat(10)));
  Deno.writeFileSync(folder.join("f3.png"), encodePng(flat(10)).subarray(0, 45));
  Deno.writeTextFileSync(folder.join("f20.pgm"), "P2 1 1 255 40\n");
  for (const name of ["._f1.png", "notes.txt"]) Deno.writeTextFileSync(folder.join(name), "x");
  Deno.mkdirSync(folder.join("more.png"));
  const notices = [];
  const photos = await framesOf(openInput(folder.path, { onNotice: (text) => notices.push(text) }));
  assert.deepEqual(
    photos.map(({ picture, fault }) => fault ?? picture.luma[0]),
    [10, 20, "damaged-frame", 30, 40],
  );
  assert.match(notices.join("\n"), /^Frame 2 is a gap: .*f3.png is cut short[^\n]*$/);
  assert.ok(photos.every(({ unrelated, timeS, index }) => unrelated && timeS === index));
  const film = await framesOf(openInput(folder.path, { fps: 4 }));
  assert.ok(film.every(({ unrelated }) => !unrelated));
  assert.deepEqual(film.map(({ timeS }) => 1 + 4 * timeS), [1, 2, 3, 10, 20]);
  await assert.rejects(openInput(folder.path, { fps: 0 }), UsageError);
});

Deno.test("a folder with no readable picture is an error", async () => {
  using folder = tempFolder();
  await assert.rejects(openInput(folder.path), /holds no pictures/);
  Deno.writeTextFileSync(folder.join("a.png"), "");
  assert.match((await collect(openInput(folder.path))).error.message, /No picture in/);
});

Deno.test("a picture is known by its bytes, whatever its name", async () => {
  using folder = tempFolder();
  Deno.writeFileSync(folder.join("photo.dat"), encodePng(flat(77)));
  const source = await openInput(folder.join("photo.dat"));
  assert.deepEqual([source.kind, source.frameCount], ["images", 1]);
  assert.deepEqual((await framesOf(source))[0].picture, flat(77));
});
