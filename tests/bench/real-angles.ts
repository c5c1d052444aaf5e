// @ts-nocheck: tests carry no type annotations.
// Whether `uncertainty_deg` holds on real photos: known angles between a ChArUco board's markers.
//   deno run -A tests/bench/real-angles.ts [SEED]
// Each photo is measured alone, and gives one chain of three markers and one reference, drawn at random. The true angle is
// the board's design, so the errors include the print's own.
import { Goniometer } from "../../scripts/angles/goniometer.ts";
import { toReleased } from "../../scripts/angles/released.ts";
import { distance, interiorAngleDeg } from "../../scripts/angles/interior-angle.ts";
import { resolveSettings } from "../support/settings.ts";
import { detectMarkers } from "../../scripts/core/detector.ts";
import { boardMarkers } from "../../scripts/optics/board.ts";
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { rms } from "../optics/assertions.ts";
import { seededRandom } from "../support/random.ts";
import { hasSharedData, sharedPath } from "../support/shared-data.ts";
import { printTable } from "./print-table.ts";

const SETS = ["opencv_tutorial", "caliscope_inverted", "pycamset_cam1", "pycamset_cam2"];
const WAYS = {
  "optics, reference": { optics: true, reference: true },
  "optics": { optics: true },
  "reference": { reference: true },
  "neither": {},
};
/** A small set gives more rigs from each photo, so that each set has about this many. */
const RIGS_PER_SET = 20;

/** Three markers one to five squares apart, and a rectangle of four others if there is one. */
function drawRig(seen, squareMm, random) {
  const any = () => seen[Math.floor(random.uniform(0, seen.length))];
  const draw = (make) => Array.from({ length: 400 }).values().map(make).find(Boolean);
  const at = (column, row) => seen.find((other) => other.column === column && other.row === row);
  const area = ([a, , c]) => (c.column - a.column) * (c.row - a.row);
  const [corners] = Array.from({ length: 40 }, () => [any(), any()])
    .map(([a, c]) => [a, at(c.column, a.row), c, at(a.column, c.row)])
    .filter((four) => four.every(Boolean) && four[2].column > four[0].column && area(four) > 0)
    .sort((a, b) => area(b) - area(a));
  const chain = draw(() => {
    const three = [any(), any(), any()],
      arms = [0, 2].map((i) => distance(three[i].mm, three[1].mm));
    const trueDeg = interiorAngleDeg(...three.map(({ mm }) => mm));
    const isFair = arms.every((arm) => arm > squareMm && arm < 5 * squareMm) && trueDeg > 40 &&
      trueDeg < 170 && !three.some((marker) => corners?.includes(marker));
    return isFair && { ids: three.map(({ id }) => id), trueDeg };
  });
  return chain && { ...chain, corners };
}

/** Only the rig's markers are left, as the rest of a large board takes most of the time. */
function showingOnly(markers, { width, height, luma }) {
  const shown = new Uint8Array(luma.length).fill(128);
  for (const { center: [x, y], corners } of markers) {
    const reach = 0.9 * distance(corners[0], corners[2]);
    const within = (at, size) => Math.round(Math.min(size, Math.max(0, at)));
    for (let row = within(y - reach, height); row < within(y + reach, height); row++) {
      const [from, to] = [x - reach, x + reach].map((at) => row * width + within(at, width));
      shown.set(luma.subarray(from, to), from);
    }
  }
  return { width, height, luma: shown };
}

function read(picture, options) {
  using goniometer = new Goniometer(resolveSettings({ adjust: "whole", ...options }));
  const first = goniometer.measure({ index: 0, timeS: 0, picture, unrelated: true });
  return toReleased(goniometer.isProvisional ? [...goniometer.finish()][0] : first);
}

