/** The core's gaps, notices and failures in words. */
import type * as core from "../core/goniometer.ts";
import { UsageError } from "../errors.ts";
import { option } from "../option-name.ts";
import type { MeasurementStatus, PlaneSource } from "./measurement.ts";
import type { CameraSettings, Settings } from "../settings/settings.ts";
import { type Target, type TargetTraits, traitsOf } from "../settings/targets.ts";

interface Verdict {
  status: MeasurementStatus;
  reason: string;
}

const UNSOLVED: Record<core.FitError, string> = {
  "not-seen": "no frame shows the rig well enough to learn it",
  "no-start": "no pose of the camera or the markers matches the picture",
  "behind-camera": "the rig that was learnt would put a marker behind the camera",
  undetermined: "the picture does not settle where the markers are",
};

/** Why the chain of this target has no reading. */
export function explainGap(
  gap: core.Gap,
  plane: PlaneSource,
  target: Target,
  { adjust }: Settings,
): Verdict {
  const traits = traitsOf(target);
  if (gap.kind === "roles") {
    if (gap.cause.kind === "featureless") throw featurelessError(target, gap.cause.role);
    return traits.ids ? explainMarkers(gap.cause, traits.ids) : explainUncoded(gap.cause, traits);
  }
  if (gap.kind === "unsolved") return { status: "uncertain", reason: UNSOLVED[gap.cause] };
  const reasons = {
    misfit: adjust === "off"
      ? "the markers do not lie in one plane"
      : "the markers do not fit the rig that was learnt: they flex, tip or leave their plane",
    depths: "the markers differ in size, or do not lie along the actuator: add " +
      `${option("survey")} or a second camera`,
    tilts: "a marker of the hinge could be tilted either way: film it from further aside",
    "no-reference": "the reference, against which one marker's rotation counts, is hidden",
    noise: traits.isBody
      ? "the body is too faint, blurred or short"
      : !traits.isPrinted
      ? `the ${traits.noun}s are too faint, blurred or close together`
      : plane === "markers"
      ? "the markers are too small or too tilted to correct the perspective: add reference markers"
      : "the markers are too small, blurred or close together",
    "camera-moved": "the camera has moved since the perspective was taken (C takes it anew)",
    "one-camera": "only the first camera was running",
  };
  return { status: "uncertain", reason: reasons[gap.kind] };
}

/** A click on nothing is refused, and so is no gap. */
type PassingGap = Exclude<core.RoleGap, { kind: "featureless" }>;

function featurelessError(target: Target, role: number): UsageError {
  const { isBody, clicks = [] } = traitsOf(target);
  return new UsageError(
    isBody
      ? `No body stands out along ${clicks.join(" ")} in the first frame. Click along its ` +
        "middle, at both ends and wherever it bends, and film it against another colour."
      : `There is nothing to follow at ${clicks[role]} in the first frame: the picture there is ` +
        "plain, or a straight edge. Click a mark, a corner or a texture, draw one with a pen, or " +
        `use ${option("outline")} for a bare body.`,
  );
}

export function greyPictureError(): UsageError {
  return new UsageError(
    `The picture is grey, or its source was opened without colour, so ${option("dotColor")} can ` +
      `find nothing. Click the dots with ${option("points")}.`,
  );
}

function explainMarkers(gap: PassingGap, ids: number[]): Verdict {
  if (gap.kind === "stand-in") return standIn("marker");
  if (gap.kind === "spare") {
    const reason = `${gap.found} markers have id ${gap.id}, and the rig has ${gap.wanted}`;
    return { status: "ambiguous", reason };
  }
  const isInner = (role: number) => role > 0 && role < ids.length - 1;
  const byId = Map.groupBy(gap.roles.toSorted((a, b) => a - b), (role) => ids[role]);
  const names = [...byId].map(([id, roles]) => {
    const inner = ids.length === 3 ? "the vertex" : "a joint";
    const end = ids.length === 1 ? "the marker" : roles.length > 1 ? "both ends" : "an end";
    return `${roles.some(isInner) ? inner : end} (id ${id})`;
  });
  const verb = names.length > 1 || names[0].startsWith("both") ? "are" : "is";
  const status = gap.roles.some(isInner) ? "missing-vertex" : "missing-tip";
  return { status, reason: `${names.join(" and ")} ${verb} missing` };
}

