/** Says why a chain has no reading, from what is in view now. It looks on a thread of its own. */
import { hintOn } from "../angles/describe-findings.ts";
import { diagnose } from "../angles/diagnose.ts";
import type { FrameMeasurement } from "../angles/measurement.ts";
import { greyCopy } from "../core/copy-picture.ts";
import type { Picture } from "../core/types.ts";
import type { Settings } from "../settings/settings.ts";
import { traitsOf } from "../settings/targets.ts";
import type { Frame } from "../sources/frame.ts";
import { threadFor } from "../worker.ts";
import type { Sink } from "./pipeline.ts";

/** A shorter gap is a hand that passes, or a camera that is finding its exposure. */
const LEAST_GAP_S = 1;
/** After a look it rests for a second, or for so many times as long as that took. */
const [LEAST_REST_MS, REST_RATIO] = [1000, 3];

type Job = Parameters<typeof diagnose>;
const lookingThread = threadFor(import.meta.url, (job: Job) => diagnose(...job));

export class Adviser implements Sink<FrameMeasurement> {
  readonly maySkip = true;
  readonly #thread = lookingThread();
  readonly #chains: { lostSinceS?: number; wasRead?: boolean; advice?: string }[];
  readonly #told = new Set<string>();
  #dueMs = 0;

  /** `tell` hears each piece of advice once. */
  constructor(private settings: Settings, private tell?: (advice: string) => void) {
    this.#chains = settings.chains.map(() => ({}));
  }

  /** The advice that holds now. */
  get lines(): string[] {
    return this.#chains.flatMap(({ advice }) => advice ?? []);
  }

  onFrame({ picture, timeS }: Frame, { chains }: FrameMeasurement): void {
    if (!picture) return;
    const lost = chains.flatMap(({ status }, i) => {
      if (status === "ok") this.#chains[i] = { wasRead: true };
      else if (timeS - (this.#chains[i].lostSinceS ??= timeS) >= LEAST_GAP_S) return i;
      return [];
    });
    // Looking fails only when the run ends.
    if (lost.length > 0 && performance.now() >= this.#dueMs) {
      this.#look(picture, lost).catch(() => {});
    }
  }

  close(): void {
    this.#thread.close();
  }

  async #look(picture: Picture, lost: number[]): Promise<void> {
    // A chain that is read meanwhile gets a new entry, and so not this advice.
    const [startMs, asked] = [performance.now(), [...this.#chains]], { settings } = this;
    this.#dueMs = Infinity;
    const causes = await this.#thread.call([greyCopy(picture), settings, lost]);
    const nowMs = performance.now();
    this.#dueMs = nowMs + Math.max(LEAST_REST_MS, REST_RATIO * (nowMs - startMs));
    lost.forEach((chain, i) => {
      const usual = asked[chain].wasRead ? null : traitsOf(settings.chains[chain].target).advice;
      const cause = causes[i] ?? usual;
      asked[chain].advice = cause ? hintOn(settings, chain, cause) : undefined;
    });
    for (const advice of this.lines) {
      // Ids come and go from frame to frame, which makes no other advice.
      const gist = advice.replace(/found ids? [\d, and-]+/, "");
      if (!this.#told.has(gist)) this.tell?.(advice);
      this.#told.add(gist);
    }
  }
}
