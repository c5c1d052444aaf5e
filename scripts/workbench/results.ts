/** One run's readings, kept so that any frame can be shown with its own. */
import { angleColumns, type AngleRow, tableRow } from "../angles/angle-table.ts";
import { chainLabels } from "../angles/describe-findings.ts";
import { distance } from "../angles/interior-angle.ts";
import type { FrameMeasurement } from "../angles/measurement.ts";
import type { Findings } from "../core/goniometer.ts";
import type { Point } from "../core/types.ts";
import { formatTable, rounded } from "../outputs/write-table.ts";
import { clicksOf } from "../run/carry-clicks.ts";
import { mainReading } from "../run/measurement-panel.ts";
import type { Sink } from "../run/pipeline.ts";
import type { Settings } from "../settings/settings.ts";
import type { Frame } from "../sources/frame.ts";

/** A camera may run all night, so only its latest rows are kept. */
const MOST_LIVE_ROWS = 4000;

export class Results implements Sink<FrameMeasurement> {
  /** Provisional while the run lasts. */
  readonly rows: FrameMeasurement[] = [];
  readonly notices: string[] = [];
  /** These two, once the run has reached the end. */
  findings?: Findings;
  summary?: string[];

  constructor(readonly settings: Settings, private isLive: boolean) {}

  onFrame(_: Frame, row: FrameMeasurement): void {
    if (this.rows.push(row) > MOST_LIVE_ROWS && this.isLive) this.rows.shift();
  }

  /** A final row lacks what was seen in a gap, which is where it helps most. */
  onRow(row: FrameMeasurement): void {
    const place = row.frame - this.rows[0].frame;
    if (place >= 0) this.rows[place] = { ...row, markers: this.rows[place].markers };
  }

  at(index: number): FrameMeasurement | undefined {
    return this.rows[index - this.rows[0]?.frame];
  }

  /** Where each chain is in a frame. A lost one is where it last was, but for the points still seen. */
  placesAt(index: number): (Point[] | null)[] {
    const { chains = [], markers = [] } = this.at(index) ?? {};
    const places = chains.map((_, chain) => {
      const last = this.rows.findLast((row) => row.frame <= index && row.chains[chain].pointsPx);
      return last ? [...clicksOf(last.chains[chain])!] : null;
    });
    for (const { center } of markers) {
      const all = places.flatMap((points) =>
        points?.map((at, role) => ({ points, role, px: distance(at, center) })) ?? []
      );
      const [nearest] = all.sort((a, b) => a.px - b.px);
      if (nearest) nearest.points[nearest.role] = center;
    }
    return places;
  }

  /** For each chain its name, and each row's bend from frame `first` on. Null is a gap. */
  traces() {
    const bendsDeg = this.settings.chains.map((_, chain) =>
      this.rows.map(({ chains: { [chain]: { bendDeg } } }) => bendDeg && rounded(bendDeg, 3))
    );
    const names = chainLabels(this.settings),
      label = names.length > 0 ? "Bend" : mainReading(this.settings).label;
    return { first: this.isLive ? 0 : this.rows[0]?.frame ?? 0, label, names, bendsDeg };
  }

  tableRows(): AngleRow[] {
    return this.rows.map((row) => tableRow(row, this.settings));
  }

  table(): string {
    return formatTable(angleColumns(this.settings), this.tableRows());
  }
}
