// The settled angle against the sensor, from the levels of a staircase.
import { dot, interpolationWeights, leastSquares } from "../math/least-squares.ts";
import type { Level } from "./levels.ts";
import { groupNear, meanOf, median, spanOf, spreadOf } from "../math/statistics.ts";
import type { SteadyError, Term } from "./steady-error.ts";
import { CHANCE_SIGMAS, figure, type Uncertain, UNIFORM_SD } from "./uncertain.ts";

/** The levels that reached one value of the sensor from one side. */
export interface CurvePoint {
  /** The side. */
  direction: Level["direction"];
  /** Their mean reading of the sensor. */
  sensor: number;
  /** Their mean angle. */
  angleDeg: Uncertain;
  /** The angle's standard deviation over the repeats; null for one. */
  sdDeg: number | null;
  /** How many there were. */
  count: number;
}

/** The figures of a staircase. What it does not show is null. */
export interface StaticCurve {
  /** The way up, then the way down. */
  points: CurvePoint[];
  /** Each way's polynomial over a span beyond the dead band, constant first, and the RMS it leaves. */
  fits: {
    direction: Level["direction"];
    span: [number, number];
    coefficients: Uncertain[];
    rmsDeg: number;
  }[];
  /** The slope of parallel lines through both ways beyond the dead band, in degrees for each unit. */
  sensitivity: Uncertain | null;
  /** How far the sensor moves from its start before the angle does. */
  deadBand: Uncertain | null;
  /** The widest gap between the two ways at one value of the sensor. */
  hysteresisDeg: Uncertain | null;
  /** That gap against the angle's range. */
  hysteresisPercent: Uncertain | null;
}

/** A point with the part of its angle's uncertainty that is not steady. */
type Setting = CurvePoint & { randomDeg: number };

/** Levels within this share of the usual step of the sensor are repeats of one setting. */
const SAME_SETTING = 0.25;
/** The angle has left the dead band once it has moved by this share of its range. */
const MOVED_SHARE = 0.01;
/** A higher degree follows the points' scatter, and means nothing between them. */
const HIGHEST_DEGREE = 3;

/** The curve, or null without three levels that have both an angle and a sensor's reading. */
export function staticCurveOf(all: Level[], steady: SteadyError): StaticCurve | null {
  const levels = all.filter(({ angleDeg, sensor }) => angleDeg && sensor);
  if (levels.length < 3) return null;
  const settings = levels.map(({ sensor }) => sensor!.value);
  const step = median(settings.slice(1).map((value, i) => Math.abs(value - settings[i])));
  const movesDeg = levels.slice(1).map(({ angleDeg }, i) =>
    angleDeg!.value - levels[i].angleDeg!.value
  );
  const near = SAME_SETTING * step, slope = Math.max(...movesDeg.map(Math.abs)) / step;
  const [up, down] = (["up", "down"] as const).map((way) =>
    pointsOf(levels.filter(({ direction }) => direction === way), near, slope, steady)
  );
  /** A weighted sum of some points' angles. */
  const sumOf = (points: Setting[], weights: number[]): Uncertain => {
    const angles = points.map(({ angleDeg }) => angleDeg.value);
    const random = Math.hypot(...points.map(({ randomDeg }, i) => weights[i] * randomDeg));
    const terms = angles.map((angleDeg, i): Term => [angleDeg, weights[i]]);
    return { value: dot(angles, weights), uncertainty: Math.hypot(random, steady(...terms)) };
  };
  const points = [...up, ...down.toReversed()];
  const rangeDeg = spanOf(points.map(({ angleDeg }) => angleDeg.value));
  const first = levels[0].direction === "up" ? up : down.toReversed();
  const differ = (a: Setting, b: Setting) =>
    Math.abs(a.angleDeg.value - b.angleDeg.value) >
      Math.max(MOVED_SHARE * rangeDeg, CHANCE_SIGMAS * Math.hypot(a.randomDeg, b.randomDeg));
  const onset = first.findIndex((point) => differ(point, first[0]));
  const travel = ({ sensor }: Setting) => Math.abs(sensor - first[0].sensor);
  // The start lies within any dead band, however narrow, and after the turn backlash holds the angle.
  const live = points.filter((point) =>
    onset > 0 && travel(point) > travel(first[onset]) - near &&
    (first.includes(point) || differ(point, first.at(-1)!))
  );
  const ways = [up, down].map((way) => way.filter((point) => live.includes(point)));
  const gap = widestGap(up, down, near, sumOf);
  const percent = 100 / rangeDeg;
  return {
    points: points.map(({ randomDeg: _, ...point }) => point),
    fits: ways.filter(({ length }) => length >= 3).map((way) => ({
      direction: way[0].direction,
      span: [way[0].sensor, way.at(-1)!.sensor],
      ...fitPoints(way, Math.min(HIGHEST_DEGREE, way.length - 2), sumOf),
    })),
    sensitivity: ways.some(({ length }) => length > 1)
      ? fitPoints(live, 1, sumOf).coefficients[1]
      : null,
    deadBand: onset > 0 ? deadBandOf(first, onset) : null,
    hysteresisDeg: gap,
    hysteresisPercent: gap && figure(percent * gap.value, percent * gap.uncertainty),
  };
}

