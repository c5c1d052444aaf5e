// The few figures that a paper uses, each with every trial in it.
import { distinctColor, paled } from "../plot/colors.ts";
import type { Content } from "../plot/html.ts";
import type { NamedPlot } from "../plot/plot.ts";
import { wayLegend, waySeries } from "../report/comparison.ts";
import { meanCurve } from "../report/trial-curves.ts";
import type { Draw } from "../report/trial-sections.ts";
import type { Study, StudyTrial } from "./study.ts";

/** The chief figure of each kind of test. */
const CHIEF_FIGURES = ["peak_deg", "sensitivity", "bandwidth_hz"];
/** More specimens than this are shown as their groups, to fit a page. */
const MOST_SPECIMENS = 16;
/** A specimen's dots are spread over this share of its row, so that none hides another. */
const DOT_SPREAD = 0.5;

/** Draws each figure. */
export async function studyFigures(study: Study, draw: Draw): Promise<Content> {
  const { trials, groups, specimens } = study, figures: Content[] = [];
  // A lone group is shown by its specimens, if those have repeats.
  const bySpecimen = groups.length === 1 &&
    specimens.length < Math.min(trials.length, MOST_SPECIMENS);
  const sets = bySpecimen ? specimens.map((one) => ({ name: one.name, members: [one] })) : groups;
  const band = bySpecimen
    ? "Each specimen's mean ± SD over its trials."
    : "Each group's mean ± SD over its specimens (with one, over its trials).";
  for (
    const [name, [{ x, y, curves }]] of Map.groupBy(
      trials.flatMap(({ charts }) => charts),
      ({ name }) => name,
    )
  ) {
    const curvesOf = ({ charts }: StudyTrial) =>
      charts.find((chart) => chart.name === name)?.curves;
    const lines = sets.map(({ name: label, members }, index) => {
      const color = distinctColor(index, sets.length);
      const tested = members.map((one) => one.members.filter(curvesOf)).filter(({ length }) =>
        length > 0
      );
      const units = tested.length === 1 ? tested[0].map((trial) => [trial]) : tested;
      const means = curves.map((_, way) =>
        meanCurve(units.map((some) => meanCurve(some.map((trial) => curvesOf(trial)![way]))))
      );
      return {
        thin: tested.flat().flatMap((trial) =>
          waySeries(curvesOf(trial)!, trial.name, { color: paled(color), widthPx: 0.5 })
        ),
        bold: units.length === 0 ? [] : waySeries(means, label, {
          color,
          label: `${label} (n = ${units.length})`,
          widthPx: 1.8,
        })
          .map((series, way) => ({ ...series, plusMinus: means[way].sd })),
      };
    });
    const series = [
      ...lines.flatMap(({ thin }) => thin),
      ...lines.flatMap(({ bold }) => bold),
      ...wayLegend(curves),
    ];
    figures.push(
      await draw(
        { x, y, series },
        name,
        `The ${name}. ${band} Thin lines are single trials.`,
        "half",
      ),
    );
  }
  for (const key of CHIEF_FIGURES) {
    const plot = dotsPlot(study, key),
      caption = "Each trial (light), and each row's mean (dark).";
    if (plot) figures.push(await draw(plot, plot.x.label.toLowerCase(), caption, "half"));
  }
  return figures;
}

/** One figure of every trial, in a row for each specimen or each group. */
function dotsPlot({ groups, specimens, trials }: Study, key: string): NamedPlot | null {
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
      return [
        { name: `${name}, trials`, x, y, style, color: paled(color) },
        {
          name: `${name}, mean`,
          label,
          x: [figures.get(key)!.mean],
          y: [row],
          style,
          color,
          widthPx: 7,
        },
      ];
    });
  });
  const y = {
    label: byGroup ? "Group" : "Specimen",
    names,
    min: 0.5,
    max: names.length + 0.5,
    reversed: true,
  };
  return { x: { label: first.label, unit: first.unit }, y, series };
}
