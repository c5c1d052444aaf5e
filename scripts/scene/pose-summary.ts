/** What is said at the end of a run: how many frames gave a pose, and why the rest did not. */
import { PictureSamples } from "../core/picture-samples.ts";
import type { Picture } from "../core/types.ts";
import { counted } from "../formats/counted.ts";
import { option } from "../option-name.ts";
import type { CameraView, WatchedScene } from "./camera-view.ts";
import { idsOf, nameMarkers, type PoseStatus } from "./scene-pose.ts";

/** What the frames showed of one scene. */
class Tally {
  /** For each status, how many frames had it, and the latest reason. */
  readonly statuses = new Map<PoseStatus, { count: number; reason: string }>();
  /** For each id, in how many frames it was left out. */
  readonly moved = new Map<number, number>();
  /** The frames whose pose rests on one marker, and the largest uncertainty among them. */
  readonly alone = { count: 0, sigmaDeg: 0 };
}

export class PoseSummary {
  frameCount = 0;
  readonly #tallies: Tally[];
  readonly #seenIds = new Set<number>();
  readonly #samples = new PictureSamples();

  constructor(private scenes: readonly WatchedScene[], private inverted = false) {
    this.#tallies = scenes.map(() => new Tally());
  }

  add(view: CameraView, picture: Picture | null): void {
    view.scenes.forEach(({ status, reason, usedIds, movedIds, sigmaDeg }, index) => {
      const { statuses, moved, alone } = this.#tallies[index];
      statuses.set(status, { count: (statuses.get(status)?.count ?? 0) + 1, reason });
      for (const id of movedIds) moved.set(id, (moved.get(id) ?? 0) + 1);
      if (usedIds.length !== 1) return;
      alone.count++;
      alone.sigmaDeg = Math.max(alone.sigmaDeg, sigmaDeg ?? 0);
    });
    for (const { id } of view.markers) this.#seenIds.add(id);
    this.frameCount++;
    if (this.#seenIds.size === 0) this.#samples.offer(picture);
  }

  async lines(): Promise<string[]> {
    const lines: string[] = [], frames = (count: number) => counted(count, "frame");
    for (const [index, scene] of this.scenes.entries()) {
      const { statuses, moved, alone } = this.#tallies[index];
      const posed = statuses.get("ok")?.count ?? 0;
      lines.push(`${scene.name}: a pose in ${posed} of ${frames(this.frameCount)}.`);
      for (const [status, { count, reason }] of statuses) {
        if (status !== "ok") lines.push(`  ${status} in ${frames(count)}: ${reason}.`);
      }
      if (alone.count > 0) {
        const uncertainty = `up to ${alone.sigmaDeg.toFixed(1)}° (sigma_deg)`;
        lines.push(
          `  In ${frames(alone.count)} it rests on one marker, and its rotation is uncertain by ` +
            `${uncertainty}. Three or more markers fix it far better.`,
        );
      }
      for (const [id, count] of moved) {
        lines.push(`  Marker ${id} is not at its place, and was left out of ${frames(count)}.`);
      }
      if (statuses.get("no-markers")?.count === this.frameCount) {
        lines.push(`  ${await this.#whyNone(scene)}`);
      }
    }
    return lines;
  }

  async #whyNone({ markers: { dictionary, places } }: WatchedScene): Promise<string> {
    const wanted = `The scene has ${nameMarkers([...places.keys()])} of ${dictionary}`;
    const [sample] = this.#samples.pictures;
    const seen = [...this.#seenIds].sort((a, b) => a - b);
    if (seen.length > 0 || !sample) return `${wanted}; the pictures show ${nameMarkers(seen)}.`;
    const { otherReadings } = await import("../core/other-readings.ts");
    const [best] = otherReadings(sample, { dictionary, inverted: this.inverted });
    if (!best) return `${wanted}. Each must be sharp, and have a white margin all round.`;
    const remedies = [
      best.dictionary !== dictionary && "name that dictionary in the scene",
      best.inverted !== this.inverted &&
      `${best.inverted ? "add" : "leave out"} ${option("inverted")}`,
      best.mirrored && "film without mirroring, which no pose can describe",
    ].filter(Boolean);
    const shown = `${nameMarkers(idsOf(best.markers))} of ${best.dictionary}`;
    return `${wanted}; the pictures show ${shown}. To use them, ${remedies.join(", and ")}.`;
  }
}
