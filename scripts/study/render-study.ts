import { ANGLE_KINDS, type AngleKind } from "../analysis/angle-kinds.ts";
import { toRow } from "../analysis/result-row.ts";
import { counted } from "../formats/counted.ts";
import { renderPage } from "../plot/page.ts";
import { columns, drawn, folded, notices, section } from "../plot/parts.ts";
import { figureTables, pairingTable, sharedNotices, trialTables } from "../report/figure-tables.ts";
import { reproducingSection } from "../report/render-report.ts";
import type { FailedTrial } from "../report/trial.ts";
import { studyFigures } from "./study-plots.ts";
import type { Pool, Study } from "./study.ts";

/** A study as one page. */
export async function renderStudy(
  study: Study,
  page: { title: string; angle: AngleKind; failures: FailedTrial[]; command?: string },
): Promise<string> {
  const { trials, specimens, groups } = study, kind = ANGLE_KINDS[page.angle];
  const tables = (heading: string, over: string, pools: Pool<unknown>[]) => {
    const rows = pools.map(({ name, figures }) => {
      const row: Record<string, unknown> = { name };
      for (const [key, { mean, sd, count }] of figures) {
        Object.assign(row, { [key]: mean, [`${key}_sd`]: sd, [`${key}_count`]: count });
      }
      return toRow(row);
    });
    const beside = (key: string) => ({ uncertaintyKey: `${key}_sd`, countKey: `${key}_count` });
    return figureTables(heading, `Mean ± SD (n) over ${over}.`, trials, rows, beside);
  };
  const inGroups = specimens.map((one) => ({
    ...one,
    name: groups.length > 1 ? `${one.members[0].group}: ${one.name}` : one.name,
  }));
  const counts = [
    counted(trials.length, "trial"),
    counted(specimens.length, "specimen"),
    counted(groups.length, "group"),
  ];
  return renderPage({
    title: page.title,
    subtitle: `${counts.join(", ")}. ${kind.label}: ${kind.meaning}.`,
    body: [
      notices([
        ...page.failures.map(({ error }) => `Left out: ${error}`),
        ...study.notices,
        ...sharedNotices(trials),
      ]),
      section("Groups", tables("Group", "each group's specimens", groups)),
      section("Figures", await drawn("study", columns(studyFigures(study)))),
      section("Specimens", tables("Specimen", "each specimen's trials", inGroups)),
      section("Trials", pairingTable(trials)),
      folded("Each trial's figures", trialTables(trials)),
      folded("Each trial over time", columns(trials.map(({ picture }) => picture))),
      reproducingSection(page.command),
    ],
  });
}
