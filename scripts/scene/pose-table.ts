/** The table that `pose --csv` writes: a row for each scene in each frame. */
import { basename } from "node:path";
import { matrixToQuat } from "../math/rigid.ts";
import { type Cell, rounded } from "../outputs/write-table.ts";
import type { CameraView, SceneView } from "./camera-view.ts";

export const POSE_COLUMNS: readonly string[] = [
  ...["frame", "time_s", "status", "tx_cm", "ty_cm", "tz_cm", "qw", "qx", "qy", "qz"],
  ...["rms_px", "markers", "sigma_deg", "sigma_cm", "used_ids", "moved_ids", "scene", "file"],
];

function readingCells(found: SceneView): Record<string, Cell> {
  if (!found.pose) return {};
  const [qx, qy, qz, qw] = matrixToQuat(found.pose.rotation).map((part) => rounded(part, 8));
  const [tx_cm, ty_cm, tz_cm] = found.pose.translationCm.map((cm) => rounded(cm, 5));
  const [rms_px, sigma_deg, sigma_cm] = [found.rmsPx, found.sigmaDeg, found.sigmaCm]
    .map((value) => rounded(value ?? NaN, 5));
  return {
    ...{ tx_cm, ty_cm, tz_cm, qw, qx, qy, qz, rms_px, sigma_deg, sigma_cm },
    markers: found.usedIds.length,
    used_ids: found.usedIds.join(" "),
    moved_ids: found.movedIds.join(" "),
  };
}

/** `file` is the frame's own, as a photo has. */
export function poseRows({ frame, timeS, scenes }: CameraView, file = ""): Record<string, Cell>[] {
  return scenes.map((found) => ({
    frame,
    time_s: rounded(timeS, 6),
    status: found.status,
    scene: found.name,
    file: basename(file),
    ...readingCells(found),
  }));
}
