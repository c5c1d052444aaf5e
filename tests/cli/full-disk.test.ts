// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { runProgram } from "../support/run-command.ts";
import { linuxTest } from "./running.ts";

const TRACK = new URL("../../cli/track.ts", import.meta.url).href;

for (const [adjust, csv] of [["whole", "a.csv"], ["running", "a.csv"], ["whole", "- > a.csv"]]) {
  linuxTest(`--adjust ${adjust} --csv ${csv} ends with a whole row where space ends`, async () => {
    using folder = tempFolder();
    await runProgram(Deno.execPath(), ["cache", TRACK]);
    // No file may pass 1 kB.
    const script = `trap '' XFSZ; ulimit -f 1; exec "$@" --csv ${csv}`;
    const deno = [Deno.execPath(), "run", "-A", "--no-code-cache", TRACK];
    const flags = ["-i", fixturePath("actuator.mp4"), "--headless", "--adjust", adjust];
    const { code, stderr } = await runProgram("bash", ["-c", script, "-", ...deno, ...flags], {
      cwd: folder.join("."),
    });
    const lines = Deno.readTextFileSync(folder.join("a.csv")).split("\n");
    assert.deepEqual([code, lines.pop()], [1, ""]);
    assert.ok(lines.length > 2);
    assert.match(stderr, new RegExp(`measured \\d+ of ${lines.length - 1} frames`));
    assert.match(stderr, /Cannot write .*: File too large/);
  });
}
