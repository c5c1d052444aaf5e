// Answers the pages' requests for news. Nothing is pushed or queued: a page asks again when it has
// drawn, so a slow, hidden or closed one causes no work.

import type { Display } from "./display.ts";
import { chooseView, type PageRequest, pageState } from "./page-update.ts";
import { PictureEncoder } from "./picture-encoder.ts";

/** A source may reuse a frame's pixels, so they are read late only once frames stop flowing. */
const SETTLED_MS = 100;
const TICK_MS = 25;
/** Even without news a page is answered this often, which keeps its frame rate true. */
const HEARTBEAT_MS = 1000;

interface WaitingPage {
  request: PageRequest;
  sinceMs: number;
  answer(update: Promise<FormData>): void;
}

/** Hands the display to the pages that wait for it. */
export class PageFeed {
  #encoder = new PictureEncoder();
  #waiting: WaitingPage[] = [];
  #ticker?: ReturnType<typeof setInterval>;

  constructor(private display: Display) {}

  /** The next update: `state` as JSON, `trace` and `sensor` as 64-bit floats, and perhaps a JPEG `picture`. */
  next(request: PageRequest): Promise<FormData> {
    return new Promise((answer) => {
      this.#waiting.push({ request, sinceMs: performance.now(), answer });
      this.#ticker ??= setInterval(() => this.#tick(), TICK_MS);
    });
  }

  /** To be called while the display's new frame is still valid. */
  frameShown(): void {
    if (this.#waiting.length > 0) this.#answer(() => this.#encoder.isFree);
  }

  /** Turns away the pages that still wait, and stops the encoder. */
  close(): void {
    for (const page of this.#waiting.splice(0)) page.answer(Promise.reject(new Error("Closed.")));
    clearInterval(this.#ticker);
    this.#encoder.close();
  }

  #tick(): void {
    const { revision, frameRevision, shownAtMs } = this.display;
    const nowMs = performance.now();
    this.#answer(({ request, sinceMs }) =>
      request.revision < frameRevision
        ? this.#encoder.isFree && nowMs - shownAtMs >= SETTLED_MS
        : request.revision < revision || nowMs - sinceMs >= HEARTBEAT_MS
    );
    if (this.#waiting.length > 0) return;
    clearInterval(this.#ticker);
    this.#ticker = undefined;
  }

  /** Goes from the longest waiting, so that several pages take turns with the encoder. */
  #answer(isDue: (page: WaitingPage) => boolean): void {
    this.#waiting = this.#waiting.filter((page) => {
      if (!isDue(page)) return true;
      page.answer(this.#update(page.request));
      return false;
    });
  }

  /** Reads the display before it first waits, so picture, overlay and reading are of one frame. */
  async #update(request: PageRequest): Promise<FormData> {
    const { frame, panel, history, sensorHistory, captions, controls } = this.display;
    const state = pageState(this.display, request);
    const update = new FormData();
    const convert = request.isOwnPage ? undefined : panel?.released?.plotValue;
    const trace = () =>
      history.trace().map((value, i) => i % 2 && convert ? convert(value) : value);
    if (captions.plot) update.set("trace", new Blob([trace()]));
    if (sensorHistory) update.set("sensor", new Blob([sensorHistory.trace()]));
    if (state.view && frame && panel) {
      const { view } = chooseView(panel, request.viewIndex);
      // Saving frames needs the other cores more than the page does.
      this.#encoder.coreShare = controls.recording === "recording" ? 0.2 : 0.5;
      try {
        const jpeg = await this.#encoder.encode(frame, view, request.widthPx);
        if (jpeg) update.set("picture", new Blob([jpeg as BlobPart], { type: "image/jpeg" }));
      } catch (error) {
        state.view.note = `No picture: ${(error as Error).message}`;
      }
    }
    update.set("state", JSON.stringify(state));
    return update;
  }
}
