// The few figures that a paper uses, each with every trial in it.
import { distinctColor, paled } from "../plot/colors.ts";
import type { NamedPlot, PagePlot } from "../plot/plot.ts";
import { wayLegend, waySeries } from "../report/comparison.ts";
import { type Chart, meanCurve } from "../report/trial-curves.ts";
import type { Study, StudyTrial } from "./study.ts";

/** The chief figure of each kind of test. */
const CHIEF_FIGURES = ["peak_deg", "sensitivity", "bandwidth_hz"];
/** More specimens than this are shown as their groups, to fit a page. */
const MOST_SPECIMENS = 16;
/** A specimen's dots are spread over this share of its row, so that none hides another. */
const DOT_SPREAD = 0.5;

export function studyFigures(study: Study): (PagePlot | null)[] {
  const { trials, groups, specimens } = study;
  // A lone group is shown by its specimens, if those have repeats.
  const bySpecimen = groups.length === 1 &&
    specimens.length < Math.min(trials.length, MOST_SPECIMENS);
  const sets = bySpecimen ? specimens.map((one) => ({ ...one, members: [one] })) : groups;
  const band = bySpecimen
    ? "Each specimen's mean ± SD over its trials."
    : "Each group's mean ± SD over its specimens (with one, over its trials).";
  const charts = Map.groupBy(trials.flatMap(({ charts }) => charts), ({ name }) => name);
  const bands = Array.from(charts, ([name, [chart]]) => {
    const caption = `The ${name}. ${band} Thin lines are single trials.`;
    return { name, caption, ...bandsPlot(sets, chart) };
  });
  return [...bands, ...CHIEF_FIGURES.map((key) => dotsPlot(study, key))];
}

/** The charts that are like the one given: every trial's, and each set's mean with its band. */
function bandsPlot(sets: Study["groups"], { name, x, y, curves }: Chart): NamedPlot {
  const curvesOf = ({ charts }: StudyTrial) => charts.find((chart) => chart.name === name)?.curves;
  const thin: NamedPlot["series"] = [], bold: NamedPlot["series"] = [];
  for (const [index, set] of sets.entries()) {
    const tested = set.members.map((one) => one.members.filter(curvesOf)).filter((some) => some[0]);
    if (tested.length === 0) continue;
    const units = tested.length === 1 ? tested[0].map((trial) => [trial]) : tested;
    const means = curves.map((_, way) =>
      meanCurve(units.map((some) => meanCurve(some.map((trial) => curvesOf(trial)![way]))))
    );
    const color = distinctColor(index, sets.length), pale = { color: paled(color), widthPx: 0.5 };
    const look = { color, label: `${set.name} (n = ${units.length})`, widthPx: 1.8 };
    thin.push(...tested.flat().flatMap((trial) => waySeries(curvesOf(trial)!, trial.name, pale)));
    bold.push(
      ...waySeries(means, set.name, look).map((one, way) => ({ ...one, plusMinus: means[way].sd })),
    );
  }
  return { x, y, series: [...thin, ...bold, ...wayLegend(curves)] };
}

/** One figure of every trial, in a row for each specimen or each group. */
function dotsPlot({ groups, specimens, trials }: Study, key: string): PagePlot | null {
  const figureOf = ({ figures }: StudyTrial) => figures.find((figure) => figure.key === key);
  const first = trials.map(figureOf).find(Boolean), names: string[] = [];
  if (!first) return null;
  const byGroup = specimens.length > MOST_SPECIMENS || specimens.length === groups.length;
  const series = groups.flatMap((group, index) => {
    const whole = { ...group, members: group.members.flatMap(({ members }) => members) };
    const rows = (byGroup ? [whole] : group.members).filter(({ figures }) => figures.has(key));
    const color = distinctColor(index, groups.length), style = "dots" as const;
    const label = groups.length > 1 && !byGroup ? group.name : undefined;
    return rows.flatMap(({ name, members, figures }) => {
      const row = names.push(name), x = members.flatMap((trial) => figureOf(trial)?.value ?? []);
      const y = x.map((_, i) => row + DOT_SPREAD * ((i + 0.5) / x.length - 0.5));
      const mean = { x: [figures.get(key)!.mean], y: [row], widthPx: 7 };
      return [
        { name: `${name}, trials`, x, y, style, color: paled(color) },
        { name: `${name}, mean`, label, ...mean, style, color },
      ];
    });
  });
  const label = byGroup ? "Group" : "Specimen";
  const y = { label, names, min: 0.5, max: names.length + 0.5, reversed: true };
  const x = { label: first.label, unit: first.unit }, name = first.label.toLowerCase();
  return { name, caption: "Each trial (light), and each row's mean (dark).", x, y, series };
}
