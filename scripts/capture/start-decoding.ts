// Starts ffmpeg on a file, with the quickest way for its pixels to reach us.
//
// A pipe holds 64 kB, so a 1080p frame takes some thirty turns, and ffmpeg stands still while a frame
// is measured. A loopback socket holds whole frames and costs half the time. It only ever receives,
// takes one connection, and its bytes count only as far as ffmpeg's own pipe announces them.

import { Ffmpeg } from "./ffmpeg.ts";
import { packetOutput, PacketReader } from "./packet-reader.ts";

const LOOPBACK = "127.0.0.1";

/** A running ffmpeg, and its frames. */
interface Decoding {
  ffmpeg: Ffmpeg;
  reader: PacketReader;
}

/** `args` are ffmpeg's, up to the output's format. Where there is no socket, a pipe serves. */
export async function startDecoding(args: string[]): Promise<Decoding> {
  const decoding = await startWithSocket(args);
  if (decoding) return decoding;
  const ffmpeg = new Ffmpeg([...args, ...packetOutput()], "reader");
  return { ffmpeg, reader: new PacketReader(ffmpeg.stdout) };
}

async function startWithSocket(args: string[]): Promise<Decoding | null> {
  using listener = listen();
  if (!listener) return null;
  const address = `tcp://${LOOPBACK}:${listener.addr.port}`;
  const ffmpeg = new Ffmpeg([...args, ...packetOutput(address)], "reader");
  const accepted = listener.accept().catch(() => null);
  const socket = await Promise.race([accepted, ffmpeg.ended.then(() => null)]);
  if (socket) return { ffmpeg, reader: new PacketReader(ffmpeg.stdout, socket) };
  accepted.then((late) => late?.close());
  await ffmpeg.stop();
  await ffmpeg.stdout.cancel();
  return null;
}

/** Null, and no question to the user, unless Deno has the permission already. */
function listen(): Deno.TcpListener | null {
  try {
    const { state } = Deno.permissions.querySync({ name: "net", host: LOOPBACK });
    return state === "granted" ? Deno.listen({ hostname: LOOPBACK, port: 0 }) : null;
  } catch {
    return null;
  }
}
