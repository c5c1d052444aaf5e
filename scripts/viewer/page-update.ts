// What a page asks for, and what it is sent.

import type { Shape } from "../core/shape.ts";
import type { Captions, Display } from "./display.ts";
import { PLOT_SPAN_S } from "./frame-history.ts";
import type { Controls, Panel, View } from "./panel.ts";

export interface PageRequest {
  /** The revision that it shows; 0 asks for everything anew. */
  revision: number;
  viewIndex: number;
  widthPx: number;
  /** False for a program. */
  isOwnPage: boolean;
}

/** Everything on the page but the picture and the plot's trace. */
export interface PageState extends Captions, Controls {
  revision: number;
  plotSpanS: number;
  notices: string[];
  farewell?: string;
  rateHz: number | null;
  frame?: Omit<Panel, "views"> & { index: number; timeS: number; views: string[] };
  /** Present when the page's picture is out of date. The size is the one that shapes refer to. */
  view?: { width: number; height: number; shapes: Shape[]; note: string };
}

/** The view to draw for a page's choice, and a note if it is not the chosen one. */
export function chooseView(panel: Panel, viewIndex: number): { view: View; note: string } {
  const chosen = panel.views[viewIndex] ?? panel.views[0];
  return chosen.unavailable
    ? { view: panel.views[0], note: chosen.unavailable }
    : { view: chosen, note: "" };
}

export function pageState(display: Display, request: PageRequest): PageState {
  const { frame, panel, revision, notices, farewell } = display;
  const state: PageState = {
    ...display.captions,
    ...display.controls,
    revision,
    notices,
    farewell,
    plotSpanS: PLOT_SPAN_S,
    rateHz: display.history.rateHz(performance.now()),
  };
  if (!frame || !panel) return state;

  const views = panel.views.map((view) => view.name);
  const { released, ...own } = panel, forProgram = !request.isOwnPage && released?.panel;
  if (forProgram && state.plot) state.plot = { ...state.plot, label: forProgram.readout.label };
  state.frame = { ...own, ...forProgram, views, index: frame.index, timeS: frame.timeS };
  if (request.revision < display.frameRevision) {
    const { view, note } = chooseView(panel, request.viewIndex);
    const picture = view.picture ?? frame.picture;
    const { width, height } = picture ? view.warp ?? picture : { width: 0, height: 0 };
    state.view = { width, height, shapes: view.shapes, note: picture ? note : "No picture" };
  }
  return state;
}
