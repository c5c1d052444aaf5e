/* tslint:disable */
/* eslint-disable */
/**
 * A key that changes how the frames from now on are read.
 */
export type Action = "take-plane" | "new-search" | "next-vertex" | "set-zero" | "skip";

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
 * A value with its standard uncertainty, given only where the footage showed it.
 */
export interface Learnt {
    value: number;
    sigma: number;
}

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
 * In the order of the stages, so the greater of two came nearer to being a marker.
 */
export type Rejection = "shape" | "too-small" | "solid" | "edges" | "border" | "unknown-code" | "outside-picture" | "diverged" | "residual" | "wrong-cells" | "margin" | "covered" | "ambiguous";

/**
 * Markers along an actuator, base first; two, on the links of a hinge; or one alone.
 */
export interface Chain {
    target: Target;
    /**
     * Towards the camera, one for each marker.
     */
    heightsMm?: number[];
    /**
     * One for each marker, or none.
     */
    markers: MarkerPrior[];
    /**
     * The direction of the base in the second marker's square, which tells equal ends apart.
     */
    baseBearingDeg?: number;
}

/**
 * One for each chain.
 */
export type Hinges = (HingeMemory | undefined)[];

/**
 * One marker in one keyframe.
 */
export interface MarkerResidual {
    /**
     * `None` for the reference's.
     */
    chain: number | null;
    corners: [Point, Point, Point, Point];
    rmsPx: number;
}

/**
 * The codes of a rig's markers, and how its prints appear.
 */
export interface Dictionary {
    bits: number;
    codes: Iterable<bigint>;
    minDistance: number;
    inverted: boolean;
    mirrored: boolean;
}

/**
 * Two pixels of the first frame that lie a known length apart in the plane of bending.
 */
export interface Ruler {
    ends: [Point, Point];
    lengthMm: number;
}

/**
 * What a hinge's readings owe to earlier frames, in radians. A recording that lacks those keeps this.
 */
export interface HingeMemory {
    /**
     * The last rotation, with its whole turns.
     */
    rotation: number | null;
    /**
     * The rotation that counts as zero; `None` if the next one is to.
     */
    zero: number | null;
    /**
     * In the first marker's frame, if that was found to be far from its normal.
     */
    axis: [number, number, number] | null;
}

/**
 * What corrected the perspective.
 */
export type PlaneKind = "reference" | "held" | "markers" | "none";

/**
 * What earlier footage has taught of one marker. Each value comes with its standard uncertainty.
 */
export interface MarkerPrior {
    /**
     * Its side, as a share of the geometric mean of the chain's.
     */
    relativeSize?: [number, number];
    /**
     * About its own x and y axes, then the uncertainty.
     */
    leanDeg?: [number, number, number];
}

/**
 * What the user is shown of an observation, in the picture as captured.
 */
export interface Marker {
    /**
     * -1 where it has no code.
     */
    id: number;
    corners?: [Point, Point, Point, Point];
    center: Point;
    sigmaPx: number;
}

/**
 * What the user should know, though the work goes on.
 */
export type Notice = "no-plane-taken" | "camera-moved" | "reference-misshapen" | "not-parallel" | "leaves-plane" | "rig-changed" | "turns-uncounted" | "oblique-hinge" | "reference-found";

/**
 * Which frames the model is fitted to.
 */
export type Adjust = "off" | "running" | "whole" | "whole-with-preview";

/**
 * Why a camera's time could not be found.
 */
export type SyncFailure = "no-motion" | "periodic" | "no-match";

/**
 * Why a chain has no reading.
 */
export type Gap = { kind: "roles"; cause: RoleGap } | { kind: "misfit" } | { kind: "unsolved"; cause: FitError } | { kind: "depths" } | { kind: "tilts" } | { kind: "no-reference" } | { kind: "noise" } | { kind: "camera-moved" } | { kind: "one-camera" };

/**
 * Why a frame's markers make no chain.
 */
export type RoleGap = { kind: "missing"; roles: number[] } | { kind: "spare"; id: number | undefined; found: number; wanted: number } | { kind: "stand-in" } | { kind: "featureless"; role: number };

/**
 * Why frames give no model, or one frame no solution under it.
 */
export type FitError = "not-seen" | "no-start" | "behind-camera" | "undetermined";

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

