import type { Frame } from "../sources/frame.ts";
import { nearestTurnDeg } from "../core/rotation.ts";
import { opticsForSize } from "../optics/fit-optics.ts";
import type { Picture, Point } from "../core/types.ts";
import { type Angles, measureAngles } from "./angles.ts";
import { type Gap, MarkerChain } from "./chain.ts";
import type { Measurement } from "./measurement.ts";
import { type Plane, PlaneKeeper } from "./plane.ts";
import { RigFinder } from "./rig-finder.ts";
import type { MeasureSettings } from "./settings.ts";
import { SpotChain } from "./spot-chain.ts";

/** A reading less sure than this could be two degrees off, and is left out. */
const MOST_SIGMA_DEG = 0.7;

/** What is set up for pictures of one size. */
interface Camera {
  rotationDeg: Frame["rotationDeg"];
  width: number;
  height: number;
  finder: RigFinder;
  /** From the optics, or else a typical one. It only sets how much perspective is expected. */
  focalPx: number;
}

/** Turns a source's frames, in order, into measurements. The same frames give the same readings. */
export class Goniometer {
  readonly #settings: MeasureSettings;
  readonly #notice: (message: string) => void;
  readonly #chain: MarkerChain | SpotChain;
  readonly #planes: PlaneKeeper;
  #camera?: Camera;
  #complete = false;
  /** The tip's rotation beyond what its bend would give an even arc, in the last reading. */
  #tipOffsetDeg?: number;

  constructor(
    settings: MeasureSettings,
    { onNotice }: { onNotice?: (message: string) => void } = {},
  ) {
    const said = new Set<string>();
    this.#notice = (message) => {
      if (!said.has(message)) onNotice?.(message);
      said.add(message);
    };
    this.#settings = settings;
    this.#chain = settings.method === "aruco"
      ? new MarkerChain(settings.rig.ids)
      : new SpotChain(this.#notice);
    this.#planes = new PlaneKeeper(settings, this.#notice);
  }

  measure(frame: Frame): Measurement {
    if (!frame.picture) {
      const status = frame.fault ?? "missing-frame";
      return withoutReading(frame, {
        status,
        reason: `the frame is ${status.replace("-frame", "")}`,
      });
    }
    const { finder, focalPx } = this.#cameraFor(frame.picture, frame);
    if (frame.unrelated) finder.forget();
    const { actuator, references, all } = finder.find(frame.picture, frame.timeS, this.#complete);
    let chain = this.#chain.find(actuator);
    if (frame.unrelated && !Array.isArray(chain) && this.#chain instanceof SpotChain) {
      this.#chain.forget();
      chain = this.#chain.find(actuator);
    }
    this.#complete = Array.isArray(chain);
    const squares = Array.isArray(chain) && this.#settings.method !== "dots" ? chain : [];
    const plane = this.#planes.planeFor({ references, squares, focalPx });
    const context = {
      plane: plane.source,
      toPlane: plane.fit?.toPlane.map((value, i) => i < 6 ? value * plane.unit : value) ?? null,
      references: plane.references,
      markers: all.map(({ marker }) => marker),
    };
    if (!Array.isArray(chain)) return { ...withoutReading(frame, chain), ...context };

    const angles = measureAngles(chain, plane.fit, focalPx);
    const doubt = this.#doubt(angles, plane, squares.length > 0);
    if (doubt) {
      return { ...withoutReading(frame, { status: "uncertain", reason: doubt }), ...context };
    }
    const pointsInPlane = angles.points.map(([x, y]): Point => [x * plane.unit, y * plane.unit]);
    return {
      frame: frame.index,
      timeS: frame.timeS,
      status: "ok",
      reason: "",
      angleDeg: angles.angleDeg,
      bendDeg: angles.bendDeg,
      sigmaDeg: angles.sigmaDeg,
      jointsDeg: angles.jointsDeg,
      tipRotationDeg: this.#settings.method === "aruco" ? this.#unwrapTip(angles) : null,
      curvaturePerMm: plane.scaled ? angles.curvature / plane.unit : null,
      pointsPx: chain.map(({ marker }) => marker.center),
      pointsMm: plane.placed ? pointsInPlane : null,
      pointsInPlane,
      ...context,
    };
  }

  /** Takes the perspective anew with the next frame. */
  takePlane(): void {
    this.#planes.take();
  }

  /** Forgets which marker or spot is which, and searches the next frame afresh. */
  newSearch(): void {
    this.#camera?.finder.forget();
    this.#chain.forget();
  }

  /** Makes another spot the vertex. Markers have their ids for that. */
  nextVertex(): void {
    if (this.#chain instanceof SpotChain) this.#chain.nextVertex();
  }

  close(): void {
    this.#camera?.finder.close();
    this.#camera = undefined;
  }

  /** Adds whole turns, going by the bend, as frames may be far apart. */
  #unwrapTip({ tipRotationDeg, bendDeg, jointsDeg }: Angles): number {
    const arcDeg = bendDeg * (jointsDeg.length + 1) / jointsDeg.length;
    const expectedDeg = this.#tipOffsetDeg === undefined ? 0 : arcDeg + this.#tipOffsetDeg;
    const unwrappedDeg = nearestTurnDeg(tipRotationDeg, expectedDeg);
    this.#tipOffsetDeg = unwrappedDeg - arcDeg;
    return unwrappedDeg;
  }

  #doubt({ sigmaDeg }: Angles, plane: Plane, correctable: boolean): string | null {
    if (!plane.fit && correctable && this.#settings.perspective === "auto") {
      return "the markers do not lie in one plane";
    }
    if (sigmaDeg <= MOST_SIGMA_DEG) return null;
    return plane.source === "markers"
      ? "the markers are too small or too tilted to correct the perspective: add reference markers"
      : "the markers are too small, blurred or close together";
  }

  #cameraFor({ width, height }: Picture, { rotationDeg }: Frame): Camera {
    const last = this.#camera;
    if (last?.width === width && last.height === height && last.rotationDeg === rotationDeg) {
      return last;
    }
    this.close();
    const given = this.#settings.optics;
    const optics = given && opticsForSize(given, width, height, this.#notice, rotationDeg);
    const focalPx = optics?.K[0][0] ?? Math.max(width, height);
    return this.#camera = {
      width,
      height,
      rotationDeg,
      focalPx,
      finder: new RigFinder(this.#settings, optics),
    };
  }
}

function withoutReading({ index, timeS }: Frame, gap: Gap): Measurement {
  return {
    frame: index,
    timeS,
    ...gap,
    angleDeg: null,
    bendDeg: null,
    sigmaDeg: null,
    jointsDeg: null,
    tipRotationDeg: null,
    curvaturePerMm: null,
    pointsPx: null,
    pointsMm: null,
    pointsInPlane: null,
    plane: "none",
    toPlane: null,
    references: [],
    markers: [],
  };
}
