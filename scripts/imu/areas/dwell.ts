// How long each area was looked at.

import type { Area } from "../../scene/area.ts";
import { NS_PER_S } from "../timestamps.ts";

/** The time spent on one area, or on one region of it. */
export interface AreaDwell {
  /** The scene that the area belongs to. */
  scene: string;
  /** The area's name. */
  area: string;
  /** The region's name, where this is a region of the area's picture; else empty. */
  region: string;
  /** The time from each gaze sample on it to the next sample, summed. */
  dwellS: number;
  /** The part of that for which no marker was in view, and the IMU carried the pose. */
  withoutMarkersS: number;
  /** How often the gaze entered it. A blink or a dropout under half a second ends no visit. */
  visits: number;
  /** When the gaze first entered it; null if it never did. */
  firstLookNs: bigint | null;
}

/** One gaze sample's outcome: an area with some of its regions, no area, or no way to tell. */
export type GazeTarget =
  | { area: Area; regions: string[]; withoutMarkers: boolean }
  | "none"
  | "unknown";

/** A longer step between gaze samples is a hole in the data, and counts for nothing. */
const MAX_STEP_NS = 0.1 * NS_PER_S;
/** Longer than a blink, which must not end a visit. */
const VISIT_BREAK_NS = 0.5 * NS_PER_S;

export class DwellCounter {
  readonly #byArea = new Map<Area, AreaDwell[]>();
  readonly #totals = { noAreaS: 0, unknownS: 0 };
  /** The last sample, whose duration is not known until the next one comes. */
  #open: { timestampNs: bigint; target: GazeTarget } | null = null;
  #stepNs = 0;
  #visiting: { dwells: AreaDwell[]; timestampNs: bigint } = { dwells: [], timestampNs: 0n };

  constructor(scenes: readonly { name: string; areas: readonly Area[] }[]) {
    for (const { name: scene, areas } of scenes) {
      for (const area of areas) {
        const regions = new Set(["", ...area.picture?.regions.map(({ name }) => name) ?? []]);
        const unseen = { dwellS: 0, withoutMarkersS: 0, visits: 0, firstLookNs: null };
        this.#byArea.set(
          area,
          [...regions].map((region) => ({ scene, area: area.name, region, ...unseen })),
        );
      }
    }
  }

  /** Counts the next sample. Gives false, and counts nothing, if it is earlier than the last. */
  add(timestampNs: bigint, target: GazeTarget): boolean {
    if (this.#open) {
      const stepNs = Number(timestampNs - this.#open.timestampNs);
      if (stepNs < 0) return false;
      if (stepNs <= MAX_STEP_NS) this.#stepNs = stepNs;
      this.#closeSample();
    }
    this.#open = { timestampNs, target };
    if (target === "unknown") return true;
    const dwells = this.#dwellsOf(target);
    const goesOn = Number(timestampNs - this.#visiting.timestampNs) < VISIT_BREAK_NS;
    for (const dwell of dwells) {
      dwell.firstLookNs ??= timestampNs;
      if (!goesOn || !this.#visiting.dwells.includes(dwell)) dwell.visits++;
    }
    this.#visiting = { dwells, timestampNs };
    return true;
  }

  /** Every area and region, looked at or not, and the time that belongs to none. */
  finish(): { dwells: AreaDwell[]; noAreaS: number; unknownS: number } {
    this.#closeSample();
    return { dwells: [...this.#byArea.values()].flat(), ...this.#totals };
  }

  #dwellsOf(target: GazeTarget): AreaDwell[] {
    if (typeof target === "string") return [];
    const all = this.#byArea.get(target.area) ?? [];
    return all.filter(({ region }) => region === "" || target.regions.includes(region));
  }

  /** The last sample before a hole or the end lasts as long as the one before it. */
  #closeSample(): void {
    if (!this.#open) return;
    const [{ target }, durationS] = [this.#open, this.#stepNs / NS_PER_S];
    this.#open = null;
    if (typeof target === "string") {
      this.#totals[target === "none" ? "noAreaS" : "unknownS"] += durationS;
      return;
    }
    for (const dwell of this.#dwellsOf(target)) {
      dwell.dwellS += durationS;
      if (target.withoutMarkers) dwell.withoutMarkersS += durationS;
    }
  }
}
