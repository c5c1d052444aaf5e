// @ts-nocheck: tests carry no type annotations.
// A camera on this machine's loopback interface, which speaks just enough HTTP and RTSP.
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { createServer } from "node:net";
import { createServer as createTlsServer } from "node:tls";

/** `answer(request, socket)` gets the head of each request. All of them are kept in `requests`. */
export async function serve(answer, tls) {
  const [requests, sockets] = [[], []];
  const onConnection = (socket) => {
    sockets.push(socket.setNoDelay().on("error", () => {}));
    let text = "";
    socket.on("data", (bytes) => {
      text += bytes.toString("latin1");
      for (let head; (head = /[A-Z_]+ \S+ (?:HTTP|RTSP)\/.*?\r\n\r\n/s.exec(text));) {
        text = text.slice(head.index + head[0].length);
        requests.push(head[0]);
        answer(head[0], socket);
      }
    });
  };
  const server = tls ? createTlsServer(tls, onConnection) : createServer(onConnection);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => (sockets.forEach((socket) => socket.destroy()), server.close());
  return { host: `127.0.0.1:${server.address().port}`, requests, sockets, [Symbol.dispose]: close };
}

/** An answer's head, in the protocol of its request. */
export function reply(request, status, ...headers) {
  const sequence = /^CSeq: \d+/m.exec(request);
  const first = sequence ? [`RTSP/1.0 ${status}`, sequence[0]] : [`HTTP/1.0 ${status}`];
  return [...first, ...headers, "", ""].join("\r\n");
}

/** Writes `chunkAt(0)`, `chunkAt(1)` and so on, for as long as the socket is open. */
export function keepSending(socket, intervalMs, chunkAt) {
  let count = 0;
  const timer = setInterval(() => socket.writable && socket.write(chunkAt(count++)), intervalMs);
  socket.on("close", () => clearInterval(timer));
}

/** One JPEG of a multipart stream. */
export function jpegPart(jpeg, hasLength = true) {
  const length = hasLength ? `Content-Length: ${jpeg.length}\r\n` : "";
  const head = `--frame\r\nContent-Type: image/jpeg\r\n${length}\r\n`;
  return Buffer.concat([Buffer.from(head), jpeg, Buffer.from("\r\n")]);
}

export const MULTIPART = "Content-Type: multipart/x-mixed-replace; boundary=frame";

/** Plays H.264 with access unit delimiters round and round, stamping frame n with `timeOf(n)`. */
export function rtspAnswer(h264, timeOf) {
  const startCode = "\0{2,3}\x01";
  const frames = h264.toString("latin1").split(new RegExp(`${startCode}\t.`, "s")).slice(1)
    .map((frame) => frame.split(new RegExp(startCode)).slice(1));
  const sdp = "v=0\r\ns=Rig\r\nm=video 0 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\na=control:one\r\n";
  let sequence = 0;
  const packets = (n) =>
    frames[n % frames.length].flatMap((unit, at, { length }) => {
      const head = Buffer.from([
        36,
        0,
        0,
        0,
        0x80,
        at === length - 1 ? 224 : 96,
        ...Array(10).fill(0),
      ]);
      head.writeUInt16BE(12 + unit.length, 2);
      head.writeUInt16BE(sequence++ % 2 ** 16, 6);
      head.writeUInt32BE(Math.round(90_000 * (1 + timeOf(n))), 8);
      return [head, Buffer.from(unit, "latin1")];
    });
  return (request, socket) => {
    const [method] = request.split(" ");
    const headers = {
      DESCRIBE: ["Content-Type: application/sdp", `Content-Length: ${sdp.length}`],
      SETUP: ["Session: 1", "Transport: RTP/AVP/TCP;unicast;interleaved=0-1"],
    }[method] ?? [];
    socket.write(reply(request, "200 OK", ...headers) + (method === "DESCRIBE" ? sdp : ""));
    if (method === "PLAY") keepSending(socket, 100, (n) => Buffer.concat(packets(n)));
  };
}
