/** The viewer as a place to work: it answers the page's requests, and puts the open clip on show. */
import { basename, join } from "node:path";
import { copyPicture, greyCopy } from "../core/copy-picture.ts";
import { GoniotagError } from "../errors.ts";
import { counted } from "../formats/counted.ts";
import { inTurns } from "../in-turns.ts";
import { localStamp } from "../outputs/set-aside.ts";
import { besideClip, type FiledOptions } from "../run/with-settings-file.ts";
import type { Settings } from "../settings/settings.ts";
import type { Frame } from "../sources/frame.ts";
import { listCameras } from "../sources/list-cameras.ts";
import { Viewer } from "../viewer/viewer.ts";
import { Clip, type Extension, type Footage, type Watcher } from "./clip.ts";
import { markerFinder } from "./find-markers.ts";
import { Shelf } from "./shelf.ts";

/** What the page is told. Until a clip is open it has no `clip`. */
export interface BenchState {
  /** What is being done, and how much of it if that is known. */
  job?: { label: string; fraction?: number };
  clip?: ReturnType<Clip["stateAt"]> & Counts & { command?: string };
}

/** Of the clips that were opened, the states that were sent, and the plot's changes. */
type Counts = { number: number; revision: number; plotRevision: number };

export interface WorkbenchOptions {
  /** Only footage under this folder is offered. */
  root: string;
  /** They override each clip's own settings. */
  overrides: FiledOptions;
  port?: number;
  /** The command line that writes a clip's table or report. */
  commandFor(output: string, input: string): string;
  onNotice(text: string): void;
  onQuit(): void;
}

/** Each request has the part of this that it needs. */
type Body = { path: string; camera?: number } & Settings;
type Job = NonNullable<BenchState["job"]> & { isStopped?: boolean; ended?: Promise<void> };

const PROGRESS_MS = 250;

export class Workbench implements AsyncDisposable {
  #viewer!: Viewer;
  readonly #shelf: Shelf;
  readonly #finder = markerFinder();
  #clip?: Clip;
  #frame?: Frame;
  #wantedIndex = 0;
  #job?: Job;
  #counts: Counts = { number: 0, revision: 0, plotRevision: 0 };
  /** Seeks and changes take turns, and so do searches for markers. */
  readonly #inTurn = inTurns();
  readonly #inFindersTurn = inTurns();

  private constructor(private options: WorkbenchOptions) {
    this.#shelf = new Shelf(options.root);
  }

