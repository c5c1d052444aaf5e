// @ts-nocheck: tests carry no type annotations.
// What the workbench offers and refuses, asked as its page asks.
import assert from "node:assert/strict";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { commandLine, cutClip, linuxTest, start } from "../cli/running.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";

linuxTest(
  "only footage under the folder is offered or opened, and only to our own page",
  async () => {
    using folder = tempFolder();
    for (const name of ["lab/day", "lab/photos", "private"]) {
      mkdirSync(folder.join(name), {
        recursive: true,
      });
    }
    await cutClip(folder.join("lab/day/a.mp4"), 3);
    copyFileSync(folder.join("lab/day/a.mp4"), folder.join("private/b.mp4"));
    for (const name of ["private/1.jpg", "lab/photos/2.jpg", "lab/photos/3.jpg", "lab/notes.txt"]) {
      copyFileSync(fixturePath("chessboard.jpg"), folder.join(name));
    }
    for (
      const [name, target] of [["out", "private"], ["b.mp4", "private/b.mp4"], [
        "photos/1.jpg",
        "private/1.jpg",
      ]]
    ) {
      symlinkSync(folder.join(target), folder.join("lab", name));
    }
    await using running = start(commandLine("open", [folder.join("lab")]));
    const url = await running.viewerUrl();
    const post = (address, body, headers) =>
      fetch(address, { method: "POST", body: JSON.stringify(body), headers });
    const ask = async (name, body = {}) => (await post(`${url}bench/${name}`, body)).json();

    assert.deepEqual((await ask("list", { path: "." })).entries.map(({ name }) => name), [
      "day",
      "photos",
    ]);
    for (const path of ["..", "out", "day/../../private"]) {
      assert.match(
        (await ask("list", { path })).error,
        /not under/,
      );
    }
    for (
      const path of [
        "../private/b.mp4",
        "b.mp4",
        "out/b.mp4",
        folder.join("private/b.mp4"),
        "photos",
        "notes.txt",
      ]
    ) {
      assert.match((await ask("open", { path })).error, /is no footage under/, path);
    }
    assert.deepEqual(await ask("open", { path: "day/a.mp4" }), {});

    const { settings } = (await ask("undo")).clip;
    await ask("choose", {
      ...settings,
      endS: 1,
      cameras: [{ timestamps: folder.join("private/1.jpg") }],
    });
    const saved = () => readFileSync(folder.join("lab/day/a.goniotag.json"), "utf8"),
      before = saved();
    assert.ok(before.includes('"endS": 1') && !before.includes("private"));
    assert.match((await ask("choose", { ...settings, startS: 2, endS: 1 })).error, /comes after/);
    assert.equal(saved(), before);

    const strangers = [[`${url}bench/csv`, { origin: "http://example.org" }], [
      new URL("/0/bench/csv", url),
    ]];
    for (const [address, headers] of strangers) {
      const response = await post(address, {}, headers);
      await response.body.cancel();
      assert.equal(response.status, 403);
    }
    assert.deepEqual(readdirSync(folder.join("lab/day")).sort(), ["a.goniotag.json", "a.mp4"]);
  },
);
