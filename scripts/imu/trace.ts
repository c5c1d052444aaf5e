// Min-max decimation of one plotted quantity: its extremes in each slice of the recording. Unlike
// plot/thin.ts it works on a stream, so memory stays the same however long the recording is.

/** A few for each pixel of a plot's width. */
const SLICES = 3000;
/** Points further apart than this, a little over the IMU's default gap, are not joined. */
const JOINED_S = 0.15;

export class Trace {
  readonly #slicesPerS: number;
  readonly #lows = new Float64Array(SLICES).fill(Infinity);
  readonly #highs = new Float64Array(SLICES).fill(-Infinity);
  readonly #lowTimesS = new Float64Array(SLICES);
  readonly #highTimesS = new Float64Array(SLICES);

  constructor(durationS: number) {
    this.#slicesPerS = (SLICES - 1) / (durationS || 1);
  }

  add(timeS: number, value: number): void {
    const slice = Math.floor(timeS * this.#slicesPerS);
    if (value < this.#lows[slice]) {
      this.#lows[slice] = value;
      this.#lowTimesS[slice] = timeS;
    }
    if (value > this.#highs[slice]) {
      this.#highs[slice] = value;
      this.#highTimesS[slice] = timeS;
    }
  }

  /** The line, with NaN at gaps and at jumps of more than `maxStep`, where an angle wraps. */
  points(maxStep = Infinity): { x: number[]; y: number[] } {
    const [x, y]: number[][] = [[], []];
    const joinedS = Math.max(JOINED_S, 2 / this.#slicesPerS);
    for (let slice = 0; slice < SLICES; slice++) {
      if (this.#lows[slice] === Infinity) continue;
      const low = [this.#lowTimesS[slice], this.#lows[slice]];
      const high = [this.#highTimesS[slice], this.#highs[slice]];
      const points = low[0] === high[0] ? [low] : low[0] < high[0] ? [low, high] : [high, low];
      for (const [timeS, value] of points) {
        const last = x.length - 1;
        if (timeS - x[last] > joinedS || Math.abs(value - y[last]) > maxStep) {
          x.push(timeS);
          y.push(NaN);
        }
        x.push(timeS);
        y.push(value);
      }
    }
    return { x, y };
  }
}

export type Quantity = `${"head" | "gaze"}${"Elevation" | "Azimuth"}` | "east" | "north" | "up";

/** The trace of each plotted quantity. Flagged samples are kept apart, to be drawn in grey. */
export type Traces = (quantity: Quantity, isFlagged: boolean) => Trace;

export function createTraces(durationS: number): Traces {
  const [sound, flagged]: Partial<Record<Quantity, Trace>>[] = [{}, {}];
  return (quantity, isFlagged) => (isFlagged ? flagged : sound)[quantity] ??= new Trace(durationS);
}
