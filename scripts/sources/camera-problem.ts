// ffmpeg's complaints about a camera, in words that say what to do.

import { complaints } from "./ffmpeg.ts";
import { option } from "../option-name.ts";

export const noSuchCamera = (): string =>
  `was not found. Plug it in, or find its number with ${option("listCameras")}.`;

const PERMISSION = Deno.build.os === "linux"
  ? "Join the video group (sudo usermod -aG video $USER), then log in again."
  : "Allow the terminal to use the camera in the system's privacy settings.";

const problems = (): [said: RegExp, problem: string][] => [
  [
    /VIDIOC_DQBUF.*(?:No such device|Input\/output error)/,
    "was unplugged or lost power. Check its cable, and start again.",
  ],
  [
    /No such (?:file or directory|device)|Invalid device index|not find video device|device not found/,
    noSuchCamera(),
  ],
  [
    /Permission denied|not authorized|Cannot use /,
    `cannot be opened: permission denied. ${PERMISSION}`,
  ],
  [
    /resource busy|already in use/,
    "is busy. Close the other program that uses it, such as a video call or another Goniotag.",
  ],
  [
    /Inappropriate ioctl|Not a video capture device|Is a directory/,
    `is not a camera. Find one with ${option("listCameras")}; a video file goes with ` +
    `${option("input")}.`,
  ],
  [
    /No space left on device/,
    "needs more than its USB port carries. Give it a port of its own, or a smaller " +
    `${option("size")}.`,
  ],
];

/** What follows "Camera X" in a message, if the log shows a known problem. */
export function cameraProblem(log: string): string | undefined {
  const said = complaints(log).join("\n");
  return problems().find(([pattern]) => pattern.test(said))?.[1];
}
