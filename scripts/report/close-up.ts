import { extent } from "../math/statistics.ts";
import { warpPicture } from "../core/draw.ts";
import type { Picture, Point } from "../core/types.ts";

/** 480 dots to the inch in a journal's column, and more than a page shows. */
const WIDEST_PX = 1600;
/** A smaller crop would be enlarged into a blur. */
const LEAST_HEIGHT_PX = 360;
/** Width against height, as of the plot that stands beside it. */
const SHAPE = 1.36;

/**
 * The part of a picture around some points, `margin` times their extent and no larger than a page
 * needs, with where a point of the whole comes to lie in it.
 */
export function closeUp(
  whole: Picture,
  points: Point[],
  margin: number,
): { picture: Picture; place: (point: Point) => Point } {
  const spans = [0, 1].map((axis) => extent(points.map((at) => at[axis])));
  const [acrossPx, downPx] = spans.map(([min, max]) => margin * (max - min));
  const heightPx = points.length > 0
    ? Math.max(LEAST_HEIGHT_PX, downPx, acrossPx / SHAPE)
    : Infinity;
  const [[left, width], [top, height]] = [whole.width, whole.height].map((side, axis) => {
    const length = Math.min(side, Math.round(heightPx * (axis === 0 ? SHAPE : 1)));
    const start = Math.round((spans[axis][0] + spans[axis][1] - length) / 2) || 0;
    return [Math.max(0, Math.min(side - length, start)), length];
  });
  const scale = Math.min(1, WIDEST_PX / Math.max(width, height));
  const picture = warpPicture(whole, {
    toOutput: [scale, 0, -scale * left, 0, scale, -scale * top, 0, 0, 1],
    width: Math.ceil(width * scale),
    height: Math.ceil(height * scale),
  });
  return { picture, place: ([x, y]) => [scale * (x - left), scale * (y - top)] };
}
