/** What the viewer shows while a camera is calibrated. */
import type { Panel } from "../viewer/panel.ts";
import type { Shape } from "../core/shape.ts";
import { coverageShapes } from "../optics/coverage.ts";
import type { NextView } from "../optics/next-view.ts";
import { type BoardSearch, whyNoView } from "../optics/view-collector.ts";

const [WANTED, CORNER] = ["#e69f00", "#ff4fd8"] as const;

function statusOf(sighting: BoardSearch, { advice }: NextView): Panel["status"] {
  if (advice === null) return { text: "Enough views: press Enter to calibrate", tone: "good" };
  const fault = sighting.markers.length > 0 && whyNoView(sighting);
  return {
    text: fault ? `${advice}. This view is not taken: ${fault}` : advice,
    tone: sighting.view && !fault ? "good" : "warning",
  };
}

export function calibrationPanel(sighting: BoardSearch, next: NextView, views: number): Panel {
  const { coverage, region } = next;
  const corners = sighting.view?.corners ?? [];
  const shapes: Shape[] = [
    ...coverageShapes(coverage),
    ...coverage.cells.filter((cell) => cell.region === region && cell.corners === 0)
      .map((cell): Shape => ({ kind: "line", points: cell.outline, closed: true, color: WANTED })),
    ...corners.map(({ pixel }): Shape => ({ kind: "dot", at: pixel, color: CORNER })),
  ];
  return {
    views: [{ name: "Camera", shapes }],
    readout: { label: "Views", text: `${views}` },
    figures: [
      { label: "Corners", text: `${corners.length}` },
      { label: "Blur", text: sighting.view?.blurPx.toFixed(1) ?? null, unit: "px" },
    ],
    status: statusOf(sighting, next),
    progress: { label: "Coverage", fraction: coverage.share },
  };
}
