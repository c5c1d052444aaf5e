import { ask, type CameraDevice, cameraDriver } from "./camera-drivers.ts";
import type { CameraMode } from "./camera-modes.ts";
import { cameraProblem } from "./camera-problem.ts";

/** A camera and what it offers. */
export interface CameraInfo extends CameraDevice {
  /** The modes that Goniotag can use. */
  modes: CameraMode[];
  /** Why its modes cannot be read, with the remedy. */
  problem?: string;
}

/**
 * The cameras that are plugged in. One that another program is using is listed too.
 *
 * ```ts
 * for (const { index, name, modes } of await listCameras()) console.log(index, name, modes);
 * ```
 */
export async function listCameras(): Promise<CameraInfo[]> {
  const driver = cameraDriver();
  const cameras: CameraInfo[] = [];
  for (const camera of await driver.devices()) {
    const log = await ask(...driver.modeArgs(camera.device));
    const [modes, problem] = [driver.parseModes(log), cameraProblem(log)];
    // On Linux each webcam has a second device, for metadata, which gives no pictures.
    if (modes.length > 0) cameras.push({ ...camera, modes });
    else if (problem && !problem.startsWith("is not a camera")) {
      cameras.push({ ...camera, modes, problem: `It ${problem}` });
    }
  }
  return cameras;
}
