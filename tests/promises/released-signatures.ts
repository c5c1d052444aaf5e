// The signatures of the latest release, which today's library must satisfy. Each release keeps
// those of the one before. It is only type-checked. Changing a line here breaks someone's program.
import * as api from "../../mod.ts";

type Extends<Narrow, Wide> = [Narrow] extends [Wide] ? true : false;
type Both<A, B> = A | B extends true ? true : false;
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true
  : false;
type Signature<Arguments extends unknown[], Result> =
  | ((...list: Arguments) => Result)
  | (new (...list: Arguments) => Result);

/**
 * The members and arguments that `Today` lacks, at any depth. Assignability misses the loss of
 * optional ones. It stops at an exported type, which has a line of its own.
 */
type Lost<Today, Released> = Same<Today, Released> extends true ? never
  : [Released] extends [Signature<infer Arguments, infer Result>]
    ? [Today] extends [Signature<infer TodaysArguments, infer TodaysResult>]
      ? LostMembers<TodaysArguments, Arguments, `${number}`> | Lost<TodaysResult, Result>
    : "the call"
  : [Released] extends [Promise<unknown>] ? Lost<Awaited<Today>, Awaited<Released>>
  : [Released] extends [readonly unknown[]] ? LostMembers<Today, Released, number>
  : [Released] extends [object] ? LostMembers<Today, Released, keyof Released>
  : never;
type LostMembers<Today, Released, Keys, Key = keyof Released> = Key extends Keys & keyof Released
  ? Key extends keyof Today ? Lost<NonNullable<Today[Key]>, NonNullable<Released[Key]>> : Key
  : never;

type KeepsKeys<Today, Released> = Extends<Lost<Today, Released>, never>;
type Gives<Today, Released> = Both<Extends<Today, Released>, KeepsKeys<Today, Released>>;
type Takes<Today, Released> = Both<Extends<Released, Today>, KeepsKeys<Today, Released>>;

/** A result may gain members. */
declare function gives<Today, Released>(kept: Gives<Today, Released>): void;
/** An argument may gain optional members, and accept more. */
declare function takes<Today, Released>(kept: Takes<Today, Released>): void;
/** What programs both receive and build may gain optional members only. */
declare function passes<Today, Released>(
  kept: Both<Gives<Today, Released>, Takes<Today, Released>>,
): void;
/** A union may gain cases. */
declare function includes<Today, Released>(kept: Extends<Released, Today>): void;

includes<api.Action, "take-plane" | "new-search" | "next-vertex" | "set-zero">(true);
includes<api.AdjustMode, "whole" | "running" | "off">(true);
gives<
  api.Analysis,
  {
    series: api.AngleSeries;
    angle: api.AngleKind;
    zeroDeg: number | null;
    rawDeg: Float64Array;
    uncertaintyDeg: Float64Array | null;
    filteredDeg: Float64Array;
    velocityDegPerS: Float64Array;
    cutoffHz: number;
    maxGapS: number;
    noiseDeg: number;
    motion: api.MotionKind;
    direction: api.CycleDirection;
    minRangeDeg: number | null;
    cycles: api.Cycle[];
    cycleUncertainties: api.CycleUncertainty[];
    meanUncertainty: api.CycleUncertainty;
    characterization: api.Characterization;
    sensor: api.SensorAlignment | null;
    furtherChains: (api.Analysis | null)[];
    quality: api.DataQuality;
    notices: string[];
  }
>(true);
takes<
  api.AnalysisOptions,
  api.LowPassOptions & api.CycleOptions & {
    angle?: api.AngleKind;
    zero?: boolean;
    sensor?: api.SensorLog;
    lagS?: number;
  }
>(true);
includes<api.AngleKind, "bend" | "interior" | "arc" | "tip">(true);
gives<
  api.AngleRow,
  {
    frame: number;
    time_s: number;
    status: api.MeasurementStatus;
    angle_deg: number | null;
    bend_deg: number | null;
    sigma_deg: number | null;
    plane: api.PlaneSource;
    tip_rotation_deg: number | null;
    [column: string]: number | string | null;
  }
>(true);
passes<
  api.AngleSeries,
  {
    frame: Float64Array;
    timeS: Float64Array;
    status: string[];
    bendDeg: Float64Array;
    sigmaDeg: Float64Array;
    uncertaintyDeg?: Float64Array;
    plane: string[];
    pointCount: number;
    tipRotationDeg?: Float64Array;
    curvaturePerMm?: Float64Array;
    twistDeg?: Float64Array;
    directionDeg?: Float64Array;
    points?: { unit: "mm" | "px"; x: Float64Array[]; y: Float64Array[]; z?: Float64Array[] };
    pointsPx?: api.AngleSeries["points"];
    furtherChains?: api.AngleSeries[];
  }
>(true);
gives<
  api.Application,
  {
    success: boolean;
    measurement: api.Measurement | null;
    error: Error | null;
    outputMode: boolean;
    output_mode: boolean;
    readonly viewerUrl: string | undefined;
    setCamera: (source: number | string) => void;
    setInputFile: (path: string) => void;
    setOutputFile: (directory: string) => void;
    run: () => Promise<api.Measurement | null>;
    close: () => Promise<void>;
    [Symbol.asyncDispose]: () => Promise<void>;
  }
>(true);
takes<
  api.ApplicationOptions,
  Omit<api.MeasureInputOptions, "color"> & {
    headless?: boolean;
    port?: number;
    delayS?: number;
    frames?: "png" | "jpeg";
    size?: [number, number];
    fps?: number;
  }
>(true);
passes<
  api.Area,
  {
    name: string;
    layer?: string;
    outlineCm: api.Vector3[];
    plane: api.Pose;
    widthCm: number;
    heightCm: number;
    isFlat: boolean;
    picture?: api.AreaPicture;
  }
