/** Seconds on a clock that never jumps, and that all of this process's threads share. */
export function hostTimeS(): number {
  return (performance.timeOrigin + performance.now()) / 1000;
}

/** What a camera's frame has beside the rest. */
export interface Clocked {
  /** The host's time at the source's time 0, judged by the promptest frame so far. */
  originS: number;
}
