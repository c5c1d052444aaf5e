import { Goniometer } from "../angles/goniometer.ts";
import type { Settings } from "../settings/settings.ts";
import { traitsOf } from "../settings/targets.ts";
import { UsageError } from "../errors.ts";
import { option } from "../option-name.ts";
import { followToEnd } from "./angle-step.ts";

/** The settings, with what a walk round the rig at rest has taught of its markers. */
export async function withSurvey(
  settings: Settings,
  input: string,
  onNotice?: (message: string) => void,
): Promise<Settings> {
  const { chains, perspective, adjust, cameras: [{ optics }] } = settings;
  const hasPoses = chains.every(({ target }) => traitsOf(target).hasDirection);
  if (!hasPoses || perspective !== "auto" || adjust === "off") {
    throw new UsageError(
      `${option("survey")} needs ArUco markers, ${option("perspective", "auto")}, and ` +
        `${option("adjust", "whole")} or running.`,
    );
  }
  // It may be another camera's, whose lens is then learnt; but no fisheye can be.
  const lens = optics?.model === "fisheye" ? optics : undefined;
  using goniometer = new Goniometer({ ...settings, cameras: [{ optics: lens }], adjust: "whole" });
  await followToEnd(goniometer, { input }, onNotice);
  return { ...settings, chains: goniometer.survey(input) };
}
