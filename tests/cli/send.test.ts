// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { plugBoard, udpReceiver } from "../support/bench-devices.ts";
import { cameraTest } from "../support/camera.ts";
import { fixturePath, ROOT, tempFolder } from "../support/paths.ts";
import { runCommand } from "../support/run-command.ts";
import { until } from "../viewer/open-viewer.ts";
import {
  commandLine,
  cutClip,
  linuxTest,
  measured,
  measuredHere,
  parseRows,
  start,
} from "./running.ts";

const BLACK_FRAME_2 = "drawbox=color=black:t=fill:enable='eq(n,2)'";
const RECORDING = fixturePath("recording-v1");

async function jsonRows({ datagrams }, count) {
  await until(() => datagrams.length >= count);
  assert.ok(datagrams.every(({ text }) => /^[^\n]+\n$/.test(text)));
  return datagrams.map(({ text }) => JSON.parse(text));
}

Deno.test("each receiver gets the table's rows, gaps included, though another is absent", async () => {
  using folder = tempFolder();
  await cutClip(folder.join("clip.mp4"), 5, BLACK_FRAME_2);
  using one = await udpReceiver(), other = await udpReceiver();
  const gone = await udpReceiver();
  gone[Symbol.dispose]();
  const targets = [gone.url, one.url, other.url.replace("127.0.0.1", "localhost")];
  const flags = targets.flatMap((url) => ["--send", url]);
  const { rows, stderr } = await measured(
    "track",
    "-i",
    folder.join("clip.mp4"),
    "-d0.02",
    "--adjust=running",
    ...flags,
  );
  assert.deepEqual(rows.map(({ bend_deg }) => bend_deg === null), [
    false,
    false,
    true,
    false,
    false,
  ]);
  for (const receiver of [one, other]) assert.deepEqual(await jsonRows(receiver, 5), rows);
  assert.ok(stderr.includes(`Sent 5 rows to ${one.url}.`), stderr);

  // The final readings of a whole file come too late to be sent.
  using early = await udpReceiver();
  await measuredHere("track", "-i", folder.join("clip.mp4"), "-d0.02", "--send", early.url);
  assert.deepEqual(await jsonRows(early, 5), rows);
});

linuxTest("a receiver that starts late gets the rows from then on", async () => {
  const early = await udpReceiver();
  early[Symbol.dispose]();
  const flags = ["--headless", "--loop", "-d0.02", "--csv", "-", "--send", early.url];
  await using replay = start(commandLine("replay", [RECORDING, ...flags]));
  await replay.hasRows(5);
  using late = await udpReceiver(Number(new URL(early.url).port));
  const [first, , third] = await jsonRows(late, 3);
  assert.ok(first.frame >= 4 && third.frame === first.frame + 2);
});

Deno.test("pose sends its table's columns", async () => {
  using receiver = await udpReceiver();
  const scene = (name) => fixturePath("scene", name);
  const files = ["-i", scene("desk.jpg"), "--scene", scene("camera.json")];
  const { rows: [row] } = await measured("pose", ...files, "--send", receiver.url);
  const [sent] = await jsonRows(receiver, 1);
  assert.deepEqual(Object.keys(sent), Object.keys(row));
  assert.deepEqual([sent.status, sent.tz_cm, sent.qw], ["ok", row.tz_cm, row.qw]);
});

linuxTest("a board gets the picked columns as bare numbers, and nan for none", async () => {
  using folder = tempFolder();
  await using board = await plugBoard(folder.join("port"));
  const flags = ["--send", board.path, "--send-columns", "bend_deg,frame", "-d0.02"];
  const { rows } = await measured("replay", RECORDING, ...flags);
  const lines = rows.map(({ bend_deg, frame }) => `${bend_deg ?? "nan"},${frame}\n`).join("");
  await until(() => board.heard.length >= lines.length);
  assert.equal(board.heard, lines);
  await measured("replay", RECORDING, ...flags, "--ids", "1,2,3", "--duration", "0.01");
  await until(() => board.heard === `${lines}nan,0\n`);
});

Deno.test("a wrong address or column, and a sensor beside a file, are wrong usage", async () => {
  using receiver = await udpReceiver();
  for (
    const [flags, message] of [
      [`--send ${receiver.url.slice(6)}`, /Write it as udp:/],
      [`--send ${receiver.url} --send-columns bend_dg`, /Did you mean bend_deg/],
      ["--send-columns bend_deg", /needs --send/],
      ["--sensor log.csv", /beside a camera/],
    ]
  ) {
    const { code, stderr } = await runCommand("track", ["-i", RECORDING, ...flags.split(" ")]);
    assert.deepEqual([code, message.test(stderr)], [2, true], stderr);
  }
  assert.deepEqual(receiver.datagrams, []);
});

cameraTest(
  "the manual's receivers follow a camera, and its controller vents at the end",
  async () => {
    using folder = tempFolder();
    await cutClip(folder.join("clip.mp4"), 5, `scale=640:360,${BLACK_FRAME_2}`);
    const manual = Deno.readTextFileSync(`${ROOT}/docs/reference/live.md`);
    await using programs = new AsyncDisposableStack();
    const [python, controller] = await Promise.all(
      [["python", "python3", "-c"], ["ts ignore", Deno.execPath(), "eval"]].map(
        async ([tag, ...words]) => {
          const [, code] = new RegExp(`^\`\`\`${tag}\n(.*?)^\`\`\``, "ms").exec(manual);
          const free = await udpReceiver(), { port } = new URL(free.url);
          free[Symbol.dispose]();
          const listed = `:${Number(port).toString(16).toUpperCase().padStart(4, "0")} `;
          const isBound = () => Deno.readTextFileSync("/proc/net/udp").includes(listed);
          // A socket closes some time after it is told to.
          while (isBound()) await new Promise((resolve) => setTimeout(resolve, 10));
          const running = programs.use(start([...words, code.replace("9870", port)]));
          await running.until(isBound);
          return Object.assign(running, { flags: ["--send", free.url] });
        },
      ),
    );
    const flags = ["-c", "0", "--headless", "--csv", "-", ...python.flags, ...controller.flags];
    const camera = ["--fps", "10", folder.join("clip.mp4")];
    const track = programs.use(start(commandLine("track", flags, camera)));
    await track.until(() => new Set(parseRows(track.stdout).map(({ status }) => status)).size > 1);
    track.signalGroup("SIGINT");
    assert.equal(await track.code, 0, track.stderr);
    const rows = parseRows(track.stdout);
    const lines = rows.map(({ time_s, bend_deg }) => `${time_s} ${bend_deg ?? "None"}\n`).join("");
    await python.until(() => python.stdout.endsWith(lines.slice(-12)));
    assert.equal(python.stdout, lines);
    await controller.until(() => controller.stdout.endsWith("\n0\n"));
    const firstDuty = 0.01 * (45 - rows.find(({ status }) => status === "ok").bend_deg);
    assert.equal(controller.stdout.split("\n")[0], firstDuty.toFixed(3));
  },
);