  static async start(options: WorkbenchOptions, input?: string): Promise<Workbench> {
    const bench = new Workbench(options);
    bench.#viewer = await Viewer.open({
      ...options,
      title: "Workbench",
      keys: false,
      controls: { buttons: [], bench: { job: input && { label: "Opening" } } },
      onAction() {},
      onSeek: (index) => bench.#seek(index),
      onRequest: (name, body) =>
        Promise.try(() => bench.#answer(name, body as Body)).catch((error) => {
          if (error instanceof GoniotagError) return { error: error.message };
          throw error;
        }),
    });
    if (input !== undefined) await bench.#open({ input });
    return bench;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#stop();
    await this.#inTurn(async () => await this.#clip?.scrubber?.close());
    this.#finder.close();
    await this.#viewer.close("The workbench is closed.");
  }

  async #answer(name: string, body: Body): Promise<unknown> {
    const clip = this.#clip;
    if (name === "quit") return this.options.onQuit();
    if (name === "stop") return this.#stop();
    if (name === "list") {
      const cameras = body.path === "." ? await listCameras().catch(() => []) : [];
      return { entries: await this.#shelf.entriesOf(`${body.path}`), cameras };
    }
    if (name === "open") {
      if (Number.isInteger(body.camera)) return this.#open({ camera: body.camera! });
      return this.#open({ input: await this.#shelf.pathOf(`${body.path}`) });
    }
    if (!clip) throw new GoniotagError("Open a clip first.");
    const { input } = clip.footage;
    if (name === "plot") return { timesS: clip.timesS, ...clip.results?.traces() };
    if (name === "table") {
      return { name: `${basename(input ?? "camera")}.csv`, text: clip.results?.table() };
    }
    if (name === "markers") {
      const picture = this.#frame?.picture, { settings } = clip.choices;
      const find = () => this.#finder.call([greyCopy(picture!), settings]);
      return { markers: picture ? await this.#inFindersTurn(find) : [] };
    }
    if (name === "choose" || name === "undo") {
      return this.#inTurn(async () => {
        if (name === "undo") clip.choices.undo();
        else await clip.choices.change(body);
        this.#show();
        return this.#state();
      });
    }
    if (name === "measure") return this.#begin("Measuring", (watch) => clip.measure(watch));
    if (name === "record" && input === undefined) return this.#record(clip);
    if (name === "apply" && input !== undefined) return this.#applyToOthers(clip, input);
    if ((name === "csv" || name === "html" || name === "mp4") && input !== undefined) {
      return this.#begin("Saving", (watch) => clip.save(name, watch, this.#command(name)));
    }
    throw new GoniotagError("That cannot be done with this footage.");
  }

  async #open(footage: Footage): Promise<void> {
    await this.#stop();
    await this.#inTurn(async () => {
      await this.#clip?.scrubber?.close();
      this.#clip = this.#frame = undefined;
      this.#viewer.turnTo(footage.input ?? `camera ${footage.camera}`);
      this.#viewer.update({ bench: { job: { label: "Opening" } }, frameCount: undefined });
      try {
        const notify = (text: string) => this.#viewer.notify(text);
        const clip = this.#clip = await Clip.open(footage, this.options.overrides, notify);
        this.#counts.number++;
        this.#wantedIndex = Math.max(0, clip.firstFrame ?? 0);
        if (clip.choices.problem) this.options.onNotice(clip.choices.problem);
        if (clip.scrubber) this.#frame = await clip.scrubber.frameAt(this.#wantedIndex);
        else await this.#begin("Measuring", (watch) => clip.measure(watch));
      } finally {
        this.#counts.plotRevision++;
        this.#show();
      }
    });
  }

  /** Of many seeks in a row, only the last is made. */
  #seek(index: number): void {
    this.#wantedIndex = index;
    this.#inTurn(async () => {
      const scrubber = this.#clip?.scrubber;
      if (!scrubber || this.#wantedIndex === this.#frame?.index) return;
      this.#frame = await scrubber.frameAt(this.#wantedIndex);
      this.#show();
    }).catch(({ message }) => this.#viewer.notify(message));
  }

  /** Starts long work, whose progress the page follows. */
  async #begin(label: string, work: (watch: Watcher) => Promise<void>): Promise<void> {
    await this.#stop();
    const job: Job = this.#job = { label }, isLive = !this.#clip?.scrubber;
    let dueMs = 0;
    const watch: Watcher = (frame, frameCount) => {
      if (performance.now() >= dueMs) {
        dueMs = performance.now() + PROGRESS_MS;
        job.fraction = frameCount && frame.index / frameCount;
        this.#counts.plotRevision++;
        this.#viewer.update({ bench: this.#state() });
      }
      if (isLive) {
        // The last one stays on show, after the camera has reused its memory.
        const picture = frame.picture && copyPicture(frame.picture);
        this.#frame = { ...frame, jpeg: undefined, picture };
        this.#show();
      }
      if (job.isStopped) return "stop";
    };
    this.#show();
    job.ended = work(watch).catch(({ message }) => this.#viewer.notify(message)).finally(() => {
      this.#job = undefined;
      this.#counts.plotRevision++;
      this.#show();
    });
  }

  async #stop(): Promise<void> {
    while (this.#job) {
      this.#job.isStopped = true;
      await this.#job.ended;
    }
  }

  /** Records until it is stopped. */
  async #record(clip: Clip): Promise<void> {
    const input = join(this.options.root, `recording-${localStamp(new Date())}`);
    await this.#begin("Recording", async (watch) => {
      await clip.measure(watch, async (session) => {
        await session.recordTo(input);
        session.recording = true;
      });
      this.#viewer.notify(`Recorded ${input}. Open it to check it and to save its table.`);
    });
  }

  async #applyToOthers({ choices }: Clip, input: string): Promise<void> {
    const others = await this.#shelf.othersBeside(input),
      count = counted(others.length, "other clip");
    for (const other of others) await choices.applyTo(other);
    this.#viewer.notify(`Applied to ${count}. Clicks stay at their pixels, so check them in each.`);
  }

  #command(extension: Extension): string | undefined {
    const input = this.#clip?.footage.input;
    return input && this.options.commandFor(besideClip(input, extension), input);
  }

  #show(): void {
    const [clip, frame] = [this.#clip, this.#frame];
    this.#viewer.update({ bench: this.#state(), frameCount: clip?.scrubber?.timesS.length });
    if (clip && frame) this.#viewer.show(frame, () => clip.panel(frame));
  }

  #state(): BenchState {
    const job = this.#job && { label: this.#job.label, fraction: this.#job.fraction };
    if (!this.#clip) return { job };
    this.#counts.revision++;
    const state = this.#clip.stateAt(this.#frame?.index ?? 0);
    const command = this.#clip.results && !state.problem ? this.#command("csv") : undefined;
    return { job, clip: { ...this.#counts, ...state, command } };
  }
}