>(true);
gives<
  api.AreaDwell,
  {
    scene: string;
    area: string;
    region: string;
    dwellS: number;
    withoutMarkersS: number;
    visits: number;
    firstLookNs: bigint | null;
  }
>(true);
gives<
  api.AreaHit,
  {
    area: api.Area;
    u: number;
    v: number;
    xCm: number;
    yCm: number;
    pointCm: api.Vector3;
    distanceCm: number;
    regions: string[];
  }
>(true);
passes<
  api.AreaPicture,
  { size: [number, number]; regions: { name: string; outlinePx: api.Point[] }[] }
>(true);
passes<
  api.BatchItem,
  {
    input: string;
    outcome: "measured" | "skipped" | "failed";
    table?: string;
    settings?: api.MeasureSettings;
    findings?: api.TrialFindings;
    error?: string;
    notices: string[];
  }
>(true);
takes<
  api.BatchOptions,
  api.MeasureOptions & api.TimingOptions & {
    outputDir: string;
    jobs?: number;
    force?: boolean;
    signal?: AbortSignal;
    onProgress?: (progress: api.BatchProgress) => void;
    onItem?: (item: api.BatchItem) => void;
  }
>(true);
gives<api.BatchProgress, { done: number; total: number; fraction: number }>(true);
gives<api.BatchSummary, { rows: api.ResultRow[]; table: string; page: string }>(true);
takes<
  api.BatchSummaryOptions,
  Omit<api.AnalysisOptions, "sensor" | "lagS"> & {
    outputDir: string;
    command?: string;
    onNotice?: (message: string) => void;
  }
>(true);
passes<
  api.Board,
  {
    columns: number;
    rows: number;
    squareMm: number;
    markerMm: number;
    dictionary: string;
    legacy?: boolean;
    inverted?: boolean;
  }
>(true);
gives<api.BoardCorner, { id: number; boardMm: api.Point; pixel: api.Point }>(true);
gives<
  api.BoardDetector,
  {
    detect: (picture: api.Picture) => api.BoardView | null;
    inspect: (picture: api.Picture) => api.BoardSighting;
    close: () => void;
    [Symbol.dispose]: () => void;
  }
>(true);
takes<api.BoardDetectorOptions, { mirrored?: boolean }>(true);
takes<api.BoardPrintOptions, { paper?: api.Paper; bare?: boolean }>(true);
gives<
  api.BoardSighting,
  { view: api.BoardView | null; markers: api.Marker[]; otherBoard?: api.Board }
>(true);
gives<
  api.BoardView,
  { width: number; height: number; corners: api.BoardCorner[]; board: api.Board; blurPx: number }
>(true);
passes<
  api.BudgetPart,
  {
    cause:
      | "picture"
      | "heights"
      | "lens"
      | "plane"
      | "shutter"
      | "reference"
      | "footage"
      | "misfit";
    uncertaintyDeg: number;
    source: string;
    remedy: string;
  }
>(true);
takes<
  api.CalibrateOptions,
  { lens?: api.LensModel; coefficients?: 4 | 5 | 8; rejectOutliers?: boolean; fitPrint?: boolean }
>(true);
gives<
  api.Calibration,
  {
    optics: Required<api.Optics>;
    parameters: api.LensParameter[];
    views: api.ViewFit[];
    leftOut: { name: string; reason: string }[];
    corners: number;
    outliers: number;
    coverage: number;
    print?: { stretch: number; shearDeg: number };
    warnings: api.CalibrationWarning[];
  }
>(true);
takes<
  api.CalibrationView,
  {
    width: number;
    height: number;
    corners: { boardMm: api.Point; pixel: api.Point }[];
    name?: string;
    rotationDeg?: api.RotationDeg;
  }
>(true);
gives<
  api.CalibrationWarning,
  { kind: "focal-length" | "fold" | "coverage" | "print" | "poor-fit"; message: string }
>(true);
gives<api.CameraDevice, { index: number; device: string; name: string }>(true);
gives<api.CameraInfo, api.CameraDevice & { modes: api.CameraMode[]; problem?: string }>(true);
gives<
  api.CameraMode,
  { format: string; width: number; height: number; fps?: number; minFps?: number }
>(true);
takes<
  api.CameraOptions,
  api.SourceOptions & { size?: [number, number]; fps?: number; stallTimeoutS?: number }
>(true);
gives<
  api.CameraView,
  {
    frame: number;
    timeS: number;
    optics: api.Optics;
    markers: api.Marker[];
    scenes: api.SceneView[];
  }
>(true);
passes<
  api.Chain,
  { ids: number[]; name?: string; markerHeightsMm?: number[]; learnt?: api.LearntChain }
>(true);
passes<
  api.ChainMeasurement,
  Omit<api.Measurement, "frame" | "timeS" | "furtherChains" | "references" | "markers">
>(true);
gives<
  api.Characterization,
  {
    test: "staircase" | "step-and-hold" | "sweep" | "stepped-sines" | null;
    levels: api.Level[];
    steps: api.StepResponse[];
    curve: api.StaticCurve | null;
    frequencyResponse: api.FrequencyPoint[];
    bandwidthHz: api.Uncertain | null;
  }
>(true);
takes<api.Chessboard, { columns: number; rows: number; squareMm: number }>(true);
gives<api.ChessboardView, Omit<api.BoardView, "board"> & { board: api.Chessboard }>(true);
passes<api.Color, `#${string}`>(true);
takes<api.ConsistencyTolerances, { angleToleranceDeg?: number; distanceToleranceCm?: number }>(
  true,
);
gives<api.CornerResidual, { pixel: api.Point; errorPx: api.Point; outlier: boolean }>(true);
gives<
  api.CurvePoint,
  {
    direction: api.Level["direction"];
    sensor: number;
    angleDeg: api.Uncertain;
    sdDeg: number | null;
    count: number;
  }
