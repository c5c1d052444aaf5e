/** What is drawn over a frame: the same shapes in the viewer, marked frames, videos and reports. */
import { type Color, defaultShapeSizes, type Shape } from "../core/shape.ts";
import { type Marker, type Picture, type Point, SPOT_ID } from "../core/types.ts";
import { boxOutline } from "../math/outlines.ts";
import { distance } from "./interior-angle.ts";
import type { ChainMeasurement, FrameMeasurement, Observation } from "./measurement.ts";

type Size = Pick<Picture, "width" | "height">;
type Label = { text: string; color: Color; heightPx: number };

// They stand out on white paper and on a yellow actuator.
const ACTUATOR: Color = "#2ee6a8";
const ANGLE: Color = "#ff7ad9";
const REFERENCE: Color = "#58aaff";
const OTHER: Color = "#c4c9d1";
const WARNING: Color = "#ffb03d";
const WHITE: Color = "#ffffff";
const DARK: Color = "#0c0e12";

/** Each marker's outline and id, with a dot on its first corner. `size` is the picture's. */
export function markerShapes(markers: Marker[], size: Size): Shape[] {
  const { radiusPx } = defaultShapeSizes(size);
  return [
    ...markers.map(shade),
    ...markers.flatMap((marker): Shape[] => [outline(marker, ACTUATOR, size), {
      kind: "dot",
      at: marker.corners[0],
      color: ANGLE,
      radiusPx: Math.min(radiusPx, sidePx(marker) / 8),
    }]),
    ...markers.map((marker) => idLabel(marker, WARNING, size)),
  ];
}

/**
 * The overlay of a measurement on a picture of this size: the markers, the actuator's points and
 * lines, and the bend with its arc, or else the reason why there is no reading.
 */
export function measurementShapes(measurement: FrameMeasurement, size: Size): Shape[] {
  const shapes = rigShapes(measurement, size), [{ status, reason }] = measurement.chains;
  if (status === "ok") return shapes;
  return [...shapes, ...bannerShapes(`No reading: ${reason || status}`, size)];
}

/** A warning along the top of a picture. */
export function bannerShapes(text: string, size: Size): Shape[] {
  const heightPx = Math.min(1.3 * defaultShapeSizes(size).heightPx, 1.7 * size.width / text.length);
  return [{ kind: "text", at: [size.width / 2, 1.4 * heightPx], text, color: WARNING, heightPx }];
}

/** A measurement's overlay without the reason, for where that is told beside the picture. */
export function rigShapes(
  measurement: FrameMeasurement,
  size: Size,
  labels: string[] = [],
): Shape[] {
  const { markers, references, chains } = measurement;
  const nameOf = (chain: number) =>
    chains.length > 1 ? labels[chain] ?? `${chain + 1}:` : undefined;
  const liesAt = ({ center }: Observation, point: Point) => distance(center, point) < 1;
  const others = markers.filter((marker) => !references.some((r) => liesAt(marker, r.center)));
  const shapes = references.map((marker) => outline(marker, REFERENCE, size));
  if (references.length === 4) {
    const points = references.map(({ center }) => center);
    const widthPx = defaultShapeSizes(size).widthPx / 2;
    shapes.push({ kind: "line", points, closed: true, color: REFERENCE, widthPx });
  }
  for (const marker of others) {
    const measured = chains.some(({ pointsPx }) => pointsPx?.some((at) => liesAt(marker, at)));
    shapes.push(outline(marker, measured ? ACTUATOR : OTHER, size));
    if (!measured && marker.id !== SPOT_ID) {
      shapes.push(shade(marker), idLabel(marker, OTHER, size));
    }
  }
  return [...shapes, ...chains.flatMap((chain, i) => chainShapes(chain, size, nameOf(i)))];
}

/** A text that stands clear of a point in some direction, but within the picture. */
function beside(point: Point, radians: number, label: Label, size: Size): Shape {
  const { text, heightPx } = label, halfPx = 0.3 * text.length * heightPx;
  const [x, y] = step(point, radians, 2 * heightPx + halfPx * Math.abs(Math.cos(radians)));
  const within = (at: number, inset: number, side: number) =>
    Math.max(inset, Math.min(at, side - inset));
  const at: Point = [within(x, halfPx, size.width), within(y, heightPx, size.height)];
  return { kind: "text", at, ...label };
}

/** For a video that stands alone: the overlay, and a strip with the time and the readings. */
export function videoShapes(measurement: FrameMeasurement, size: Size): Shape[] {
  const { timeS, chains: [{ angleDeg, bendDeg }] } = measurement;
  const heightPx = Math.min(1.4 * defaultShapeSizes(size).heightPx, size.width / 24);
  const bottom = size.height, strip = boxOutline(-1, bottom - 2 * heightPx, size.width, bottom);
  const texts = [
    `${timeS.toFixed(2)} s`,
    `bend ${degrees(bendDeg)}`,
    `interior ${degrees(angleDeg)}`,
  ];
  return [
    ...measurementShapes(measurement, size),
    { kind: "area", points: strip, color: DARK, opacity: 0.7 },
    ...texts.map((text, place): Shape => {
      const at: Point = [size.width * (1 + 2 * place) / 6, bottom - heightPx];
      return { kind: "text", at, text, color: place === 1 ? ANGLE : WHITE, heightPx };
    }),
  ];
}

