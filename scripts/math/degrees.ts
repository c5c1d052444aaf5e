/** Multiply degrees by this for radians. */
export const RADIANS_PER_DEGREE = Math.PI / 180;

/** An angle plus the whole turns that bring it nearest to `targetDeg`. */
export function nearestTurnDeg(angleDeg: number, targetDeg: number): number {
  return angleDeg + 360 * Math.round((targetDeg - angleDeg) / 360);
}
