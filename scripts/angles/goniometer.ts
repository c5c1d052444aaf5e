import { CoreFrame } from "../core/core-frame.ts";
import {
  type CoreGoniometer,
  createCoreGoniometer,
  type Findings,
  type Notice,
  type Reading,
} from "../core/goniometer.ts";
import { lensParameters } from "../core/lens.ts";
import type { Optics, Picture } from "../core/types.ts";
import { GoniotagError } from "../errors.ts";
import { opticsForSize } from "../optics/fit-optics.ts";
import type { Frame } from "../sources/frame.ts";
import type { Measurement } from "./measurement.ts";
import { noticeText, surveyFailureText, syncFailureText, vertexGuessText } from "./messages.ts";
import { chainsOf, withChains } from "./rig.ts";
import type { FurtherCamera, MeasureSettings, Rig } from "./settings.ts";
import { type Moment, toMeasurement } from "./to-measurement.ts";

/** At a sharper angle than this, no spot lies between the other two. */
const LEAST_CLEAR_ANGLE_DEG = 85;

interface GoniometerOptions {
  onNotice?: (message: string) => void;
  /** Under `whole`: makes the provisional readings as good as `running` would, for the eye. */
  previews?: boolean;
}

/** Turns a source's frames, in order, into measurements. The same frames give the same readings. */
export class Goniometer implements Disposable {
  /** Whether its readings are provisional, and `finish` gives the final ones. */
  readonly learnsFromWhole: boolean;
  readonly #settings: MeasureSettings;
  readonly #notice: (message: string) => void;
  #core: CoreGoniometer | null;
  #lastFindings?: Findings;
  #optics?: Optics;
  #format = "";
  #choosesVertex: boolean;
  readonly #moments: Moment[] = [];

  constructor(settings: MeasureSettings, { onNotice, previews = false }: GoniometerOptions = {}) {
    const said = new Set<string>();
    this.#notice = (message) => {
      if (!said.has(message)) onNotice?.(message);
      said.add(message);
    };
    const { rig, method, perspective, adjust = "running", motion = "planar" } = settings;
    this.#settings = settings;
    this.#optics = settings.optics;
    this.#choosesVertex = method !== "aruco";
    const keepsFrames = this.learnsFromWhole = adjust === "whole" && perspective === "auto";
    const chains = chainsOf(settings).map(({ ids, markerHeightsMm, learnt }) => ({
      ids: method === "aruco" ? ids : [0, 0, 0],
      heightsMm: markerHeightsMm,
      markers: learnt?.markers ?? [],
      baseBearingDeg: learnt?.baseBearingDeg,
    }));
    const { referenceSizeMm, markerSizeMm, dictionary } = rig;
    const referenceIds = rig.referenceIds as [number, number, number, number];
    this.#core = createCoreGoniometer(
      { chains, referenceIds, referenceSizeMm, markerSizeMm, method, perspective, motion },
      { keepsFrames, isRunning: adjust === "running" || (keepsFrames && previews) },
      { ...settings, dictionary },
    );
  }

  measure(frame: Frame): Measurement {
    const { index, timeS, picture } = frame;
    const moment = { index, timeS, fault: picture ? undefined : frame.fault ?? "missing-frame" };
    const reading = picture ? this.#read(frame, picture) : undefined;
    if (this.learnsFromWhole) this.#moments.push(moment);
    // What a provisional model finds wrong, the final one may not.
    this.#tell(reading?.notices.filter((notice) => !(this.learnsFromWhole && isOfModel(notice))));
    const measurement = toMeasurement(moment, reading, this.#settings);
    if (this.#choosesVertex && measurement.angleDeg !== null) {
      this.#choosesVertex = false;
      if (measurement.angleDeg < LEAST_CLEAR_ANGLE_DEG) this.#notice(vertexGuessText());
    }
    return measurement;
  }

  /** Does now the learning that the next frame would otherwise wait for. */
  learn(): void {
    this.#core?.learn();
  }

  /** Takes the frames of a further camera, after all of the first one's. */
  async addCamera(frames: AsyncIterable<Frame>, camera: FurtherCamera): Promise<void> {
    this.#open().next_camera();
    [this.#optics, this.#format] = [camera.optics, ""];
    for await (const frame of frames) if (frame.picture) this.#read(frame, frame.picture);
    const failure = this.#open().align_camera(camera.offsetS);
    if (failure) throw new GoniotagError(syncFailureText(failure, camera));
  }

  /** Learns from every frame, and gives the measurement of each under what was learnt. */
  *finish(): Generator<Measurement> {
    this.#tell(this.#open().finish());
    let count = 0;
    for (const moment of this.#moments) {
      const reading = moment.fault ? undefined : this.#open().final_reading(count++);
      yield toMeasurement(moment, reading, this.#settings);
    }
  }

  /** The rig with its markers' sizes, if the frames were a walk round it at rest. */
  survey(name: string): Rig {
    const found = this.#open().survey(), { baseBearingsDeg } = this.findings();
    if (typeof found === "string") throw new GoniotagError(`${name}: ${surveyFailureText(found)}`);
    const chains = chainsOf(this.#settings).map((chain, i) => {
      const learnt = { baseBearingDeg: baseBearingsDeg[i] ?? undefined, markers: found[i] };
      return { ...chain, learnt };
    });
    return withChains(this.#settings.rig, chains);
  }

  /** What has been learnt, and the uncertainty's budget. They stay when it is closed. */
  findings(): Findings {
    return this.#lastFindings ?? this.#open().findings();
  }

  /** Takes the perspective anew with the next frame, and forgets what was learnt so far. */
  takePlane(): void {
    this.#open().take_plane();
  }

  /** Forgets which marker or spot is which, and searches the next frame afresh. */
  newSearch(): void {
    this.#open().search_afresh();
    this.#choosesVertex = this.#settings.method !== "aruco";
  }

  /** Makes another spot the vertex. Markers have their ids for that. */
  nextVertex(): void {
    this.#open().next_vertex();
  }

  /** Makes each hinge's next reading its zero. */
  setZero(): void {
    this.#open().set_zero();
  }

  close(): void {
    this.#lastFindings = this.findings();
    this.#core?.free();
    this.#core = null;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #open(): CoreGoniometer {
    if (!this.#core) throw new GoniotagError("This measurement has been closed.");
    return this.#core;
  }

  #read({ timeS, unrelated = false, rotationDeg }: Frame, picture: Picture): Reading {
    const core = this.#open(), frame = new CoreFrame(picture), { width, height } = picture;
    const format = `${width}x${height} ${rotationDeg}`;
    if (format !== this.#format) {
      const optics = this.#optics &&
        opticsForSize(this.#optics, width, height, this.#notice, rotationDeg);
      core.set_format(width, height, optics ? lensParameters(optics) : new Float64Array());
      this.#format = format;
    }
    const reading = core.read(frame, timeS, unrelated);
    if (!reading) throw frame.noMemoryError();
    return reading;
  }

  #tell(notices: Notice[] = []): void {
    for (const notice of notices) this.#notice(noticeText(notice, this.#settings));
  }
}

function isOfModel(notice: Notice): boolean {
  return notice === "leaves-plane" || notice === "rig-changed";
}
