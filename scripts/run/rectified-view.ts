/** The frame as a camera would see it that faced the plane of bending squarely. */
import { chainLabels } from "../angles/describe-findings.ts";
import type { Observation } from "../angles/measurement.ts";
import { rigShapes } from "../angles/overlay.ts";
import { opticsForSize } from "../optics/fit-optics.ts";
import type { View } from "../viewer/panel.ts";
import { applyHomography, composeHomographies } from "../core/homography.ts";
import { undistortPoints } from "../core/lens.ts";
import type { Homography, Point } from "../core/types.ts";
import type { ShownFrame } from "./angle-step.ts";

const LONGEST_SIDE_PX = 1280;
/** Room for the far side of the plane, which comes out larger than the middle. */
const FAR_SIDE_ZOOM = 0.88;

export function rectifiedView({ frame, measurement, settings }: ShownFrame): View {
  const name = "Rectified", { picture, rotationDeg } = frame;
  const { toPlane, plane } = measurement.chains[0];
  if (!picture || !toPlane || plane === "none") {
    const remedy = settings.perspective === "manual" ? " Press C to take it." : "";
    return { name, shapes: [], unavailable: `The plane is not known.${remedy}` };
  }
  const zoom = Math.min(1, LONGEST_SIDE_PX / Math.max(picture.width, picture.height));
  const size = { width: Math.ceil(picture.width * zoom), height: Math.ceil(picture.height * zoom) };
  const middle: Point = [picture.width / 2, picture.height / 2];
  const upright = plane !== "markers";
  const toOutput = composeHomographies(toPlane, framing(toPlane, middle, zoom, upright));
  const [camera] = settings.cameras;
  const optics = camera.optics &&
    opticsForSize(camera.optics, picture.width, picture.height, undefined, rotationDeg);

  const map = (points: Point[]) =>
    (optics ? undistortPoints(points, optics) : points)
      .map((point) => applyHomography(toOutput, point ?? [NaN, NaN]));
  const mapMarkers = <Seen extends Observation>(markers: Seen[]) =>
    markers.flatMap((marker) => {
      const points = map([marker.center, ...marker.corners ?? []]), [center, ...corners] = points;
      if (!points.flat().every(Number.isFinite)) return [];
      return [{ ...marker, center, corners: marker.corners && corners }];
    });
  const mapped = {
    ...measurement,
    chains: measurement.chains.map((one) => ({
      ...one,
      pointsPx: one.pointsPx && map(one.pointsPx),
      centerlinePx: one.centerlinePx && map(one.centerlinePx),
    })),
    markers: mapMarkers(measurement.markers),
    references: mapMarkers(measurement.references),
  };
  const shapes = rigShapes(mapped, size, chainLabels(settings));
  return { name, shapes, warp: { toOutput, optics, ...size } };
}

/**
 * From the plane to the view: turned, scaled and placed as the picture is at its middle. The view
 * therefore stands still while the camera does, whichever markers gave the plane its axes.
 * `upright` turns it on until those axes, the reference's sides, are level.
 */
function framing(toPlane: Homography, [x, y]: Point, zoom: number, upright: boolean): Homography {
  const [u, v] = applyHomography(toPlane, [x, y]);
  const [[a, c], [b, d]] = ([[x + 1, y], [x, y + 1]] as Point[])
    .map((point) => applyHomography(toPlane, point))
    .map((mapped) => [mapped[0] - u, mapped[1] - v]);
  const quarters = Math.atan2(c - b, a + d) / (Math.PI / 2);
  const turn = (upright ? Math.round(quarters) : quarters) * Math.PI / 2;
  const greatestStretch = (Math.hypot(a + d, c - b) + Math.hypot(a - d, c + b)) / 2;
  const scale = FAR_SIDE_ZOOM * zoom / greatestStretch;
  const [cos, sin] = [scale * Math.cos(turn), scale * Math.sin(turn)];
  return [cos, sin, x * zoom - cos * u - sin * v, -sin, cos, y * zoom + sin * u - cos * v, 0, 0, 1];
}
