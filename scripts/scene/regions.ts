/** Regions of an area's picture, which ArGaze calls 2D areas of interest: from JSON or SVG. */
import type { XmlElement } from "npm:@rgrove/parse-xml@5.0.0";
import { fail, GoniotagError, located } from "../errors.ts";
import { pairUp } from "../core/flat-points.ts";
import type { Point } from "../core/types.ts";
import { checkShape, v } from "../formats/check-shape.ts";
import { parseJson } from "../formats/read-json.ts";
import { readText } from "../formats/read-text.ts";
import { boxOutline, roundOutline } from "../math/outlines.ts";
import { type AreaPicture, MAX_AREA_CORNERS } from "./area.ts";
import { keyed, named, NUMBER, POINT } from "./argaze-schema.ts";
import { joiningOrder } from "./polygon.ts";

type Regions = AreaPicture["regions"];

/** A polygon of this many corners is within 0.05% of its circle's radius. */
const ROUND_CORNERS = 100;
const SVG_NUMBER = /[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/gi;

const SHAPE = keyed({
  rectangle: v.optional(keyed({ x: NUMBER, y: NUMBER, width: NUMBER, height: NUMBER })),
  circle: v.optional(keyed({ cx: NUMBER, cy: NUMBER, radius: NUMBER })),
  ellipse: v.optional(keyed({ cx: NUMBER, cy: NUMBER, rx: NUMBER, ry: NUMBER })),
});
const REGIONS = named(v.lazy((given) => Array.isArray(given) ? v.array(POINT) : SHAPE));

const rectangle = ([x, y, width, height]: number[]) => boxOutline(x, y, x + width, y + height);
const ellipse = ([cx, cy, rx, ry]: number[]) => roundOutline(ROUND_CORNERS, [cx, cy], rx, ry);

function polygon(points: Point[]): Point[] {
  if (points.length < 3 || points.length > MAX_AREA_CORNERS || points.flat().some(Number.isNaN)) {
    fail(`a region needs 3 to ${MAX_AREA_CORNERS} points of two numbers.`);
  }
  return joiningOrder(points).map((i) => points[i]);
}

function jsonOutline(given: Point[] | v.InferOutput<typeof SHAPE>): Point[] {
  if (Array.isArray(given)) return polygon(given);
  const { rectangle: box, circle, ellipse: oval } = given;
  if (box) return rectangle([box.x, box.y, box.width, box.height]);
  if (circle) return ellipse([circle.cx, circle.cy, circle.radius]);
  if (oval) return ellipse([oval.cx, oval.cy, oval.rx, oval.ry]);
  fail("give points, a Rectangle, a Circle or an Ellipse.");
}

export function regionsFromJson(json: unknown, where: string): Regions {
  return [...checkShape(REGIONS, json, where)].map(([name, shape]) => ({
    name,
    outlinePx: located(`${where}, ${name}`, () => jsonOutline(shape)),
  }));
}

/** svg-pathdata refuses the stray commas of paths and polygons that were typed by hand. */
function pathPoints(path: string): Point[] {
  const commands = path.match(/[a-df-z][^a-df-z]*/gi) ?? [];
  if (!/^m[lhv]*z?$/i.test(commands.map((command) => command[0]).join(""))) {
    fail("a path must be one outline of straight lines.");
  }
  const points: Point[] = [];
  for (const command of commands) {
    const letter = command[0].toLowerCase(), numbers = command.match(SVG_NUMBER) ?? [];
    const isRelative = letter === command[0];
    for (let i = 0; i < numbers.length;) {
      const [x, y] = points.at(-1) ?? [0, 0];
      const next = (from: number) => Number(numbers[i++]) + (isRelative ? from : 0);
      points.push([letter === "v" ? x : next(x), letter === "h" ? y : next(y)]);
    }
  }
  return points;
}

function svgOutline({ name, attributes }: XmlElement): Point[] | undefined {
  const values = (...keys: string[]) =>
    keys.map((key) => checkShape(NUMBER, attributes[key]?.replace(/px$/, "") ?? 0, key));
  if (name === "rect") return rectangle(values("x", "y", "width", "height"));
  if (name === "circle") return ellipse(values("cx", "cy", "r"));
  if (name === "ellipse") return ellipse(values("cx", "cy", "rx", "ry"));
  if (name === "path") return polygon(pathPoints(attributes.d ?? ""));
  if (name !== "polygon") return undefined;
  return polygon(pairUp(Float64Array.from(attributes.points?.match(SVG_NUMBER) ?? [], Number)));
}

/** The shapes that have an id, in the numbers that the file gives them. */
export async function regionsFromSvg(text: string, file: string): Promise<Regions> {
  const xml = await import("npm:@rgrove/parse-xml@5.0.0");
  const regionsIn = (element: XmlElement, isMoved: boolean): Regions => {
    if (["defs", "clipPath", "mask"].includes(element.name)) return [];
    const { id, transform } = element.attributes, where = `${file}, "${id}"`;
    const outlinePx = id && located(where, () => svgOutline(element));
    isMoved ||= transform !== undefined;
    if (outlinePx && isMoved) fail(`${where}: it or its group has a transform. Flatten it.`);
    if (outlinePx) return [{ name: id, outlinePx }];
    return element.children.filter((child) => child instanceof xml.XmlElement)
      .flatMap((child) => regionsIn(child, isMoved));
  };
  try {
    return regionsIn(xml.parseXml(text.trimStart()).root!, false);
  } catch (error) {
    if (error instanceof GoniotagError) throw error;
    const [cause] = (error as Error).message.split("\n");
    fail(`${file} cannot be read as SVG: ${cause}. Save it again.`);
  }
}

export async function readRegions(path: string): Promise<Regions> {
  const text = await readText(path);
  if (text.trimStart().startsWith("<")) return await regionsFromSvg(text, path);
  return regionsFromJson(parseJson(text, path), path);
}
