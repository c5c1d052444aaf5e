import { chainName } from "../angles/describe-findings.ts";
import type { ChainMeasurement } from "../angles/measurement.ts";
import { chainLabels, rigShapes } from "../angles/overlay.ts";
import { chainsOf } from "../angles/rig.ts";
import type { MeasureSettings } from "../angles/settings.ts";
import type { Figure, Panel } from "../viewer/panel.ts";
import type { MeasuredFrame } from "./angle-step.ts";
import { rectifiedView } from "./rectified-view.ts";

/** What the viewer says about a measured frame. */
export function measurementPanel(measured: MeasuredFrame): Panel {
  const { frame: { picture }, measurement, settings } = measured;
  const chains = [measurement, ...measurement.furtherChains ?? []];
  const named = (chain: number, text: string) =>
    chains.length > 1 ? `${chainName(settings, chain)}: ${text}` : capitalized(text);
  const gaps = chains.flatMap(({ status, reason }, chain) =>
    status === "ok" ? [] : [named(chain, reason || status)]
  );
  const { label, value } = mainReading(settings);
  return {
    views: [
      {
        name: "Camera",
        shapes: picture ? rigShapes(measurement, picture, chainLabels(settings)) : [],
      },
      rectifiedView(measured),
    ],
    readout: figure(label, value(measurement), 2),
    figures: chains.flatMap((reading, chain) =>
      chains.length > 1 ? briefFigures(reading, settings, chain) : fullFigures(reading, settings)
    ),
    status: gaps.length > 0 ? { text: gaps.join(". "), tone: "warning" } : planeStatus(measured),
  };
}

/** What stands in large type and on the plot: the first chain's angle, or a hinge's rotation. */
export function mainReading(
  settings: MeasureSettings,
): { label: string; value(reading: ChainMeasurement): number | null } {
  const { ids, name, furtherChains } = settings.rig, isHinge = ids.length === 2;
  const quantity = isHinge ? "rotation" : "angle";
  return {
    label: name || furtherChains ? `${chainName(settings, 0)}: ${quantity}` : capitalized(quantity),
    value: ({ angleDeg, bendDeg }) => isHinge ? bendDeg : angleDeg,
  };
}

function fullFigures(reading: ChainMeasurement, settings: MeasureSettings): Figure[] {
  const { rig, method } = settings, { curvaturePerMm, jointsDeg } = reading;
  const jointCount = method === "aruco" ? rig.ids.length - 2 : 1;
  const figures = [
    ...jointCount > 0 ? [figure("Bend", reading.bendDeg, 2)] : [],
    figure("Uncertainty", reading.uncertaintyDeg ?? reading.sigmaDeg, 3),
    ...spatialFigures(reading, settings),
  ];
  if (jointCount > 0 && (rig.referenceSizeMm || rig.markerSizeMm)) {
    figures.push(figure("Curvature", curvaturePerMm && 1000 * curvaturePerMm, 2, "/m"));
  }
  for (let joint = 0; jointCount > 1 && joint < jointCount; joint++) {
    figures.push(figure(`Joint ${joint + 1}`, jointsDeg?.[joint] ?? null, 2));
  }
  return figures;
}

/** One of several chains: its bend with the uncertainty, or else its status. */
function briefFigures(reading: ChainMeasurement, settings: MeasureSettings, chain: number) {
  const name = chainName(settings, chain), { status, bendDeg, uncertaintyDeg, sigmaDeg } = reading;
  const label = `${name}: ${chainsOf(settings)[chain].ids.length === 2 ? "rotation" : "bend"}`;
  const text = `${bendDeg?.toFixed(2)} ± ${(uncertaintyDeg ?? sigmaDeg)?.toFixed(2)}`;
  return [
    status === "ok" ? { label, text, unit: "°" } : { label, text: status },
    ...spatialFigures(reading, settings).map((one) => (
      { ...one, label: `${name}: ${one.label.toLowerCase()}` }
    )),
  ];
}

function spatialFigures(reading: ChainMeasurement, { motion }: MeasureSettings): Figure[] {
  const { twistDeg = null, directionDeg = null } = reading;
  return motion === "spatial"
    ? [figure("Twist", twistDeg, 1), figure("Direction", directionDeg, 1)]
    : [];
}

function capitalized(text: string): string {
  return text.replace(/^./, (first) => first.toUpperCase());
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
