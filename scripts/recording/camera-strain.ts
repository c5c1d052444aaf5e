/** Frames that come this much later than the promptest did are beginning to queue. */
const LATE_S = 0.12;
/** Drops this close together are one spell. */
const SPELL_GAP_S = 2;
/** A spell that outlasts this, with nothing in its way, has another cause, such as `--delay`. */
const LONGEST_SPELL_S = 3;

/** Tells when the measuring of a camera's frames needs all of the processor. */
export class CameraStrain {
  #leastDelayS = Infinity;
  #droppedFrames = 0;
  #spell = { fromS: -Infinity, toS: -Infinity };

  /** Call it with each frame's time, the camera's count of drops, and the time on any clock. */
  isStrained(timeS: number, droppedFrames: number, nowS: number): boolean {
    this.#leastDelayS = Math.min(this.#leastDelayS, nowS - timeS);
    if (droppedFrames > this.#droppedFrames) {
      const goesOn = nowS - this.#spell.toS < SPELL_GAP_S;
      this.#spell = { fromS: goesOn ? this.#spell.fromS : nowS, toS: nowS };
      this.#droppedFrames = droppedFrames;
    }
    return nowS - timeS - this.#leastDelayS > LATE_S || nowS - this.#spell.fromS < LONGEST_SPELL_S;
  }
}