>(true);
gives<
  api.Cycle,
  {
    number: number;
    startS: number;
    endS: number;
    halfRiseS: number;
    peakS: number;
    peakDeg: number;
    restDeg: number | null;
    rangeDeg: number | null;
    periodS: number | null;
    riseS: number | null;
    fallS: number | null;
    overshootPercent: number | null;
    hasGap: boolean;
  }
>(true);
includes<api.CycleDirection, "increasing" | "decreasing">(true);
takes<api.CycleOptions, { direction?: api.CycleDirection; minRangeDeg?: number }>(true);
gives<
  api.CycleUncertainty,
  {
    peakDeg: number | null;
    restDeg: number | null;
    rangeDeg: number | null;
    hysteresisDeg: number | null;
  }
>(true);
gives<
  api.DataQuality,
  {
    frames: number;
    measured: number;
    durationS: number;
    rateHz: number;
    statuses: Record<string, number>;
    planes: Record<string, number>;
    medianSigmaDeg: number | null;
    highSigmaDeg: number | null;
    medianUncertaintyDeg: number | null;
    gaps: [number, number][];
  }
>(true);
takes<api.DecodePictureOptions, { color?: boolean; name?: string }>(true);
gives<
  api.Detector,
  {
    detect: (picture: api.Picture) => api.Marker[];
    track: (picture: api.Picture, timeS?: number) => api.Marker[];
    rejections: () => api.Rejection[];
    reset: () => void;
    close: () => void;
    [Symbol.dispose]: () => void;
  }
>(true);
takes<
  api.DetectorOptions,
  {
    dictionary?: string;
    inverted?: boolean;
    mirrored?: boolean;
    optics?: api.Optics;
    expectedIds?: readonly number[];
  }
>(true);
gives<
  api.Dictionary,
  {
    readonly name: string;
    readonly bits: number;
    readonly codes: BigUint64Array;
    readonly minDistance: number;
  }
>(true);
takes<api.EncodePngOptions, { dpi?: number; fast?: boolean; exactLuma?: boolean }>(true);
passes<api.ErrorBudget, { combinedDeg: number; parts: api.BudgetPart[] }>(true);
passes<api.EyeState, { centerMm: api.Vector3; axis: api.Vector3 }>(true);
passes<api.FailedTrial, { name: string; error: string }>(true);
gives<api.FilteredSignal, { values: Float64Array; velocity: Float64Array; cutoffHz: number }>(true);
passes<
  api.Frame,
  {
    index: number;
    timeS: number;
    picture: api.Picture | null;
    fault?: "missing-frame" | "damaged-frame";
    file?: string;
    jpeg?: Uint8Array;
    rotationDeg?: api.RotationDeg;
    unrelated?: boolean;
    actions?: readonly api.Action[];
  }
>(true);
passes<
  api.FrameSource,
  AsyncIterable<api.Frame> & AsyncDisposable & {
    readonly kind: "camera" | "video" | "images" | "recording";
    readonly name: string;
    readonly frameCount?: number;
    readonly mode?: string;
    readonly droppedFrames: number;
    close: () => Promise<void>;
  }
>(true);
gives<
  api.FrequencyPoint,
  { frequencyHz: number; gain: api.Uncertain; phaseDeg: api.Uncertain | null; coherence: number }
>(true);
passes<api.FurtherCamera, { input: string; optics?: api.Optics; offsetS?: number }>(true);
gives<
  api.GazeAreasSummary,
  {
    dwells: api.AreaDwell[];
    noAreaS: number;
    unknownS: number;
    frames: number;
    framesWithPose: number;
  }
>(true);
gives<api.GoniotagError, Error & { name: string }>(true);
passes<api.Homography, number[]>(true);
gives<
  api.Hysteresis,
  {
    widthDeg: number;
    widestDeg?: [number, number];
    percent: number;
    area: number;
    sensorPeak: number;
  }
>(true);
gives<
  api.InconsistentPair,
  {
    ids: [number, number];
    distance?: { expectedCm: number; seenCm: number };
    rotation?: { expectedDeg: api.Vector3; seenDeg: api.Vector3; errorDeg: number };
  }
>(true);
passes<api.KeyFrame, { jpeg: Uint8Array; row: number }>(true);
passes<
  api.LearntChain,
  {
    baseBearingDeg?: number;
    markers: { relativeSize?: [number, number]; leanDeg?: [number, number, number] }[];
  }
>(true);
includes<api.LensModel, "pinhole" | "fisheye">(true);
gives<api.LensParameter, { name: string; value: number; sigma: number }>(true);
gives<
  api.Level,
  {
    fromS: number;
    toS: number;
    angleDeg: api.Uncertain | null;
    noiseDeg: number;
    sensor: api.Uncertain | null;
    direction: "up" | "down";
    settled: boolean;
  }
>(true);
takes<api.LowPassOptions, { cutoffHz?: number; maxGapS?: number }>(true);
gives<
  api.Marker,
  {
    id: number;
    corners: [api.Point, api.Point, api.Point, api.Point];
    center: api.Point;
    sigmaPx: number;
  }
>(true);
gives<
  api.MarkerConsistency<api.PosedMarker>,
  {
    consistent: api.PosedMarker[];
    inconsistent: api.PosedMarker[];
    failures: api.InconsistentPair[];
  }
>(true);
takes<api.MarkerCorners, { id: number; corners: readonly api.Point[]; sigmaPx?: number }>(true);
passes<api.MarkerPlace, api.Pose & { id: number; sizeCm: number; cornersCm: api.Vector3[] }>(true);
gives<
  api.MarkerPose,
  {
    id: number;
    pose: api.Pose;
    rmsPx: number;
    sigmaDeg: number;
    alternative: { pose: api.Pose; rmsPx: number };
    isAmbiguous: boolean;
  }
>(true);
takes<
  api.MarkerPrintOptions,
  { dictionary?: string; sizeMm?: number; marginCells?: number; inverted?: boolean }
