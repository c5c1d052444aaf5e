// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { request } from "node:http";
import { GoniotagError } from "../../scripts/errors.ts";
import { Display } from "../../scripts/viewer/display.ts";
import { PageServer } from "../../scripts/viewer/page-server.ts";
import { seededRandom } from "../support/random.ts";
import { greyFrame, openViewer, panelOf } from "./open-viewer.ts";

/** Unlike `fetch`, this sends any Host header and leaves the path as it is. */
function ask(url, path, { method = "GET", headers = {} } = {}) {
  const { hostname, port } = new URL(url);
  return new Promise((resolve, reject) => {
    request({ hostname, port, path, method, headers, agent: false }, (response) => {
      response.resume().on("end", () => resolve(response));
    }).on("error", reject).end();
  });
}
const statusOf = async (...args) => (await ask(...args)).statusCode;

Deno.test("each viewer is on loopback, with its own 128-bit secret", async () => {
  await using first = await openViewer();
  await using second = await openViewer();
  const [a, b] = [first, second].map(({ viewer }) => new URL(viewer.url));
  assert.equal(a.hostname, "127.0.0.1");
  assert.match(a.pathname, /^\/[0-9a-f]{32}\/$/);
  assert.notEqual(a.pathname, b.pathname);
  assert.equal(await statusOf(a, b.pathname), 403);

  if (Deno.build.os !== "linux") return;
  const port = Number(a.port).toString(16).toUpperCase().padStart(4, "0");
  const listening = Deno.readTextFileSync("/proc/net/tcp").match(`(\\w{8}):${port} 0{8}:0000 0A`);
  assert.equal(listening[1], "0100007F");
});

Deno.test("without the secret nothing is shown and nothing is done", async () => {
  await using opened = await openViewer();
  const { viewer, events } = opened;
  viewer.show(greyFrame(0, 90), () => panelOf("1"));
  const secret = new URL(viewer.url).pathname.slice(1, -1);
  const nearly = secret.slice(0, -1) + (secret.endsWith("0") ? "1" : "0");
  for (const start of ["", "/", `/${nearly}`, `/${secret.slice(1)}`, `/${secret}0`, "/undefined"]) {
    for (const name of ["", "next", "main.js"]) {
      assert.equal(await statusOf(viewer.url, `${start}/${name}`), 403);
    }
    assert.equal(await statusOf(viewer.url, `${start}/press?action=quit`, { method: "POST" }), 403);
  }
  assert.deepEqual(events, []);
});

Deno.test("another Host or Origin is refused, even with the secret", async () => {
  await using opened = await openViewer();
  const { pathname, port, host } = new URL(opened.viewer.url);
  const press = (headers) =>
    statusOf(opened.viewer.url, `${pathname}press?action=record`, { method: "POST", headers });
  const strangers = [
    { host: `site.example:${port}` },
    { host: `127.0.0.1.site.example:${port}` },
    { host: `site.example:${port}`, origin: `http://site.example:${port}` },
    { origin: "http://site.example" },
    { origin: "http://127.0.0.1:1" },
    { origin: `https://${host}` },
    { origin: "null" },
  ];
  for (const headers of strangers) {
    assert.equal(await press(headers), 403, JSON.stringify(headers));
    assert.equal(await statusOf(opened.viewer.url, pathname, { headers }), 403);
  }
  assert.deepEqual(opened.events, []);

  assert.equal(await press({ origin: `http://${host}` }), 204);
  const throughTunnel = { host: "localhost:9000", origin: "http://localhost:9000" };
  assert.equal(await press(throughTunnel), 204);
  assert.deepEqual(opened.events, ["record", "record"]);
});

Deno.test("the page may load nothing from elsewhere, and is neither framed nor cached", async () => {
  await using opened = await openViewer();
  const { headers } = await ask(opened.viewer.url, new URL(opened.viewer.url).pathname);
  assert.match(headers["content-security-policy"], /default-src 'none'.*frame-ancestors 'none'/);
  assert.equal(headers["cache-control"], "no-store");
  assert.equal(headers["access-control-allow-origin"], undefined);
});

Deno.test("only what the controls offer is obeyed, and only by POST", async () => {
  await using opened = await openViewer();
  const { pathname } = new URL(opened.viewer.url);
  const post = (path) => statusOf(opened.viewer.url, pathname + path, { method: "POST" });
  const frames = ["", "-1", "100", "1.5", "1e1", "NaN"].map((frame) => `seek?frame=${frame}`);
  for (const path of ["press", "press?action=erase", "seek", ...frames]) {
    assert.equal(await post(path), 400, path);
  }
  for (const path of ["press?action=quit", "constructor", "%2e%2e%2fviewer.ts"]) {
    assert.equal(await statusOf(opened.viewer.url, pathname + path), 404, path);
  }

  const random = seededRandom(1);
  for (let round = 0; round < 60; round++) {
    const damaged = random.damaged("seek?frame=999999&action=none").toWellFormed();
    assert.ok(await post(encodeURI(damaged).slice(0, 500)) < 500);
  }
  opened.events.length = 0;
  assert.equal(await post("seek?frame=99"), 204);
  assert.deepEqual(opened.events, [99]);
});

Deno.test("the address given to a browser's command line works once", async () => {
  const server = new PageServer(new Display({ title: "", subject: "" }), {}, 0);
  try {
    const { pathname } = new URL(server.oneTimeUrl());
    assert.notEqual(pathname, new URL(server.url).pathname);
    assert.equal((await ask(server.url, pathname)).headers.location, new URL(server.url).pathname);
    assert.equal(await statusOf(server.url, pathname), 403);
  } finally {
    await server.close();
  }
});

Deno.test("a port that is taken gets a remedy", async () => {
  await using opened = await openViewer();
  await assert.rejects(
    openViewer({ port: Number(new URL(opened.viewer.url).port) }),
    (error) => error instanceof GoniotagError && /another port/.test(error.message),
  );
});
