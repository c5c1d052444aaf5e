// The markers' paths in Motion Analysis's Track Row Column format, which OpenSim reads.
import type { AngleSeries } from "../analysis/angle-series.ts";
import { chainPrefix, unpackChains } from "../angles/released.ts";
import { usualIntervalS } from "../math/signal.ts";
import { GoniotagError } from "../errors.ts";
import type { OutputKind } from "../outputs/kinds.ts";
import { rounded } from "../outputs/write-table.ts";

/** The header's last field is free text, by which our files are told from a motion capture's. */
const FIRST_LINE = "PathFileType\t4\t(X/Y/Z)\tgoniotag.trc";

export const TRC: OutputKind = new RegExp(`^${RegExp.escape(FIRST_LINE)}`);

/**
 * The text of a TRC file, with empty cells in the gaps. The table's y points down and OpenSim's up,
 * so the axes are turned half round about x. `name` is the input's, for messages. A chain's own
 * name starts its markers' labels, which OpenSim wants unique and without spaces.
 */
export function formatTrc(
  series: AngleSeries,
  name: string,
  chainNames: (string | undefined)[] = [],
): string {
  const { timeS } = series, chains = unpackChains(series);
  const words = chainNames.map((chain) => chain?.replace(/\W+/g, "_").replace(/^_|_$/g, ""));
  const areUsable = words.length > 0 && words.every(Boolean) &&
    new Set(words).size === words.length;
  const prefix = (chain: number) => areUsable ? `${words[chain]}_` : chainPrefix(chain);
  const markers = chains.flatMap(({ points }, chain) =>
    points?.unit !== "mm" ? [] : points.x.map((x, i) => ({
      label: `${prefix(chain)}marker${i + 1}`,
      at: (row: number) => [x[row], -points.y[i][row], -(points.z?.[i][row] ?? 0)],
    }))
  );
  if (markers.length === 0) {
    throw new GoniotagError(
      `${name} has no points in millimetres, which a TRC file needs. Measure it with the size of the reference or of the markers.`,
    );
  }
  const rateHz = rounded(1 / usualIntervalS(timeS), 3), count = timeS.length;
  const lines = [
    [FIRST_LINE],
    [
      "DataRate",
      "CameraRate",
      "NumFrames",
      "NumMarkers",
      "Units",
      "OrigDataRate",
      "OrigDataStartFrame",
      "OrigNumFrames",
    ],
    [rateHz, rateHz, count, markers.length, "mm", rateHz, 1, count],
    ["Frame#", "Time", ...markers.flatMap(({ label }) => [label, "", ""])],
    ["", "", ...markers.flatMap((_, i) => [..."XYZ"].map((axis) => axis + (i + 1)))],
    [],
    ...Array.from(timeS, (atS, row) => [
      row + 1,
      atS.toFixed(6),
      ...markers.flatMap(({ at }) => {
        const place = at(row);
        return place.map((mm) => place.every(Number.isFinite) ? rounded(mm, 4).toFixed(4) : "");
      }),
      // OpenSim does not count an empty last cell unless a tab ends it.
      "",
    ]),
  ];
  return lines.map((cells) => `${cells.join("\t")}\n`).join("");
}
