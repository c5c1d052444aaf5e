// @ts-nocheck: tests carry no type annotations.
// Cameras on the loopback interface, through real ffmpeg. Frame n is a grey of 20 + 10 n.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { openSource } from "../../mod.ts";
import { CameraStream } from "../../scripts/sources/camera-stream.ts";
import { networkLink } from "../../scripts/sources/network-camera.ts";
import { CLIP, commandLine, linuxTest, parseRows, start, TRUTH } from "../cli/running.ts";
import {
  jpegPart,
  keepSending,
  MULTIPART,
  reply,
  rtspAnswer,
  serve,
} from "../support/network-camera.ts";
import { tempFolder } from "../support/paths.ts";
import { runCommand, runProgram, succeeded } from "../support/run-command.ts";
import { until } from "../viewer/open-viewer.ts";

const encoded = async (...words) =>
  succeeded(
    await runProgram("ffmpeg", [
      "-v",
      "error",
      ...words.flatMap((w) => w === CLIP ? w : w.split(" ")),
      "-",
    ]),
  ).bytes;
const steps = (output, count = 20) =>
  encoded(
    `-f lavfi -i color=s=64x48:r=10,format=gray,geq=20+10*mod(N\\,20) -frames:v ${count}`,
    output,
  );
const H264 = "-c:v libx264 -pix_fmt yuv420p -qp 4 -bf 0 -g 10";

const JPEGS = (await steps("-c:v mjpeg -pix_fmt yuvj420p -q:v 2 -f mjpeg")).toString("latin1")
  .split(/(?=\xff\xd8)/).map((text) => Uint8Array.from(text, (one) => one.charCodeAt(0)));
const NO_STALL = { stallTimeoutS: 120 };

function jpegAnswer(chunkAt = (n) => jpegPart(JPEGS[n % 20]), type = MULTIPART) {
  return (request, socket) => {
    socket.write(reply(request, "200 OK", type));
    keepSending(socket, 50, chunkAt);
  };
}

async function film(camera, count, options) {
  const frames = [];
  await using source = await openSource({ camera, ...NO_STALL, ...options });
  for await (const { timeS, picture } of source) {
    const { width, luma } = picture ?? {}, step = luma ? Math.round((luma[0] - 20) / 10) : null;
    if (frames.push({ timeS, width, step }) === count) break;
  }
  return frames;
}

Deno.test("Motion JPEG is read in parts with and without a length, and bare", async () => {
  const bare = jpegAnswer((n) => JPEGS[n % 20], "Content-Type: video/x-motion-jpeg");
  for (const answer of [jpegAnswer(), jpegAnswer((n) => jpegPart(JPEGS[n % 20], false)), bare]) {
    using camera = await serve(answer);
    const frames = await film(`http://${camera.host}/video?size=small`, 12);
    assert.ok(frames.every(({ width, step }) => width === 64 && step >= 0 && step < 20));
    assert.ok(frames.slice(1).every(({ timeS }, n) => timeS > frames[n].timeS));
    assert.match(
      camera.requests[0],
      new RegExp(`^GET /video\\?size=small .*Host: ${camera.host}\r`, "s"),
    );
  }
});

Deno.test("a JPEG is timed as it arrives, also while its reader is held up", async () => {
  // With two comments, each is larger than a pipe holds.
  const comment = Buffer.concat([Buffer.from([0xff, 0xfe, 0xff, 0xff]), Buffer.alloc(65_533)]);
  const large = (jpeg) => Buffer.concat([jpeg.subarray(0, 2), comment, comment, jpeg.subarray(2)]);
  const sentS = [];
  using camera = await serve(jpegAnswer((n) => {
    sentS.push(Date.now() / 1000);
    return n < 20 ? jpegPart(large(JPEGS[n])) : "";
  }));
  using link = await networkLink(`http://${camera.host}/`);
  const stream = await CameraStream.start(link, false, 120);
  await using _closing = { [Symbol.asyncDispose]: () => stream.close() };
  const startCount = sentS.length;
  await until(() => sentS.length > startCount + 100);
  const readS = Date.now() / 1000;
  for (let n = 1; n <= 10; n++) {
    const { timeUs, bytes } = await stream.read(120);
    assert.ok(large(JPEGS[n]).equals(bytes));
    assert.ok(sentS[n] <= timeUs / 1e6 && timeUs / 1e6 < readS, `frame ${n}`);
  }
});