>(true);
passes<api.MarkerScene, { dictionary: string; places: ReadonlyMap<number, api.MarkerPlace> }>(true);
passes<api.Matrix3, [api.Vector3, api.Vector3, api.Vector3]>(true);
gives<
  api.MeasuredFrame,
  { frame: api.Frame; measurement: api.Measurement; settings: api.MeasureSettings }
>(true);
gives<
  api.MeasuredTrial,
  {
    settings: api.MeasureSettings;
    rows: api.AngleRow[];
    series: api.AngleSeries;
    measurements: api.Measurement[];
    findings: api.TrialFindings;
    notices: string[];
    frame: (index: number) => Promise<api.Picture>;
    analyze: (options?: api.AnalysisOptions) => api.TrialAnalysis;
  }
>(true);
takes<
  api.MeasureInputOptions,
  api.MeasureOptions & api.TimingOptions & {
    ignoreStored?: boolean;
    color?: boolean;
    onNotice?: (message: string) => void;
  }
>(true);
passes<
  api.Measurement,
  {
    frame: number;
    timeS: number;
    status: api.MeasurementStatus;
    reason: string;
    angleDeg: number | null;
    bendDeg: number | null;
    sigmaDeg: number | null;
    uncertaintyDeg?: number | null;
    twistDeg?: number | null;
    twistUncertaintyDeg?: number | null;
    directionDeg?: number | null;
    depthsMm?: number[] | null;
    cameras?: number | null;
    jointsDeg: number[] | null;
    tipRotationDeg: number | null;
    curvaturePerMm: number | null;
    plane: api.PlaneSource;
    pointsPx: api.Point[] | null;
    pointsMm: api.Point[] | null;
    pointsInPlane: api.Point[] | null;
    toPlane: api.Homography | null;
    furtherChains?: api.ChainMeasurement[];
    references: api.Marker[];
    markers: api.Marker[];
  }
>(true);
includes<
  api.MeasurementStatus,
  | "ok"
  | "missing-tip"
  | "missing-vertex"
  | "ambiguous"
  | "uncertain"
  | "missing-frame"
  | "damaged-frame"
>(true);
includes<api.MeasureMethod, "aruco" | "dots" | "vertex-square">(true);
takes<
  api.MeasureOptions,
  {
    rig?: Partial<Omit<api.Rig, "referenceSizeMm">> & { referenceSizeMm?: [number, number] | null };
    method?: api.MeasureMethod;
    perspective?: api.PerspectiveMode;
    optics?: api.Optics;
    inverted?: boolean;
    mirrored?: boolean;
    adjust?: api.AdjustMode;
    motion?: api.MotionMode;
    furtherCameras?: api.FurtherCamera[];
    survey?: string;
  }
>(true);
passes<
  api.MeasureSettings,
  {
    rig: api.Rig;
    method: api.MeasureMethod;
    perspective: api.PerspectiveMode;
    optics?: api.Optics;
    inverted: boolean;
    mirrored: boolean;
    adjust?: api.AdjustMode;
    motion?: api.MotionMode;
    furtherCameras?: api.FurtherCamera[];
  }
>(true);
includes<api.MotionKind, "cycles" | "step" | "none">(true);
includes<api.MotionMode, "planar" | "spatial">(true);
passes<api.NeonEulerAngles, { rollDeg: number; pitchDeg: number; yawDeg: number }>(true);
takes<
  api.NeonExportOptions,
  {
    maxGapS?: number;
    optics?: string;
    scene?: string;
    areas?: string;
    video?: string;
    maxCarryS?: number;
    onNotice?: (message: string) => void;
    onProgress?: (step: string, done: number, total?: number) => void;
    signal?: AbortSignal;
  }
>(true);
gives<
  api.NeonExportSummary,
  {
    folder: string;
    startNs: bigint;
    durationS: number;
    gaps: api.NeonStretch[];
    gravityConflicts: api.NeonStretch[];
    tables: api.NeonTableSummary[];
    areas?: api.GazeAreasSummary;
    written: string[];
  }
>(true);
gives<
  api.NeonEyeSample,
  { timestampNs: bigint | null; left: api.EyeState | null; right: api.EyeState | null }
>(true);
gives<
  api.NeonGazeSample,
  {
    timestampNs: bigint | null;
    pixel: api.Point | null;
    angles: api.SphericalAngles | null;
    worn: boolean | null;
    fixationId: number | null;
    blinkId: number | null;
  }
>(true);
gives<
  api.NeonImuSample,
  {
    timestampNs: bigint | null;
    orientation: api.Quaternion | null;
    accelerationG: api.Vector3 | null;
  }
>(true);
gives<api.NeonStretch, { fromS: number; toS: number }>(true);
gives<api.NeonTableSummary, { file: string; rows: number; statuses: Record<string, number> }>(true);
takes<
  api.OpenSourceOptions,
  api.CameraOptions & api.TimingOptions & { camera?: number | string; input?: string }
>(true);
passes<
  api.Optics,
  {
    rms?: number;
    dimensions?: [number, number];
    K: number[][];
    D: number[];
    model?: api.LensModel;
    pictureRotationDeg?: 0 | 90 | 180 | 270 | null;
  }
>(true);
includes<api.OpticsFormat, "json" | "opencv" | "ros">(true);
takes<
  api.OutputOptions,
  { inputs?: readonly (string | undefined)[]; onNotice?: (message: string) => void }
>(true);
includes<api.Paper, "a4-letter" | "a4" | "letter" | "tabloid" | "a3" | "a2" | "a1" | "a0">(true);
includes<api.PerspectiveMode, "auto" | "manual" | "off">(true);
passes<api.Picture, { width: number; height: number; luma: Uint8Array; rgb?: Uint8Array }>(true);
takes<
  api.PlaceOptions,
  { id: number; sizeCm?: number; translationCm: api.Vector3; rotation?: api.Matrix3 | api.Vector3 }
