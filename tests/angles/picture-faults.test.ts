// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { openSource } from "../../mod.ts";
import { PictureFaults } from "../../scripts/angles/picture-faults.ts";
import { measureWithRemarks } from "../../scripts/run/measure-with-remarks.ts";
import { ffmpeg } from "../sources/media.ts";
import { spot, view } from "../support/marker-views.ts";
import { tempFolder } from "../support/paths.ts";
import { arc, sweep, writeClip } from "../support/rig-clips.ts";
import { sharedPath, sharedTest } from "../support/shared-data.ts";

const BENDS_DEG = sweep(-88, 88, 45);
const lit = (gain) => `geq='lum(X,Y)*(${gain})'`;

async function measured(path) {
  const [hints, anglesDeg] = [[], []];
  const onNotice = (text) => hints.push(...text.match(/^Hint.*/gm) ?? []);
  const onRow = ({ chains }) => anglesDeg.push(chains[0].angleDeg);
  await measureWithRemarks(path, { method: "dots", onNotice }, onRow);
  return { hints, anglesDeg };
}

Deno.test("a fault of the footage is named, and its remedy gives the true angles", async (t) => {
  using folder = tempFolder();
  const pictures = BENDS_DEG.map((bendDeg) =>
    view(arc(bendDeg, 3, 130, [-130, 0]).map((at) => spot(70, at))).picture
  );
  const clean = writeClip(folder.join("clean.y4m"), pictures, 30);
  assert.deepEqual((await measured(clean)).hints, []);
  const faults = [
    ["scale=360:360,setsar=1", /1\.33\d times as high/, 1],
    ["scale=528:360,setsar=1", /0\.9\d\d times as high/, 1],
    ["tinterlace=interleave_top,setfield=prog", /interlaced/, 2],
    [lit("if(mod(X+Y,2),1,0.55-0.15*mod(X,2))"), /Bayer/, 1],
    [lit("0.85+0.15*sin(Y/20+2.1*N)"), /flicker/],
    [lit("0.85+0.15*sin(X/50+1.26*N)"), /flicker/],
  ];
  for (const [filter, cause, step] of faults) {
    await t.step(filter, async () => {
      const [faulty, mended] = [folder.join("faulty.mkv"), folder.join("mended.mp4")];
      await ffmpeg("-i", clean, "-vf", filter, "-c:v", "ffv1", faulty);
      const [hint] = (await measured(faulty)).hints;
      assert.match(hint, cause);
      if (!step) return;
      const [, remedy] = /ffmpeg -i IN -vf "?(.*?)"? -crf 12 OUT.mp4/.exec(hint);
      await ffmpeg("-i", faulty, "-vf", remedy, "-crf", "12", mended);
      const { hints, anglesDeg } = await measured(mended);
      assert.deepEqual(hints, []);
      const errorsDeg = anglesDeg.map((deg, at) => deg - 180 + Math.abs(BENDS_DEG[step * at]));
      assert.ok(errorsDeg.every((errorDeg) => Math.abs(errorDeg) < 0.3), `${errorsDeg}`);
    });
  }
});

async function hintsOn(input) {
  const faults = new PictureFaults(),
    nothing = { markers: [], chains: [{ plane: "none", status: "ok" }] };
  for await (const { picture } of await openSource({ input })) faults.add(picture, nothing);
  return faults.hints();
}

Deno.test("where no mark shows the pixels' shape, a camcorder's size without its tag is named", async () => {
  using folder = tempFolder();
  const [lost, mended] = [folder.join("lost.mp4"), folder.join("mended.mp4")];
  for (const size of ["720x576", "1440x1080"]) {
    await ffmpeg("-f lavfi -i", `color=s=${size}:d=0.4`, lost);
    const [hint] = await hintsOn(lost);
    assert.match(hint, /often not square/);
    await ffmpeg("-i", lost, "-vf", /-vf (\S+)/.exec(hint)[1], mended);
    assert.deepEqual(await hintsOn(mended), []);
  }
});

Deno.test("fine stripes, a shaking camera and a change of exposure are no faults", async () => {
  using folder = tempFolder();
  const scenes = [
    "if(lt(X,40),60+100*mod(Y,2),128)",
    "if(lt(mod(Y+9*sin(N),120),60),60,190)",
    "(60+X)*(0.7+0.3*sin(N))",
  ];
  for (const scene of scenes) {
    const path = folder.join("clip.y4m");
    await ffmpeg("-f lavfi -i", `color=s=160x240:d=2,format=gray,geq='${scene}'`, path);
    assert.deepEqual(await hintsOn(path), [], scene);
  }
});

sharedTest("real footage has none of these faults", async () => {
  const names = readdirSync(sharedPath(), { recursive: true });
  for (const name of names.filter((name) => /\.(?:mp4|avi|mkv|jpg)$/i.test(name))) {
    assert.deepEqual(await hintsOn(sharedPath(name)), [], name);
  }
});
