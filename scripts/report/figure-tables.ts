// Tables with a row for each trial, specimen or group.
import type { Analysis } from "../analysis/analyze.ts";
import { type ResultRow, toRow, uncertaintyColumn } from "../analysis/result-row.ts";
import type { Content } from "../plot/html.ts";
import { type TableColumn, tableFigure } from "../plot/table.ts";
import { type NamedFigure, testName, trialFigures, warningsOf } from "./trial-figures.ts";

/** More figures than this do not fit across a printed page. */
const FIGURES_ACROSS = 5;

/** What a table says of a trial. */
export interface TrialEntry {
  name: string;
  figures: NamedFigure[];
  /** Its test, its log and its lag. */
  facts: ResultRow;
  notices: string[];
}

export function trialEntry(
  name: string,
  analysis: Analysis,
  log = analysis.sensor?.log.name,
): TrialEntry {
  const { sensor, testGiven } = analysis;
  const facts = toRow({
    test: `${testName(analysis)} (${testGiven ? "given" : "guessed"})`,
    log,
    lagS: sensor?.lagS,
    lagFrom: sensor && (sensor.estimated ? "estimated" : "given"),
  });
  return { name, figures: trialFigures(analysis), facts, notices: warningsOf(analysis) };
}

/** Each warning once, with the trials that it is about. */
export function sharedNotices(trials: TrialEntry[]): string[] {
  const all = trials.flatMap(({ name, notices }) => notices.map((text) => ({ name, text })));
  return [...Map.groupBy(all, ({ text }) => text)].map(([text, some]) =>
    `${
      some.length === trials.length ? "Every trial" : some.map(({ name }) => name).join("; ")
    }: ${text}`
  );
}

/** What each trial was taken for, and the log that it was paired with. */
export function pairingTable(trials: TrialEntry[]): Content {
  const rows = trials.map(({ name, facts }, i): ResultRow => ({
    number: i + 1,
    trial: name,
    ...facts,
  }));
  const labels = {
    number: "No.",
    trial: "Trial",
    specimen: "Specimen",
    group: "Group",
    test: "Test",
    log: "Log",
    lag_s: "Lag (s)",
    lag_from: "Lag",
  };
  const columns = Object.entries(labels).filter(([key]) =>
    rows.some((row) => (row[key] ?? null) !== null)
  )
    .map(([key, label]) => ({ key, label, digits: key === "lag_s" ? 4 : undefined }));
  return tableFigure({
    name: "trials",
    caption: "Each trial's test and log.",
    columns,
    rows,
    whole: true,
  });
}

/** The trials' own figures. */
export function trialTables(trials: TrialEntry[]): Content {
  const rows = trials.map(({ name, figures }): ResultRow => ({
    name,
    ...toRow(
      Object.fromEntries(figures.map((figure) => [figure.key, figure])),
      figures.map(({ key }) => key),
    ),
  }));
  const caption = "Each trial's figure ± its standard uncertainty.";
  return figureTables(
    "Trial",
    caption,
    trials,
    rows,
    (key) => ({ uncertaintyKey: uncertaintyColumn(key) }),
  );
}

/** Every figure of some trials, in tables of `rows` that are each narrow enough to print. */
export function figureTables(
  heading: string,
  caption: string,
  trials: TrialEntry[],
  rows: ResultRow[],
  beside: (key: string) => Partial<TableColumn>,
): Content {
  const figures = Map.groupBy(trials.flatMap(({ figures }) => figures), ({ key }) => key);
  const columns = [...figures].map(([key, [{ label, unit }]]) => ({
    key,
    label: `${label} (${unit})`,
    ...beside(key),
  }));
  return [...Map.groupBy(columns, (_, i) => Math.floor(i / FIGURES_ACROSS))].map(([part, some]) =>
    tableFigure({
      name: `${heading.toLowerCase()} figures ${part + 1}`,
      caption,
      columns: [{ key: "name", label: heading }, ...some],
      rows: rows.filter((row) => some.some(({ key }) => key in row)),
      whole: true,
    })
  );
}
