// One bent actuator drawn four times, once for each meaning of "bending angle".
import { ANGLE_KINDS, type AngleKind } from "../analysis/angle-kinds.ts";
import { RADIANS_PER_DEGREE } from "../math/degrees.ts";
import { COLORS } from "../plot/colors.ts";
import type { Point } from "../core/types.ts";

const TURN_DEG = 100;
const RADIUS_PX = 105;
const CENTRE: Point = [42, 150];
const PANEL = { width: 225, height: 225 };

/** The point so far from another, in a direction clockwise from the right. */
function along([x, y]: Point, directionDeg: number, lengthPx: number): Point {
  const radians = directionDeg * RADIANS_PER_DEGREE;
  return [x + lengthPx * Math.cos(radians), y + lengthPx * Math.sin(radians)]
    .map((value) => Number(value.toFixed(1))) as Point;
}

function arc(centre: Point, radiusPx: number, fromDeg: number, toDeg: number): string {
  const [from, to] = [fromDeg, toDeg].map((deg) => along(centre, deg, radiusPx));
  return `${from} A${radiusPx},${radiusPx} 0 0 1 ${to}`;
}

function guide(...points: Point[]): string {
  return `<polyline points="${points.join(" ")}" fill="none" stroke="${COLORS.ink}"/>`;
}

function wedge(at: Point, fromDeg: number, toDeg: number, radiusPx: number): string {
  return `<path d="M${at} L${arc(at, radiusPx, fromDeg, toDeg)}Z" fill="${COLORS.red}" ` +
    `fill-opacity="0.45" stroke="${COLORS.red}"/>`;
}

function panel(kind: AngleKind): string {
  const turns = [0, TURN_DEG / 2, TURN_DEG];
  const [base, middle, tip] = turns.map((deg) => along(CENTRE, deg - 90, RADIUS_PX));
  const [first, second] = [TURN_DEG / 4, 3 * TURN_DEG / 4];
  const [valueDeg, drawing] = {
    bend: [TURN_DEG / 2, [
      guide(base, along(middle, first, 75)),
      guide(middle, tip),
      wedge(middle, first, second, 52),
    ]],
    interior: [180 - TURN_DEG / 2, [
      guide(base, middle, tip),
      wedge(middle, second, first + 180, 34),
    ]],
    arc: [TURN_DEG, [guide(base, CENTRE, tip), wedge(CENTRE, -90, TURN_DEG - 90, 34)]],
    tip: [TURN_DEG, [
      guide(base, along(base, 0, 55)),
      guide(along(tip, 0, 55), tip, along(tip, TURN_DEG, 50)),
      wedge(tip, 0, TURN_DEG, 34),
    ]],
  }[kind] as [number, string[]];
  const markers = [base, middle, tip].map((at, i) =>
    `<rect x="-5" y="-5" width="10" height="10" fill="${COLORS.ink}" ` +
    `transform="translate(${at}) rotate(${turns[i]})"/>`
  );
  return [
    `<path d="M${arc(CENTRE, RADIUS_PX, -95, TURN_DEG - 85)}" fill="none" stroke="#cfe3f1" ` +
    `stroke-width="22"/>`,
    ...drawing,
    ...markers,
    `<text x="32" y="18">${ANGLE_KINDS[kind].label}: ${valueDeg}°</text>`,
  ].join("\n");
}

/** The diagram as an SVG document, with `across` panels in a row. */
export function angleDiagram(across: 2 | 4): string {
  const [width, height] = [PANEL.width * across, PANEL.height * 4 / across];
  const panels = (Object.keys(ANGLE_KINDS) as AngleKind[]).map((kind, i) => {
    const at = [i % across * PANEL.width, Math.floor(i / across) * PANEL.height];
    return `<g transform="translate(${at})">\n${panel(kind)}\n</g>\n`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" ` +
    `viewBox="0 0 ${width} ${height}" font-family="Helvetica, Arial, sans-serif" font-size="15">\n` +
    `<rect width="${width}" height="${height}" fill="#fff"/>\n${panels.join("")}</svg>\n`;
}
