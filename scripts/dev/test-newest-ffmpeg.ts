// Runs the tests of cameras and videos on the newest ffmpeg. The system's own is often years older
// than what users install, and each release renames an option or rewords a message.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { outputOf, ROOT, runScript } from "./programs.ts";
import { addToPath, installFromConda, isInstalled } from "./system-packages.ts";
import { fileSuites, runTests } from "./test-suites.ts";

const FOLDER = join(ROOT, ".cache", "ffmpeg-newest");
/** The GPL build has the encoders with which the tests make their clips. */
const PACKAGE = "ffmpeg[version='>=9',build='gpl*']";

await runScript(async () => {
  if (!isInstalled("micromamba")) {
    console.log("SKIPPED: the tests on the newest ffmpeg, which need micromamba to install it.");
    return;
  }
  const programs = join(FOLDER, "bin");
  if (!existsSync(join(programs, "ffmpeg"))) await installFromConda(PACKAGE, FOLDER);
  addToPath(programs);
  console.log(outputOf(["ffmpeg", "-version"])?.split("\n")[0]);
  await runTests(fileSuites("sources/*"));
});