async function measureSet(set, random) {
  const path = (file) => sharedPath("charuco", set, file);
  const { board, K, D, views_used: files } = JSON.parse(
    Deno.readTextFileSync(path("expected.json")),
  );
  const { squares_x: columns, squares_y: rows, square_length: squareMm, dictionary, inverted } =
    board;
  const printed = boardMarkers(
    {
      columns,
      rows,
      squareMm,
      markerMm: board.marker_length,
      dictionary,
      legacy: board.legacy_pattern,
    },
  ).map((marker) => ({ ...marker, mm: marker.cornersMm[0] }));
  const results = [];
  for (const file of files) {
    const picture = await readPicture(path(file));
    const found = detectMarkers(picture, { dictionary, inverted });
    const seen = printed.filter(({ id }) => found.filter((other) => other.id === id).length === 1);
    for (let count = 0; seen.length > 2 && count < RIGS_PER_SET / files.length; count++) {
      const { ids, trueDeg, corners } = drawRig(seen, squareMm, random) ?? {};
      const wanted = [...ids ?? [], ...corners?.map(({ id }) => id) ?? []];
      const shown = showingOnly(found.filter(({ id }) => wanted.includes(id)), picture);
      for (const [way, { optics, reference }] of Object.entries(ids ? WAYS : {})) {
        if (reference && !corners) continue;
        const unseen = printed.length + 1;
        const rig = reference
          ? {
            referenceIds: corners.map(({ id }) => id),
            referenceSizeMm: [0, 1].map((i) => distance(corners[i].mm, corners[i + 1].mm)),
          }
          : { referenceIds: [unseen, unseen, unseen, unseen] };
        const options = (more, markerHeightsMm) => (
          {
            rig: { dictionary, ids, ...rig, markerHeightsMm },
            inverted,
            optics: optics && { K, D },
            ...more,
          }
        );
        const readings = [options({}, [0]), options({}), options({ adjust: "off" })].map((each) =>
          read(shown, each)
        );
        const inSpace = read(shown, options({ motion: "spatial" }));
        results.push({ set, way, trueDeg, readings, inSpace });
      }
    }
  }
  return results;
}

const percent = (count, total) => `${Math.round(100 * count / total)}%`;

/** How many errors there are, their RMS, that of what was stated, and the share within twice it. */
function figures(results, errorAndStated) {
  const list = results.map(errorAndStated).filter(([errorDeg]) => !Number.isNaN(errorDeg));
  const covered = list.filter(([errorDeg, statedDeg]) => Math.abs(errorDeg) <= 2 * statedDeg);
  const [error, stated] = [0, 1].map((i) => rms(list.map((pair) => pair[i])).toFixed(3));
  return { count: list.length, error, stated, covered: percent(covered.length, list.length) };
}

const ofAngle = (
  { angleDeg, uncertaintyDeg },
  trueDeg,
) => [(angleDeg ?? NaN) - trueDeg, uncertaintyDeg];

function row(name, results) {
  const [level, untold, off] = [0, 1, 2].map((i) =>
    figures(results, ({ readings, trueDeg }) => ofAngle(readings[i], trueDeg))
  );
  return [
    name,
    results.length,
    ...Object.values(level),
    untold.error,
    untold.covered,
    off.count,
    off.error,
  ];
}

/** A flat board has no twist. */
function spatialRow(name, results) {
  const angle = figures(results, ({ inSpace, trueDeg }) => ofAngle(inSpace, trueDeg));
  const twist = figures(
    results,
    ({ inSpace }) => [inSpace.twistDeg ?? NaN, inSpace.twistUncertaintyDeg],
  );
  return [name, results.length, ...Object.values(angle), ...Object.values(twist)];
}

if (!hasSharedData) {
  console.error("This needs the photos in ../shared/data/charuco, which are absent.");
  Deno.exit(1);
}
const random = seededRandom(Number(Deno.args[0] ?? 1)), results = [];
for (const set of SETS) results.push(...await measureSet(set, random));
const groups = [
  ...Map.groupBy(results, ({ set }) => set),
  ...Map.groupBy(results, ({ way }) => way),
  ["all", results],
];
printTable("RMS in degrees; covered is the share within twice uncertainty_deg", [
  [
    "",
    "angles",
    "read",
    "level: error",
    "stated",
    "covered",
    "untold: error",
    "covered",
    "off: read",
    "error",
  ],
  ...groups.map((group) => row(...group)),
]);
printTable("The same with --motion spatial", [
  ["", "angles", "read", "error", "stated", "covered", "twists", "error", "stated", "covered"],
  ...groups.map((group) => spatialRow(...group)),
]);
