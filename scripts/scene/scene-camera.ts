import { type Frame, type RotationDeg, whyNoPicture } from "../sources/frame.ts";
import { UsageError } from "../errors.ts";
import { opticsForSize } from "../optics/fit-optics.ts";
import { Detector } from "../core/detector.ts";
import { lensParameters } from "../core/lens.ts";
import type { Marker, Optics, Picture } from "../core/types.ts";
import type { CameraView, WatchedScene } from "./camera-view.ts";
import { LensView } from "./lens-view.ts";
import { filterMarkers } from "./places.ts";
import { noPose } from "./scene-pose.ts";
import { SceneTracker } from "./scene-tracker.ts";

/** What a {@link SceneCamera} is made of. */
export interface SceneCameraOptions {
  /** The camera's calibration. It is scaled to pictures of another size and the same shape. */
  optics: Optics;
  /** One or more, with names of their own. They may be of different dictionaries. */
  scenes: WatchedScene[];
  /** Whether the markers are printed white on black. */
  inverted?: boolean;
  /** Told when the optics are scaled. */
  onNotice?: (message: string) => void;
}

/**
 * A calibrated camera that finds its scenes, and their areas, in each frame.
 *
 * ```ts
 * import { readPicture } from "../sources/read-picture.ts";
 * import { readOptics } from "../optics/read-optics.ts";
 * import { areaAtPixel } from "./camera-view.ts";
 * import { readAreas } from "./read-areas.ts";
 * import { readScene } from "./read-scene.ts";
 *
 * const path = "tests/fixtures/scene/desk.obj";
 * using camera = new SceneCamera({
 *   optics: await readOptics("tests/fixtures/scene/optics.json"),
 *   scenes: [{ name: "Desk", markers: await readScene(path), areas: await readAreas(path) }],
 * });
 * const view = camera.watch(await readPicture("tests/fixtures/scene/desk.jpg"));
 * console.log(view.scenes[0].pose, areaAtPixel(view, [480, 180])?.area.name);
 * ```
 */
export class SceneCamera implements Disposable {
  /** The scenes that it looks for. */
  readonly scenes: readonly WatchedScene[];
  readonly #options: SceneCameraOptions;
  readonly #trackers: SceneTracker[];
  /** All that holds for one size of picture, taken one way up. Detectors go by dictionary. */
  #setup?: { key: string; lens: LensView; detectors: Map<string, Detector> };

  /** Refuses unsound optics, and options that do not suit their scene. */
  constructor(options: SceneCameraOptions) {
    this.scenes = [...options.scenes];
    if (new Set(this.scenes.map(({ name }) => name)).size !== Math.max(1, this.scenes.length)) {
      throw new UsageError("A camera needs one or more scenes, each with a name of its own.");
    }
    lensParameters(options.optics);
    this.#options = options;
    this.#trackers = this.scenes.map((scene) => new SceneTracker(scene.markers, scene));
  }

  /** Finds the scenes in the next frame of a source, or in a picture taken by itself. */
  watch(input: Frame | Picture): CameraView {
    const frame: Frame = "luma" in input
      ? { index: 0, timeS: 0, picture: input, unrelated: true }
      : input;
    const { index, timeS, picture, unrelated } = frame;
    if (unrelated) this.reset();
    const lens = picture && this.#setUpFor(picture, frame.rotationDeg).lens;
    const found = new Map<string, Marker[]>();
    for (const [dictionary, detector] of this.#setup?.detectors ?? []) {
      if (!picture) detector.reset();
      else found.set(dictionary, detector.track(picture, timeS));
    }
    const scenes = this.scenes.map((scene, i) => {
      const { name, markers: places, areas = [] } = scene;
      const markers = filterMarkers(places, found.get(places.dictionary) ?? []).inScene;
      const located = lens
        ? this.#trackers[i].locate(markers, lens.optics, timeS)
        : noPose(whyNoPicture(frame), "the frame has no picture");
      const projectedAreas = areas.flatMap((area) => {
        const outlinePx = located.pose && lens?.project(area.outlineCm, located.pose);
        return outlinePx?.length ? [{ area, outlinePx }] : [];
      });
      return { ...located, name, scene, areas, projectedAreas, markers };
    });
    const { optics } = this.#setup?.lens ?? this.#options;
    return { frame: index, timeS, optics, markers: [...found.values()].flat(), scenes };
  }

  /** Forgets the earlier frames, and which markers were found to have moved. */
  reset(): void {
    this.#trackers.forEach((tracker) => tracker.reset());
    this.#setup?.detectors.forEach((detector) => detector.reset());
  }

  /** Frees the detectors. Safe to call twice. */
  close(): void {
    this.#setup?.detectors.forEach((detector) => detector.close());
    this.#setup = undefined;
  }

  /** Closes it at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.close();
  }

  #setUpFor({ width, height }: Picture, rotationDeg?: RotationDeg) {
    const key = `${width}x${height} ${rotationDeg}`;
    if (this.#setup?.key === key) return this.#setup;
    const { inverted, onNotice } = this.#options;
    const optics = opticsForSize(this.#options.optics, width, height, onNotice, rotationDeg);
    this.close();
    const detectors = new Map<string, Detector>();
    for (const dictionary of new Set(this.scenes.map(({ markers }) => markers.dictionary))) {
      detectors.set(dictionary, new Detector({ dictionary, inverted, optics }));
    }
    return this.#setup = { key, lens: new LensView(optics), detectors };
  }
}
