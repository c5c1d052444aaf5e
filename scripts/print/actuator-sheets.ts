/** What is cut out and stuck on the actuator: markers or spots, in sets. */
import { DEFAULT_IDS, DEFAULT_SETTINGS } from "../settings/settings.ts";
import type { Point } from "../core/types.ts";
import { TEST_MARKER_MM } from "./angle-test-sheets.ts";
import { cellMm, markerTile, tileMm } from "./marker-figure.ts";
import { markerStyle } from "./marker-sheets.ts";
import { choosePage, pageSheet, type Paper } from "./page.ts";
import { BLACK, moved, rectangle, type Sheet, type SheetFigure, text } from "./sheet.ts";

const MARKER_SIZES_MM = [6, 8, TEST_MARKER_MM, 15, 20, 30];
/** A hinge's angle comes from the markers' own turn, so it gains most from large ones. */
const HINGE_SIZES_MM = [15, 20, 30, 40];
/** Nine of the largest fill the page's width. */
const FINGER_SIZES_MM = [6, 8, 10, 12, 14];
const HINGE_IDS = [1, 2];
const FINGER_IDS = [[1, 2, 3], [4, 5, 6], [7, 8, 9]];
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
function markerSetsSheet(
  title: string,
  { ids, sizesMm, notes }: { ids: number[]; sizesMm: number[]; notes: string[] },
  paper?: Paper,
): Sheet {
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
  const { dictionary } = DEFAULT_SETTINGS;
  return rowsSheet(`${title}, ${dictionary}`, [cutting, ...notes], rows, cellMm(styles[0]), paper);
}

const SPARES_NOTE = "Keep the spare markers out of the picture.";

/** The default rig's markers in several sizes. */
export function actuatorSheet(paper?: Paper): Sheet {
  const ids = DEFAULT_IDS;
  const notes = [
    `Stick id ${ids[1]} on the vertex and one id ${ids[0]} on each end. ${SPARES_NOTE}`,
  ];
  return markerSetsSheet("Actuator markers", { ids, sizesMm: MARKER_SIZES_MM, notes }, paper);
}

/** A marker for each link of a hinge. */
export function hingeSheet(paper?: Paper): Sheet {
  const notes = [
    `Stick id ${HINGE_IDS[0]} anywhere on one link and id ${
      HINGE_IDS[1]
    } on the other. ${SPARES_NOTE}`,
    `Start at the pose that is to be zero, and measure with: --ids ${HINGE_IDS} --zero`,
  ];
  return markerSetsSheet(
    "Hinge markers",
    { ids: HINGE_IDS, sizesMm: HINGE_SIZES_MM, notes },
    paper,
  );
}

/** Three markers for each of three fingers. */
export function gripperSheet(paper?: Paper): Sheet {
  const notes = [
    `Stick three along each finger, with the lowest id at its base. ${SPARES_NOTE}`,
    `Measure with: ${FINGER_IDS.map((ids) => `--ids ${ids}`).join(" ")}`,
  ];
  const sets = { ids: FINGER_IDS.flat(), sizesMm: FINGER_SIZES_MM, notes };
  return markerSetsSheet("Gripper markers", sets, paper);
}

/** The largest spot is then within 0.005 mm of a circle. */
const CIRCLE_SIDES = 96;

function circle([x, y]: Point, diameterMm: number): Point[] {
  return Array.from({ length: CIRCLE_SIDES }, (_, step) => {
    const angle = step * 2 * Math.PI / CIRCLE_SIDES;
    return [x + diameterMm / 2 * Math.cos(angle), y + diameterMm / 2 * Math.sin(angle)];
  });
}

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
