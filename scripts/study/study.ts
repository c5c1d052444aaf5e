// The figures of a study's trials, pooled for each specimen and each group.
import { toRow } from "../analysis/result-row.ts";
import { counted } from "../formats/counted.ts";
import { spreadOf } from "../math/statistics.ts";
import { formatUncertain } from "../plot/format.ts";
import type { Content } from "../plot/html.ts";
import type { TrialEntry } from "../report/figure-tables.ts";
import type { Chart } from "../report/trial-curves.ts";
import { spaced } from "../report/trial-figures.ts";
import { doubtsOf } from "./doubts.ts";
import type { StudyRow } from "./read-study.ts";

/** The little that a study keeps of each chain of a trial, so that it can hold any number. */
export interface StudyTrial extends TrialEntry {
  row: StudyRow;
  specimen: string;
  group: string;
  charts: Chart[];
  /** 1 if its angle grows from rest, -1 if it shrinks, and 0 without motion. */
  bendSign: number;
  /** Its own plot, for the page. */
  picture: Content;
}

/** A specimen with its trials, or a group with its specimens. */
export interface Pool<Member> {
  name: string;
  members: Member[];
  /** Over the members, by the figure's key. */
  figures: Map<string, { mean: number; sd: number | null; count: number }>;
}

export interface Study {
  trials: StudyTrial[];
  specimens: Pool<StudyTrial>[];
  groups: Pool<Pool<StudyTrial>>[];
  /** What is doubtful in pooling these trials. */
  notices: string[];
}

function poolOf<Member>(name: string, members: Member[], values: [string, number][]): Pool<Member> {
  const figures: Pool<Member>["figures"] = new Map();
  for (const [key, some] of Map.groupBy(values, ([key]) => key)) {
    const { mean, sd, count } = spreadOf(some.map(([, value]) => value));
    figures.set(key, { mean: mean!, sd, count });
  }
  return { name, members, figures };
}

/** A specimen counts once in its group, however many trials it has. All keep the table's order. */
export function poolStudy(all: StudyTrial[]): Study {
  const units = new Map<string, string>(), strays = new Set<string>();
  const trials = all.map((trial) => {
    const isAlike = (key: string, unit: string) =>
      (units.get(key) ?? units.set(key, unit).get(key)) === unit || !strays.add(trial.name);
    return {
      ...trial,
      figures: trial.figures.filter(({ key, unit }) => isAlike(key, unit)),
      charts: trial.charts.filter(({ name, x, y }) => isAlike(name, `${x.unit} ${y.unit}`)),
    };
  });
  // Groups often number their specimens alike.
  const bySpecimen = Map.groupBy(trials, (trial) => JSON.stringify([trial.group, trial.specimen]));
  const specimens = Array.from(bySpecimen.values(), (some) => {
    const figures = some.flatMap(({ figures }) => figures);
    return poolOf(some[0].specimen, some, figures.map(({ key, value }) => [key, value]));
  });
  const groups = [...Map.groupBy(specimens, ({ members }) => members[0].group)].map(
    ([name, some]) => {
      const figures = some.flatMap(({ figures }) => [...figures]);
      return poolOf(name, some, figures.map(([key, { mean }]) => [key, mean]));
    },
  );
  const notices = [...doubtsOf(trials)];
  if (strays.size > 0) {
    notices.unshift(
      `The logs of ${[...strays].join("; ")} are in another unit than the first, so what ` +
        "has the sensor's unit leaves them out. Convert them.",
    );
  }
  return { trials, specimens, groups, notices };
}

/** What `--json` prints last. */
export function studyJson({ specimens, groups, notices }: Study): Record<string, unknown> {
  const figuresOf = ({ figures }: Pool<unknown>) =>
    Object.fromEntries([...figures].map(([key, spread]) => [key, toRow(spread)]));
  return {
    specimens: specimens.map((one) => ({
      name: one.name,
      group: one.members[0].group,
      ...figuresOf(one),
    })),
    groups: groups.map((one) => ({ name: one.name, ...figuresOf(one) })),
    warnings: notices,
  };
}

/** Each group's chief figure and the study's warnings, in a few lines of text. */
export function describeStudy({ groups, notices }: Study, failedRows: number): string {
  const lines = groups.flatMap(({ name, members, figures }) =>
    members[0].members[0].figures.slice(0, 1).map(({ key, label, unit }) => {
      const { mean, sd, count } = figures.get(key)!,
        spread = formatUncertain({ value: mean, uncertainty: sd ?? NaN }, spaced(unit));
      return `${name}: ${label.toLowerCase()} ${spread} (mean ± SD over ${
        counted(count, "specimen")
      }).`;
    })
  );
  const leftOut = failedRows > 0 ? [`${counted(failedRows, "row")} left out.`] : [];
  return [...lines, ...notices, ...leftOut].join("\n");
}
