/** What the viewer shows of a frame's scenes. */
import { invertPose, vec3 } from "../math/rigid.ts";
import { type Figure, type Panel, QUIT_BUTTON, type View } from "../viewer/panel.ts";
import type { CameraView, SceneView } from "../scene/camera-view.ts";
import { areaWarp, rectifiedSize } from "../scene/project-area.ts";
import { sceneShapes } from "../scene/scene-overlay.ts";
import { NEW_SEARCH_BUTTON, type Screen } from "./screen.ts";

/** The viewer's switch has room for this many areas beside the camera. */
const AREA_VIEWS = 3;
const AREA_VIEW_SIDE_PX = 960;

/** From the camera to the origin of the first scene. */
function originDistanceCm({ scenes: [{ pose }] }: CameraView): number | null {
  return pose && vec3.length(pose.translationCm);
}

/** Why there is no pose, and which markers were left out. Empty when all is well. */
export function troubleIn({ scenes }: CameraView): string {
  return scenes.filter(({ reason }) => reason).map(({ name, pose, reason }) => {
    const words = pose ? reason[0].toUpperCase() + reason.slice(1) : `No pose: ${reason}`;
    return scenes.length > 1 ? `${name}. ${words}` : words;
  }).join(". ");
}

function figuresOf({ pose, rmsPx, usedIds, name, scene }: SceneView, isNamed: boolean): Figure[] {
  const position = pose && invertPose(pose).translationCm.map((cm) => cm.toFixed(1)).join(", ");
  return [
    { label: isNamed ? `Camera in ${name}` : "Camera at", text: position, unit: "cm" },
    { label: "Fit", text: rmsPx?.toFixed(2) ?? null, unit: "px" },
    { label: "Markers", text: `${usedIds.length} of ${scene.markers.places.size}` },
  ];
}

function areaViews({ scenes, optics }: CameraView): View[] {
  return scenes.flatMap((found) => found.areas.map((area) => ({ found, area })))
    .filter(({ area }) => area.isFlat).slice(0, AREA_VIEWS).map(({ found, area }) => {
      const { name } = area;
      const isSeen = found.projectedAreas.some((projected) => projected.area === area);
      if (!found.pose || !isSeen) {
        return { name, shapes: [], unavailable: `${name} is not in view.` };
      }
      const size = rectifiedSize(area, AREA_VIEW_SIDE_PX);
      return { name, shapes: [], warp: areaWarp(area, found.pose, optics, size) };
    });
}

export const POSE_SCREEN: Screen<CameraView> = {
  title: "Pose",
  panel: (_frame, view) => posePanel(view),
  plot: { label: "Distance", unit: "cm", value: originDistanceCm },
  controls: () => ({ buttons: [NEW_SEARCH_BUTTON, QUIT_BUTTON] }),
};

function posePanel(view: CameraView): Panel {
  const trouble = troubleIn(view);
  return {
    views: [{ name: "Camera", shapes: sceneShapes(view) }, ...areaViews(view)],
    readout: { label: "Distance", text: originDistanceCm(view)?.toFixed(2) ?? null, unit: "cm" },
    figures: view.scenes.flatMap((found) => figuresOf(found, view.scenes.length > 1)),
    status: trouble ? { text: trouble, tone: "warning" } : { text: "Pose found", tone: "good" },
  };
}
