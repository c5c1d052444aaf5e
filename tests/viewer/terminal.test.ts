// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { parseKeys } from "../../scripts/viewer/terminal-keys.ts";
import { linuxTest } from "../cli/running.ts";
import { tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { until } from "./open-viewer.ts";

const PROGRAM = `"$DENO" run -A --quiet "$VIEWER_PROGRAM"`;

/** Runs a line of shell in a pseudo-terminal, and then prints the terminal's modes. */
function inTerminal(line, env = {}) {
  const child = spawn("script", [
    "-qec",
    `trap : INT; ${line}; echo "code $?"; stty -a`,
    "/dev/null",
  ], {
    env: {
      ...Deno.env.toObject(),
      SHELL: "/bin/sh",
      DENO: Deno.execPath(),
      VIEWER_PROGRAM: `${import.meta.dirname}/terminal-program.ts`,
      ...env,
    },
  });
  const closed = new Promise((resolve) => child.on("close", resolve));
  const terminal = {
    screen: "",
    type: (keys) => child.stdin.write(keys),
    shows: (text) => until(() => terminal.screen.includes(text)),
    async endsRestored() {
      await terminal.shows("icanon");
      await closed;
      assert.match(terminal.screen, /code 0.*\sicanon.*\secho\s/s);
    },
    [Symbol.asyncDispose]: () => (child.kill(), closed),
  };
  child.stdout.on("data", (bytes) => terminal.screen += bytes);
  return terminal;
}

linuxTest("keys act at once, the angle is shown, and Backspace restores the terminal", async () => {
  await using terminal = inTerminal(PROGRAM);
  await terminal.shows("Angle 123.45°");
  assert.match(terminal.screen, /\[R\] Record.*\[Backspace\] Quit.*REC/s);
  terminal.type("Rxc\x1b[C");
  await terminal.shows("did step");
  terminal.type("\x7f");
  await terminal.endsRestored();
  assert.deepEqual(terminal.screen.match(/did \w+/g), ["did record", "did plane", "did step"]);
});

linuxTest("Ctrl-C stays a signal", async () => {
  await using terminal = inTerminal(PROGRAM);
  await terminal.shows("123.45");
  terminal.type("\x03");
  await terminal.endsRestored();
});

linuxTest("a job in the background leaves the keys alone, and is not stopped", async () => {
  await using terminal = inTerminal(`timeout 100 ${PROGRAM} brief`);
  await terminal.endsRestored();
  assert.doesNotMatch(terminal.screen, /Keys:/);
});

linuxTest("the browser is opened for a person at a desktop, and for nobody else", async () => {
  using folder = tempFolder();
  const opened = folder.join("opened");
  Deno.writeTextFileSync(folder.join("xdg-open"), `#!/bin/sh\necho "$1" >> "${opened}"\n`, {
    mode: 0o755,
  });
  const PATH = `${folder.path}:${Deno.env.get("PATH")}`;
  const desktop = { PATH, DISPLAY: ":9", WAYLAND_DISPLAY: "", CI: "", BROWSER: "" };
  const others = ["DISPLAY=", "CI=1", "BROWSER=none"].map((env) => `${env} ${PROGRAM} page brief`);
  await using scripts = inTerminal(
    [...others, `${PROGRAM} page brief 2>&1 | cat`].join(";"),
    desktop,
  );
  await scripts.endsRestored();
  assert.equal(scripts.screen.match(/Viewer: http/g).length, 4);
  assert.ok(!existsSync(opened));

  await using person = inTerminal(`${PROGRAM} page`, desktop);
  await person.shows("123.45");
  await until(() => existsSync(opened) && Deno.readTextFileSync(opened).endsWith("\n"));
  const response = await fetch(Deno.readTextFileSync(opened).trim());
  assert.match(await response.text(), /<title>Goniotag/);
  assert.ok(person.screen.includes(`Viewer: ${response.url}`));
  person.type("\x7f");
  await person.endsRestored();
});

Deno.test("the letters inside a terminal's sequences are never taken for keys", () => {
  assert.deepEqual(parseKeys("R \r\b\x1b[D\x1bOC\x1b[1~é"), [
    ...["r", "Space", "Enter", "Backspace"],
    ...["ArrowLeft", "ArrowRight", "Home", "é"],
  ]);
  // Ctrl-Right, F3, Alt-R, the cursor's position, and a sequence that was cut short.
  assert.deepEqual(parseKeys("\x1b[1;5C\x1bOR\x1br\x1b[12;40R\x1b["), []);
  const random = seededRandom(2);
  for (let round = 0; round < 500; round++) {
    const keys = parseKeys(random.damaged("r\x1b[1;5C\x1bOA\x7f"));
    assert.ok(keys.every((key) => typeof key === "string" && key !== "\x1b"));
  }
});

linuxTest("the status line fits, and cannot steer the terminal", async () => {
  const script = `import { showStatus } from "${
    import.meta.resolve("../../cli/support/terminal.ts")
  }";
    showStatus("bad\\x1b]0;name\\x07\\nfile and more");`;
  await using terminal = inTerminal('stty cols 18; "$DENO" eval "$SCRIPT"', { SCRIPT: script });
  await terminal.endsRestored();
  assert.ok(terminal.screen.includes("bad\ufffd]0;name\ufffd filecode 0"), terminal.screen);
});
