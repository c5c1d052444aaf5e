// Min-max decimation of one plotted quantity: its extremes in each slice of the recording. Unlike
// plot/thin.ts it works on a stream, so memory stays the same however long the recording is.

/** A few for each pixel of a plot's width. */
const SLICES = 3000;
/** Points further apart than this, a little over the IMU's default gap, are not joined. */
const JOINED_S = 0.15;

type Sample = [timeS: number, value: number];

export class Trace {
  readonly #slicesPerS: number;
  readonly #slices: { low: Sample; high: Sample }[] = new Array(SLICES);

  constructor(durationS: number) {
    this.#slicesPerS = (SLICES - 1) / (durationS || 1);
  }

  add(timeS: number, value: number): void {
    if (!Number.isFinite(value)) return;
    const sample: Sample = [timeS, value], index = Math.floor(timeS * this.#slicesPerS);
    const slice = this.#slices[index] ??= { low: sample, high: sample };
    if (value < slice.low[1]) slice.low = sample;
    if (value > slice.high[1]) slice.high = sample;
  }

  /** The line, with NaN at gaps and at jumps of more than `maxStep`, where an angle wraps. */
  points(maxStep = Infinity): { x: number[]; y: number[] } {
    const [x, y]: number[][] = [[], []];
    const joinedS = Math.max(JOINED_S, 2 / this.#slicesPerS);
    for (const { low, high } of this.#slices.filter(Boolean)) {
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
