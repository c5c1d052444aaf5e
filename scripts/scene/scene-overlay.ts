/** What is drawn over a frame: areas, places, markers and axes. */
import type { Marker, Point, Vector3 } from "../core/types.ts";
import { composePoses, meanPoint, vec3 } from "../math/rigid.ts";
import type { Pose } from "../core/pose.ts";
import { type Color, defaultShapeSizes, type Shape } from "../core/shape.ts";
import type { CameraView, SceneView } from "./camera-view.ts";
import { LensView } from "./lens-view.ts";
import { estimateMarkerPose } from "./marker-pose.ts";
import { placeOf } from "./places.ts";

const USED: Color = "#2ee6a8";
const MOVED: Color = "#ff8a65";
const UNUSED: Color = "#c4c9d1";
const PLACE: Color = "#58aaff";
const AREA: Color = "#ffc23d";
const AXES: [name: string, direction: Vector3, color: Color][] = [
  ["x", [1, 0, 0], "#ff4d4d"],
  ["y", [0, 1, 0], "#4ddb4d"],
  ["z", [0, 0, 1], "#6b8cff"],
];

type Sizes = ReturnType<typeof defaultShapeSizes>;

function middle(points: readonly Point[]): Point {
  const [x, y] = meanPoint(points.map(([x, y]) => [x, y, 0]));
  return [x, y];
}

function markerShapes(marker: Marker, textPx: number, color: Color, note = ""): Shape[] {
  const top = Math.min(...marker.corners.map(([, y]) => y));
  const at: Point = [marker.center[0], top - 0.8 * textPx];
  return [
    { kind: "line", points: marker.corners, closed: true, color },
    { kind: "text", at, text: `${marker.id}${note}`, color },
  ];
}

function shapesOfScene(found: SceneView, lens: LensView, sizes: Sizes): Shape[] {
  const { pose, scene: { markers, style = {} } } = found, { widthPx, heightPx } = sizes;
  const axes = (frame: Pose, lengthCm: number, usualWidthPx = widthPx) =>
    AXES.map(([, direction, color]): Shape => {
      const points = lens.project([[0, 0, 0], vec3.scale(direction, lengthCm)], frame);
      return { kind: "line", points, color, widthPx: style.axesWidthPx ?? usualWidthPx };
    });
  const seen = found.markers.flatMap((marker) => {
    if (found.movedIds.includes(marker.id)) return markerShapes(marker, heightPx, MOVED, " moved");
    if (!found.usedIds.includes(marker.id)) return markerShapes(marker, heightPx, UNUSED);
    const { sizeCm } = placeOf(markers, marker.id);
    const own = style.hasMarkerAxes && estimateMarkerPose(marker, sizeCm, lens.optics);
    const outline = markerShapes(marker, heightPx, style.markerColor ?? USED);
    return own && !own.isAmbiguous ? [...outline, ...axes(own.pose, sizeCm / 2)] : outline;
  });
  if (!pose) return seen;

  const places = [...markers.places.values()];
  const { placeColor: color = PLACE, placeWidthPx, axesLengthCm = 1.5 * places[0].sizeCm } = style;
  return [
    ...found.projectedAreas.flatMap(({ area, outlinePx: points }): Shape[] => [
      { kind: "area", points, color: AREA, opacity: 0.18 },
      { kind: "line", points, closed: true, color: AREA },
      { kind: "text", at: middle(points), text: area.name, color: AREA },
    ]),
    ...places.flatMap((place): Shape[] => {
      const points = lens.project(place.cornersCm, pose);
      const ownAxes = style.hasPlaceAxes ? axes(composePoses(place, pose), place.sizeCm / 2) : [];
      return [{ kind: "line", points, closed: true, color, widthPx: placeWidthPx }, ...ownAxes];
    }),
    ...seen,
    ...axes(pose, axesLengthCm, 1.5 * widthPx),
    ...AXES.flatMap(([text, direction, color]) =>
      lens.project([vec3.scale(direction, 1.15 * axesLengthCm)], pose)
        .map((at): Shape => ({ kind: "text", at, text, color }))
    ),
  ];
}

/**
 * The overlay of a frame, for `drawShapes`: each scene's areas, its places where the pose puts
 * them, its axes, and the markers: green if used, orange if moved, and grey otherwise.
 *
 * ```ts
 * import { readPicture } from "../sources/read-picture.ts";
 * import { drawShapes } from "../core/draw.ts";
 * import { readSceneCamera } from "./read-camera.ts";
 *
 * using camera = await readSceneCamera("tests/fixtures/scene/camera.json");
 * const picture = await readPicture("tests/fixtures/scene/desk.jpg");
 * console.log(drawShapes(picture, sceneShapes(camera.watch(picture))).width);
 * ```
 */
export function sceneShapes(view: CameraView): Shape[] {
  const [width, height] = view.optics.dimensions ?? [0, 0];
  const sizes = defaultShapeSizes({ width, height }), lens = new LensView(view.optics);
  const known = new Set(view.scenes.flatMap(({ markers }) => markers));
  const strays = view.markers.filter((marker) => !known.has(marker));
  return [
    ...strays.flatMap((marker) => markerShapes(marker, sizes.heightPx, UNUSED)),
    ...view.scenes.flatMap((found) => shapesOfScene(found, lens, sizes)),
  ].filter((shape) => !("points" in shape) || shape.points.length > 0);
}