function chainShapes(chain: ChainMeasurement, size: Size, name?: string): Shape[] {
  const { bendDeg, jointsDeg, pointsPx: points, centerlinePx: centerline } = chain;
  if (!points) return [];
  const { widthPx, radiusPx, heightPx } = defaultShapeSizes(size);
  const arcs: Shape[] = [], labels: Shape[] = [], largePx = 1.3 * heightPx;
  for (let joint = 1; joint < points.length - 1; joint++) {
    const [before, vertex, after] = points.slice(joint - 1);
    const arcRadiusPx = 0.4 * Math.min(distance(vertex, before), distance(vertex, after));
    // From straight on to the next link.
    const from = direction(before, vertex);
    const sweep = (direction(vertex, after) - from + 3 * Math.PI) % (2 * Math.PI) - Math.PI;
    const sector = [vertex];
    for (let i = 0; i <= 32; i++) sector.push(step(vertex, from + sweep * i / 32, arcRadiusPx));
    arcs.push(
      { kind: "area", points: sector, color: ANGLE, opacity: 0.3 },
      { kind: "line", points: sector, color: DARK, widthPx: 2 * widthPx },
      { kind: "line", points: sector, color: ANGLE, widthPx },
    );
    const alone = points.length === 3;
    const text = alone ? `bend ${degrees(bendDeg)}` : degrees(jointsDeg?.[joint - 1] ?? null);
    const outwards = from + sweep / 2 - (sweep < 0 ? -1 : 1) * Math.PI / 2;
    const label = { text, color: ANGLE, heightPx: alone ? largePx : heightPx };
    labels.push(beside(vertex, outwards, label, size));
  }
  if (points.length <= 2) {
    const [[x1, y1], [x2, y2] = points[0]] = points, text = degrees(bendDeg);
    const across = Math.atan2(-Math.abs(x2 - x1), x2 < x1 ? y1 - y2 : y2 - y1) || -Math.PI / 2;
    const label = { text, color: ANGLE, heightPx: largePx };
    labels.push(beside([(x1 + x2) / 2, (y1 + y2) / 2], across, label, size));
  }
  // A name stands behind the base, where it cannot be taken for that of a finger beside it.
  const named = { text: `${name} ${degrees(bendDeg)}`, color: WHITE, heightPx };
  const behind = direction(points[1] ?? points[0], points[0]);
  return [
    ...arcs,
    ...centerline ? [{ kind: "line", points: centerline, color: WARNING, widthPx } as const] : [],
    { kind: "line", points, color: DARK, widthPx: 2.2 * widthPx },
    { kind: "line", points, color: ACTUATOR, widthPx: 1.2 * widthPx },
    ...points.flatMap((at, index): Shape[] => [
      { kind: "dot", at, color: DARK, radiusPx: radiusPx + widthPx / 2 },
      // The base is white, since the sign of the bend depends on which end that is.
      { kind: "dot", at, color: index === 0 ? WHITE : ACTUATOR, radiusPx },
    ]),
    ...name === undefined ? labels : [beside(points[0], behind, named, size)],
  ];
}

/** A bare point has none, and gets a dot. */
function outline(marker: Observation, color: Color, size: Size): Shape {
  const { widthPx: usualPx, radiusPx } = defaultShapeSizes(size);
  if (!marker.corners) return { kind: "dot", at: marker.center, color, radiusPx };
  const widthPx = Math.min(usualPx, Math.max(1, sidePx(marker) / 12));
  return { kind: "line", points: marker.corners, closed: true, color, widthPx };
}

/** Dims a marker's pattern, over which its id could not be read. */
function shade({ corners }: Observation): Shape {
  return { kind: "area", points: corners ?? [], color: DARK, opacity: 0.7 };
}

function idLabel(marker: Observation, color: Color, size: Size): Shape {
  const mostPx = 2 * defaultShapeSizes(size).heightPx;
  const heightPx = Math.max(11, Math.min(mostPx, 0.6 * sidePx(marker)));
  return { kind: "text", at: marker.center, text: `${marker.id}`, color, heightPx };
}

const degrees = (value: number | null) => value === null ? "-" : `${value.toFixed(1)}°`;
const direction = (from: Point, to: Point) => Math.atan2(to[1] - from[1], to[0] - from[0]);
const sidePx = ({ corners }: Observation) =>
  corners ? distance(corners[0], corners[2]) / Math.SQRT2 : 0;

function step([x, y]: Point, radians: number, length: number): Point {
  return [x + length * Math.cos(radians), y + length * Math.sin(radians)];
}