function explainUncoded(gap: PassingGap, traits: TargetTraits): Verdict {
  const { noun, pointCount, clicks, isBody } = traits;
  if (gap.kind === "stand-in") return standIn(noun);
  if (gap.kind === "spare") {
    const reason = `${gap.found} ${noun}s look alike, and the rig has ${pointCount}`;
    return { status: "ambiguous", reason };
  }
  if (clicks) {
    const names = gap.roles.map((role) => isBody ? ["base", "middle", "tip"][role] : role + 1);
    const what = isBody ? "the body's" : names.length > 1 ? "points" : "point";
    const isEnd = gap.roles.some((role) => role === 0 || role === pointCount - 1);
    const verb = names.length > 1 ? "are" : "is";
    const list = new Intl.ListFormat("en-GB").format(names.map(String));
    const reason = `${what} ${list} ${verb} hidden, or unlike the first frame`;
    return { status: isEnd ? "missing-tip" : "missing-vertex", reason };
  }
  if (gap.roles.length > 1) {
    const reason = `${pointCount - gap.roles.length} of the ${pointCount} ${noun}s are in view`;
    return { status: "missing-tip", reason };
  }
  return gap.roles[0] > 0 && gap.roles[0] < pointCount - 1
    ? { status: "missing-vertex", reason: `the vertex's ${noun} is missing` }
    : { status: "missing-tip", reason: `an end's ${noun} is missing` };
}

function standIn(what: string): Verdict {
  const reason = `a spare ${what} may be standing in for a hidden one (Enter starts a new search)`;
  return { status: "ambiguous", reason };
}

export function noticeText(notice: core.Notice, { referenceSizeMm }: Settings): string {
  const shape = referenceSizeMm ? `a ${referenceSizeMm.join("x")} mm rectangle` : "a square";
  return {
    "no-plane-taken": "No perspective could be taken: bring the reference markers into view.",
    "camera-moved": "The camera or the reference has moved since the perspective was taken, so " +
      `there are no readings. Press C, or use ${option("perspective", "auto")}.`,
    "reference-misshapen": `The reference markers do not form ${shape}, so the markers' own ` +
      "shapes correct the perspective, which is less accurate. Check " +
      `${option("referenceSizeMm")} and the order of ${option("referenceIds")}, and remove any ` +
      "spare markers.",
    "not-parallel": "The actuator's markers are not parallel to the reference. If it bends in " +
      `another plane, the angles can be degrees off: use ${option("adjust", "whole")}.`,
    "leaves-plane": "The markers change shape as they would not in one plane, so the uncertainty " +
      "is larger. If the actuator twists or leaves its plane, use " +
      `${option("motion", "spatial")}; if the markers flex, stick them on stiff card.`,
    "rig-changed": "The rig or the lens changed part of the way through, and was learnt anew.",
    "turns-uncounted": "A hinge was out of sight for long enough to go round, so whole turns may " +
      "be missing from its rotation after that gap.",
    "oblique-hinge": "The hinge's markers tip out of their plane, so its rotation is read from " +
      "their tilts, about the axis that its motion shows. Filming along the axis is more accurate.",
    "reference-found": "The reference has come into view. Positions and a lone marker's rotation " +
      "counted from the picture, and from here on count from the reference.",
  }[notice];
}

export function vertexGuessText(): string {
  return "The actuator starts so far bent that the vertex among the spots is a guess. Check it " +
    "in the viewer, where N chooses another, or start with the actuator straighter.";
}

export function surveyFailureText(failure: core.SurveyFailure): string {
  return {
    "not-seen": "the survey does not show every marker of the rig. Film them all in one view.",
    "rig-moved": "the markers do not keep their places in the survey. Film the rig at rest.",
    "camera-still": "the survey does not show the markers' sizes. Keep the reference in view, " +
      "and walk the camera 15° or more to each side.",
  }[failure];
}

export function syncFailureText(
  failure: core.SyncFailure,
  { input, offsetS }: CameraSettings,
): string {
  const remedy = `Give ${option("cameraOffsetS")}: the time in the first video at which this one ` +
    "starts, to within a frame or two.";
  return `${input}: ` + {
    "no-motion": `the actuator moves too little to show the time between the cameras. ${remedy}`,
    periodic: `the motion repeats so exactly that several times between the cameras fit. ${remedy}`,
    "no-match": "it does not show the same rig in the same motion as the first video" +
      `${offsetS === undefined ? "" : ` at ${offsetS} s`}. Both must show every marker, over a ` +
      "third of the shorter one or more.",
  }[failure];
}
