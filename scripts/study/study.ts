// The figures of a study's trials, pooled for each specimen and each group.
import { toRow } from "../analysis/result-row.ts";
import { nameKey } from "../formats/column-name.ts";
import { counted } from "../formats/counted.ts";
import { spreadOf } from "../math/statistics.ts";
import { option } from "../option-name.ts";
import { formatUncertain } from "../plot/format.ts";
import type { Content } from "../plot/html.ts";
import type { TrialEntry } from "../report/figure-tables.ts";
import type { Chart } from "../report/trial-curves.ts";
import { spaced } from "../report/trial-figures.ts";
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

function poolOf<Member>(
  name: string,
  members: Member[],
  valuesOf: (member: Member) => [string, number][],
): Pool<Member> {
  const figures = [...Map.groupBy(members.flatMap(valuesOf), ([key]) => key)].map(
    ([key, values]) => {
      const { mean, sd, count } = spreadOf(values.map(([, value]) => value));
      return [key, { mean: mean!, sd, count }] as const;
    },
  );
  return { name, members, figures: new Map(figures) };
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
  const specimens = [
    ...Map.groupBy(trials, ({ group, specimen }) => JSON.stringify([group, specimen])).values(),
  ]
    .map((some) =>
      poolOf(some[0].specimen, some, ({ figures }) => figures.map(({ key, value }) => [key, value]))
    );
  const groups = [...Map.groupBy(specimens, ({ members }) => members[0].group)]
    .map(([name, some]) =>
      poolOf(name, some, ({ figures }) => [...figures].map(([key, { mean }]) => [key, mean]))
    );
  const mismatch =
    `The logs of ${[...strays].join("; ")} are in another unit than the first, so what ` +
    "has the sensor's unit leaves them out. Convert them.";
  return {
    trials,
    specimens,
    groups,
    notices: [...strays.size > 0 ? [mismatch] : [], ...doubtsOf(trials)],
  };
}

function doubtsOf(trials: StudyTrial[]): string[] {
  const doubts: string[] = [],
    names = (some: StudyTrial[]) => some.map(({ name }) => name).join("; ");
  for (const some of Map.groupBy(trials, ({ group }) => group).values()) {
    const [fewer] = [1, -1].map((sign) => some.filter(({ bendSign }) => bendSign === sign))
      .sort((a, b) => a.length - b.length);
    if (fewer.length === 0) continue;
    doubts.push(
      `${names(fewer)}: the bend has the other sign than in the rest of the group, so the means ` +
        `cancel. If the camera stood on the other side, give ${option("sign", "positive")}.`,
    );
  }
  for (const key of ["specimen", "group"] as const) {
    for (const alike of Map.groupBy(new Set(trials.map((trial) => trial[key])), nameKey).values()) {
      if (alike.length > 1) {
        doubts.push(`The ${key}s "${alike.join('" and "')}" are kept apart. Check their spelling.`);
      }
    }
  }
  const ungrouped = trials.filter(({ row }) => !row.group);
  if (ungrouped.length % trials.length > 0) {
    doubts.push(`${names(ungrouped)}: no group is given, as after merged cells.`);
  }
  // One file may hold several trials, and one log may run through them, but not at the same times.
  const repeats = (what: string, keyOf: (row: StudyRow) => unknown[]) =>
    [
      ...Map.groupBy(new Set(trials.map(({ row }) => row)), (row) => JSON.stringify(keyOf(row)))
        .values(),
    ]
      .filter((rows) => rows.length > 1 && keyOf(rows[0])[0] !== undefined)
      .map((rows) =>
        `Rows ${rows.map(({ line }) => line).join(", ")} name the same ${what}. Check them.`
      );
  return [
    ...doubts,
    ...repeats("file", ({ file, options }) => [file, options.startS, options.endS]),
    ...repeats(
      "log and lag",
      ({ options }) => [options.sensor, options.lagS, options.startS, options.endS],
    ),
  ];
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