type SumOf = (points: Setting[], weights: number[]) => Uncertain;

/** The mean of each setting's repeats, in rising order. `slope` turns the sensor's noise to degrees. */
function pointsOf(levels: Level[], near: number, slope: number, steady: SteadyError): Setting[] {
  return groupNear(levels, ({ sensor }) => sensor!.value, near).map((group) => {
    const { mean, sd, count } = spreadOf(group.map(({ angleDeg }) => angleDeg!.value));
    const errorsDeg = group.flatMap((level) => [level.noiseDeg, slope * level.sensor!.uncertainty]);
    const randomDeg = Math.max(Math.hypot(...errorsDeg) / count, (sd ?? 0) / Math.sqrt(count));
    return {
      direction: group[0].direction,
      sensor: meanOf(group.map(({ sensor }) => sensor!.value)),
      angleDeg: { value: mean!, uncertainty: Math.hypot(randomDeg, steady([mean!, 1])) },
      sdDeg: sd,
      count,
      randomDeg,
    };
  });
}

function fitPoints(points: Setting[], degree: number, sumOf: SumOf) {
  const scale = Math.max(...points.map(({ sensor }) => Math.abs(sensor)));
  // Each way has its own offset, or hysteresis would tilt the line.
  const design = points.map(({ sensor, direction }) => [
    ...Array.from({ length: degree + 1 }, (_, k) => (sensor / scale) ** k),
    Number(direction !== points[0].direction),
  ]);
  const anglesDeg = points.map(({ angleDeg }) => angleDeg.value);
  const { coefficients, weightsOf, squares } = leastSquares(design, anglesDeg);
  return {
    coefficients: coefficients.slice(0, -1)
      .map((_, k) => sumOf(points, weightsOf(k).map((weight) => weight / scale ** k))),
    rmsDeg: Math.sqrt(squares / points.length),
  };
}

/** Where the line through the first point that moved, at `i`, and the next meets the angle at the start. */
function deadBandOf(way: Setting[], i: number): Uncertain | null {
  const travel = way.map(({ sensor }) => Math.abs(sensor - way[0].sensor));
  const movedDeg = way.map(({ angleDeg }) => Math.abs(angleDeg.value - way[0].angleDeg.value));
  const onset = travel[i] -
    movedDeg[i] * (travel[i + 1] - travel[i]) / (movedDeg[i + 1] - movedDeg[i]);
  // No reading lies within that step, so the line is only a guess at where in it the angle starts.
  return figure(
    Math.max(travel[i - 1], Math.min(travel[i], onset)),
    UNIFORM_SD * (travel[i] - travel[i - 1]),
  );
}

function widestGap(up: Setting[], down: Setting[], near: number, sumOf: SumOf): Uncertain | null {
  const nodes = up.map(({ sensor }) => sensor);
  const gaps = down.filter(({ sensor }) =>
    sensor > nodes[0] - near && sensor < nodes.at(-1)! + near
  ).map((point) => {
    const [straight, curved] = [2, 3].map((count) =>
      sumOf([...up, point], [...interpolationWeights(nodes, point.sensor, count), -1])
    );
    // Where the two ways stop at different settings, the curve between them is not known exactly.
    return {
      value: Math.abs(curved.value),
      uncertainty: Math.hypot(curved.uncertainty, (curved.value - straight.value) / 2),
    };
  });
  return gaps.toSorted((a, b) => b.value - a.value)[0] ?? null;
}