export interface CameraFindings {
    /**
     * Its place among the cameras, of which some may have been in no keyframe.
     */
    camera: number;
    size: [number, number];
    focalPx: Learnt | null;
    /**
     * In OpenCV's terms, on top of any optics.
     */
    k1: Learnt | null;
    readoutMs: Learnt | null;
    /**
     * Between the line of sight and the normal of the first chain's plane; NaN without a focal length.
     */
    viewAngleDeg: number;
    isStill: boolean;
    /**
     * What to add to its times to get the first camera's.
     */
    offsetS: Learnt | null;
}

export interface ChainFindings {
    /**
     * Between its plane and the reference's.
     */
    tiltDeg: Learnt | null;
    markers: MarkerFindings[];
    hingeCenter: HingeCenter | null;
    /**
     * Where links' lengths gave depths: the largest share by which one strayed from its length.
     */
    linkScatter: number | null;
}

export interface ChainReading {
    /**
     * One of the two is given.
     */
    quantities: Quantities | null;
    gap: Gap | null;
    plane: PlaneKind;
    toPlane: [number, number, number, number, number, number, number, number, number] | null;
}

export interface Dots {
    /**
     * One for each dot, base first, as `#rrggbb`.
     */
    colors: string[];
}

export interface Findings {
    /**
     * For each chain, each cause's RMS part of the uncertainty in degrees.
     */
    budgetsDeg: [Cause, number][][];
    baseBearingsDeg: (number | null)[];
    /**
     * Of the longest part of the footage, where it held more than one rig.
     */
    rig: RigFindings | null;
}

export interface HingeCenter {
    /**
     * From each marker's centre along its own x and y, in its sides.
     */
    inMarkerSides: [Point, Point];
    /**
     * In the picture, at the first keyframe.
     */
    pixel: Point | null;
    /**
     * The RMS distance between the two links' points, in sides: 0 for a perfect hinge.
     */
    wanderSides: number;
}

export interface MarkerFindings {
    leanDeg: Learnt | null;
    heightMm: Learnt | null;
    /**
     * Against the others of its chain, where it is of another size.
     */
    relativeSize: Learnt | null;
    /**
     * Of the cylinder that it is stuck round, in its own sides.
     */
    wrapRadiusSides: number | null;
    /**
     * What a later run may start from.
     */
    prior: MarkerPrior;
}

export interface Markers {
    /**
     * Base first.
     */
    ids: number[];
}

export interface Outline {
    /**
     * Along its middle in the first frame, from the base to the tip.
     */
    clicks: Point[];
}

export interface Points {
    /**
     * In the first frame, base first.
     */
    clicks: Point[];
}

export interface Quantities {
    angleDeg: number;
    bendDeg: number;
    sigmaDeg: number;
    uncertaintyDeg: number | null;
    jointsDeg: number[];
    tipRotationDeg: number | null;
    twistDeg: number | null;
    twistUncertaintyDeg: number | null;
    directionDeg: number | null;
    curvaturePerMm: number | null;
    pointsPx: Point[] | null;
    pointsMm: [number, number, number][] | null;
    pointsInPlane: Point[];
    cameras: number;
    /**
     * These are a bare body's alone.
     */
    tipUncertaintyDeg: number | null;
    lengthPx: number | null;
    lengthMm: number | null;
    curvaturePerPx: number | null;
    turnsDeg: number[] | null;
    centerlinePx: Point[] | null;
}

export interface Reading {
    chains: ChainReading[];
    references: Marker[];
    markers: Marker[];
    notices: Notice[];
}

export interface Rig {
    chains: Chain[];
    dictionary: Dictionary;
    referenceIds: [number, number, number, number];
    referenceSizeMm?: [number, number];
    /**
     * The corners of a rectangle in the plane of bending, in place of reference markers.
     */
    referencePoints?: [Point, Point, Point, Point];
    scale?: Ruler;
    /**
     * The side of the chains' markers.
     */
    markerSizeMm?: number;
    perspective: Perspective;
    motion: Motion;
}

