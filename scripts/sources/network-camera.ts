// A camera on the network. No message quotes ffmpeg, whose own messages name the whole address.

import { UsageError } from "../errors.ts";
import { relayThread } from "./camera-relay.ts";
import type { Attempt, CameraLink } from "./camera-stream.ts";
import { PACKET_OUTPUT } from "./packet-reader.ts";

const PORTS: Record<string, number> = { "http:": 80, "https:": 443, "rtsp:": 554, "rtsps:": 322 };

/** Motion JPEG has no times. Each frame gets that of its arrival, and then waits in a queue. */
const TIMED_ON_ARRIVAL = [
  ..."-time_base:v 1:1000000 -bsf:v setts=ts=time(0)/TB".split(" "),
  ..."-f fifo -queue_size 256 -drop_pkts_on_overflow 1 -fifo_format".split(" "),
  ...PACKET_OUTPUT.slice(1),
];
/** By TCP no packet is lost, and no other port or multicast group is opened. */
const RTSP_INPUT = "-f rtsp -rtsp_transport tcp -allowed_media_types video -protocol_whitelist tcp"
  .split(" ");

export async function networkLink(address: string): Promise<CameraLink & Disposable> {
  const url = URL.parse(address);
  // With an unescaped / ? or # in the password, its start would be taken for the host.
  if (!url?.hostname || !PORTS[url.protocol] || /\/\/.*[/\\?#].*@/.test(address)) {
    throw new UsageError(
      "A network camera is http://, https:// or rtsp://, then USER:PASSWORD@ if need be, then " +
        "HOST:PORT/PATH. Write / ? # in a password as %2F %3F %23, and @ in the path as %40.",
    );
  }
  const { protocol, host } = url, relay = relayThread();
  const remote = {
    hostname: url.hostname.replace(/[[\]]/g, ""),
    port: +url.port || PORTS[protocol],
    isSecure: protocol.endsWith("s:"),
  };
  let fault: string | undefined;
  const listening = Promise.withResolvers<number>();
  // ffmpeg learns of a fault only as the thread ends, so the fault is known here first.
  relay.call(remote, { onProgress: listening.resolve }).catch((error) => {
    fault = error.message;
    listening.reject(error);
    relay.close();
  });
  const login = url.username || url.password ? `${url.username}:${url.password}@` : "";
  const local = `${login}127.0.0.1:${await listening.promise}${url.pathname}${url.search}`;
  return {
    name: `${protocol}//${host}`,
    attempts: protocol.startsWith("http")
      ? httpAttempts(local, host)
      : [videoAttempt([...RTSP_INPUT, "-i", `rtsp://${local}`])],
    stallRemedy: "Check the address and the network, and that no other program is watching it.",
    problem: (log, hasStarted) => fault ?? problemIn(log, hasStarted),
    [Symbol.dispose]: () => relay.close(),
  };
}

/** No playlist is among the formats, as it would name further addresses. */
function httpAttempts(local: string, host: string): Attempt[] {
  const inputOf = (formats: string) => [
    ...["-format_whitelist", formats, "-protocol_whitelist", "http,tcp", "-seekable", "0"],
    ...["-headers", `Host: ${host}\r\n`, "-i", `http://${local}`],
  ];
  const input = ["-formatprobesize", "2048", ...inputOf("mpjpeg,mjpeg,jpeg_pipe")];
  const video = videoAttempt(inputOf("mpegts,flv,matroska,mov,ogg"));
  return [{ format: "mjpeg", input, output: TIMED_ON_ARRIVAL }, video];
}

function videoAttempt(input: string[]): Attempt {
  // It needs probing, but half a second will do. A thread for each frame would hold several back.
  const decoding = "-probesize 5M -analyzeduration 500k -thread_type slice -err_detect explode";
  // ffmpeg loses the time of an RTSP stream's first frame.
  const filters = ["trim=start_frame=1", "scale=iw*sar:ih"];
  return { format: "video", input: [...decoding.split(" "), ...input], filters };
}

function problemIn(log: string, hasStarted: boolean): string {
  if (hasStarted) return "stopped sending frames. Check the network, and start again.";
  if (/Server returned 40[13]/.test(log)) {
    return "refuses the user name or the password. Give them as USER:PASSWORD@ before the host.";
  }
  return "sends no video at that path. Give the stream's own address from the camera's manual, " +
    "and not that of a web page, a photo or a playlist.";
}
