/** What `detect --explain` says and draws about the shapes that were not taken for markers. */
import type { Rejection } from "../../scripts/core/rejection.ts";
import { type Color, defaultShapeSizes, type Shape } from "../../scripts/core/shape.ts";
import type { Picture, Point } from "../../scripts/core/types.ts";

type Reason = Rejection["reason"];

const MEANINGS: Record<Reason, string> = {
  "shape": "not four-sided; a marker may touch something dark",
  "too-small": "a cell would be under one pixel; come closer",
  "solid": "no white cell inside",
  "edges": "a side has no straight edge; a marker needs a white margin all round",
  "border": "no dark border inside a light margin",
  "unknown-code": "its cells spell no id; check --dictionary and --mirrored",
  "outside-picture": "a corner lies outside the picture",
  "diverged": "the id's pattern could not be fitted; check the focus and the exposure time",
  "residual": "the id's pattern fits badly; check --dictionary, the focus and the light",
  "wrong-cells": "some cells have the wrong colour; check --dictionary, and for glare",
  "margin": "the white margin is too thin or too dark",
  "covered": "too much is covered, creased or in glare",
  "ambiguous": "what is visible would fit another id too",
};
/** Every picture is full of shapes that fail these, so they are only counted, and drawn faintly. */
const COMMON: Reason[] = ["shape", "too-small", "solid", "edges"];

const NEAR_MISS: Color = "#ff5d5d";
const CLUTTER: Color = "#58aaff";

/** A line for each near miss, and one for each common reason. */
export function rejectionLines(rejections: Rejection[]): string {
  const lines = rejections.filter(isNearMiss).map(({ reason, corners }) => {
    const [x, y] = middle(corners).map((value) => value.toFixed(0).padStart(8));
    return `  rejected  x ${x}   y ${y}   ${reason}: ${MEANINGS[reason]}\n`;
  });
  for (const common of COMMON.toReversed()) {
    const { length } = rejections.filter(({ reason }) => reason === common);
    if (length > 0) lines.push(`  rejected  ${length} for ${common}: ${MEANINGS[common]}\n`);
  }
  return lines.join("");
}

/** Each one's outline, and its reason unless it is clutter too small to hold that. */
export function rejectionShapes(rejections: Rejection[], picture: Picture): Shape[] {
  const { widthPx, heightPx } = defaultShapeSizes(picture);
  return rejections.toReversed().flatMap((rejection) => {
    const { reason, corners } = rejection, near = isNearMiss(rejection);
    const color = near ? NEAR_MISS : CLUTTER;
    const shapes: Shape[] = [
      { kind: "line", points: corners, closed: true, color, widthPx: near ? widthPx : widthPx / 2 },
    ];
    const [[x0, y0], , [x2, y2]] = corners;
    if (near || Math.hypot(x2 - x0, y2 - y0) > 2.5 * heightPx) {
      shapes.push({ kind: "text", at: middle(corners), text: reason, color });
    }
    return shapes;
  });
}

function isNearMiss({ reason }: Rejection): boolean {
  return !COMMON.includes(reason);
}

function middle([[x0, y0], , [x2, y2]]: Point[]): Point {
  return [(x0 + x2) / 2, (y0 + y2) / 2];
}
