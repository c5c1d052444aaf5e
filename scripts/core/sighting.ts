import type { Marker, Point } from "./types.ts";

/** A two by two matrix, column by column. */
export type Matrix2 = [number, number, number, number];

/**
 * A marker with all that its fit found. Apart from `marker`, everything is in undistorted pixels,
 * and the marker's own square runs from -1 to 1.
 */
export interface Sighting {
  marker: Marker;
  center: Point;
  /** From the marker's square to pixels, at the centre. */
  shape: Matrix2;
  /** The point (u, v) of the square lies at `center + shape (u, v) / (1 + perspective · (u, v))`. */
  perspective: Point;
  /** How the centre follows a correction of `perspective`. */
  centerByPerspective: Matrix2;
  /** Of the centre, once the perspective is known. */
  centerCovariance: Matrix2;
  perspectiveSigma: number;
  /** Of the relative stretch of `shape`, and likewise of its shear. */
  shapeSigma: number;
  /** White less black, in picture values. */
  contrast: number;
  /** The RMS of what the pattern leaves unexplained, as a share of the contrast. */
  misfit: number;
}

/** Reads the core's records, laid out by `write_record` in `bindings/detector.rs`. */
export function readSightings(records: Float64Array, coded: boolean): Sighting[] {
  let at = 0;
  const next = (): number => records[at++];
  const point = (): Point => [next(), next()];
  const matrix = (): Matrix2 => [next(), next(), next(), next()];
  const sightings: Sighting[] = [];
  while (at < records.length) {
    const id = next();
    sightings.push({
      marker: {
        id: coded ? id : SPOT_ID,
        corners: [point(), point(), point(), point()],
        center: point(),
        sigmaPx: next(),
      },
      center: point(),
      shape: matrix(),
      perspective: point(),
      centerByPerspective: matrix(),
      centerCovariance: matrix(),
      perspectiveSigma: next(),
      shapeSigma: next(),
      contrast: next(),
      misfit: next(),
    });
  }
  return sightings;
}

/** The id of a spot, which has no code. */
export const SPOT_ID = -1;
