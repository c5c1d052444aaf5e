// @ts-nocheck: tests carry no type annotations.
// What a program can ask of the viewer, found by asking one that waits at its first frame.
import { commandLine, remoteControl, start } from "../cli/running.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";

const REQUESTS = ["GET /", "GET /next", "POST /seek?frame=0", "POST /leave"];

async function routesOf(flags) {
  await using running = start(commandLine("track", [...flags, "--delay", "999"]));
  const url = await running.viewerUrl(), names = [];
  await remoteControl(url).shows(0);
  const state = JSON.parse((await (await fetch(`${url}next`)).formData()).get("state"));
  // A press may end the run, so only one is made.
  for (const request of [...REQUESTS, "POST /press?action=pause"]) {
    const [method, path] = request.split(" /"), response = await fetch(url + path, { method });
    await response.body?.cancel();
    if (response.ok) names.push(`route ${request}`);
  }
  return [
    ...names,
    ...state.buttons.map(({ action }) => `route POST /press?action=${action}`),
    ...Object.keys(state).map((key) => `key next ${key}`),
  ];
}

export async function routeNames() {
  using folder = tempFolder();
  const spots = ["-i", fixturePath("spots.mp4"), "--method", "dots"];
  // Between them, these offer every button.
  return [
    ...await routesOf(["-i", fixturePath("release-v2", "hand")]),
    ...await routesOf([...spots, "--paused", "-o", folder.join("take")]),
  ];
}
