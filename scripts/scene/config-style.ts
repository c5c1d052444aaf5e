/** The drawing keys of an ArGaze camera configuration. */
import type { Color } from "../core/shape.ts";
import type { Vector3 } from "../core/types.ts";
import { checkShape, v } from "../formats/check-shape.ts";
import { keyed, named, NUMBER, UNCHECKED, VECTOR } from "./argaze-schema.ts";
import type { SceneStyle } from "./camera-view.ts";

/** From OpenCV's blue, green, red. */
function toColor(levels: Vector3): Color {
  const hex = (level: number) => Math.round(Math.min(255, Math.max(0, level))).toString(16);
  return `#${levels.reverse().map((level) => hex(level).padStart(2, "0")).join("")}`;
}

const COLOR = v.optional(v.pipe(VECTOR, v.transform(toColor)));
const SIZE = v.optional(v.pipe(NUMBER, v.transform((size) => size > 0 ? size : undefined)));
const MARKER_AXES = v.fallback(keyed({ thickness: SIZE }), {});
const GROUP = keyed({
  draw_axes: v.optional(keyed({ length: SIZE, thickness: SIZE })),
  draw_places: v.optional(keyed({ color: COLOR, border_size: SIZE })),
  draw_places_axes: UNCHECKED,
});
const SCENE = v.optional(keyed({ draw_aruco_markers_group: v.optional(GROUP) }));

export const IMAGE = keyed({
  draw_detected_markers: v.optional(keyed({ color: COLOR, draw_axes: v.optional(MARKER_AXES) })),
  draw_scenes: v.optional(named(v.unknown())),
});

/** The style of one scene, from the camera's `image_parameters`. */
export function styleFromConfig(image: v.InferOutput<typeof IMAGE>, name: string, where: string) {
  const markers = image.draw_detected_markers;
  const group = checkShape(SCENE, image.draw_scenes?.get(name), where)?.draw_aruco_markers_group;
  return {
    markerColor: markers?.color,
    hasMarkerAxes: markers?.draw_axes !== undefined,
    placeColor: group?.draw_places?.color,
    placeWidthPx: group?.draw_places?.border_size,
    hasPlaceAxes: group?.draw_places_axes !== undefined,
    axesLengthCm: group?.draw_axes?.length,
    axesWidthPx: group?.draw_axes?.thickness ?? markers?.draw_axes?.thickness,
  } satisfies SceneStyle;
}
