/** A position: x, then y. In a picture, (0, 0) is the centre of the top-left pixel and y runs down. */
export type Point = [x: number, y: number];

/** A point or direction in space. */
export type Vector3 = [x: number, y: number, z: number];

/** A 3 × 3 matrix, row by row. */
export type Matrix3 = [Vector3, Vector3, Vector3];

/** A rotation. The fields have names because programs disagree on their order. */
export interface Quaternion {
  /** The scalar part: the cosine of half the angle. */
  w: number;
  /** The axis's x, times the sine of half the angle. */
  x: number;
  /** The axis's y, likewise. */
  y: number;
  /** The axis's z, likewise. */
  z: number;
}

/** A projective map of the plane: nine numbers, row by row. */
export type Homography = number[];

/** A picture in memory, row by row without padding. */
export interface Picture {
  /** In pixels. */
  width: number;
  /** In pixels. */
  height: number;
  /** Brightness, one byte a pixel. Printed patterns are measured on this. */
  luma: Uint8Array;
  /** Red, green and blue, three bytes a pixel, where colour was asked for and the source has it. */
  rgb?: Uint8Array;
}

/** A marker found in a picture. */
export interface Marker {
  /** Its number in the dictionary. */
  id: number;
  /** The corners of its black border, in OpenCV's order: clockwise from the print's top left. */
  corners: [Point, Point, Point, Point];
  /** Where its diagonals cross. */
  center: Point;
  /** The standard uncertainty of the centre along each axis, from the picture alone. */
  sigmaPx: number;
}

/** OpenCV's usual lens model, or its fisheye model, which ROS calls equidistant. */
export type LensModel = "pinhole" | "fisheye";

/** The id of a spot, which has no code. */
export const SPOT_ID = -1;

/** A calibrated camera, in ArGaze's layout and one of OpenCV's models. */
export interface Optics {
  /** The calibration's reprojection error in pixels, if known. */
  rms?: number;
  /** The width and height of the pictures that it holds for, if known. */
  dimensions?: [width: number, height: number];
  /** The camera matrix: `[[fx, 0, cx], [0, fy, cy], [0, 0, 1]]`. */
  K: number[][];
  /**
   * Distortion: k1, k2, p1, p2, then optionally k3, then optionally k4, k5, k6. For a fisheye lens:
   * k1, k2, k3, k4.
   */
  D: number[];
  /** What `D` means. Default: `pinhole`. */
  model?: LensModel;
  /** The `rotationDeg` of the calibration's frames, if known: which way up the camera was. */
  pictureRotationDeg?: 0 | 90 | 180 | 270 | null;
}
