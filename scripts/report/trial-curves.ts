// The curves by which a trial is compared with others, and the mean of such curves.
import { type Analysis, hasLikeCycles } from "../analysis/analyze.ts";
import { interpolate, toSignal } from "../math/signal.ts";
import { extent, spreadOf } from "../math/statistics.ts";
import type { PlotAxis } from "../plot/plot.ts";
import { angleAxis, cyclesPlot, loopsPlot, sensorAxis } from "./plots.ts";
import { bodePlots } from "./test-plots.ts";

/** Points with a rising x, and NaN where there is none. */
export interface Curve {
  x: number[];
  y: number[];
}

/** One picture of a trial: a curve, or the way up and the way down. */
export interface Chart {
  name: string;
  x: PlotAxis;
  y: PlotAxis;
  curves: Curve[];
}

/** A mean has no more points than a printed figure shows. */
const MOST_POINTS = 150;

/** The mean and the SD of some curves, where all of them reach. */
export function meanCurve(all: Curve[]): Curve & { sd: number[] } {
  const curves = all.filter(({ x }) => x.length > 0), firsts = curves.map(({ x }) => x[0]);
  const [from, to] = [extent(firsts)[1], extent(curves.map(({ x }) => x.at(-1)!))[0]];
  const [densest = []] = curves.map(({ x }) => x).sort((a, b) => b.length - a.length);
  const stride = Math.ceil(densest.length / MOST_POINTS);
  // Repeats of one setting differ a little, so an end counts if it is nearer than the next point.
  const x = densest.filter((at, i) =>
    (i % stride === 0 || i === densest.length - 1) &&
    !(at + (densest[i + 1] - at || 0) / 4 < from) && !(at - (at - densest[i - 1] || 0) / 4 > to)
  );
  const within = Float64Array.from(x, (at) => Math.max(from, Math.min(to, at)));
  const values = curves.map(({ x, y }) => {
    const signal = { ...toSignal(x, x, Infinity), values: Float64Array.from(y) };
    return interpolate(signal, within);
  });
  const spreads = x.map((_, i) => spreadOf(values.map((one) => one[i])));
  return { x, y: spreads.map(({ mean }) => mean ?? NaN), sd: spreads.map(({ sd }) => sd ?? NaN) };
}

/** The charts of whichever test the trial holds. */
export function chartsOf(analysis: Analysis): Chart[] {
  const { characterization, sensor, cycles } = analysis,
    y = angleAxis(analysis),
    charts: Chart[] = [];
  const add = (name: string, x: PlotAxis, y: PlotAxis, ...curves: Curve[]) =>
    charts.push({ name, x, y, curves });
  if (hasLikeCycles(characterization)) {
    // A cycle that is cut, or that a gap hides in part, would cut the mean.
    const whole = cycles.filter(({ restDeg, hasGap }) => restDeg !== null && !hasGap);
    const { x, series } = cyclesPlot({ ...analysis, cycles: whole.length > 0 ? whole : cycles });
    add("mean cycle", x, y, meanCurve(series.map(rising)));
  }
  if (sensor?.hysteresis.some(Boolean) && hasLikeCycles(characterization)) {
    const closed = cycles.filter((_, i) => sensor.hysteresis[i]);
    const loops = loopsPlot({ ...analysis, cycles: closed }, sensor).series.map(waysOf);
    const ways = [0, 1].map((way) => meanCurve(loops.map((loop) => loop[way])));
    add("angle against sensor", sensorAxis(sensor), y, ...ways);
  }
  if (sensor && characterization.curve) {
    const { levels, curve: { points } } = characterization;
    const turn = points.findLast(({ direction }) => direction === levels[0].direction);
    const ways = ["up", "down"].map((way) => {
      // The way back starts where the first one ended.
      const some = points.filter((point) => point.direction === way || point === turn).sort((
        a,
        b,
      ) => a.sensor - b.sensor);
      return rising({ x: some.map((one) => one.sensor), y: some.map((one) => one.angleDeg.value) });
    });
    add("static curve", sensorAxis(sensor), y, ...ways);
  }
  const [gain, phase] = bodePlots(analysis);
  add("Bode gain", gain.x, gain.y, rising(gain.series[0]));
  add("Bode phase", phase.x, phase.y, rising(phase.series[0]));
  return charts.filter(({ curves }) => curves[0].y.some(Number.isFinite));
}

type Line = Record<"x" | "y", ArrayLike<number | null>>;

/** The points that reach further along x than all before them. */
function rising(line: Line): Curve {
  const x: number[] = [], y: number[] = [];
  for (let i = 0; i < line.x.length; i++) {
    if (!(line.x[i]! > (x.at(-1) ?? -Infinity))) continue;
    x.push(line.x[i]!);
    y.push(line.y[i] ?? NaN);
  }
  return { x, y };
}

/** A loop as the way on which the sensor rises and that on which it falls. */
function waysOf(loop: Line): Curve[] {
  const [x, y] = [loop.x, loop.y].map((values) => Array.from(values, (value) => value ?? NaN));
  const [min, max] = extent(x), startsLow = x.find(Number.isFinite)! < (min + max) / 2;
  const turn = x.indexOf(startsLow ? max : min);
  const [out, back] = [[0, turn + 1], [turn]].map((part) => ({
    x: x.slice(...part),
    y: y.slice(...part),
  }));
  const [up, down] = startsLow ? [out, back] : [back, out];
  return [rising(up), rising({ x: down.x.toReversed(), y: down.y.toReversed() })];
}
