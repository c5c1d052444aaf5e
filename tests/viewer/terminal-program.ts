// @ts-nocheck: tests carry no type annotations.
// A small user of the viewer, which the terminal's tests run in a pseudo-terminal. It ends without
// Deno.exit, so it hangs if the viewer leaves anything open.

import { notice, showStatus } from "../../cli/support/terminal.ts";
import { Viewer } from "../../scripts/viewer/viewer.ts";
import { BUTTONS, greyFrame, panelOf } from "./open-viewer.ts";

const { promise: quit, resolve } = Promise.withResolvers();
const viewer = await Viewer.open({
  title: "Track",
  page: Deno.args.includes("page"),
  controls: { buttons: BUTTONS, recording: "recording" },
  onAction: (action) => action === "quit" ? resolve() : viewer.notify(`did ${action}`),
  onNotice: notice,
  onStatus: showStatus,
});
Deno.addSignalListener("SIGINT", resolve);
viewer.show(greyFrame(0, 0), () => panelOf("123.45"));
const alive = setInterval(() => Deno.args.includes("brief") && resolve(), 300);
await quit;
clearInterval(alive);
await viewer.close();