Deno.test("video by RTSP keeps the camera's own times, and gets square pixels", async () => {
  const timeOf = (n) => n / 10 + (n % 2) * 0.037;
  const h264 = await steps(`-vf setsar=3/2 ${H264} -bsf:v h264_metadata=aud=insert -f h264`);
  using camera = await serve(rtspAnswer(h264, timeOf));
  const frames = await film(`rtsp://${camera.host}/stream1`, 12, { color: true });
  const originS = timeOf(frames[0].step);
  for (const { timeS, step, width } of frames) {
    const lapS = (originS + timeS - timeOf(step)) % 2;
    assert.ok(width === 96 && Math.min(Math.abs(lapS), 2 - lapS) < 1e-4, JSON.stringify(frames));
  }
});

Deno.test("so does video by HTTP, also if it is joined long before a keyframe", async () => {
  const transport = await steps(`${H264} -g 30 -f mpegts`, 100);
  for (const bytes of [transport.subarray(188 * 12), await steps(`${H264} -f flv`, 40)]) {
    using camera = await serve((request, socket) => {
      socket.write(reply(request, "200 OK"));
      socket.write(bytes);
    });
    const frames = await film(`http://${camera.host}/live`, 12);
    for (const { timeS, step } of frames) {
      assert.equal(step, (frames[0].step + Math.round(10 * timeS)) % 20);
    }
  }
});

Deno.test("neither a redirect nor a playlist leads anywhere", async () => {
  using other = await serve(jpegAnswer());
  const page = (type, body) => (request, socket) =>
    socket.end(reply(request, "200 OK", `Content-Type: ${type}`) + body);
  const moved = (target) => (request, socket) => {
    // In two pieces, which part within the header's name.
    const [start, rest] = reply(request, "302 Found", `LOCATION: ${target}`).split(/(?=TION)/);
    socket.write(start, () => setTimeout(() => socket.write(rest), 20));
  };
  const [http, rtsp] = [`http://${other.host}/a.ts`, `rtsp://${other.host}/a`];
  const hls = `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n${http}\n#EXT-X-ENDLIST\n`;
  const cases = [
    ["http", moved(http), /redirects to another address/],
    ["rtsp", moved(rtsp), /redirects to another address/],
    ["http", page("application/vnd.apple.mpegurl", hls), /sends no video.*playlist/],
    ["http", page("text/plain", `ffconcat version 1.0\nfile ${http}\n`), /sends no video/],
    ["http", page("text/html", `<html><img src="${http}"></html>`), /sends no video.*web page/],
  ];
  for (const [scheme, answer, message] of cases) {
    using camera = await serve(answer);
    await assert.rejects(film(`${scheme}://${camera.host}/list.m3u8`, 1), message);
  }
  assert.equal(other.sockets.length, 0);
});

const PASSWORD = "s3cr3t/ö+@";
const LOGIN = `admin:${encodeURIComponent(PASSWORD)}@`;

/** Demands a password in the way of RFC 2069. */
function withDigest(answer) {
  const md5 = (...parts) => createHash("md5").update(parts.join(":")).digest("hex");
  return (request, socket) => {
    const field = (name) => new RegExp(` ${name}="([^"]*)"`).exec(request)?.[1];
    const asked = md5(request.split(" ")[0], field("uri"));
    const isRight = field("response") === md5(md5("admin", "rig", PASSWORD), "n1", asked);
    const challenge = 'WWW-Authenticate: Digest realm="rig", nonce="n1"';
    if (isRight) answer(request, socket);
    else socket.write(reply(request, "401 Unauthorized", challenge, "Content-Length: 0"));
  };
}

