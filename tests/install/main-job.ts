// @ts-nocheck: tests carry no type annotations.
// What must work however Goniotag was installed. Each job runs in `folder`, outside the checkout.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { waitForText, withPage } from "../support/browser.ts";
import { fixturePath, ROOT, tempFolder } from "../support/paths.ts";
import { runCommand, runProgram, succeeded } from "../support/run-command.ts";

const TRACK = ["--headless", "--csv", "-", "--duration", "0.3"];
const CLIP = "my clip é.mp4";

const [expectedTable, runningTable] = await Promise.all(
  ["whole", "running"].map(async (adjust) => {
    const flags = ["-i", fixturePath("actuator.mp4"), "--adjust", adjust, ...TRACK];
    return succeeded(await runCommand("track", flags)).stdout;
  }),
);
assert.match(expectedTable, /\n0,0,ok,\d+/);

/** A new user's folder, with a clip in it and an empty cache. `run` throws if a program fails. */
export function newUser() {
  const folder = tempFolder();
  copyFileSync(fixturePath("actuator.mp4"), folder.join(CLIP));
  const options = { cwd: folder.path, env: { DENO_DIR: folder.join("cache") } };
  const run = async (program, ...args) => succeeded(await runProgram(program, args, options));
  return { ...folder, options, run, deno: (...args) => run(Deno.execPath(), ...args) };
}

/** Measures, records (on workers) and shows the viewer. `track` is the command's first words. */
export async function checkTracking(user, track) {
  const { stdout } = await user.run(...track, "-i", CLIP, ...TRACK, "-o", "take");
  assert.equal(stdout, expectedTable);
  const frames = readdirSync(user.join("take")).filter((name) => name.includes("_orig_"));
  assert.equal(frames.length, stdout.trim().split("\n").length - 1);

  const [program, ...args] = [...track, "-i", "take", "--delay", "999"];
  const env = { ...Deno.env.toObject(), ...user.options.env, BROWSER: "none" };
  const child = spawn(program, args, { cwd: user.path, env, stdio: ["ignore", "ignore", "pipe"] });
  const closed = once(child, "close");
  try {
    let said = "";
    const url = await new Promise((resolve, reject) => {
      child.stderr.on("data", (text) => {
        const address = /Viewer: (\S+)\n/.exec(said += text)?.[1];
        if (address) resolve(address);
      });
      closed.then(() => reject(new Error(`No viewer was served:\n${said}`)));
    });
    await withPage(url, async (page, log) => {
      await waitForText(page, "#readout-text", ".");
      await page.waitForFunction(() => {
        const { width, height } = document.querySelector("#picture");
        const context = document.querySelector("#picture").getContext("2d");
        return new Set(context.getImageData(0, 0, width, height).data).size > 100;
      });
      assert.deepEqual(log.problems, []);
    });
  } finally {
    child.kill();
    await closed;
  }
}

/** The same through the `goniotag` command, and then printing, detecting and a report. */
export async function checkCommands(user, goniotag) {
  const run = (...args) => user.run(...goniotag, ...args);
  await checkTracking(user, [...goniotag, "track"]);
  assert.match((await run("--help")).stdout, /print-board +Write/);

  await run("print-markers");
  const [ours, kept] = [user.path, ROOT].map((folder) => join(folder, "markers", "spots.pdf"));
  assert.ok(readFileSync(ours).equals(readFileSync(kept)));
  const dictionary = ["--dictionary", "apriltag_36h10"];
  const png = await run("print-markers", ...dictionary, "--ids", "2319", "--format", "png");
  const { stdout } = await run("detect", png.stdout.trim(), ...dictionary, "--json");
  assert.deepEqual(JSON.parse(stdout).markers.map(({ id }) => id), [2319]);

  await run("report", CLIP, "-o", "report.html", "--figures", "figures");
  assert.match(readFileSync(user.join("report.html"), "utf8"), /<svg/);
  assert.match(readFileSync(user.join("figures", "my-clip-é-angle.pdf"), "latin1"), /Arimo/);
}

/** The library: with its viewer and workers, and its detector and geometry with no permission. */
export async function checkLibrary(user, specifier, importFlags = []) {
  writeFileSync(
    user.join("measure.js"),
    `import { Application, markerPages, measure, saveSheets } from "${specifier}";
    await using app = new Application();
    app.setInputFile("${CLIP}");
    app.setOutputFile("script");
    app.outputMode = true;
    await app.run();
    const update = await (await fetch(app.viewerUrl + "next")).formData();
    Deno.writeFileSync("shown.jpg", await update.get("picture").bytes());
    for await (const { angleDeg } of measure("${CLIP}")) { console.log(angleDeg); break; }
    await saveSheets(markerPages([8, 9, 8]), "markers.pdf");`,
  );
  const { stdout } = await user.deno("run", "-A", "measure.js");
  assert.ok(Math.abs(stdout - runningTable.split("\n")[1].split(",")[3]) < 1e-4, stdout);
  assert.match(readFileSync(user.join("markers.pdf"), "latin1"), /^%PDF/);
  assert.match(readFileSync(user.join("shown.jpg"), "latin1"), /^\xff\xd8/);
  assert.match(readdirSync(user.join("script")).sort().join(), /_marked_.*_orig_/);

  writeFileSync(
    user.join("detect.js"),
    `import * as goniotag from "${specifier}";
    const dictionary = "DICT_6X6_250";
    const drawn = goniotag.sheetToPicture(goniotag.markerSheet(123, { dictionary }), { dpi: 100 });
    const picture = goniotag.decodePicture(goniotag.encodePng(drawn));
    const [{ id, corners, center }] = goniotag.detectMarkers(picture, { dictionary });
    const toSquare = goniotag.findHomography(corners, [[0, 0], [8, 0], [8, 8], [0, 8]]);
    console.log(id, ...goniotag.applyHomography(toSquare, center).map(Math.round));`,
  );
  const bare = await user.deno("run", "--no-prompt", ...importFlags, "detect.js");
  assert.equal(bare.stdout, "123 4 4\n");
}
