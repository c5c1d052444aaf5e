/* tslint:disable */
/* eslint-disable */

export class CoreDetector {
    private constructor();
    free(): void;
    [Symbol.dispose](): void;
    /**
     * Looks at the frame, and returns how many numbers `records` then holds.
     */
    advance(interval: number, has_video_levels: boolean): number;
    expect(ids: Uint32Array | number[]): void;
    /**
     * `lens` is empty, or as for `Camera::from_slice`.
     */
    static for_markers(bits: number, codes: BigUint64Array | bigint[], min_distance: number, inverted: boolean, mirrored: boolean, lens: Float64Array | number[]): CoreDetector | undefined;
    /**
     * Spots are white on black unless `inverted`.
     */
    static for_spots(round: boolean, inverted: boolean, lens: Float64Array | number[]): CoreDetector;
    forget(): void;
    /**
     * The address at which to write the next frame's luma; null if it is empty or too large.
     */
    next_frame(width: number, height: number): number;
    records(): number;
}

/**
 * Decoded pixels, each plane to be taken once.
 */
export class DecodedImage {
    private constructor();
    free(): void;
    [Symbol.dispose](): void;
    height(): number;
    /**
     * The EXIF orientation by which it was turned upright.
     */
    orientation(): number;
    take_luma(): Uint8Array;
    take_rgb(): Uint8Array | undefined;
    width(): number;
}

/**
 * A colour picture that stays in the module's memory while shapes are drawn on it.
 */
export class Drawing {
    free(): void;
    [Symbol.dispose](): void;
    area(points: Float64Array | number[], color: number, opacity: number): void;
    /**
     * Colours are `0xRRGGBB`, and points are x and y in turn.
     */
    line(points: Float64Array | number[], width: number, color: number): void;
    constructor(width: number, rgb: Uint8Array | number[]);
    /**
     * Hands the pixels back, leaving the drawing empty.
     */
    take(): Uint8Array;
    text(text: string, x: number, y: number, size: number, color: number): void;
}

export function compose_homographies(first: Float64Array | number[], second: Float64Array | number[]): Float64Array;

/**
 * The module's memory, in which frames and records lie.
 */
export function core_memory(): any;

/**
 * Throws a string: the kind of fault, a colon, and its details.
 */
export function decode_image(bytes: Uint8Array | number[], color: boolean): DecodedImage;

export function decode_yuv(planes: Uint8Array | number[], width: number, height: number, half_width: boolean, half_height: boolean, limited_range: boolean): DecodedImage | undefined;

export function distort_points(lens: Float64Array | number[], pixels: Float64Array | number[]): Float64Array;

export function encode_jpeg(width: number, height: number, pixels: Uint8Array | number[], quality: number): Uint8Array;

/**
 * With `luma`, the colours are first mended so that decoding gives exactly that luma.
 */
export function encode_png(width: number, height: number, pixels: Uint8Array | number[], luma: Uint8Array | number[] | null | undefined, dpi: number | null | undefined, fast: boolean): Uint8Array;

/**
 * Gives id, x, y and blur for each corner found. `layout` is columns, rows, the marker's side in
 * squares, and 1 or 0 for a marker at the top left and for a print in white on black. Each seed is
 * a position on the board, in squares, and its pixel.
 */
export function find_board_corners(width: number, height: number, luma: Uint8Array | number[], layout: Float64Array | number[], seeds: Float64Array | number[]): Float64Array;

export function fit_homography(from: Float64Array | number[], to: Float64Array | number[]): Float64Array;

/**
 * 1 if there are two minima and 0 if one, then two fits; empty if the sighting has no pose.
 */
export function fit_marker_poses(sighting: Float64Array | number[], lens: Float64Array | number[]): Float64Array;

/**
 * 0, two fits and the indices of the sightings used; or only the number of a `Failure`.
 */
export function fit_scene_pose(numbers: Float64Array | number[], lens: Float64Array | number[]): Float64Array;

/**
 * Pixels that another decoder gave, of one to four bytes each; nothing if their count is wrong.
 */
export function image_of_samples(samples: Uint8Array | number[], width: number, height: number, color: boolean, orientation: number): DecodedImage | undefined;

export function invert_homography(map: Float64Array | number[]): Float64Array;

/**
 * Runs each SIMD kernel and its plain twin on a picture; see `simd::compare`.
 */
export function kernel_differences(width: number, height: number, luma: Uint8Array | number[]): Float64Array;

export function lens_fold_radius(lens: Float64Array | number[]): number;

export function luma_of(rgb: Uint8Array | number[]): Uint8Array;

/**
 * The rotation nearest to a matrix, both row by row; empty unless given nine finite numbers.
 */
export function nearest_rotation_to(matrix: Float64Array | number[]): Float64Array;

export function project_rays(lens: Float64Array | number[], rays: Float64Array | number[]): Float64Array;

/**
 * `counts` says how many of the points belong to each view.
 *
 * Gives the model's 14 numbers and their standard deviations. Then for each view 0 if it was
 * left out, or 1, its rotation (9) and translation (3), and for each corner the error (2) and 1 if
 * it is an outlier. Gives nothing if too few views can be used.
 */
export function solve_calibration(counts: Uint32Array | number[], board: Float64Array | number[], pixels: Float64Array | number[], size: Float64Array | number[], coefficients: number, reject_outliers: boolean, fits_print: boolean): Float64Array;

/**
 * Each equation is eight coefficients and a right-hand side, already weighted. Returns the
 * solution and then its covariance, or nothing if the equations do not fix it.
 */
export function solve_eight(equations: Float64Array | number[]): Float64Array;

export function stretch_luma(luma: Uint8Array): void;

export function undistort_points(lens: Float64Array | number[], pixels: Float64Array | number[]): Float64Array;

export function unproject_pixels(lens: Float64Array | number[], pixels: Float64Array | number[]): Float64Array;

/**
 * `lens` is empty where there is none.
 */
export function warp_pixels(pixels: Uint8Array | number[], width: number, channels: number, to_output: Float64Array | number[], lens: Float64Array | number[], size: Uint32Array | number[], in_front: Float64Array | number[]): Uint8Array | undefined;
