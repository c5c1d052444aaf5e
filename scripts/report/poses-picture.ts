// Several frames in one picture, as by a stroboscope. It is loaded only for videos and recordings.
import type { Analysis } from "../analysis/analyze.ts";
import { encodeJpeg } from "../core/codec.ts";
import type { Picture, Point } from "../core/types.ts";
import { closeUp } from "./close-up.ts";
import { framesFrom } from "../run/frames-from.ts";
import { pointsAt, poseRows, posesSvg } from "./poses.ts";

/** The picture's size against the extent of the markers' centres. */
const POSES_MARGIN = 1.5;

/** The poses overlaid, as SVG, if there is motion and the footage still has those frames. */
export async function posesPictureOf(
  path: string,
  analysis: Analysis,
): Promise<string | undefined> {
  const { pointsPx, frame: numbers } = analysis.series, rows = poseRows(analysis);
  if (!pointsPx || pointsPx.x.length < 2 || rows.length < 2) return;
  const points = rows.map((row) => pointsAt(pointsPx, row));
  if (!points.flat(2).every(Number.isFinite)) return;
  const wanted = rows.map((row) => numbers[row]), crops: ReturnType<typeof closeUp>[] = [];
  for await (const { index, picture } of framesFrom(path, Math.min(...wanted))) {
    if (picture && wanted.includes(index)) {
      crops.push(closeUp(picture, points.flat(), POSES_MARGIN));
    }
    if (index >= Math.max(...wanted)) break;
  }
  if (crops.length < rows.length) return;
  const { picture: { width, height }, place } = crops[0],
    poses = points.map((pose) => pose.map(place));
  const pictures = crops.map(({ picture }) => picture);
  if (pictures.some((picture) => picture.width !== width || picture.height !== height)) return;
  return posesSvg(
    { jpeg: encodeJpeg(overlay(pictures, poses)), width, height },
    rows.map((row, i) => ({ pointsPx: poses[i], angleDeg: analysis.rawDeg[row] })),
  );
}

/** Each pixel comes from the picture whose actuator is nearest, so no background hides one. */
function overlay(pictures: Picture[], poses: Point[][]): Picture {
  const [first] = pictures, channels = first.rgb ? 3 : 1;
  const layers = pictures.map(({ rgb, luma }) => rgb ?? luma),
    result = new Uint8Array(layers[0].length);
  for (let pixel = 0; pixel < first.width * first.height; pixel++) {
    const x = pixel % first.width, y = Math.floor(pixel / first.width);
    let nearest = 0, least = Infinity;
    for (let pose = 0; pose < poses.length; pose++) {
      const squared = squaredDistance(x, y, poses[pose]);
      if (squared < least) [nearest, least] = [pose, squared];
    }
    for (let at = channels * pixel; at < channels * (pixel + 1); at++) {
      result[at] = layers[nearest][at];
    }
  }
  return first.rgb ? { ...first, rgb: result } : { ...first, luma: result };
}

/** From a pixel to the nearest place on a line through some points. */
function squaredDistance(x: number, y: number, line: Point[]): number {
  let least = Infinity;
  for (let i = 1; i < line.length; i++) {
    const dx = line[i][0] - line[i - 1][0], dy = line[i][1] - line[i - 1][1];
    const px = x - line[i - 1][0], py = y - line[i - 1][1];
    const share = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy)));
    least = Math.min(least, (px - share * dx) ** 2 + (py - share * dy) ** 2);
  }
  return least;
}
