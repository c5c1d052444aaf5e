/** Regions of an area's picture, which ArGaze calls 2D areas of interest: from JSON or SVG. */
import type { XmlElement } from "npm:@rgrove/parse-xml@5.0.0";
import { GoniotagError } from "../errors.ts";
import { pairUp } from "../core/flat-points.ts";
import type { Point } from "../core/types.ts";
import { type AreaPicture, MAX_AREA_CORNERS } from "./area.ts";
import { JsonNode } from "./json-node.ts";
import { joiningOrder } from "./polygon.ts";

type Regions = AreaPicture["regions"];

/** A polygon of this many corners is within 0.05% of its circle's radius. */
const ROUND_CORNERS = 100;
const SVG_NUMBER = /[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/gi;

function rectangle([x, y, width, height]: number[]): Point[] {
  return [[x, y], [x + width, y], [x + width, y + height], [x, y + height]];
}

function ellipse([cx, cy, rx, ry = rx]: number[]): Point[] {
  return Array.from({ length: ROUND_CORNERS }, (_, i) => {
    const angle = 2 * Math.PI * i / ROUND_CORNERS;
    return [cx + rx * Math.cos(angle), cy + ry * Math.sin(angle)];
  });
}

function polygon(points: Point[], node: JsonNode): Point[] {
  if (points.length < 3 || points.length > MAX_AREA_CORNERS || points.flat().some(Number.isNaN)) {
    node.fail(`a region needs 3 to ${MAX_AREA_CORNERS} points of two numbers.`);
  }
  return joiningOrder(points)?.map((i) => points[i]) ??
    node.fail("its outline crosses itself. List the corners in order.");
}

function jsonOutline(node: JsonNode): Point[] {
  if (!node.isObject) return polygon(node.items().map((item) => item.numbers(2) as Point), node);
  const shape = (kind: string, keys: string[]) =>
    node.find(kind) && keys.map((key) => node.require(kind).require(key).number());
  const box = shape("rectangle", ["x", "y", "width", "height"]);
  const round = shape("circle", ["cx", "cy", "radius"]) ??
    shape("ellipse", ["cx", "cy", "rx", "ry"]);
  if (box) return rectangle(box);
  return round ? ellipse(round) : node.fail("give points, a Rectangle, a Circle or an Ellipse.");
}

export function regionsFromJson(node: JsonNode): Regions {
  return node.entries().map(([name, shape]) => ({ name, outlinePx: jsonOutline(shape) }));
}

function svgNumbers(text = ""): number[] {
  return (text.match(SVG_NUMBER) ?? []).map(Number);
}

/** The corners of a path of straight lines; null for any other path. */
function pathPoints(path: string): Point[] | null {
  const commands = path.match(/[a-df-z][^a-df-z]*/gi) ?? [];
  if (!/^m[lhv]*z?$/i.test(commands.map((command) => command[0]).join(""))) return null;
  const points: Point[] = [];
  for (const command of commands) {
    const [letter, numbers] = [command[0].toLowerCase(), svgNumbers(command)];
    const isRelative = letter === command[0];
    for (let i = 0; i < numbers.length;) {
      const [x, y] = points.at(-1) ?? [0, 0];
      const next = (from: number) => numbers[i++] + (isRelative ? from : 0);
      points.push([letter === "v" ? x : next(x), letter === "h" ? y : next(y)]);
    }
  }
  return points;
}

function svgOutline({ name, attributes }: XmlElement, node: JsonNode): Point[] | undefined {
  const values = (...keys: string[]) =>
    keys.map((key) => new JsonNode(attributes[key]?.replace(/px$/, "") ?? 0, node.where).number());
  if (name === "rect") return rectangle(values("x", "y", "width", "height"));
  if (name === "circle") return ellipse(values("cx", "cy", "r"));
  if (name === "ellipse") return ellipse(values("cx", "cy", "rx", "ry"));
  if (name === "polygon") {
    return polygon(pairUp(Float64Array.from(svgNumbers(attributes.points))), node);
  }
  if (name !== "path") return undefined;
  const points = pathPoints(attributes.d ?? "");
  return polygon(points ?? node.fail("a path must be one outline of straight lines."), node);
}

/** The shapes that have an id, in the numbers that the file gives them. */
export async function regionsFromSvg(text: string, file: string): Promise<Regions> {
  const xml = await import("npm:@rgrove/parse-xml@5.0.0");
  const regionsIn = (element: XmlElement, isMoved: boolean): Regions => {
    if (["defs", "clipPath", "mask"].includes(element.name)) return [];
    const { id, transform } = element.attributes;
    const node = new JsonNode(null, file, `"${id}"`);
    const outlinePx = id ? svgOutline(element, node) : undefined;
    isMoved ||= transform !== undefined;
    if (outlinePx && isMoved) node.fail("it or its group has a transform. Flatten the transforms.");
    if (outlinePx) return [{ name: id, outlinePx }];
    return element.children.flatMap((c) =>
      c instanceof xml.XmlElement ? regionsIn(c, isMoved) : []
    );
  };
  try {
    return regionsIn(xml.parseXml(text.trimStart()).root!, false);
  } catch (error) {
    if (error instanceof GoniotagError) throw error;
    const [cause] = (error as Error).message.split("\n");
    throw new GoniotagError(`${file} cannot be read as SVG: ${cause}. Save it again.`);
  }
}
