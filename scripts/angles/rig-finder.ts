/** Finds a rig's markers and spots in each frame, and tells the actuator's from the reference's. */
import { Finder } from "../core/finder.ts";
import type { Sighting } from "../core/sighting.ts";
import type { Optics, Picture } from "../core/types.ts";
import { difference, invert, transform } from "./local-map.ts";
import type { MeasureSettings } from "./settings.ts";

export interface RigView {
  /** What may be on the actuator. */
  actuator: Sighting[];
  references: Sighting[];
  all: Sighting[];
}

export class RigFinder {
  readonly #settings: MeasureSettings;
  readonly #markers: Finder;
  readonly #spots?: Finder;

  /** `optics` are those of the settings, fitted to the pictures' size. */
  constructor(settings: MeasureSettings, optics: Optics | undefined) {
    const { rig: { dictionary, ids, referenceIds }, method, inverted, mirrored } = settings;
    this.#settings = settings;
    this.#markers = new Finder({ target: { dictionary }, inverted, mirrored, optics });
    this.#markers.expect(method === "aruco" ? [...ids, ...referenceIds] : referenceIds);
    if (method !== "aruco") {
      const spots = method === "dots" ? "round" : "square";
      this.#spots = new Finder({ target: { spots }, inverted, optics });
    }
  }

  /** Unless the previous frame was `complete`, spots are searched for afresh as well as followed. */
  find(picture: Picture, timeS: number, complete: boolean): RigView {
    const { ids, referenceIds } = this.#settings.rig;
    const markers = this.#markers.find(picture, timeS);
    const withId = (wanted: number[]): Sighting[] =>
      markers.filter(({ marker }) => wanted.includes(marker.id));
    const references = withId(referenceIds);
    if (!this.#spots) return { actuator: withId(ids), references, all: markers };
    this.#spots.expect(complete ? [0, 0, 0] : []);
    // A marker's lone white cell is a perfect square spot.
    const spots = this.#spots.find(picture, timeS).filter((spot) =>
      !markers.some((marker) => isOn(marker, spot))
    );
    return { actuator: spots, references, all: [...markers, ...spots] };
  }

  forget(): void {
    this.#markers.forget();
    this.#spots?.forget();
  }

  close(): void {
    this.#markers.close();
    this.#spots?.close();
  }
}

function isOn(marker: Sighting, spot: Sighting): boolean {
  return transform(invert(marker.shape), difference(spot.center, marker.center)).every((t) =>
    Math.abs(t) < 1
  );
}
