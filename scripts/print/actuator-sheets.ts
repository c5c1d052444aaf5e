/** What is cut out and stuck on the actuator: markers or spots, in sets. */
import { DEFAULT_IDS, DEFAULT_SETTINGS } from "../settings/settings.ts";
import type { Point } from "../core/types.ts";
import { roundOutline } from "../math/outlines.ts";
import { TEST_MARKER_MM } from "./angle-test-sheets.ts";
import { cellMm, markerTile, tileMm } from "./marker-figure.ts";
import { markerStyle } from "./marker-sheets.ts";
import { choosePage, pageSheet, type Paper } from "./page.ts";
import { BLACK, moved, rectangle, type Sheet, type SheetFigure, text } from "./sheet.ts";

const SPARES_NOTE = "Keep the spare markers out of the picture.";
const [END_ID, VERTEX_ID] = DEFAULT_IDS;

/** The markers for each kind of rig, the sizes that they are printed in, and how to use them. */
const MARKER_SETS = {
  Actuator: {
    ids: DEFAULT_IDS,
    sizesMm: [6, 8, TEST_MARKER_MM, 15, 20, 30],
    notes: [`Stick id ${VERTEX_ID} on the vertex and one id ${END_ID} on each end. ${SPARES_NOTE}`],
  },
  Hinge: {
    ids: [1, 2],
    // A hinge's angle comes from the markers' own turn, so it gains most from large ones.
    sizesMm: [15, 20, 30, 40],
    notes: [
      `Stick id 1 anywhere on one link and id 2 on the other. ${SPARES_NOTE}`,
      "Start at the pose that is to be zero, and measure with: --ids 1,2 --zero",
    ],
  },
  Gripper: {
    ids: [1, 2, 3, 4, 5, 6, 7, 8, 9],
    // Nine of the largest fill the page's width.
    sizesMm: [6, 8, 10, 12, 14],
    notes: [
      `Stick three along each finger, with the lowest id at its base. ${SPARES_NOTE}`,
      "Measure with: --ids 1,2,3 --ids 4,5,6 --ids 7,8,9",
    ],
  },
};

const SPOT_SIZES_MM = [8, 12, 18];

/** The room that A4 and Letter both have. */
const ROOM_MM: Point = [190, 245];
const GAP_MM = 2;
const SET_GAP_MM = 6;

/** A heading over as many sets as fit across the page. */
interface Row {
  heading: string;
  sideMm: number;
  /** How many make a set. */
  count: number;
  /** One of a set, from 0. */
  draw(place: number, center: Point): SheetFigure[];
}

function rowsSheet(title: string, notes: string[], rows: Row[], cell: number, paper?: Paper) {
  const content = notes.map((note, line) => text([0, 2 + 4.5 * line], note));
  let top = 4.5 * notes.length + 4;
  for (const { heading, sideMm, count, draw } of rows) {
    const setMm = count * sideMm + (count - 1) * GAP_MM + SET_GAP_MM;
    const sets = Math.floor((ROOM_MM[0] + SET_GAP_MM) / setMm);
    content.push(text([0, top + 2], heading, 3.2));
    for (let at = 0; at < count * sets; at++) {
      const x = (Math.floor(at / count) - (sets - 1) / 2) * setMm +
        (at % count - (count - 1) / 2) * (sideMm + GAP_MM);
      content.push(...draw(at % count, [x, top + 6 + sideMm / 2]));
    }
    top += sideMm + 15;
  }
  const centred = moved(content, ([x, y]) => [x, y - ROOM_MM[1] / 2]);
  return pageSheet(choosePage(ROOM_MM, paper), title, cell, centred);
}

/** Sets of markers in several sizes, under notes on how to use them. */
export function markerSetsSheet(rig: keyof typeof MARKER_SETS, paper?: Paper): Sheet {
  const { ids, sizesMm, notes } = MARKER_SETS[rig];
  const styles = sizesMm.map((sizeMm) => markerStyle({ sizeMm }));
  const rows = styles.map((style): Row => ({
    heading: `${style.sizeMm} mm`,
    sideMm: tileMm(style),
    count: ids.length,
    draw: (place, [x, y]) => [
      ...markerTile(style, ids[place], [x, y], true),
      text([x, y + tileMm(style) / 2 + 2.3], `id ${ids[place]}`, 2.4),
    ],
  }));
  const cutting =
    "Take the largest size that stays flat. Cut along the grey lines: the white margin is needed.";
  const title = `${rig} markers, ${DEFAULT_SETTINGS.dictionary}`;
  return rowsSheet(title, [cutting, ...notes], rows, cellMm(styles[0]), paper);
}

/** The largest spot is then within 0.005 mm of a circle. */
const CIRCLE_SIDES = 96;
const circle = (center: Point, sideMm: number) => roundOutline(CIRCLE_SIDES, center, sideMm / 2);

/** White spots ringed in black: round for `--method dots`, square for `--method vertex-square`. */
export function spotSheet(paper?: Paper): Sheet {
  const kinds = [
    { method: "dots", outline: circle, whiteShare: 0.5 },
    { method: "vertex-square", outline: rectangle, whiteShare: 0.6 },
  ];
  const rows = kinds.flatMap(({ method, outline, whiteShare }) =>
    SPOT_SIZES_MM.map((sideMm): Row => ({
      heading: `${sideMm} mm, for --method ${method}`,
      sideMm,
      count: 3,
      draw: (_, center) => [{
        kind: "area",
        outlines: [outline(center, sideMm), outline(center, whiteShare * sideMm)],
        ink: BLACK,
      }],
    }))
  );
  const notes = [
    "Cut along the outer edge of the black. Stick one spot on the vertex and one on each end.",
    "These serve rigs of the classic tool. For a new rig, use the actuator markers.",
  ];
  return rowsSheet("Spots", notes, rows, SPOT_SIZES_MM[0] / 5, paper);
}
