import { rigShapes } from "../angles/overlay.ts";
import type { Figure, Panel } from "../viewer/panel.ts";
import type { MeasuredFrame } from "./angle-step.ts";
import { rectifiedView } from "./rectified-view.ts";

/** What the viewer says about a measured frame. */
export function measurementPanel(measured: MeasuredFrame): Panel {
  const { frame: { picture }, measurement, settings } = measured;
  const { status, reason, curvaturePerMm, jointsDeg } = measurement;
  const figures = [
    figure("Bend", measurement.bendDeg, 2),
    figure("Uncertainty", measurement.uncertaintyDeg ?? measurement.sigmaDeg, 3),
  ];
  if (settings.rig.referenceSizeMm) {
    figures.push(figure("Curvature", curvaturePerMm && 1000 * curvaturePerMm, 2, "/m"));
  }
  const jointCount = settings.method === "aruco" ? settings.rig.ids.length - 2 : 1;
  for (let joint = 0; jointCount > 1 && joint < jointCount; joint++) {
    figures.push(figure(`Joint ${joint + 1}`, jointsDeg?.[joint] ?? null, 2));
  }
  return {
    views: [
      { name: "Camera", shapes: picture ? rigShapes(measurement, picture) : [] },
      rectifiedView(measured),
    ],
    readout: figure("Angle", measurement.angleDeg, 2),
    figures,
    status: status === "ok"
      ? planeStatus(measured)
      : { text: (reason || status).replace(/^./, (first) => first.toUpperCase()), tone: "warning" },
  };
}

function figure(label: string, value: number | null, decimals: number, unit = "°"): Figure {
  return { label, text: value?.toFixed(decimals) ?? null, unit };
}

function planeStatus({ measurement: { plane }, settings }: MeasuredFrame): Panel["status"] {
  if (plane === "reference") return { text: "Plane from the reference markers", tone: "good" };
  if (plane === "held") return { text: "Plane held from an earlier frame", tone: "good" };
  if (plane === "markers") return { text: "Plane from the actuator's markers", tone: "good" };
  return settings.perspective === "manual"
    ? { text: "Perspective not corrected: press C", tone: "warning" }
    : { text: "Perspective not corrected", tone: "good" };
}