>(true);
includes<api.PlaneSource, "reference" | "held" | "markers" | "none">(true);
passes<
  api.Plot,
  {
    x: api.PlotAxis;
    y: api.PlotAxis;
    right?: api.PlotAxis;
    series: api.PlotSeries[];
    gaps?: readonly (readonly [number, number])[];
    equalScale?: boolean;
    width?: number;
    height?: number;
  }
>(true);
takes<
  api.PlotAxis,
  {
    label: string;
    unit?: string;
    min?: number;
    max?: number;
    reversed?: boolean;
    integer?: boolean;
    logarithmic?: boolean;
  }
>(true);
takes<
  api.PlotSeries,
  {
    label?: string;
    x: ArrayLike<number | null>;
    y: ArrayLike<number | null>;
    plusMinus?: ArrayLike<number | null>;
    tag?: string;
    style?: "line" | "dashed" | "dots" | "line-dots" | "bars";
    color?: string;
    widthPx?: number;
    right?: boolean;
  }
>(true);
passes<api.Point, [number, number]>(true);
passes<api.Pose, { rotation: api.Matrix3; translationCm: api.Vector3 }>(true);
takes<api.PosedMarker, { id: number; pose: api.Pose }>(true);
includes<api.PoseEstimator, "corners" | "single" | "average" | "axis">(true);
includes<
  api.PoseStatus,
  | "ok"
  | "no-markers"
  | "too-few-markers"
  | "ambiguous"
  | "uncertain"
  | "poor-fit"
  | "missing-frame"
  | "damaged-frame"
>(true);
passes<api.Quaternion, { w: number; x: number; y: number; z: number }>(true);
takes<
  api.ReadSceneCameraOptions,
  api.ScenePoseOptions & {
    optics?: api.Optics;
    areas?: api.Area[];
    inverted?: boolean;
    onNotice?: (message: string) => void;
  }
>(true);
takes<
  api.ReferencePrintOptions,
  Partial<Omit<api.Rig, "ids">> & { sizeMm?: number; paper?: api.Paper }
>(true);
gives<
  api.Rejection,
  {
    reason:
      | "shape"
      | "too-small"
      | "solid"
      | "edges"
      | "border"
      | "unknown-code"
      | "outside-picture"
      | "diverged"
      | "residual"
      | "wrong-cells"
      | "margin"
      | "covered"
      | "ambiguous";
    corners: api.Point[];
  }
>(true);
takes<
  api.ReportOptions,
  { title?: string; failures?: readonly api.FailedTrial[]; command?: string }
>(true);
passes<api.ResultRow, Record<string, number | string | boolean | null>>(true);
passes<
  api.Rig,
  api.Chain & {
    dictionary: string;
    ids: number[];
    furtherChains?: api.Chain[];
    markerSizeMm?: number;
    referenceIds: number[];
    referenceSizeMm?: [number, number];
  }
>(true);
passes<
  api.RigFit,
  {
    keyframes: number;
    rmsPx: number;
    viewAngleDeg: number;
    groups: {
      outlinesPx: api.Point[][];
      residualsPx: (number | null)[];
      centerPx: api.Point | null;
    }[];
  }
>(true);
passes<api.RotationDeg, 0 | 90 | 180 | 270>(true);
gives<
  api.SceneCamera,
  {
    readonly scenes: readonly api.WatchedScene[];
    watch: (input: api.Frame | api.Picture) => api.CameraView;
    reset: () => void;
    close: () => void;
    [Symbol.dispose]: () => void;
  }
>(true);
takes<
  api.SceneCameraOptions,
  {
    optics: api.Optics;
    scenes: api.WatchedScene[];
    inverted?: boolean;
    onNotice?: (message: string) => void;
  }
>(true);
gives<
  api.ScenePose,
  {
    status: api.PoseStatus;
    reason: string;
    pose: api.Pose | null;
    rmsPx: number | null;
    sigmaDeg: number | null;
    sigmaCm: number | null;
    usedIds: number[];
    movedIds: number[];
  }
>(true);
takes<
  api.ScenePoseOptions,
  api.ConsistencyTolerances & {
    estimator?: api.PoseEstimator;
    placeToleranceCm?: number;
    axisIds?: [number, number, number];
  }
>(true);
takes<
  api.SceneStyle,
  {
    markerColor?: api.Color;
    hasMarkerAxes?: boolean;
    placeColor?: api.Color;
    placeWidthPx?: number;
    hasPlaceAxes?: boolean;
    axesLengthCm?: number;
    axesWidthPx?: number;
  }
>(true);
gives<
  api.SceneView,
  api.ScenePose & {
    name: string;
    scene: api.WatchedScene;
    areas: api.Area[];
    projectedAreas: { area: api.Area; outlinePx: api.Point[] }[];
    markers: api.Marker[];
  }
>(true);
gives<
  api.SensorAlignment,
  {
    log: api.SensorLog;
    lagS: number;
    estimated: boolean;
    delayS: api.Uncertain | null;
    rivalLagsS: number[];
    correlation: number;
    values: Float64Array;
    hysteresis: (api.Hysteresis | null)[];
  }
>(true);
passes<
  api.SensorLog,
  {
    name?: string;
    label: string;
    unit?: string;
    timeS: ArrayLike<number>;
    values: ArrayLike<number>;
    sharedClock?: boolean;
  }
>(true);
takes<
  api.SensorLogOptions,
  {
    column?: string | number;
    timeColumn?: string | number;
    timeUnit?: api.TimeUnit;
    rateHz?: number;
    sheet?: string | number;
    onNotice?: (message: string) => void;
  }
