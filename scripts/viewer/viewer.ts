// The instrument panel of a running command: a page in the browser, and keys and a status line in
// the terminal.

import type { Frame } from "../sources/frame.ts";
import { openInBrowser, personIsAtDesktop } from "./desktop.ts";
import { Display } from "./display.ts";
import type { PageServer } from "./page-server.ts";
import { type Controls, type Panel, type PlotAxis, QUIT_BUTTON } from "./panel.ts";
import { statusText } from "./status-text.ts";

const STATUS_INTERVAL_MS = 100;

/** How to open a viewer. */
export interface ViewerOptions {
  /** What is being done, such as "Track". */
  title: string;
  /** What it is done to: a camera or a file. */
  subject?: string;
  /** Whether to serve the page, and to open it if a person is at a desktop. True by default. */
  page?: boolean;
  /** Whether to read keys, if standard input is a terminal. True by default. */
  keys?: boolean;
  /** The page's port. By default any free one. */
  port?: number;
  /** Adds a scrolling plot of the values given to `show`. */
  plot?: PlotAxis;
  controls: Controls;
  /** Called with a button's action when it or its key is pressed. */
  onAction(action: string): void;
  onSeek?(frameIndex: number): void;
  /** Answers a POST of JSON to `bench/NAME`. */
  onRequest?(name: string, body: unknown): Promise<unknown>;
  /** Called with the page's address, the keys, and all that is given to `notify`. */
  onNotice?(text: string): void;
  /** Called ten times a second with the reading as one line, and with "" at the end. */
  onStatus?(line: string): void;
}

/** Shows frames and readings, and reports the user's keys. It never makes its caller wait. */
export class Viewer extends Display {
  #server?: PageServer;
  #statusTimer?: ReturnType<typeof setInterval>;
  #stopKeys?: () => void;
  #launchedBrowser = false;
  #closed?: Promise<void>;

  private constructor(private options: ViewerOptions) {
    const { title, subject = "", plot, controls } = options;
    super({ title, subject, plot });
    this.update(controls);
  }

  /** Starts the page and the terminal's part, as far as they are wanted and possible. */
  static async open(options: ViewerOptions): Promise<Viewer> {
    const viewer = new Viewer(options);
    if (options.page ?? true) await viewer.#servePage();
    if ((options.keys ?? true) && Deno.stdin.isTerminal()) await viewer.#readKeys();
    if (options.onStatus) {
      const tell = () => options.onStatus?.(statusText(viewer));
      viewer.#statusTimer = setInterval(tell, STATUS_INTERVAL_MS);
    }
    return viewer;
  }

  get url(): string | undefined {
    return this.#server?.url;
  }

  /** Whether a page is open and visible now. */
  get watched(): boolean {
    return this.#server?.watched ?? false;
  }

  /** Whether our page, and no program, is watching; or has been, and there is a terminal to quit in. */
  get hasPerson(): boolean {
    return !!this.#server?.sawOwnPage && (this.watched || Deno.stderr.isTerminal());
  }

  /** Forgets the frame and the notices, for another subject. */
  turnTo(subject: string): void {
    this.captions.subject = subject;
    this.frame = undefined;
    this.notices = [];
  }

  /** The pixels are copied during this call, or else once no frame has followed for 0.1 s. */
  override show(frame: Frame, describe: () => Panel, plotValue?: number | null): void {
    super.show(frame, describe, plotValue);
    this.#server?.feed.frameShown();
  }

  /** Lists a notice on the page, and passes it to `onNotice`. */
  override notify(text: string): void {
    super.notify(text);
    this.options.onNotice?.(text);
  }

  /** Waits for the browser that `open` launched, if it launched one. */
  async waitForPage(timeoutMs: number): Promise<void> {
    if (!this.#server || !this.#launchedBrowser) return;
    const { promise, resolve } = this.#server.opened, timer = setTimeout(resolve, timeoutMs);
    await promise.finally(() => clearTimeout(timer));
  }

  /** Restores the terminal and ends the page, which keeps the last frame. Safe to call twice. */
  close(farewell = "Finished"): Promise<void> {
    if (this.#closed) return this.#closed;
    clearInterval(this.#statusTimer);
    this.options.onStatus?.("");
    this.#stopKeys?.();
    this.farewell = farewell;
    this.revision++;
    return this.#closed = this.#server?.close() ?? Promise.resolve();
  }

  async #servePage(): Promise<void> {
    const { onNotice, port = 0 } = this.options;
    const { PageServer } = await import("./page-server.ts");
    this.#server = new PageServer(this, this.options, port);
    onNotice?.(`Viewer: ${this.#server.url}`);
    if (personIsAtDesktop()) this.#launchedBrowser = await openInBrowser(this.#server.oneTimeUrl());
  }

  async #readKeys(): Promise<void> {
    const { listenToKeys } = await import("./terminal-keys.ts");
    const { controls } = this;
    this.#stopKeys = listenToKeys((key) => {
      const pressed = controls.buttons.find((button) => button.key === key);
      const button = key === "Interrupt" ? QUIT_BUTTON : pressed;
      if (button) this.options.onAction(button.action);
    });
    if (!this.#stopKeys || controls.buttons.length === 0) return;
    const hints = controls.buttons.map(({ key, label }) =>
      `[${key.length === 1 ? key.toUpperCase() : key.replace("Arrow", "")}] ${label}`
    );
    this.options.onNotice?.(`Keys: ${hints.join("  ")}`);
  }
}
