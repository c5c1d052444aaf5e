/** A scene's pose in one picture, or through the frames of a video. */
import type { LastPose, MarkerCorners } from "../core/pose.ts";
import type { Optics } from "../core/types.ts";
import { fitCorners, type PoseTask } from "./fit-corners.ts";
import { estimateByFormula } from "./formula-estimators.ts";
import { filterMarkers, type MarkerScene } from "./places.ts";
import {
  checkPoseOptions,
  idsOf,
  movedReason,
  noPose,
  type ScenePose,
  type ScenePoseOptions,
} from "./scene-pose.ts";

/** For how long an accepted pose may choose between two that fit equally well. */
const MEMORY_S = 0.25;
/** It takes this many markers to tell which of them has moved. */
const QUORUM = 3;

/**
 * Finds a scene's pose frame after frame. Every pose is fitted to its own frame's corners, without
 * smoothing. Earlier frames do two things: they choose between two mirror poses that fit equally
 * well, and they keep a moved marker out while too few others are in view to expose it.
 */
export class SceneTracker {
  readonly #options: ScenePoseOptions;
  readonly #moved = new Set<number>();
  #last?: LastPose & { timeS: number };

  /** Refuses options that do not suit the scene. */
  constructor(private scene: MarkerScene, options: ScenePoseOptions = {}) {
    checkPoseOptions(scene, options);
    this.#options = { ...options };
  }

  /** The pose at a time, in seconds. Markers that are not of the scene are ignored. */
  locate(markers: readonly MarkerCorners[], optics: Optics, timeS: number): ScenePose {
    const { inScene } = filterMarkers(this.scene, markers);
    if (inScene.length === 0) return noPose("no-markers", "no marker of the scene is in view");
    const isRecent = this.#last && Math.abs(timeS - this.#last.timeS) <= MEMORY_S;
    const last = isRecent ? this.#last : undefined;
    const task = { scene: this.scene, options: this.#options, optics, last };
    const found = (this.#options.estimator ?? "corners") === "corners"
      ? this.#fitCorners(task, inScene)
      : estimateByFormula(task, inScene);
    const { pose, sigmaDeg } = found;
    if (pose && sigmaDeg !== null) this.#last = { rotation: pose.rotation, sigmaDeg, timeS };
    return found;
  }

  /** Forgets the earlier frames. */
  reset(): void {
    this.#last = undefined;
    this.#moved.clear();
  }

  #fitCorners(task: PoseTask, markers: MarkerCorners[]): ScenePose {
    const ids = idsOf(markers);
    const suspects = ids.filter((id) => this.#moved.has(id));
    if (suspects.length === 0 || ids.length >= QUORUM) {
      const found = fitCorners(task, markers);
      if (found.pose || suspects.length === 0) return this.#remember(found);
    }
    const trusted = markers.filter(({ id }) => !this.#moved.has(id));
    if (trusted.length === 0) {
      return noPose("no-markers", `all that is in view was ${movedReason(suspects)}`);
    }
    const found = fitCorners(task, trusted);
    if (!found.pose) return found;
    const movedIds = [...suspects, ...found.movedIds].sort((a, b) => a - b);
    return this.#remember({ ...found, movedIds, reason: movedReason(movedIds) });
  }

  #remember(found: ScenePose): ScenePose {
    for (const id of found.usedIds) this.#moved.delete(id);
    for (const id of found.movedIds) this.#moved.add(id);
    return found;
  }
}

/**
 * The pose of a scene in one picture. By default it is one fit over all corners, which names and
 * leaves out a marker that has been moved.
 *
 * ```ts
 * import { readPicture } from "../sources/read-picture.ts";
 * import { readOptics } from "../optics/read-optics.ts";
 * import { detectMarkers } from "../core/detector.ts";
 * import { readScene } from "./read-scene.ts";
 *
 * const scene = await readScene("tests/fixtures/scene/desk.obj");
 * const optics = await readOptics("tests/fixtures/scene/optics.json");
 * const picture = await readPicture("tests/fixtures/scene/desk.jpg");
 * const markers = detectMarkers(picture, { dictionary: scene.dictionary, optics });
 * const { status, pose } = estimateScenePose(scene, markers, optics);
 * console.log(status, pose?.translationCm);
 * ```
 */
export function estimateScenePose(
  scene: MarkerScene,
  markers: readonly MarkerCorners[],
  optics: Optics,
  options: ScenePoseOptions = {},
): ScenePose {
  return new SceneTracker(scene, options).locate(markers, optics, 0);
}
