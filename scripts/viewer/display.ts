import type { Frame } from "../sources/frame.ts";
import { FrameHistory } from "./frame-history.ts";
import type { Controls, Panel, PlotAxis } from "./panel.ts";

const NOTICES_KEPT = 20;

/** What the page's heading and plot are called. */
export interface Captions {
  title: string;
  subject: string;
  plot?: PlotAxis;
  sensor?: PlotAxis;
}

/** What is on show now. Commands write it; the page and the terminal read it when they like. */
export class Display {
  readonly history: FrameHistory = new FrameHistory();
  sensorHistory?: FrameHistory;
  controls: Controls = { buttons: [] };
  notices: string[] = [];
  /** The last words, once the command has ended. */
  farewell?: string;
  frame?: Frame;
  shownAtMs = 0;
  /** Counts the changes to anything, and `frameRevision` those to the frame. */
  revision = 1;
  frameRevision = 0;
  #sensorCount = 0;
  #sensorTimeS = 0;
  #panel?: Panel | (() => Panel);

  constructor(readonly captions: Captions) {}

  /** What is said about the frame, worked out only when someone asks. */
  get panel(): Panel | undefined {
    if (typeof this.#panel === "function") this.#panel = this.#panel();
    return this.#panel;
  }

  /**
   * `describe` is called only if someone is looking, and perhaps later. `plotValue` goes on the
   * plot, where null leaves a gap.
   */
  show(frame: Frame, describe: () => Panel, plotValue: number | null = null): void {
    this.frame = frame;
    this.#panel = describe;
    this.shownAtMs = performance.now();
    this.history.add(frame.index, frame.timeS, plotValue, this.shownAtMs);
    this.frameRevision = ++this.revision;
  }

  /** Timed as the frames are. It is no news by itself: the page gets it with the next frame. */
  showSensor(axis: PlotAxis, timeS: number, value: number): void {
    const isAnother = axis.label !== this.captions.sensor?.label || timeS < this.#sensorTimeS;
    if (isAnother) this.sensorHistory = new FrameHistory();
    this.#sensorTimeS = timeS;
    this.captions.sensor = axis;
    this.sensorHistory?.add(this.#sensorCount++, timeS, value, performance.now());
  }

  /** Changes the controls that are named, and keeps the rest. */
  update(controls: Partial<Controls>): void {
    Object.assign(this.controls, controls);
    this.revision++;
  }

  notify(text: string): void {
    this.notices = [...this.notices.filter((old) => old !== text), text].slice(-NOTICES_KEPT);
    this.revision++;
  }
}
