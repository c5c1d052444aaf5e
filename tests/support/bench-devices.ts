// @ts-nocheck: tests carry no type annotations.
// What stands on the bench beside the camera: a board on a pseudo-terminal, and a UDP receiver.
import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { hostTimeS } from "../../scripts/sources/host-clock.ts";
import { until } from "../viewer/open-viewer.ts";

/** A board whose port is `path`, with the quirks that board.py lists. */
export async function plugBoard(path, ...quirks) {
  const child = spawn("python3", [join(import.meta.dirname, "board.py"), path, ...quirks]);
  const closed = once(child, "close");
  child.stdin.on("error", () => {});
  const unplug = () => (child.stdin.end(), closed);
  const board = {
    path,
    /** All that was written to it. */
    heard: "",
    print: (data) => child.stdin.write(data),
    unplug,
    [Symbol.asyncDispose]: unplug,
  };
  child.stdout.setEncoding("utf8").on("data", (text) => board.heard += text);
  await until(() => existsSync(path));
  return board;
}

/** Listens on the loopback interface, by default on any free port. */
export async function udpReceiver(port = 0) {
  const socket = createSocket("udp4"), datagrams = [];
  socket.on("message", (bytes) => datagrams.push({ text: `${bytes}`, arrivedS: hostTimeS() }));
  await new Promise((resolve) => socket.bind(port, "127.0.0.1", resolve));
  const url = `udp://127.0.0.1:${socket.address().port}`;
  return { url, datagrams, [Symbol.dispose]: () => socket.close() };
}
