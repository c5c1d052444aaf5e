/** The viewer of `pose`, which plays a file at its own speed and can pause it. */
import { Pacer } from "../../scripts/run/pacer.ts";
import type { Frame, FrameSource } from "../../scripts/sources/frame.ts";
import type { CameraView } from "../../scripts/scene/camera-view.ts";
import { originDistanceCm, posePanel } from "../../scripts/scene/pose-panel.ts";
import { type Button, QUIT_BUTTON } from "../../scripts/viewer/panel.ts";
import { Viewer, type ViewerOptions } from "../../scripts/viewer/viewer.ts";
import { notice, showStatus } from "./terminal.ts";

/** A short file would be over before the browser is there. */
const BROWSER_START_MS = 10_000;

interface Handlers {
  onQuit(): void;
  onNewSearch(): void;
}

export class PoseViewer {
  #viewer?: Viewer;
  readonly #pacer = new Pacer();
  #paused = false;
  #stopped = false;

  constructor(private source: FrameSource, private handlers: Handlers) {}

  async open(options: Pick<ViewerOptions, "port">): Promise<void> {
    this.#viewer = await Viewer.open({
      ...options,
      title: "Pose",
      subject: this.source.name,
      plot: { label: "Distance", unit: "cm" },
      controls: { buttons: this.#buttons() },
      onAction: (action) => this.#press(action),
      onNotice: notice,
      onStatus: showStatus,
    });
    if (this.source.kind !== "camera") await this.#viewer.waitForPage(BROWSER_START_MS);
  }

  notify(message: string): void {
    if (this.#viewer) this.#viewer.notify(message);
    else notice(message);
  }

  /** Shows a frame when it is due, and returns when the next may follow. */
  async show(frame: Frame, view: CameraView): Promise<void> {
    const isFile = this.source.kind !== "camera";
    if (isFile && !this.#stopped) await this.#pacer.waitForTime(frame.timeS);
    if (!isFile) this.#viewer?.update({ droppedFrames: this.source.droppedFrames });
    this.#viewer?.show(frame, () => posePanel(view), originDistanceCm(view));
    if (this.#paused && !this.#stopped) await this.#pacer.wait();
  }

  /** Ends every wait, now and later. */
  stop(): void {
    this.#stopped = true;
    this.#pacer.wake();
  }

  async close(farewell?: string): Promise<void> {
    await this.#viewer?.close(farewell);
  }

  #press(action: string): void {
    if (action === "quit") return this.handlers.onQuit();
    if (action === "new-search") return this.handlers.onNewSearch();
    this.#paused = action === "step" || !this.#paused;
    this.#viewer?.update({ buttons: this.#buttons() });
    this.#pacer.wake();
  }

  #buttons(): Button[] {
    const playing: Button[] = [
      { action: "pause", label: this.#paused ? "Play" : "Pause", key: "Space" },
      { action: "step", label: "Step", key: "ArrowRight" },
    ];
    const search = { action: "new-search", label: "New search", key: "Enter" };
    return [...this.source.kind === "camera" ? [] : playing, search, QUIT_BUTTON];
  }
}
