/** Known angles, with which to check a camera and its set-up before trusting them. */
import { DEFAULT_IDS, DEFAULT_SETTINGS } from "../settings/settings.ts";
import type { Point } from "../core/types.ts";
import { RADIANS_PER_DEGREE } from "../math/degrees.ts";
import { cellMm, markerFigure, tileMm } from "./marker-figure.ts";
import { markerStyle } from "./marker-sheets.ts";
import { choosePage, pageSheet, type Paper } from "./page.ts";
import { REFERENCE_MARKER_MM, REFERENCE_SIDE_MM, referenceFigures } from "./reference-sheet.ts";
import { cutLine, GREY, moved, rectangle, type Sheet, type SheetFigure, text } from "./sheet.ts";

const TEST_ANGLES_DEG = Array.from({ length: 12 }, (_, step) => 15 * (step + 1));

/** The largest marker whose boxes do not touch at 15 degrees apart. */
export const TEST_MARKER_MM = 12;
/** The arms then fit inside the reference square at every angle. */
const ARM_MM = 75;
const VERTEX: Point = [0, 40];

const [TIP_ID, VERTEX_ID] = DEFAULT_IDS, { referenceIds } = DEFAULT_SETTINGS;
const style = () => markerStyle({ sizeMm: TEST_MARKER_MM });

/** Figures drawn along the x axis from the origin, turned anticlockwise about the vertex. */
function atAngle(angleDeg: number, figures: SheetFigure[]): SheetFigure[] {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of(angleDeg * RADIANS_PER_DEGREE));
  return moved(figures, ([x, y]) => [VERTEX[0] + x * cos + y * sin, VERTEX[1] - x * sin + y * cos]);
}

/** A line from near the vertex to near the tip, and the angle written beyond its end. */
function arm(angleDeg: number): SheetFigure[] {
  return [
    { kind: "line", points: [[16, 0], [ARM_MM - 21, 0]], ink: GREY },
    text([ARM_MM - 15, 0], `${angleDeg}°`, 3.2),
  ];
}

/** An arm with its marker printed. */
function printedArm(angleDeg: number): SheetFigure[] {
  return atAngle(angleDeg, [...arm(angleDeg), markerFigure(style(), TIP_ID, [ARM_MM, 0])]);
}

function testSheet(name: string, notes: string[], content: SheetFigure[], paper?: Paper): Sheet {
  const reference = markerStyle({ sizeMm: REFERENCE_MARKER_MM });
  const title = `${name}. Track with --reference-size ${REFERENCE_SIDE_MM}`;
  const sideMm = REFERENCE_SIDE_MM + tileMm(reference);
  return pageSheet(choosePage([sideMm, sideMm + 40], paper), title, cellMm(style()), [
    ...referenceFigures(reference, referenceIds, [REFERENCE_SIDE_MM, REFERENCE_SIDE_MM]),
    markerFigure(style(), VERTEX_ID, VERTEX),
    ...printedArm(0),
    ...content,
    ...notes.map((note, line) => text([0, 5 * line - sideMm / 2 - 16], note)),
  ]);
}

/** One sheet with an empty box at each angle, on which to lay a loose marker. */
export function angleTestSheet(paper?: Paper): Sheet {
  const box = cutLine(rectangle([ARM_MM, 0], tileMm(style())));
  const notes = [
    `Cut out a ${TEST_MARKER_MM} mm marker of id ${TIP_ID} from the actuator's markers, ` +
    "along its grey line.",
    "Lay it exactly on a box: track should read that box's angle.",
    `Laying it 0.25 mm to one side changes the true angle by 0.2°.`,
  ];
  const boxes = TEST_ANGLES_DEG.flatMap((angleDeg) => atAngle(angleDeg, [...arm(angleDeg), box]));
  return testSheet("Angle test sheet", notes, boxes, paper);
}

/** A page for each angle with all three markers printed, which leaves no error of placing. */
export function angleTestPages(paper?: Paper): Sheet[] {
  return TEST_ANGLES_DEG.map((angleDeg) => {
    const note = `Keep the page flat. From any side, track should read ${angleDeg}°.`;
    return testSheet(`Angle test, ${angleDeg}°`, [note], printedArm(angleDeg), paper);
  });
}
