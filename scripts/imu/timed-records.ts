// A compact store for hours of samples: objects would take several times the memory.

const BLOCK_BITS = 12;
const RECORDS_IN_BLOCK = 2 ** BLOCK_BITS;

/** Records of a time and a fixed count of numbers. Call {@linkcode sort} before looking any up. */
export class TimedRecords {
  readonly #blocks: Float64Array[] = [];
  readonly #stride: number;
  /** Where each record is stored, if they did not come in the order of their times. */
  #order: Uint32Array | null = null;
  #length = 0;
  #lastFound = -1;

  constructor(fieldCount: number) {
    this.#stride = 1 + fieldCount;
  }

  get length(): number {
    return this.#length;
  }

  push(timeNs: number, fields: readonly number[]): void {
    const start = (this.#length++ % RECORDS_IN_BLOCK) * this.#stride;
    if (start === 0) this.#blocks.push(new Float64Array(RECORDS_IN_BLOCK * this.#stride));
    const block = this.#blocks[this.#blocks.length - 1];
    block[start] = timeNs;
    block.set(fields, start + 1);
  }

  /** Puts the records in the order of their times. */
  sort(): void {
    this.#order = null;
    let index = 1;
    while (index < this.#length && this.timeNs(index - 1) <= this.timeNs(index)) index++;
    if (index >= this.#length) return;
    const order = new Uint32Array(this.#length).map((_, place) => place);
    this.#order = order.sort((a, b) => this.timeNs(a) - this.timeNs(b));
  }

  timeNs(index: number): number {
    const place = this.#order?.[index] ?? index;
    return this.#blocks[place >> BLOCK_BITS][place % RECORDS_IN_BLOCK * this.#stride];
  }

  /** `count` of a record's numbers, from the one at `first`. */
  fields(index: number, first: number, count: number): number[] {
    const place = this.#order?.[index] ?? index, block = this.#blocks[place >> BLOCK_BITS];
    const start = place % RECORDS_IN_BLOCK * this.#stride + 1 + first, fields: number[] = [];
    for (let at = start; at < start + count; at++) fields.push(block[at]);
    return fields;
  }

  /** The index of the last record at or before a time; −1 if there is none. */
  lastUpTo(timeNs: number): number {
    // Times mostly come in order, so the answer is mostly the last one or the next.
    let low = this.#lastFound + 1, high = low + 2;
    if (low > 0 && !(this.timeNs(low - 1) <= timeNs)) low = 0;
    if (high >= this.#length || this.timeNs(high) <= timeNs) high = this.#length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.timeNs(middle) <= timeNs) low = middle + 1;
      else high = middle;
    }
    return this.#lastFound = low - 1;
  }
}
