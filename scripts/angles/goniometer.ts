import { coreFailure, CoreFrame } from "../core/core-frame.ts";
import { getDictionary } from "../core/dictionary.ts";
import {
  CoreGoniometer,
  type Findings,
  type Notice,
  type Reading,
  type Rig,
} from "../core/goniometer.ts";
import { lensParameters } from "../core/lens.ts";
import type { Picture } from "../core/types.ts";
import { fail } from "../errors.ts";
import { opticsForSize } from "../optics/fit-optics.ts";
import { checkClicksWithin } from "../settings/clicks.ts";
import type { CameraSettings, ChainSettings, Settings } from "../settings/settings.ts";
import { traitsOf } from "../settings/targets.ts";
import { type Action, type Frame, whyNoPicture } from "../sources/frame.ts";
import { hingeLines, parseHinges } from "./hinge-memory.ts";
import type { FrameMeasurement } from "./measurement.ts";
import {
  greyPictureError,
  noticeText,
  surveyFailureText,
  syncFailureText,
  vertexGuessText,
} from "./messages.ts";
import { Spool } from "./spool.ts";
import { type FrameHeader, toMeasurement } from "./to-measurement.ts";

/** At a sharper angle than this, no spot lies between the other two. */
const LEAST_CLEAR_ANGLE_DEG = 85;
const NO_COLORS = new Uint8Array();

interface GoniometerOptions {
  onNotice?: (message: string) => void;
  /** Makes provisional readings as good as the frames so far allow, for the eye. */
  previews?: boolean;
}