>(true);
includes<
  api.Shape,
  | { kind: "line"; points: api.Point[]; color: api.Color; closed?: boolean; widthPx?: number }
  | { kind: "area"; points: api.Point[]; color: api.Color; opacity: number }
  | { kind: "dot"; at: api.Point; color: api.Color; radiusPx?: number }
  | { kind: "text"; at: api.Point; color: api.Color; text: string; heightPx?: number }
>(true);
passes<
  api.Sheet,
  { title: string; widthMm: number; heightMm: number; cellMm: number; figures: api.SheetFigure[] }
>(true);
includes<
  api.SheetFigure,
  { kind: "area"; outlines: api.Point[][]; ink: number } | {
    kind: "line";
    points: api.Point[];
    ink: number;
  } | { kind: "text"; at: api.Point; text: string; sizeMm: number }
>(true);
takes<api.SourceOptions, { color?: boolean; onNotice?: (message: string) => void }>(true);
passes<api.SphericalAngles, { elevationDeg: number; azimuthDeg: number }>(true);
gives<
  api.StaticCurve,
  {
    points: api.CurvePoint[];
    fits: {
      direction: api.Level["direction"];
      span: [number, number];
      coefficients: api.Uncertain[];
      rmsDeg: number;
    }[];
    sensitivity: api.Uncertain | null;
    deadBand: api.Uncertain | null;
    hysteresisDeg: api.Uncertain | null;
    hysteresisPercent: api.Uncertain | null;
  }
>(true);
gives<
  api.StepResponse,
  {
    startS: number;
    sizeDeg: api.Uncertain;
    delayS: api.Uncertain | null;
    riseS: api.Uncertain | null;
    overshootPercent: api.Uncertain | null;
    settlingS: api.Uncertain | null;
    timeConstantS: api.Uncertain | null;
    creepDeg: api.Uncertain | null;
    creepDegPerDecade: api.Uncertain | null;
  }
>(true);
takes<api.TimedOrientation, { timestampNs: bigint | null; orientation: api.Quaternion | null }>(
  true,
);
includes<api.TimeUnit, "s" | "ms" | "us" | "ns" | "min" | "h" | "d">(true);
takes<api.TimingOptions, { filmedFps?: number; timestamps?: string }>(true);
passes<
  api.Trial,
  {
    name: string;
    analysis: api.Analysis;
    settings?: api.MeasureSettings;
    findings?: api.TrialFindings;
    keyFrame?: api.KeyFrame;
    posesSvg?: string;
  }
>(true);
gives<api.TrialAnalysis, api.Analysis & { cycleRows: api.ResultRow[]; summary: api.ResultRow }>(
  true,
);
passes<
  api.TrialFindings,
  { budgets: (api.ErrorBudget | null)[]; learnt: string[]; fit: api.RigFit | null }
>(true);
takes<
  api.TrialOptions,
  api.MeasureOptions & api.TimingOptions & Omit<api.AnalysisOptions, "sensor"> & {
    sensor?: string;
    sensorOptions?: Omit<api.SensorLogOptions, "onNotice">;
    onNotice?: (message: string) => void;
    onFrame?: (done: number, total?: number) => void;
  }
>(true);
gives<api.Uncertain, { value: number; uncertainty: number }>(true);
takes<api.UndistortOptions, { zoom?: number; onNotice?: (message: string) => void }>(true);
gives<api.UsageError, api.GoniotagError & { name: string }>(true);
passes<api.Vector3, [number, number, number]>(true);
gives<
  api.VideoWriter,
  {
    write: (picture: api.Picture, timeS: number) => Promise<void>;
    close: () => Promise<void>;
    [Symbol.asyncDispose]: () => Promise<void>;
  }
>(true);
gives<
  api.ViewFit,
  {
    index: number;
    name: string;
    rmsPx: number;
    outliers: number;
    tiltDeg: number;
    rotation: number[][];
    translationMm: number[];
    residuals: api.CornerResidual[];
  }
>(true);
passes<
  api.WatchedScene,
  api.ScenePoseOptions & {
    name: string;
    markers: api.MarkerScene;
    areas?: api.Area[];
    style?: api.SceneStyle;
  }
>(true);

api satisfies Library;
// The compiler names whatever is lost.
declare const lost: Lost<typeof api, Library>;
lost satisfies never;

