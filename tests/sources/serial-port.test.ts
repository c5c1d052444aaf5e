// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { chmodSync, realpathSync, writeFileSync } from "node:fs";
import { LiveOutput } from "../../scripts/outputs/live-output.ts";
import { SerialPort } from "../../scripts/sources/serial-port.ts";
import { commandLine, linuxTest } from "../cli/running.ts";
import { plugBoard } from "../support/bench-devices.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { runProgram, succeeded } from "../support/run-command.ts";
import { until } from "../viewer/open-viewer.ts";

linuxTest(
  "a missing or busy port, a file and an impossible rate each get their message",
  async () => {
    using folder = tempFolder();
    await using monitored = await plugBoard(folder.join("monitored"), "locked");
    await using free = await plugBoard(folder.join("free"));
    writeFileSync(folder.join("log.csv"), "kept");
    await assert.rejects(SerialPort.open(folder.join("none")), /none was not found\. Plug/);
    await assert.rejects(SerialPort.open(monitored.path), /is busy\. Close/);
    await assert.rejects(SerialPort.open(folder.join("log.csv")), /is not a serial port/);
    await assert.rejects(SerialPort.open(free.path, { baudRate: 2 ** 40 }), /cannot be set to/);
    await using _first = await SerialPort.open(free.path, { baudRate: 9600 });
    await assert.rejects(SerialPort.open(free.path), /is busy/);
    assert.match((await runProgram("stty", ["-F", free.path])).stdout, /speed 9600 baud/);
  },
);

linuxTest("a forbidden port names the group to join", async () => {
  using folder = tempFolder();
  await using board = await plugBoard(folder.join("port"));
  chmodSync(realpathSync(board.path), 0);
  // Root opens anything, unless it gives up that right.
  const asUser = Deno.uid() === 0 ? ["setpriv", "--bounding-set=-dac_override"] : [];
  const [program, ...args] = [
    ...asUser,
    ...commandLine("track", ["-c", "0", "--sensor", board.path]),
  ];
  const { code, stderr } = await runProgram(program, args);
  assert.equal(code, 1);
  assert.match(stderr, /permission denied.*dialout/);
});

linuxTest("an unplugged port loses its rows, and works again once it is back", async () => {
  using folder = tempFolder();
  const notices = [];
  await using board = await plugBoard(folder.join("port"));
  await using port = await SerialPort.open(board.path, { onNotice: (text) => notices.push(text) });
  let read = "";
  port.onBurst = ({ bytes }) => read += new TextDecoder().decode(bytes);
  await board.unplug();
  await until(() => notices.length === 1);
  assert.equal(await port.send("lost\n"), false);
  await using again = await plugBoard(board.path);
  await until(() => notices.length === 2);
  assert.match(notices.join(), /was unplugged.*is back/);
  assert.equal(await port.send("out\n"), true);
  again.print("in\r\n");
  await until(() => again.heard === "out\n" && read === "in\r\n");
});

linuxTest(
  "a slow wire carries whole rows and the newest, and a deaf board holds up nothing",
  async () => {
    using folder = tempFolder();
    await using slow = await plugBoard(folder.join("slow"));
    await using port = await SerialPort.open(slow.path, { baudRate: 1200 });
    const output = new LiveOutput(port);
    for (let row = 0; row < 100; row++) output.offer([`${row}\n`]);
    await until(() => output.counts.sent === 2 && slow.heard === "0\n99\n");
    assert.equal(output.counts.offered, 100);

    await using deaf = await plugBoard(folder.join("deaf"), "deaf");
    await using full = await SerialPort.open(deaf.path, { baudRate: 4_000_000 });
    const stuck = new LiveOutput(full);
    stuck.offer(["x".repeat(2 ** 20)]);
    stuck.offer(["newest\n"]);
    await stuck.finish();
    await full.close();
    await stuck.finish();
    assert.deepEqual(stuck.counts, { offered: 2, sent: 0 });
  },
);

linuxTest("echo is off before any other program has been started", async () => {
  using folder = tempFolder();
  await using board = await plugBoard(folder.join("port"), "fresh");
  // This stty first notes how it finds the port.
  const spy = `#!/bin/sh\nPATH=\${PATH#*:}\nstty -F "$2" -a >> "$0.log"\nexec stty "$@"\n`;
  writeFileSync(folder.join("stty"), spy, { mode: 0o755 });
  const [program, ...args] = commandLine("replay", [
    fixturePath("recording-v1"),
    "--headless",
    "--send",
    board.path,
  ]);
  const env = { PATH: `${folder.path}:${Deno.env.get("PATH")}` };
  succeeded(await runProgram(program, args, { env }));
  assert.deepEqual(Deno.readTextFileSync(folder.join("stty.log")).match(/-?echo\b/g), ["-echo"]);
});
