/** So many frames without a picture are named one by one. */
const NAMED_GAPS = 5;

/** Reports frames that have no picture, without flooding the user when there are many. */
export class GapNotices {
  #count = 0;

  constructor(private source: string, private onNotice?: (message: string) => void) {}

  add(index: number, why: string): void {
    if (++this.#count <= NAMED_GAPS) this.onNotice?.(`Frame ${index} is a gap: ${why}`);
    if (this.#count !== NAMED_GAPS + 1) return;
    this.onNotice?.(`More frames of ${this.source} are missing or damaged. Each is left as a gap.`);
  }
}