/** Turns one camera's frames, in order, into measurements. The same frames give the same readings. */
export class Goniometer implements Disposable {
  /** Whether its readings yield to those of `finish`. */
  readonly isProvisional: boolean;
  readonly #notice: (message: string) => void;
  #core: CoreGoniometer | null;
  #finalFindings?: Findings;
  #lens = { format: "", parameters: new Float64Array() as Float64Array };
  #choosesVertex: boolean;
  #isFirst = true;
  readonly #needsColor: boolean;
  /** Of the frames that wait for `finish`. Columns take a third of the memory of objects. */
  #waiting = {
    indices: [] as number[],
    timesS: [] as number[],
    faults: [] as FrameHeader["fault"][],
  };
  readonly #spool = new Spool();
  /** What stopped the core in mid-call, after which it cannot be used. */
  #failure?: unknown;

  constructor(private settings: Settings, { onNotice, previews }: GoniometerOptions = {}) {
    const said = new Set<string>();
    this.#notice = (message) => {
      if (!said.has(message)) onNotice?.(message);
      said.add(message);
    };
    this.#choosesVertex = guessesVertex(settings);
    this.#needsColor = settings.chains.some(({ target }) => !traitsOf(target).isPrinted);
    const adjust = settings.adjust === "whole" && previews ? "whole-with-preview" : settings.adjust;
    this.#core = new CoreGoniometer(coreRig(settings), adjust, this.#spool);
    this.isProvisional = this.#core.is_provisional();
  }

  /** One for a further camera, which takes the same end of each chain for its base. */
  forCamera(camera: CameraSettings): Goniometer {
    const settings = { ...this.settings, chains: this.#withBearings(), cameras: [camera] };
    return new Goniometer(settings, { onNotice: this.#notice });
  }

  measure(frame: Frame): FrameMeasurement {
    const { index, timeS, picture } = frame;
    const header = { index, timeS, fault: picture ? undefined : whyNoPicture(frame) };
    const reading = this.follow(frame);
    if (this.isProvisional) {
      this.#waiting.indices.push(index);
      this.#waiting.timesS.push(timeS);
      this.#waiting.faults.push(header.fault);
    }
    this.#tell(reading?.notices);
    const measurement = toMeasurement(header, reading, this.settings);
    const [{ angleDeg }] = measurement.chains;
    if (this.#choosesVertex && angleDeg !== null) {
      this.#choosesVertex = false;
      if (angleDeg < LEAST_CLEAR_ANGLE_DEG) this.#notice(vertexGuessText());
    }
    return measurement;
  }

  /** Takes a frame that gets no row: a further camera's, or a survey's. */
  follow(frame: Frame): Reading | undefined {
    const { picture, timeS, unrelated = false } = frame;
    if (frame.excluded) this.#open().act("skip");
    if (!picture) return;
    this.settings.chains.forEach(({ corrections }, chain) => {
      const correction = corrections?.find((one) => one.frame === frame.index);
      if (correction) this.#open().correct(chain, new Float64Array(correction.clicks.flat()));
    });
    const pixels = new CoreFrame(picture);
    if (this.#isFirst) this.#checkFirst(picture);
    const colors = this.#needsColor ? pixels.colors() : NO_COLORS;
    const lens = this.#lensFor(frame, picture);
    const reading = this.#attempt(() => this.#open().read(pixels, colors, lens, timeS, unrelated));
    if (!reading) throw pixels.noMemoryError();
    if (this.#spool.failure) this.#notice(this.#spool.failure);
    return reading;
  }

  /** Refits between frames, so that the next frame does not wait for it. */
  refit(): void {
    try {
      this.#attempt(() => this.#core?.refit());
    } catch {
      // A timer has nobody to tell, so the next call throws it.
    }
  }

  act(action: Action): void {
    this.#open().act(action);
    if (action === "new-search") this.#choosesVertex = guessesVertex(this.settings);
  }

  /** What a recording that begins with the next frame must keep. */
  hinges(): string[] {
    return hingeLines(this.settings.chains, this.#open().hinges());
  }

  /** Goes on from what `hinges` gave. */
  resume(lines: readonly string[]): void {
    const hinges = parseHinges(this.settings.chains, lines);
    if (hinges.some(Boolean)) this.#open().resume(hinges);
  }

  /** Fits every frame, the further cameras' too, and gives each measurement under that model. */
  *finish(furtherCameras: Goniometer[] = []): Generator<FrameMeasurement> {
    try {
      yield* this.#finals(furtherCameras);
    } catch (error) {
      // What a stopped core was working on cannot even be freed.
      throw this.#failure ?? error;
    }
  }

  *#finals(furtherCameras: Goniometer[]): Generator<FrameMeasurement> {
    using footage = this.#open().take_footage();
    for (const other of furtherCameras) {
      const [camera] = other.settings.cameras, added = other.#open().take_footage();
      const failure = this.#attempt(() => footage.add_camera(added, camera.offsetS));
      if (failure) fail(syncFailureText(failure, camera));
    }
    using finals = this.#attempt(() => footage.fit());
    this.#tell(finals.notices());
    const { indices, timesS, faults } = this.#waiting;
    this.#waiting = { indices: [], timesS: [], faults: [] };
    try {
      for (const [i, fault] of faults.entries()) {
        const reading = fault ? undefined : this.#attempt(() => finals.next_reading());
        this.#tell(reading?.notices);
        yield toMeasurement({ index: indices[i], timeS: timesS[i], fault }, reading, this.settings);
      }
    } finally {
      // Also where the rows could not all be written.
      this.#finalFindings = finals.findings();
    }
  }

  /** The chains with their markers' sizes, if the frames were a walk round the rig at rest. */
  survey(name: string): ChainSettings[] {
    const found = this.#open().take_footage().survey();
    if (typeof found === "string") fail(`${name}: ${surveyFailureText(found)}`);
    return this.#withBearings().map((chain, i) => {
      return { ...chain, learnt: { ...chain.learnt, markers: found[i] } };
    });
  }

  /** What has been learnt, and the uncertainty's budget. They stay when it is closed. */
  findings(): Findings {
    return this.#finalFindings ?? this.#open().findings();
  }

  [Symbol.dispose](): void {
    this.#spool[Symbol.dispose]();
    if (this.#failure) return;
    this.#finalFindings = this.findings();
    this.#core?.free();
    this.#core = null;
  }

  #checkFirst(picture: Picture): void {
    this.#isFirst = false;
    checkClicksWithin(picture, this.settings);
    const seeksHue = this.settings.chains.some(({ target }) => traitsOf(target).options.dotColor);
    if (seeksHue && !picture.rgb) throw greyPictureError();
  }

  #attempt<T>(call: () => T): T {
    try {
      return call();
    } catch (error) {
      throw this.#failure ??= coreFailure(error);
    }
  }

  #open(): CoreGoniometer {
    if (this.#failure) throw this.#failure;
    return this.#core ?? fail("This measurement has been closed.");
  }

  #withBearings(): ChainSettings[] {
    const { baseBearingsDeg } = this.findings();
    return this.settings.chains.map((chain, i) => {
      const baseBearingDeg = baseBearingsDeg[i] ?? undefined;
      return { ...chain, learnt: { baseBearingDeg, markers: chain.learnt?.markers ?? [] } };
    });
  }

  #lensFor({ rotationDeg }: Frame, { width, height }: Picture): Float64Array {
    const format = `${width}x${height} ${rotationDeg}`, [{ optics }] = this.settings.cameras;
    if (optics && format !== this.#lens.format) {
      const fitted = opticsForSize(optics, width, height, this.#notice, rotationDeg);
      this.#lens = { format, parameters: lensParameters(fitted) };
    }
    return this.#lens.parameters;
  }

  #tell(notices: Notice[] = []): void {
    for (const notice of notices) this.#notice(noticeText(notice, this.settings));
  }
}

function coreRig(settings: Settings): Rig {
  const { inverted, mirrored } = settings;
  const { bits, codes, minDistance } = getDictionary(settings.dictionary);
  return {
    ...settings,
    chains: settings.chains.map(({ target, markerHeightsMm, learnt }) => {
      const { markers = [], baseBearingDeg } = learnt ?? {};
      return { target, heightsMm: markerHeightsMm, markers, baseBearingDeg };
    }),
    dictionary: { bits, codes, minDistance, inverted, mirrored },
    referenceIds: settings.referenceIds as Rig["referenceIds"],
  };
}

function guessesVertex({ chains }: Settings): boolean {
  return chains.some(({ target }) => traitsOf(target).actions.includes("next-vertex"));
}
