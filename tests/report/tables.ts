// @ts-nocheck: tests carry no type annotations.
// Angle tables of mechanisms whose motion is known, with the columns that `track` writes.
import { sample } from "../analysis/signals.ts";

const rad = (deg) => deg * Math.PI / 180;

/** A chain's columns: two arms of 50 mm, bent towards `directionDeg` if that is given. */
export function chainCells(bendDeg, { prefix = "", pointCount = 3, directionDeg } = {}) {
  const [along, aside] = [Math.cos, Math.sin].map((part) => 50 * part(rad(bendDeg)));
  const turn = rad(directionDeg ?? 0);
  const points = [[0, 0, 0], [50, 0, 0], [
    50 + along,
    aside * Math.cos(turn),
    aside * Math.sin(turn),
  ]];
  const cells = {
    bend_deg: bendDeg,
    sigma_deg: 0.03,
    uncertainty_deg: 0.4 + Math.abs(bendDeg) / 100,
  };
  points.slice(-pointCount).forEach((point, i) => {
    for (const [axis, name] of [...directionDeg === undefined ? "xy" : "xyz"].entries()) {
      cells[`${name}${i + 1}_mm`] = point[axis];
    }
  });
  if (directionDeg !== undefined) {
    Object.assign(cells, {
      direction_deg: (directionDeg + 180) % 360 - 180,
      twist_deg: bendDeg / 4,
    });
  }
  const isSeen = !Number.isNaN(bendDeg);
  return Object.fromEntries([
    [`${prefix}status`, isSeen ? "ok" : "missing-tip"],
    ...Object.entries(cells).map((
      [name, value],
    ) => [prefix + name, isSeen ? value.toFixed(4) : ""]),
  ]);
}

/** The table's text. `cellsAt` gets the time and the frame's noise. */
export function mechanismTable(durationS, cellsAt) {
  const { timeS, values } = sample(() => 0, durationS, { noise: 0.03 });
  const rows = timeS.map((t, frame) => ({
    frame,
    time_s: t.toFixed(6),
    ...cellsAt(t, values[frame]),
  }));
  return [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells}\n`).join("");
}