interface Library {
  accelerationInWorld: <
    Acceleration extends api.OneOrSeries<api.Vector3>,
    Orientation extends api.OneOrSeries<api.Quaternion>,
  >(
    accelerationG: Acceleration,
    orientation: Orientation,
    options?: { removeGravity?: boolean },
  ) => api.ResultFor<Acceleration | Orientation, api.Vector3>;
  analyzeAngles: (series: api.AngleSeries, options?: api.AnalysisOptions) => api.Analysis;
  anglePlot: (analysis: api.Analysis, spanS?: [number, number]) => api.Plot;
  angleRow: (measurement: api.Measurement, settings: api.MeasureSettings) => api.AngleRow;
  Application: new (windowName?: string, options?: api.ApplicationOptions) => api.Application;
  applyHomography: (homography: api.Homography, point: api.Point) => api.Point;
  areaAtPixel: (view: api.CameraView, pixel: api.Point) => (api.AreaHit & { scene: string }) | null;
  BoardDetector: new (board: api.Board, options?: api.BoardDetectorOptions) => api.BoardDetector;
  boardSheet: (board: api.Board, options?: api.BoardPrintOptions) => api.Sheet;
  calibrateCamera: (
    views: readonly api.CalibrationView[],
    options?: api.CalibrateOptions,
  ) => api.Calibration;
  checkMarkerConsistency: <T extends api.PosedMarker>(
    scene: api.MarkerScene,
    markers: readonly T[],
    tolerances?: api.ConsistencyTolerances,
  ) => api.MarkerConsistency<T>;
  convertNeonExport: (
    exportFolder: string,
    outputFolder: string,
    options?: api.NeonExportOptions,
  ) => Promise<api.NeonExportSummary>;
  createArea: (name: string, pointsCm: readonly api.Vector3[]) => api.Area;
  createScene: (
    options: { dictionary: string; sizeCm?: number; places: Iterable<api.PlaceOptions> },
  ) => api.MarkerScene;
  cycleRows: (options: api.Analysis) => api.ResultRow[];
  decodePicture: (bytes: Uint8Array, options?: api.DecodePictureOptions) => api.Picture;
  detectMarkers: (picture: api.Picture, options?: api.DetectorOptions) => api.Marker[];
  Detector: new (options?: api.DetectorOptions) => api.Detector;
  DICTIONARY_NAMES: readonly string[];
  distortPoints: (points: readonly api.Point[], optics: api.Optics) => api.Point[];
  drawShapes: (picture: api.Picture, shapes: api.Shape[]) => api.Picture;
  encodePng: (picture: api.Picture, options?: api.EncodePngOptions) => Uint8Array;
  estimateMarkerPose: (
    marker: api.MarkerCorners,
    sizeCm: number,
    optics: api.Optics,
  ) => api.MarkerPose | null;
  estimateScenePose: (
    scene: api.MarkerScene,
    markers: readonly api.MarkerCorners[],
    optics: api.Optics,
    options?: api.ScenePoseOptions,
  ) => api.ScenePose;
  eyeStateToWorld: <
    Eye extends api.OneOrSeries<api.EyeState>,
    Orientation extends api.OneOrSeries<api.Quaternion>,
  >(eye: Eye, orientation: Orientation) => api.ResultFor<Eye | Orientation, api.EyeState>;
  filterMarkers: <T extends { id: number }>(
    scene: api.MarkerScene,
    markers: readonly T[],
  ) => { inScene: T[]; others: T[] };
  findChessboard: (picture: api.Picture, board: api.Chessboard) => api.ChessboardView | null;
  findHomography: (from: readonly api.Point[], to: readonly api.Point[]) => api.Homography;
  gazePixelToSceneCamera: <Pixel extends api.OneOrSeries<api.Point>>(
    pixel: Pixel,
    optics: api.Optics,
  ) => api.ResultFor<Pixel, api.Vector3 | null>;
  gazePixelToWorld: <
    Pixel extends api.OneOrSeries<api.Point>,
    Orientation extends api.OneOrSeries<api.Quaternion>,
  >(
    pixel: Pixel,
    optics: api.Optics,
    orientation: Orientation,
  ) => api.ResultFor<Pixel | Orientation, api.Vector3 | null>;
  gazeToWorld: <
    Angles extends api.OneOrSeries<api.SphericalAngles>,
    Orientation extends api.OneOrSeries<api.Quaternion>,
  >(gaze: Angles, orientation: Orientation) => api.ResultFor<Angles | Orientation, api.Vector3>;
  getDictionary: (name: string) => api.Dictionary;
  GoniotagError: new (message: string) => api.GoniotagError;
  headingInWorld: <Orientation extends api.OneOrSeries<api.Quaternion>>(
    orientation: Orientation,
  ) => api.ResultFor<Orientation, api.Vector3>;
  imuToWorld: <
    Vector extends api.OneOrSeries<api.Vector3>,
    Orientation extends api.OneOrSeries<api.Quaternion>,
  >(vector: Vector, orientation: Orientation) => api.ResultFor<Vector | Orientation, api.Vector3>;
  interiorAngleDeg: (first: api.Point, vertex: api.Point, last: api.Point) => number;
  invertHomography: (homography: api.Homography) => api.Homography;
  invertPose: (pose: api.Pose) => api.Pose;
  listCameras: () => Promise<api.CameraInfo[]>;
  lowPass: (
    timeS: ArrayLike<number>,
    values: ArrayLike<number | null>,
    options?: api.LowPassOptions,
  ) => api.FilteredSignal;
  markerCells: (dictionary: api.Dictionary, id: number) => number[][];
  markerPages: (
    ids: readonly number[],
    options?: api.MarkerPrintOptions & { paper?: api.Paper },
  ) => api.Sheet[];
  markerSheet: (id: number, options?: api.MarkerPrintOptions) => api.Sheet;
  measure: (
    input: string | api.FrameSource,
    options?: api.MeasureInputOptions,
  ) => AsyncGenerator<api.Measurement, void>;
  measureBatch: (paths: readonly string[], options: api.BatchOptions) => Promise<api.BatchItem[]>;
  measureFrames: (
    input: string | api.FrameSource,
    options?: api.MeasureInputOptions,
  ) => AsyncGenerator<api.MeasuredFrame & { source: api.FrameSource }, void>;
  measureTrial: (input: string, options?: api.MeasureInputOptions) => Promise<api.MeasuredTrial>;
  neonEulerToQuaternion: <Angles extends api.OneOrSeries<api.NeonEulerAngles>>(
    angles: Angles,
  ) => api.ResultFor<Angles, api.Quaternion>;
  openSource: (options: api.OpenSourceOptions) => Promise<api.FrameSource>;
  opticsForSize: (
    optics: api.Optics,
    width: number,
    height: number,
    onNotice?: (message: string) => void,
    rotationDeg?: api.RotationDeg,
  ) => api.Optics;
  plotToSvg: (plot: api.Plot) => Promise<string>;
  poseFromAxisMarkers: (
    scene: api.MarkerScene,
    origin: api.PosedMarker,
    horizontal: api.PosedMarker,
    vertical: api.PosedMarker,
  ) => api.Pose;
  poseFromMarker: (scene: api.MarkerScene, marker: api.PosedMarker) => api.Pose;
  poseFromMarkers: (scene: api.MarkerScene, markers: readonly api.PosedMarker[]) => api.Pose;
  quaternionToNeonEuler: <Orientation extends api.OneOrSeries<api.Quaternion>>(
    orientation: Orientation,
  ) => api.ResultFor<Orientation, api.NeonEulerAngles>;
  readAngleSeries: (
    path: string,
    options?: { onNotice?: (message: string) => void },
  ) => Promise<api.AngleSeries>;
  readAreas: (
    path: string,
    options?: { onNotice?: (message: string) => void },
  ) => Promise<api.Area[]>;
  readNeonEyeStates: (
    path: string,
    options?: { onNotice?: (message: string) => void },
  ) => Promise<api.NeonEyeSample[]>;
  readNeonGaze: (
    path: string,
    options?: { onNotice?: (message: string) => void },
  ) => Promise<api.NeonGazeSample[]>;
  readNeonImu: (
    path: string,
    options?: { onNotice?: (message: string) => void },
  ) => Promise<api.NeonImuSample[]>;
  readOptics: (path: string) => Promise<api.Optics>;
  readPicture: (path: string, options?: { color?: boolean }) => Promise<api.Picture>;
  readRig: (path: string) => Promise<api.Rig>;
  readScene: (path: string) => Promise<api.MarkerScene>;
  readSceneCamera: (path: string, options?: api.ReadSceneCameraOptions) => Promise<api.SceneCamera>;
  readSensorLog: (path: string, options?: api.SensorLogOptions) => Promise<api.SensorLog>;
  rectifyArea: (
    picture: api.Picture,
    area: api.Area,
    pose: api.Pose,
    optics: api.Optics,
    options?: { size?: [number, number] },
  ) => api.Picture;
  referenceSheet: (options?: api.ReferencePrintOptions) => api.Sheet;
  renderReport: (inputs: readonly api.Trial[], options?: api.ReportOptions) => Promise<string>;
  resampleOrientations: (
    samples: Iterable<api.TimedOrientation>,
    timestampsNs: Iterable<bigint | null>,
    options?: { maxGapS?: number },
  ) => (api.Quaternion | null)[];
  saveSheets: (
    sheets: api.Sheet | readonly api.Sheet[],
    path: string,
    options?: { dpi?: number } & api.OutputOptions,
  ) => Promise<string[]>;
  SceneCamera: new (options: api.SceneCameraOptions) => api.SceneCamera;
  sceneCameraDirectionToWorld: <
    Direction extends api.OneOrSeries<api.Vector3>,
    Orientation extends api.OneOrSeries<api.Quaternion>,
  >(
    direction: Direction,
    orientation: Orientation,
  ) => api.ResultFor<Direction | Orientation, api.Vector3>;
  sceneCameraToImu: <Points extends api.OneOrSeries<api.Vector3>>(
    pointMm: Points,
    shiftMm?: api.Vector3,
  ) => api.ResultFor<Points, api.Vector3>;
  sceneCameraToSpherical: <Direction extends api.OneOrSeries<api.Vector3>>(
    direction: Direction,
  ) => api.ResultFor<Direction, api.SphericalAngles>;
  sceneCameraToWorld: <
    Points extends api.OneOrSeries<api.Vector3>,
    Orientation extends api.OneOrSeries<api.Quaternion>,
  >(
    pointMm: Points,
    orientation: Orientation,
    shiftMm?: api.Vector3,
  ) => api.ResultFor<Points | Orientation, api.Vector3>;
  sceneShapes: (view: api.CameraView) => api.Shape[];
  sheetsToPdf: (sheets: readonly api.Sheet[]) => Promise<Uint8Array>;
  sheetToPicture: (sheet: api.Sheet, options?: { dpi?: number }) => api.Picture;
  sheetToSvg: (options: api.Sheet) => string;
  showPicture: (picture: api.Picture, shapes?: api.Shape[]) => api.Picture;
  showPlot: (plot: api.Plot) => api.Plot;
  showTable: <Row extends object>(rows: Iterable<Row>) => Row[];
  sphericalToSceneCamera: <Angles extends api.OneOrSeries<api.SphericalAngles>>(
    angles: Angles,
  ) => api.ResultFor<Angles, api.Vector3>;
  sphericalToWorld: <Angles extends api.OneOrSeries<api.SphericalAngles>>(
    angles: Angles,
  ) => api.ResultFor<Angles, api.Vector3>;
  summarizeBatch: (
    items: readonly api.BatchItem[],
    options: api.BatchSummaryOptions,
  ) => Promise<api.BatchSummary>;
  summaryRow: (analysis: api.Analysis) => api.ResultRow;
  toAngleSeries: (
    measurements: Iterable<
      Pick<api.Measurement, "timeS" | "bendDeg"> & Partial<api.Measurement> & {
        uncertaintyDeg?: number | null;
      }
    >,
  ) => api.AngleSeries;
  undistortPicture: (
    picture: api.Picture,
    optics: api.Optics,
    options?: api.UndistortOptions,
  ) => api.Picture;
  undistortPoints: (points: readonly api.Point[], optics: api.Optics) => (api.Point | null)[];
  UsageError: new (message: string) => api.UsageError;
  VideoWriter: { create: (path: string, options?: api.OutputOptions) => Promise<api.VideoWriter> };
  warpPicture: (
    picture: api.Picture,
    options: {
      toOutput: api.Homography;
      optics?: api.Optics;
      width: number;
      height: number;
      inFront?: api.Point;
    },
  ) => api.Picture;
  worldToSpherical: <Direction extends api.OneOrSeries<api.Vector3>>(
    direction: Direction,
  ) => api.ResultFor<Direction, api.SphericalAngles>;
  writeOptics: (
    path: string,
    optics: api.Optics,
    format?: api.OpticsFormat,
    options?: api.OutputOptions,
  ) => Promise<void>;
  writeReport: (
    inputs: readonly string[],
    output: string,
    options?: api.TrialOptions & { title?: string },
  ) => Promise<{ trials: api.Trial[]; failures: api.FailedTrial[] }>;
  writeScene: (path: string, scene: api.MarkerScene, options?: api.OutputOptions) => Promise<void>;
}