export interface RigFindings {
    cameras: CameraFindings[];
    chains: ChainFindings[];
    /**
     * By how much the reference's width over its height is above what was stated, relatively.
     */
    referenceStretch: Learnt | null;
    /**
     * The RMS by which the reference's markers differ in size, relatively.
     */
    referenceSizeScatter: number | null;
    keyframes: number;
    /**
     * The residuals over the noise that the fits stated.
     */
    noise: number;
    /**
     * The first camera's, keyframe by keyframe.
     */
    residuals: MarkerResidual[][];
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

export interface Spots {
    shape: SpotShape;
    count: number;
}

export type Cause = "picture" | "heights" | "lens" | "plane" | "shutter" | "reference" | "footage" | "misfit";

export type Motion = "planar" | "spatial";

export type Notices = Notice[];

export type Perspective = "auto" | "manual" | "off";

export type Rejections = [[[number, number], [number, number], [number, number], [number, number]], Rejection][];

export type SpotShape = "round" | "square";

export type Survey = MarkerPrior[][] | SurveyFailure;

export type SurveyFailure = "not-seen" | "rig-moved" | "camera-still";

export type Target = ({ kind: "markers" } & Markers) | ({ kind: "spots" } & Spots) | ({ kind: "dots" } & Dots) | ({ kind: "points" } & Points) | ({ kind: "outline" } & Outline);

type Point = [x: number, y: number];


export class CoreDetector {
    private constructor();
    free(): void;
    [Symbol.dispose](): void;
    /**
     * Looks at a frame, and returns how many numbers `records` then holds; nothing if memory is short.
     */
    advance(frame: { width: number; height: number; hasVideoLevels: boolean }, interval: number): number | undefined;
    /**
     * `lens` is empty, or as for `Camera::from_slice`.
     */
    static create(bits: number, codes: BigUint64Array | bigint[], min_distance: number, inverted: boolean, mirrored: boolean, lens: Float64Array | number[]): CoreDetector | undefined;
    expect(ids: Uint32Array | number[]): void;
    forget(): void;
    /**
     * For each marker: its id, its corners and centre in the picture's own pixels, and its sigma.
     */
    records(): number;
    /**
     * The candidates that the last frame's search rejected.
     */
    rejections(): Rejections;
}

export class CoreFinalReadings {
    private constructor();
    free(): void;
    [Symbol.dispose](): void;
    findings(): Findings;
    next_reading(): Reading | undefined;
    notices(): Notices;
}

export class CoreFootage {
    private constructor();
    free(): void;
    [Symbol.dispose](): void;
    /**
     * Uses up `other`. Nothing if it succeeds.
     */
    add_camera(other: CoreFootage, offset_s?: number | null): SyncFailure | undefined;
    fit(): CoreFinalReadings;
    /**
     * Uses up the footage, as a walk round the rig at rest.
     */
    survey(): Survey;
}

export class CoreGoniometer {
    free(): void;
    [Symbol.dispose](): void;
    act(action: Action): void;
    correct(chain: number, clicks: Float64Array | number[]): void;
    findings(): Findings;
    hinges(): Hinges;
    is_provisional(): boolean;
    constructor(rig: Rig, adjust: Adjust, spool: { append(record: Uint8Array): number; record(number: number): Uint8Array });
    /**
     * `lens` is empty, or as for `Camera::from_slice`. `colors` is as for `ColorPyramid::new`. Nothing
     * if memory is short.
     */
    read(frame: { width: number; height: number; hasVideoLevels: boolean }, colors: Uint8Array | number[], lens: Float64Array | number[], time: number, is_unrelated: boolean): Reading | undefined;
    refit(): void;
    resume(hinges: Hinges): void;
    take_footage(): CoreFootage;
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
 * Runs each SIMD kernel and its plain twin on a tile's rows; see `simd::compare`.
 */
export function kernel_differences(width: number, luma: Uint8Array | number[]): Uint32Array;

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

export function stretch_luma(luma: Uint8Array): void;

export function undistort_points(lens: Float64Array | number[], pixels: Float64Array | number[]): Float64Array;

/**
 * At most `byte_count` bytes of a TIFF's strip or tile.
 */
export function unpack_lzw(packed: Uint8Array | number[], byte_count: number): Uint8Array;

export function unproject_pixels(lens: Float64Array | number[], pixels: Float64Array | number[]): Float64Array;

/**
 * `lens` is empty where there is none.
 */
export function warp_pixels(pixels: Uint8Array | number[], width: number, channels: number, to_output: Float64Array | number[], lens: Float64Array | number[], size: Uint32Array | number[], in_front: Float64Array | number[]): Uint8Array | undefined;
