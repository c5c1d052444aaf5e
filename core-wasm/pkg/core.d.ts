/* tslint:disable */
/* eslint-disable */
/**
 * A pose as the library gives it.
 */
export interface PoseRows {
    rotation: [[number, number, number], [number, number, number], [number, number, number]];
    translationCm: [number, number, number];
}

/**
 * A pose that was accepted a moment ago.
 */
export interface LastPose {
    rotation: [[number, number, number], [number, number, number], [number, number, number]];
    sigmaDeg: number;
}

/**
 * A pose with its figures.
 */
export interface PoseReading {
    pose: PoseRows;
    rmsPx: number;
    sigmaDeg: number;
    sigmaCm: number;
}

/**
 * A scene's pose, or why there is none. Markers are given by their indices.
 */
export type SceneVerdict = { kind: "found"; reading: PoseReading; used: number[] } | { kind: "rejected"; cause: NoConsensus } | { kind: "misfit"; used: number[] } | { kind: "ambiguous"; used: number[]; gapDeg: number } | { kind: "uncertain"; limitDeg: number };

/**
 * An inner corner, counted from 0.
 */
export interface GridCorner {
    column: number;
    row: number;
    pixel: [number, number];
    blurPx: number;
}

/**
 * Both poses of one marker.
 */
export interface MarkerVerdict {
    best: PoseReading;
    /**
     * Close up, perspective can leave a single minimum; this is then the unrefined mirror image.
     */
    mirror: PoseReading;
    isAmbiguous: boolean;
    isUncertain: boolean;
}

/**
 * How a lens bends rays: as in OpenCV's usual model, or as in its fisheye model.
 */
export type LensModel = "pinhole" | "fisheye";

/**
 * Why no group of markers gives a fit.
 */
export type NoConsensus = "unusable" | "disagreement" | "tie";

export interface BoardLayout {
    columns: number;
    rows: number;
    /**
     * The side of a marker, in squares.
     */
    markerShare: number;
    hasMarkerTopLeft: boolean;
    inverted: boolean;
}

export interface CalibrationSettings {
    size: [number, number];
    model: LensModel;
    /**
     * How many of the model's coefficients to fit.
     */
    coefficients: number;
    rejectOutliers: boolean;
    /**
     * Whether to allow for a board that was printed stretched or sheared.
     */
    fitPrint: boolean;
}

export interface SolvedCalibration {
    /**
     * fx, fy, cx, cy and the fitted coefficients.
     */
    intrinsics: number[];
    /**
     * Their standard deviations; infinite if the views cannot fix them.
     */
    sigmas: number[];
    /**
     * (a, b) takes the board's (x, y) to (x + ax + by, y + bx - ay).
     */
    print: [number, number];
    /**
     * Without those that were left out.
     */
    views: SolvedView[];
}

export interface SolvedView {
    /**
     * Its place among the views that were given.
     */
    index: number;
    /**
     * From the board to the camera.
     */
    rotation: [[number, number, number], [number, number, number], [number, number, number]];
    translation: [number, number, number];
    /**
     * For each corner, seen less projected.
     */
    errorsPx: [number, number][];
    /**
     * The indices of the corners that were left out.
     */
    outliers: number[];
}


export class CoreDetector {
    private constructor();
    free(): void;
    [Symbol.dispose](): void;
    /**
     * Looks at a frame, and returns how many numbers `records` then holds; nothing if memory is short.
     */
    advance(frame: { width: number; height: number; hasVideoLevels: boolean }, interval: number): number | undefined;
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
    records(): number;
    /**
     * For each candidate that the last frame's search rejected: the reason's number, and the corners.
     */
    rejections(): Float64Array;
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
 * Each seed is a position on the board, in squares, and its pixel.
 */
export function find_board_corners(width: number, height: number, luma: Uint8Array | number[], layout: BoardLayout, seeds: Float64Array | number[]): GridCorner[];

export function find_plain_chessboard(width: number, height: number, luma: Uint8Array | number[], enough: number): GridCorner[];

export function fit_homography(from: Float64Array | number[], to: Float64Array | number[]): Float64Array;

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

export function locate_marker(marker: Float64Array | number[], lens: Float64Array | number[]): MarkerVerdict | undefined;

export function locate_scene(markers: Float64Array | number[], lens: Float64Array | number[], last: LastPose | null | undefined, is_rough: boolean): SceneVerdict;

export function luma_of(rgb: Uint8Array | number[]): Uint8Array;

/**
 * The rotation nearest to a matrix, both row by row; empty unless given nine finite numbers.
 */
export function nearest_rotation_to(matrix: Float64Array | number[]): Float64Array;

export function project_rays(lens: Float64Array | number[], rays: Float64Array | number[]): Float64Array;

/**
 * Each corner is its place on the board and its pixel, and `counts` says how many belong to each
 * view. Gives nothing if too few views can be used.
 */
export function solve_calibration(counts: Uint32Array | number[], corners: Float64Array | number[], settings: CalibrationSettings): SolvedCalibration | undefined;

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
