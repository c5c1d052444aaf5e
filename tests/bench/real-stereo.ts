// @ts-nocheck: tests carry no type annotations.
// Known angles and distances on a real board that two cameras photographed at the same instants.
// Chains of its markers are measured in space, by one camera and by both, with the rest of the board
// as their reference. The errors include the print's own.
import { interiorAngleDeg } from "../../scripts/angles/interior-angle.ts";
import { detectMarkers } from "../../scripts/core/detector.ts";
import { boardMarkers } from "../../scripts/optics/board.ts";
import { measure } from "../../scripts/run/measure.ts";
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { rms } from "../optics/assertions.ts";
import { hasSharedData, sharedPath } from "../support/shared-data.ts";
import { printTable } from "./print-table.ts";

/** In squares from the middle of what both cameras see. Each sum is even, as markers' are. */
const REFERENCE = [[-3, -3], [3, -3], [3, 3], [-3, 3]];
const CHAINS = [[[-2, 2], [-2, -2], [2, -2]], [[-3, 1], [0, 2], [3, -1]], [[-1, -3], [1, -1], [
  1,
  3,
]]];

if (!hasSharedData) {
  console.error("This needs the photos in ../shared/data/charuco, which are absent.");
  Deno.exit(1);
}
const cameras = ["pycamset_cam1", "pycamset_cam2"].map((set) => {
  const input = sharedPath("charuco", set);
  const { K, D, board, views_used } = JSON.parse(Deno.readTextFileSync(`${input}/expected.json`));
  return { input, optics: { K, D }, offsetS: 0, board, photo: `${input}/${views_used[0]}` };
});
const { squares_x: columns, squares_y: rows, square_length: squareMm, ...board } = cameras[0].board;
const { dictionary, marker_length: markerMm, legacy_pattern: legacy } = board;
const printed = boardMarkers({ columns, rows, squareMm, markerMm, dictionary, legacy });
const [first, second] = await Promise.all(
  cameras.map(async ({ photo }) => detectMarkers(await readPicture(photo), { dictionary })),
);
const common = printed.filter(({ id }) =>
  [first, second].every((seen) => seen.some((one) => one.id === id))
);
const spread = (from) =>
  rms(common.map(({ column, row }) => Math.hypot(column - from.column, row - from.row)));
const [middle] = common.toSorted((a, b) => spread(a) - spread(b));
const idAt = ([x, y]) =>
  printed.find(({ column, row }) => column === middle.column + x && row === middle.row + y).id;

const [{ ids }, ...furtherChains] = CHAINS.map((places) => ({ ids: places.map(idAt) }));
const sideMm = 6 * squareMm;
const rig = {
  dictionary,
  ids,
  furtherChains,
  referenceIds: REFERENCE.map(idAt),
  referenceSizeMm: [sideMm, sideMm],
  markerSizeMm: markerMm,
};
const table = [["cameras", "angles", "RMS, °", "stated", "covered", "distance RMS, µm"]];
for (const furtherCameras of [[], cameras.slice(1)]) {
  const options = {
    rig,
    optics: cameras[0].optics,
    motion: "spatial",
    adjust: "whole",
    furtherCameras,
  };
  const [errors, stated, distances] = [[], [], []];
  for await (const measurement of measure(cameras[0].input, options)) {
    [measurement, ...measurement.furtherChains].forEach((chain, i) => {
      if (chain.status !== "ok" || chain.cameras !== furtherCameras.length + 1) return;
      errors.push(chain.angleDeg - interiorAngleDeg(...CHAINS[i]));
      stated.push(chain.uncertaintyDeg);
      const points = chain.pointsMm?.map((point, k) => [...point, chain.depthsMm[k]]);
      const span = ([a, , b]) => Math.hypot(...a.map((value, axis) => value - b[axis]));
      if (points) distances.push(1000 * (span(points) - squareMm * span(CHAINS[i])));
    });
  }
  const covered = errors.filter((error, i) => Math.abs(error) <= 2 * stated[i]).length /
    errors.length;
  table.push([
    furtherCameras.length + 1,
    errors.length,
    rms(errors).toFixed(3),
    rms(stated).toFixed(3),
    `${Math.round(100 * covered)}%`,
    rms(distances).toFixed(0),
  ]);
}
printTable(`pyCamSet, markers of ${markerMm} mm`, table);
