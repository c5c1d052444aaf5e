// Serves the page on loopback, and passes its buttons back to the command.

import { extname } from "node:path";
import { GoniotagError } from "../errors.ts";
import { option } from "../option-name.ts";
import type { Display } from "./display.ts";
import { GUARD_HEADERS, isFromOwnOrigin, isSecret, newSecret } from "./guard.ts";
import { PageFeed } from "./page-feed.ts";
import * as pageFiles from "./page-files.ts";
import type { ViewerOptions } from "./viewer.ts";

type Handlers = Pick<ViewerOptions, "onAction" | "onSeek" | "onRequest">;

/** A page that has not asked for this long is closed or hidden. */
const WATCHING_MS = 3000;
/** How long closing waits for a watching page to fetch the last frame. */
const FAREWELL_MS = 2500;
const MEDIA_TYPES = { ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml" };

export class PageServer {
  /** The page's address, secret included. */
  readonly url: string;
  /** Settles when a page first asks for news. */
  readonly opened = Promise.withResolvers<void>();
  readonly feed: PageFeed;
  /** Whether the page itself has asked, as opposed to a program. */
  sawOwnPage = false;
  #secret = newSecret();
  #ticket?: string;
  #stop = new AbortController();
  #server: Deno.HttpServer<Deno.NetAddr>;
  #sawFarewell = Promise.withResolvers<void>();
  #askedAtMs = -Infinity;

  constructor(private display: Display, private handlers: Handlers, port: number) {
    this.feed = new PageFeed(display);
    try {
      this.#server = Deno.serve({
        hostname: "127.0.0.1",
        port,
        signal: this.#stop.signal,
        onListen() {},
        onError: (error) => respond(500, error instanceof Error ? error.message : String(error)),
      }, (request) => this.#route(request));
    } catch (error) {
      throw new GoniotagError(
        `Cannot serve the viewer on port ${port}: ${(error as Error).message}. ` +
          `Choose another port, or run with ${option("headless")}.`,
      );
    }
    this.url = `http://127.0.0.1:${this.#server.addr.port}/${this.#secret}/`;
  }

  /** Whether a page has lately asked for news. */
  get watched(): boolean {
    return performance.now() - this.#askedAtMs < WATCHING_MS;
  }

  /** An address that leads to the page once. A browser's command line is visible to other users. */
  oneTimeUrl(): string {
    this.#ticket = newSecret();
    return new URL(`/${this.#ticket}/`, this.url).href;
  }

  /** Lets a watching page fetch the display's farewell, then drops every connection. */
  async close(): Promise<void> {
    if (this.watched) {
      const timer = setTimeout(this.#sawFarewell.resolve, FAREWELL_MS);
      await this.#sawFarewell.promise;
      clearTimeout(timer);
    }
    this.feed.close();
    this.#stop.abort();
    await this.#server.finished;
  }

  async #route(request: Request): Promise<Response> {
    if (!isFromOwnOrigin(request.headers)) {
      return respond(403, "This page is for this machine only.");
    }
    const { pathname, searchParams } = new URL(request.url);
    const [, key, ...rest] = pathname.split("/");
    if (this.#ticket && isSecret(key, this.#ticket)) {
      this.#ticket = undefined;
      return respond(303, null, { location: `/${this.#secret}/` });
    }
    if (!isSecret(key, this.#secret)) {
      return respond(403, "Open the whole address that Goniotag printed in the terminal.");
    }
    if (rest.length === 0) return respond(303, null, { location: `/${this.#secret}/` });

    const name = rest.join("/");
    if (request.method === "POST" && rest[0] === "bench" && this.handlers.onRequest) {
      const answer = await this.handlers.onRequest(rest[1], await request.json());
      return Response.json(answer ?? {}, { headers: GUARD_HEADERS });
    }
    if (request.method === "POST") return respond(this.#obey(name, searchParams) ? 204 : 400, null);
    if (request.method !== "GET") return respond(405, null, { allow: "GET, POST" });
    if (name === "next") return respond(200, await this.#next(searchParams));
    if (!(name in pageFiles)) return respond(404, "There is no such file.");
    const type = MEDIA_TYPES[extname(name) as keyof typeof MEDIA_TYPES] ?? "text/html";
    const headers = { "content-type": `${type}; charset=utf-8` };
    return respond(200, pageFiles[name as keyof typeof pageFiles], headers);
  }

  #next(query: URLSearchParams): Promise<FormData> {
    this.#askedAtMs = performance.now();
    this.opened.resolve();
    this.sawOwnPage ||= query.has("page");
    return this.feed.next({
      revision: wholeNumber(query.get("revision")) ?? 0,
      viewIndex: wholeNumber(query.get("view")) ?? 0,
      widthPx: wholeNumber(query.get("width")) || Infinity,
      isOwnPage: query.has("page"),
    });
  }

  /** Does what the page asks, if the controls on show offer it. */
  #obey(command: string, query: URLSearchParams): boolean {
    const { buttons, frameCount = 0 } = this.display.controls;
    const button = buttons.find(({ action }) => action === query.get("action"));
    const frameIndex = wholeNumber(query.get("frame")) ?? Infinity;
    const hasEnded = this.display.farewell !== undefined;
    if (command === "leave") {
      this.#askedAtMs = -Infinity;
      if (hasEnded) this.#sawFarewell.resolve();
    } else if (hasEnded) return false;
    else if (command === "press" && button) this.handlers.onAction(button.action);
    else if (command === "seek" && frameIndex < frameCount) this.handlers.onSeek?.(frameIndex);
    else return false;
    return true;
  }
}

function respond(status: number, body: BodyInit | null, headers = {}): Response {
  return new Response(body, { status, headers: { ...GUARD_HEADERS, ...headers } });
}

function wholeNumber(text: string | null): number | undefined {
  return text !== null && /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}
