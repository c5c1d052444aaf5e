// Tells frames that an editor or a screen recorder repeated from a scene that is at rest.
//
// Compression makes both alike, so no single frame can tell. But only a repeat halts a quick motion
// dead for a moment, after which it goes on as before.

/** A halt changes less than this share of the steps before and after it. */
export const HALT_SHARE = 0.2;
/** The longest halt: 30 fps raised to 240, or 4 fps to any rate. Beyond that the scene rests. */
const MOST_REPEATS = 7;
const LONGEST_HALT_S = 0.25;
/** A motion that turns round halts too, but then comes back closer than this share of a step. */
const ONWARD_SHARE = 0.8;
/** Halts are no accident once there are so many, and they follow this share of all steps. */
const LEAST_HALTS = 5;
const LEAST_HALTS_PER_STEP = 0.02;

/** Follows a series of pictures or readings. */
export class RepeatFinder<T> {
  /** How many steps of motion it has seen. */
  stepCount = 0;
  #before?: T;
  #held?: { value: T; timeS: number; step: number };
  #halt = { length: 0, change: 0 };
  #haltCount = 0;

  /** Steps of less than `leastStep`, by the measure of `distance`, may be noise. */
  constructor(private distance: (a: T, b: T) => number, private leastStep: number) {}

  /** Whether repeats have been seen beyond doubt. */
  get isSure(): boolean {
    return this.#haltCount >= Math.max(LEAST_HALTS, LEAST_HALTS_PER_STEP * this.stepCount);
  }

  /** Takes the next frame, and gives how many just before it now prove to have been repeats. */
  add(value: T, timeS: number): number {
    const [held, { length, change }] = [this.#held, this.#halt];
    const step = held ? this.distance(held.value, value) : 0;
    const mayBeRepeat = held && held.step > this.leastStep && step < HALT_SHARE * held.step;
    if (mayBeRepeat && length < MOST_REPEATS && timeS - held.timeS <= LONGEST_HALT_S) {
      this.#halt = { length: length + 1, change: Math.max(change, step) };
      return 0;
    }
    const moves = step > this.leastStep && !mayBeRepeat;
    const hasHalted = length > 0 && moves && change < HALT_SHARE * step &&
      this.distance(this.#before!, value) > ONWARD_SHARE * Math.max(step, held!.step);
    this.stepCount += Number(moves);
    this.#haltCount += Number(hasHalted);
    this.#before = held?.value;
    this.#held = { value, timeS, step };
    this.#halt = { length: 0, change: 0 };
    return hasHalted ? length : 0;
  }
}
