/** The drawing keys of an ArGaze camera configuration. */
import type { Color } from "../core/shape.ts";
import type { SceneStyle } from "./camera-view.ts";
import type { JsonNode } from "./json-node.ts";

/** From OpenCV's blue, green, red. */
function colorIn(node?: JsonNode): Color | undefined {
  const levels = node?.find("color")?.numbers(3).reverse();
  const hex = (level: number) => Math.round(Math.min(255, Math.max(0, level))).toString(16);
  return levels && `#${levels.map((level) => hex(level).padStart(2, "0")).join("")}`;
}

function sizeIn(node: JsonNode | undefined, key: string): number | undefined {
  const size = node?.find(key)?.number() ?? 0;
  return size > 0 ? size : undefined;
}

/** The style of one scene, from the camera's `image_parameters`. */
export function styleFromConfig(image: JsonNode | undefined, sceneName: string): SceneStyle {
  const markers = image?.find("draw_detected_markers");
  const scene = image?.find("draw_scenes")?.entries().find(([name]) => name === sceneName)?.[1];
  const group = scene?.find("draw_aruco_markers_group");
  const [axes, places] = [group?.find("draw_axes"), group?.find("draw_places")];
  const markerAxes = markers?.find("draw_axes");
  return {
    markerColor: colorIn(markers),
    hasMarkerAxes: markerAxes !== undefined,
    placeColor: colorIn(places),
    placeWidthPx: sizeIn(places, "border_size"),
    hasPlaceAxes: group?.find("draw_places_axes") !== undefined,
    axesLengthCm: sizeIn(axes, "length"),
    axesWidthPx: sizeIn(axes, "thickness") ?? sizeIn(markerAxes, "thickness"),
  };
}
