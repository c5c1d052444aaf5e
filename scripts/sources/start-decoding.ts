// Starts ffmpeg on a file, with the quickest way for its pixels to reach us.
//
// A pipe holds 64 kB, so a 1080p frame takes some thirty turns, and ffmpeg stands still while a frame
// is measured. A loopback socket holds whole frames and costs half the time. It only ever receives,
// takes one connection, and its bytes count only as far as ffmpeg's own pipe announces them.

import { Ffmpeg } from "./ffmpeg.ts";
import { FrameSocket } from "./frame-socket.ts";
import { Decoding, LINES_OUTPUT, PACKET_OUTPUT } from "./packet-reader.ts";
import type { ProbedVideo } from "./probe-video.ts";
import type { VideoFilter } from "./video-filter.ts";

const LOOPBACK = "127.0.0.1";

/** Where there is no socket to be had, a pipe serves. */
export async function startDecoding(
  { strictArgs, inputArgs, streamArgs }: ProbedVideo,
  { filter, frameBytes }: VideoFilter,
): Promise<Decoding> {
  const input = [...strictArgs, ...inputArgs];
  const pixels = [...streamArgs, "-vf", filter];
  const apart = [...input, ...streamArgs, ...LINES_OUTPUT, ...pixels];
  const piped = [...input, ...pixels, "-c:v", "rawvideo", "-threads", "1", ...PACKET_OUTPUT];
  return await startWithSocket(apart, frameBytes) ?? new Decoding(new Ffmpeg(piped, "reader"));
}

async function startWithSocket(args: string[], frameBytes: number): Promise<Decoding | null> {
  using listener = listen();
  if (!listener) return null;
  const address = `tcp://${LOOPBACK}:${listener.addr.port}?tcp_nodelay=1`;
  const ffmpeg = new Ffmpeg([...args, "-f", "yuv4mpegpipe", address], "reader");
  const accepted = listener.accept().catch(() => null);
  const socket = await Promise.race([accepted, ffmpeg.ended.then(() => null)]);
  if (socket) return new Decoding(ffmpeg, new FrameSocket(socket, frameBytes));
  accepted.then((late) => late?.close());
  await new Decoding(ffmpeg).close();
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
