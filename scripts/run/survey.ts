import { Goniometer } from "../angles/goniometer.ts";
import type { MeasureSettings } from "../angles/settings.ts";
import { UsageError } from "../errors.ts";
import { option } from "../option-name.ts";
import { openSource } from "../sources/open-source.ts";

/** The settings, with what a walk round the rig at rest has taught of its markers. */
export async function withSurvey(
  settings: MeasureSettings,
  input: string,
  onNotice?: (message: string) => void,
): Promise<MeasureSettings> {
  const { method, perspective, adjust, optics } = settings;
  if (method !== "aruco" || perspective !== "auto" || adjust === "off") {
    throw new UsageError(
      `${option("survey")} needs ArUco markers, ${option("perspective", "auto")}, and ` +
        `${option("adjust", "whole")} or running.`,
    );
  }
  await using source = await openSource({ input, onNotice });
  // It may be another camera's, whose lens is then learnt; but no fisheye can be.
  const lens = optics?.model === "fisheye" ? optics : undefined;
  using goniometer = new Goniometer({ ...settings, optics: lens, adjust: "whole" });
  for await (const frame of source) goniometer.measure(frame);
  return { ...settings, rig: goniometer.survey(input) };
}
