import { createSocket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { GoniotagError, UsageError } from "../errors.ts";
import type { Link } from "./live-output.ts";

/** A link that sends each line as one datagram to `udp://HOST:PORT`. */
export async function openUdpLink(url: string): Promise<Link & Disposable> {
  const [, bracketed, plain, port] = /^udp:\/\/(?:\[(.+)\]|([^:/]+)):(\d+)\/?$/i.exec(url) ?? [];
  if (!(+port > 0 && +port < 2 ** 16)) {
    throw new UsageError(`"${url}" is no address to send to. Write it as udp://127.0.0.1:9870.`);
  }
  const host = bracketed ?? plain;
  const found = await lookup(host, { all: true }).catch(() => []);
  if (found.length === 0) {
    throw new GoniotagError(`Cannot send to ${url}: ${host} is unknown. Give its IP address.`);
  }
  // A receiver on "localhost" most often listens by IPv4 alone.
  const { address, family } = found.find(({ family }) => family === 4) ?? found[0];
  const socket = createSocket(family === 4 ? "udp4" : "udp6");
  // What stays on this machine opens no port to the network.
  const from = { port: 0, address: /^127\.|^::1$/.test(address) ? address : undefined };
  await new Promise<void>((resolve, reject) => socket.once("error", reject).bind(from, resolve));
  socket.on("error", () => {});
  return {
    name: url,
    send: (line) =>
      new Promise((resolve) => socket.send(line, +port, address, (error) => resolve(!error))),
    [Symbol.dispose]: () => void socket.close(),
  };
}
