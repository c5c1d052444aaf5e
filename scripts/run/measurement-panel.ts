import { chainLabels, chainName } from "../angles/describe-findings.ts";
import type { ChainMeasurement, FrameMeasurement } from "../angles/measurement.ts";
import { rigShapes } from "../angles/overlay.ts";
import { columnsOf } from "../angles/quantities.ts";
import type { Settings } from "../settings/settings.ts";
import { traitsOf } from "../settings/targets.ts";
import type { Figure, Panel } from "../viewer/panel.ts";
import type { ShownFrame } from "./angle-step.ts";
import { rectifiedView } from "./rectified-view.ts";

/** What the viewer says about a measured frame. */
export function measurementPanel(measured: ShownFrame): Panel {
  const { frame: { picture }, measurement, settings } = measured;
  const { chains } = measurement, names = chainLabels(settings);
  const named = (chain: number, text: string) =>
    names[chain] ? `${names[chain]}: ${text}` : capitalized(text);
  const gaps = chains.flatMap(({ status, reason }, chain) =>
    status === "ok" ? [] : [named(chain, reason || status)]
  );
  const { label, value } = mainReading(settings);
  const shapes = picture ? rigShapes(measurement, picture, names) : [];
  const readout = figure(label, value(measurement), 2);
  const figures = chains.flatMap((reading, chain) =>
    figuresOf(reading, settings, chain).map((one) => ({ ...one, label: named(chain, one.label) }))
  );
  const interior = figure(mainReading(settings, "angle").label, chains[0].angleDeg, 2);
  const released = {
    panel: {
      readout: interior,
      figures: chains.length > 1 ? figures : [{ ...readout, label: "Bend" }, ...figures],
    },
    plotValue: (bendDeg: number) => Math.abs(180 - Math.abs(bendDeg) % 360),
  };
  return {
    views: [{ name: "Camera", shapes }, rectifiedView(measured)],
    readout,
    figures,
    ...interior.label !== label && { released },
    status: gaps.length > 0 ? { text: gaps.join(". "), tone: "warning" } : planeStatus(measured),
  };
}

/** What stands in large type and on the plot: the first chain's bend, or a hinge's rotation. */
export function mainReading(settings: Settings, noun = "bend") {
  const [{ target, name }, ...further] = settings.chains, { isHinge } = traitsOf(target);
  const quantity = isHinge ? "rotation" : noun, isNamed = name || further.length > 0;
  return {
    label: isNamed ? `${chainName(settings, 0)}: ${quantity}` : capitalized(quantity),
    value: ({ chains: [first] }: FrameMeasurement) => first.bendDeg,
  };
}

/** One of several chains has its bend and its uncertainty in one line, or else its status. */
function figuresOf(reading: ChainMeasurement, settings: Settings, chain: number): Figure[] {
  const { pointCount, isHinge, isBody } = traitsOf(settings.chains[chain].target);
  const columns = columnsOf(pointCount, settings, chain);
  const listed = (details: boolean) =>
    columns.flatMap(({ shown, entry, read }) => {
      if (!shown || Boolean(shown.detail) !== details) return [];
      const { label, unit, digits, factor = 1 } = shown, value = read(reading) as number | null;
      const name = label.toLowerCase().replace("#", `${entry + 1}`);
      return [figure(name, value && factor * value, digits, unit)];
    });
  const { status, bendDeg } = reading, uncertaintyDeg = reading.uncertaintyDeg ?? reading.sigmaDeg;
  if (settings.chains.length > 1) {
    const bend = figure(isHinge ? "rotation" : "bend", bendDeg, 2);
    const text = `${bend.text} ± ${uncertaintyDeg?.toFixed(2)}`, { label } = bend;
    return [status === "ok" ? { ...bend, text } : { label, text: status }, ...listed(false)];
  }
  const figures = [figure("uncertainty", uncertaintyDeg, 3), ...listed(false)];
  if (isBody) figures.push(figure("tip rotation", reading.tipRotationDeg, 1));
  return isHinge
    ? figures
    : [...figures, ...listed(true), figure("interior angle", reading.angleDeg, 2)];
}

function capitalized(text: string): string {
  return text.replace(/^./, (first) => first.toUpperCase());
}

function figure(label: string, value: number | null, decimals: number, unit = "°"): Figure {
  return { label, text: value?.toFixed(decimals) ?? null, unit };
}

function planeStatus({ measurement, settings }: ShownFrame): Panel["status"] {
  const [{ plane }] = measurement.chains;
  const reference = settings.referencePoints ? "clicked corners" : "reference markers";
  if (plane === "reference") return { text: `Plane from the ${reference}`, tone: "good" };
  if (plane === "held") return { text: "Plane held from an earlier frame", tone: "good" };
  if (plane === "markers") return { text: "Plane from the actuator's markers", tone: "good" };
  return settings.perspective === "manual"
    ? { text: "Perspective not corrected: press C", tone: "warning" }
    : { text: "Perspective not corrected", tone: "good" };
}
