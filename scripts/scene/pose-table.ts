/** The table that `pose --csv` writes: a row for each scene in each frame. */
import { basename } from "node:path";
import { matrixToQuat } from "../math/rigid.ts";
import { type Cell, rounded } from "../outputs/write-table.ts";
import type { CameraView } from "./camera-view.ts";

export const POSE_COLUMNS: readonly string[] = [
  ...["frame", "time_s", "status", "tx_cm", "ty_cm", "tz_cm", "qw", "qx", "qy", "qz"],
  ...["rms_px", "markers", "sigma_deg", "sigma_cm", "used_ids", "moved_ids", "scene", "file"],
];

/** `file` is the frame's own, as a photo has. */
export function poseRows(view: CameraView & { file?: string }): Record<string, Cell>[] {
  const { frame, timeS, file = "" } = view;
  return view.scenes.map(({ name, status, pose, rmsPx, sigmaDeg, sigmaCm, usedIds, movedIds }) => {
    const row = { frame, time_s: rounded(timeS, 6), status, scene: name, file: basename(file) };
    if (!pose) return row;
    const [qx, qy, qz, qw] = matrixToQuat(pose.rotation).map((part) => rounded(part, 8));
    const [tx_cm, ty_cm, tz_cm] = pose.translationCm.map((cm) => rounded(cm, 5));
    const [rms_px, sigma_deg, sigma_cm] = [rmsPx, sigmaDeg, sigmaCm]
      .map((value) => rounded(value ?? NaN, 5));
    const [used_ids, moved_ids] = [usedIds, movedIds].map((ids) => ids.join(" "));
    const ids = { markers: usedIds.length, used_ids, moved_ids };
    return { ...row, tx_cm, ty_cm, tz_cm, qw, qx, qy, qz, rms_px, sigma_deg, sigma_cm, ...ids };
  });
}
