import { createSocket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { fail, UsageError } from "../errors.ts";
import type { Link } from "./live-output.ts";

/** A link that sends each line as one datagram to `udp://HOST:PORT`. */
export async function openUdpLink(url: string): Promise<Link & Disposable> {
  const [, bracketed, plain, port] = /^udp:\/\/(?:\[(.+)\]|([^:/]+)):(\d+)\/?$/i.exec(url) ?? [];
  if (!(+port > 0 && +port < 2 ** 16)) {
    throw new UsageError(`"${url}" is no address to send to. Write it as udp://127.0.0.1:9870.`);
  }
  const host = bracketed ?? plain;
  const found = await lookup(host, { all: true }).catch(() => []);
  if (found.length === 0) fail(`Cannot send to ${url}: ${host} is unknown. Give its IP address.`);
  // A receiver on "localhost" most often listens by IPv4 alone.
  const { address, family } = found.find(({ family }) => family === 4) ?? found[0];
  const socket = createSocket(family === 4 ? "udp4" : "udp6");
  // What stays on this machine opens no port to the network.
  const from = { port: 0, address: /^127\.|^::1$/.test(address) ? address : undefined };
  try {
    await once(socket.bind(from), "listening");
    // Connected, it sends at once, with no look-up that waits for the next turn of the event loop.
    socket.connect(+port, address);
    await once(socket, "connect");
  } catch (error) {
    socket.close();
    fail(`Cannot send to ${url} (${(error as Error).message}). Check the address.`);
  }
  socket.on("error", () => {});
  return {
    name: url,
    send: (line) => new Promise((resolve) => socket.send(line, (error) => resolve(!error))),
    [Symbol.dispose]: () => void socket.close(),
  };
}
