/** Chooses, for each frame, what corrects the perspective. */
import type { Sighting } from "../core/sighting.ts";
import type { Marker } from "../core/types.ts";
import { distance } from "./local-map.ts";
import type { PlaneSource } from "./measurement.ts";
import {
  type Evidence,
  fitPlane,
  MOST_SHAPE_ERROR,
  outOfShape,
  type PlaneFit,
  squaring,
} from "./plane-fit.ts";
import { Reference } from "./reference.ts";
import type { MeasureSettings } from "./settings.ts";

/** Where the scale is unknown, plane coordinates are this many to the unit, so like pixels. */
const UNSCALED_UNIT = 540;
/** A reference marker this far from where a manual plane was taken means that the camera moved. */
const MOVED_PX = 3;
/** A few poor frames among good ones are no reason to doubt the rig. */
const FRAMES_TO_DOUBT = 15;

export interface Plane {
  source: PlaneSource;
  /** Null where nothing corrects the perspective. */
  fit: PlaneFit | null;
  /** One plane unit in the coordinates that are reported. */
  unit: number;
  /** Whether those are millimetres. */
  scaled: boolean;
  /** Whether they also count from the reference's first corner. */
  placed: boolean;
  /** In order round the rectangle, where that is known. */
  references: Marker[];
}

/** The markers of one frame that bear on the plane. */
export interface PlaneView {
  references: Sighting[];
  /** The actuator's markers, where they are square. */
  squares: Sighting[];
  focalPx: number;
}

export class PlaneKeeper {
  readonly #settings: MeasureSettings;
  readonly #notice: (message: string) => void;
  #reference: Reference;
  #taken: Plane | null = null;
  #asked = false;
  #previous: PlaneView | null = null;
  #misfits = 0;
  /** How many more frames may show the actuator askew before that is said. */
  #askewAllowed = 0;

  constructor(settings: MeasureSettings, notice: (message: string) => void) {
    this.#settings = settings;
    this.#notice = notice;
    this.#reference = new Reference(settings.rig);
  }

  /** Forgets what was learnt of the reference; a manual plane is taken anew with the next frame. */
  take(): void {
    this.#reference = new Reference(this.#settings.rig);
    this.#asked = true;
  }

  planeFor(view: PlaneView): Plane {
    const { perspective } = this.#settings;
    if (perspective === "auto") return this.#measure(view);
    return perspective === "manual" ? this.#manual(view) : uncorrected(view);
  }

  #manual(view: PlaneView): Plane {
    const previous = this.#previous;
    this.#previous = view;
    if (this.#asked) {
      this.#asked = false;
      // The frame on which the key was pressed serves if this one shows less.
      const better = previous && previous.references.length > view.references.length;
      const plane = this.#measure(better ? previous : view);
      if (plane.fit) {
        this.#taken = plane;
        return better ? { ...plane, source: "held", references: markersOf(view) } : plane;
      }
      this.#notice("No perspective could be taken: bring the reference markers into view.");
    }
    if (!this.#taken) return uncorrected(view);
    const then = this.#taken.references;
    const rank = ({ center }: Marker): number =>
      then.findIndex((old) => distance(old.center, center) < MOVED_PX);
    const now = markersOf(view);
    if (then.length === 4 && now.length > 0 && now.every((marker) => rank(marker) < 0)) {
      this.#notice(
        "The camera or the reference has moved since the perspective was taken, so the readings " +
          "are off. Press C, or use --perspective auto.",
      );
    }
    return { ...this.#taken, source: "held", references: now.sort((a, b) => rank(a) - rank(b)) };
  }

  #measure(view: PlaneView): Plane {
    const located = this.#reference.locate(view.references, view.squares, view.focalPx);
    const size = this.#settings.rig.referenceSizeMm;
    if (located) {
      this.#misfits = 0;
      this.#checkParallel(located.fit, view.squares);
      return {
        source: located.held ? "held" : "reference",
        fit: located.fit,
        unit: size ? Math.sqrt(size[0] * size[1]) : UNSCALED_UNIT,
        scaled: size !== undefined,
        placed: size !== undefined && this.#reference.isPlaced,
        references: located.corners.flatMap((corner) => corner ? [corner.marker] : []),
      };
    }
    const patience = this.#reference.hasBeenSeen ? FRAMES_TO_DOUBT : 1;
    if (view.references.length >= 4 && ++this.#misfits === patience) {
      this.#notice(
        `The reference markers do not form ${
          size ? `a ${size.join("x")} mm rectangle` : "a square"
        }` +
          ", so the markers' own shapes correct the perspective, which is less accurate. Check " +
          "--reference-size WxH and the order of --reference-ids, and remove any spare markers.",
      );
    }
    return fromShapes(view);
  }

  /** Only a notice, since markers may also lean on an actuator that bends in the right plane. */
  #checkParallel(fit: PlaneFit, squares: Sighting[]): void {
    if (squares.length === 0) return;
    if (outOfShape(fit, squares) < MOST_SHAPE_ERROR) this.#askewAllowed = FRAMES_TO_DOUBT;
    else if (this.#askewAllowed-- === 0) {
      this.#notice(
        "The actuator's markers are not parallel to the reference. If it bends in another plane, " +
          "the angles can be degrees off: align the reference with it, or take the reference away.",
      );
    }
  }
}

/** The plane in which the markers are square: the actuator's, or else stray reference markers. */
function fromShapes(view: PlaneView): Plane {
  const squares = view.squares.length > 0 ? view.squares : view.references;
  if (squares.length === 0) return uncorrected(view);
  const evidence = squares.map((sighting): Evidence => ({ sighting, shape: "square" }));
  const fit = fitPlane(
    evidence,
    squaring(squares[squares.length >> 1], UNSCALED_UNIT),
    view.focalPx,
  );
  const source = squares === view.squares ? "markers" : "reference";
  return fit ? { ...uncorrected(view), source, fit, unit: UNSCALED_UNIT } : uncorrected(view);
}

function uncorrected(view: PlaneView): Plane {
  return {
    source: "none",
    fit: null,
    unit: 1,
    scaled: false,
    placed: false,
    references: markersOf(view),
  };
}

function markersOf({ references }: PlaneView): Marker[] {
  return references.map(({ marker }) => marker);
}
