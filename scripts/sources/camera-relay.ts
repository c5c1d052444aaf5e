// The thread through which ffmpeg talks to a network camera. By itself ffmpeg would follow a
// redirect to any host, and would not check a certificate.

import { fail } from "../errors.ts";
import { threadFor } from "../worker.ts";

type Remote = { hostname: string; port: number; isSecure: boolean };

/** The header without which neither HTTP nor RTSP can redirect. */
const LOCATION = "\nlocation:";

export const relayThread = threadFor(import.meta.url, relay);

/** Runs until it fails, with a message that follows "Camera X". */
async function relay(remote: Remote, reportPort: (port: number) => void): Promise<void> {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  reportPort(listener.addr.port);
  for await (const ffmpeg of listener) {
    const camera = await connect(remote).catch(({ message }) =>
      fail(`cannot be reached (${message}). Check the address, and that it is on this network.`)
    );
    ffmpeg.setNoDelay();
    ffmpeg.readable.pipeTo(camera.writable).catch(() => {});
    if (await passUntilRedirect(camera, ffmpeg.writable.getWriter())) {
      fail("redirects to another address, which is not opened. Give that address instead.");
    }
  }
}

async function connect({ isSecure, ...address }: Remote): Promise<Deno.Conn> {
  if (!isSecure) return Deno.connect(address);
  const connection = await Deno.connectTls(address);
  await connection.handshake();
  return connection;
}

/** False once either side has hung up. */
async function passUntilRedirect(from: Deno.Conn, to: WritableStreamDefaultWriter<Uint8Array>) {
  const decoder = new TextDecoder("latin1");
  let text = "";
  try {
    for await (const bytes of from.readable) {
      // ffmpeg passes over a carriage return anywhere.
      text = text.slice(-LOCATION.length) + decoder.decode(bytes).replaceAll("\r", "");
      if (text.toLowerCase().includes(LOCATION)) return true;
      await to.write(bytes);
    }
  } catch {
    // ffmpeg says what is missing.
  }
  to.close().catch(() => {});
  return false;
}
