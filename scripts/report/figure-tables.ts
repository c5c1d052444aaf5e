// Tables with a row for each trial, specimen or group.
import type { Analysis } from "../analysis/analyze.ts";
import { type ResultRow, toRow, uncertaintyColumn } from "../analysis/result-row.ts";
import type { Content } from "../plot/html.ts";
import { filled, type TableColumn, tableFigure } from "../plot/table.ts";
import { type NamedFigure, testName, trialFigures, warningsOf } from "./trial-figures.ts";

/** More figures than this do not fit across a printed page. */
const FIGURES_ACROSS = 5;

const PAIRING_COLUMNS: TableColumn[] = [
  { key: "number", label: "No." },
  ...["Trial", "Specimen", "Group", "Test", "Log"].map((label) => ({
    key: label.toLowerCase(),
    label,
  })),
  { key: "lag_s", label: "Lag (s)", digits: 4 },
  { key: "lag_from", label: "Lag" },
];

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
  return [...Map.groupBy(all, ({ text }) => text)].map(([text, some]) => {
    const names = some.map(({ name }) => name).join("; ");
    return `${some.length === trials.length ? "Every trial" : names}: ${text}`;
  });
}

/** What each trial was taken for, and the log that it was paired with. */
export function pairingTable(trials: TrialEntry[]): Content {
  const rows = trials.map(({ name, facts }, i) => ({ number: i + 1, trial: name, ...facts }));
  const columns = filled(PAIRING_COLUMNS, rows), caption = "Each trial's test and log.";
  return tableFigure({ name: "trials", caption, columns, rows, whole: true });
}

/** The trials' own figures. */
export function trialTables(trials: TrialEntry[]): Content {
  const rows = trials.map(({ name, figures }) => {
    const byKey = Object.fromEntries(figures.map((figure) => [figure.key, figure]));
    return toRow({ name, ...byKey }, Object.keys(byKey));
  });
  const caption = "Each trial's figure ± its standard uncertainty.";
  const beside = (key: string) => ({ uncertaintyKey: uncertaintyColumn(key) });
  return figureTables("Trial", caption, trials, rows, beside);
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
