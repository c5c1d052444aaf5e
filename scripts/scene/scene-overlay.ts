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

/** The lens, and the sizes that suit its pictures. */
type Canvas = ReturnType<typeof defaultShapeSizes> & { lens: LensView; view: CameraView };

function middle(points: readonly Point[]): Point {
  const [x, y] = meanPoint(points.map(([x, y]) => [x, y, 0]));
  return [x, y];
}

function axes({ lens }: Canvas, pose: Pose, lengthCm: number, widthPx: number): Shape[] {
  return AXES.map(([, direction, color]) => {
    const points = lens.project([[0, 0, 0], vec3.scale(direction, lengthCm)], pose);
    return { kind: "line", points, color, widthPx };
  });
}

function axisNames({ lens }: Canvas, pose: Pose, lengthCm: number): Shape[] {
  return AXES.flatMap(([text, direction, color]) =>
    lens.project([vec3.scale(direction, 1.15 * lengthCm)], pose)
      .map((at): Shape => ({ kind: "text", at, text, color }))
  );
}

function areaShapes({ projectedAreas }: SceneView): Shape[] {
  return projectedAreas.flatMap(({ area, outlinePx: points }): Shape[] => [
    { kind: "area", points, color: AREA, opacity: 0.18 },
    { kind: "line", points, closed: true, color: AREA },
    { kind: "text", at: middle(points), text: area.name, color: AREA },
  ]);
}

function placeShapes(canvas: Canvas, { scene: { markers, style = {} } }: SceneView, pose: Pose) {
  const { placeColor: color = PLACE, placeWidthPx: widthPx, axesWidthPx = canvas.widthPx } = style;
  return [...markers.places.values()].flatMap((place): Shape[] => {
    const points = canvas.lens.project(place.cornersCm, pose);
    const outline: Shape = { kind: "line", points, closed: true, color, widthPx };
    if (!style.hasPlaceAxes) return [outline];
    return [outline, ...axes(canvas, composePoses(place, pose), place.sizeCm / 2, axesWidthPx)];
  });
}

function markerShapes(canvas: Canvas, marker: Marker, color: Color, note = ""): Shape[] {
  const top = Math.min(...marker.corners.map(([, y]) => y));
  const at: Point = [marker.center[0], top - 0.8 * canvas.heightPx];
  return [
    { kind: "line", points: marker.corners, closed: true, color },
    { kind: "text", at, text: `${marker.id}${note}`, color },
  ];
}

function sceneMarkerShapes(canvas: Canvas, found: SceneView): Shape[] {
  const { markers, style = {} } = found.scene;
  return found.markers.flatMap((marker) => {
    if (found.movedIds.includes(marker.id)) return markerShapes(canvas, marker, MOVED, " moved");
    if (!found.usedIds.includes(marker.id)) return markerShapes(canvas, marker, UNUSED);
    const { sizeCm } = placeOf(markers, marker.id);
    const own = style.hasMarkerAxes && estimateMarkerPose(marker, sizeCm, canvas.view.optics);
    const widthPx = style.axesWidthPx ?? canvas.widthPx;
    return [
      ...markerShapes(canvas, marker, style.markerColor ?? USED),
      ...own && !own.isAmbiguous ? axes(canvas, own.pose, sizeCm / 2, widthPx) : [],
    ];
  });
}

function shapesOfScene(canvas: Canvas, found: SceneView): Shape[] {
  const { pose, scene: { markers, style = {} } } = found;
  if (!pose) return sceneMarkerShapes(canvas, found);
  const [first] = markers.places.values();
  const { axesLengthCm = 1.5 * first.sizeCm, axesWidthPx = 1.5 * canvas.widthPx } = style;
  return [
    ...areaShapes(found),
    ...placeShapes(canvas, found, pose),
    ...sceneMarkerShapes(canvas, found),
    ...axes(canvas, pose, axesLengthCm, axesWidthPx),
    ...axisNames(canvas, pose, axesLengthCm),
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
  const canvas = { ...defaultShapeSizes({ width, height }), lens: new LensView(view.optics), view };
  const known = new Set(view.scenes.flatMap(({ markers }) => markers));
  const strays = view.markers.filter((marker) => !known.has(marker));
  return [
    ...strays.flatMap((marker) => markerShapes(canvas, marker, UNUSED)),
    ...view.scenes.flatMap((found) => shapesOfScene(canvas, found)),
  ].filter((shape) => !("points" in shape) || shape.points.length > 0);
}