linuxTest("a password opens the camera, and is in no message, file or page", async () => {
  const jpeg = await encoded("-i", CLIP, "-frames:v 1 -q:v 2 -f mjpeg");
  const h264 = await encoded(
    "-i",
    CLIP,
    "-frames:v 1 -qp 18 -bsf:v h264_metadata=aud=insert -f h264",
  );
  const answers = { http: jpegAnswer(() => jpegPart(jpeg)), rtsp: rtspAnswer(h264, (n) => n / 10) };
  for (const [scheme, answer] of Object.entries(answers)) {
    using camera = await serve(withDigest(answer));
    using folder = tempFolder();
    const address = `${scheme}://${LOGIN}${camera.host}/pw=s3cr3t?pwd=s3cr3t`;
    const files = ["-o", folder.join("run"), "--save-settings", folder.join("settings.json")];
    await using track = start(commandLine("track", ["-c", address, "--csv", "-", ...files]));
    const url = await track.viewerUrl();
    await track.hasRows(3);
    const page = await (await fetch(`${url}next`)).text();
    track.signalGroup("SIGHUP");
    assert.equal(await track.code, 0, track.stderr);
    for (const { angle_deg } of parseRows(track.stdout)) {
      assert.ok(Math.abs(angle_deg - TRUTH[0].angle_deg) < 0.5);
    }
    const name = `${scheme}://${camera.host}`;
    assert.ok(page.includes(name) && track.stderr.includes(`${name}: measured`));
    const report = await runCommand("report", [folder.join("run"), "-o", folder.join("a.html")]);
    const stored = readdirSync(folder.path, { recursive: true }).map((name) => folder.join(name))
      .filter((path) => statSync(path).isFile()).map((path) => readFileSync(path, "latin1"));
    assert.doesNotMatch([page, track.stderr, report.stderr, ...stored].join(), /s3cr3t/);
  }
});

Deno.test("each failure has its remedy, and none shows the password", async () => {
  using locked = await serve(withDigest(jpegAnswer()));
  using lost = await serve((request, socket) => socket.end(reply(request, "404 No s3cr3t")));
  using brief = await serve((request, socket) => {
    socket.write(reply(request, "200 OK", MULTIPART));
    socket.end(Buffer.concat(JPEGS.map((jpeg) => jpegPart(jpeg))));
  });
  using mute = await serve(() => {});
  const cases = [
    [`http://admin:s3cr3t@${locked.host}/`, /refuses the user name or the password/],
    [`rtsp://admin:s3cr3t@${locked.host}/`, /refuses the user name or the password/],
    [`http://${LOGIN}${lost.host}/s3cr3t`, /sends no video at that path/],
    [`rtsp://${LOGIN}${lost.host}/s3cr3t`, /sends no video at that path/],
    [`http://${LOGIN}${brief.host}/`, /stopped sending frames/],
    [`rtsp://${LOGIN}${mute.host}/`, /has stalled.*network/, { stallTimeoutS: 0.1 }],
    [`ftp://${LOGIN}${mute.host}/`, /A network camera is http/],
    [`${LOGIN}${mute.host}/`, /A network camera is http/],
    [`rtsp://${mute.host}/s3cr3t@${mute.host}/`, /in a password as %2F/],
  ];
  for (const [address, remedy, options] of cases) {
    await assert.rejects(film(address, Infinity, options), ({ message }) => {
      assert.match(message, remedy);
      return !message.includes("s3cr3t");
    });
  }
  const address = `rtsp://${LOGIN}${mute.host}/a?pwd=s3cr3t`;
  for (const args of [[address], ["-i", address], ["-c", "0", `--size=${address}`]]) {
    const { code, stderr } = await runCommand("track", args);
    assert.ok(code === 2 && !stderr.includes("s3cr3t"), stderr);
  }
});

linuxTest("HTTPS needs a certificate that Deno trusts", async () => {
  using folder = tempFolder();
  const [key, cert] = [folder.join("key.pem"), folder.join("cert.pem")];
  const request =
    "req -x509 -newkey rsa:2048 -nodes -subj /CN=rig -addext subjectAltName=IP:127.0.0.1 " +
    "-addext basicConstraints=critical,CA:FALSE";
  succeeded(await runProgram("openssl", [...request.split(" "), "-keyout", key, "-out", cert]));
  using camera = await serve(jpegAnswer(), { key: readFileSync(key), cert: readFileSync(cert) });
  const args = ["-c", `https://${camera.host}/`, "--headless", "--duration", "0.1", "--csv", "-"];
  const refused = await runCommand("track", args);
  assert.match(refused.stderr, /cannot be reached \(.*certificate/);
  assert.deepEqual([refused.code, camera.requests], [1, []]);
  const { stdout } = succeeded(await runCommand("track", args, { env: { DENO_CERT: cert } }));
  assert.equal(parseRows(stdout)[0].frame, 0);
});
