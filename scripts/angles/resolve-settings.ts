import { GoniotagError, UsageError } from "../errors.ts";
import { opticsFromJson } from "../optics/optics-from-json.ts";
import { option } from "../option-name.ts";
import { chainsOf, checkRig } from "./rig.ts";
import { rigFromJson } from "./rig-file.ts";
import {
  ADJUST_MODES,
  DEFAULT_SETTINGS,
  type MeasureOptions,
  type MeasureSettings,
  METHODS,
  MOTIONS,
  PERSPECTIVES,
  type Rig,
} from "./settings.ts";

/** The defaults under each layer in turn, checked. What is undefined in a layer changes nothing. */
export function resolveSettings(...layers: (MeasureOptions | null | undefined)[]): MeasureSettings {
  let { rig, method, perspective, optics, inverted, mirrored } = DEFAULT_SETTINGS;
  let { adjust, motion, furtherCameras } = DEFAULT_SETTINGS;
  for (const layer of layers) {
    rig = overlayRig(rig, layer?.rig);
    method = layer?.method ?? method;
    perspective = layer?.perspective ?? perspective;
    optics = layer?.optics ?? optics;
    inverted = layer?.inverted ?? inverted;
    mirrored = layer?.mirrored ?? mirrored;
    adjust = layer?.adjust ?? adjust;
    motion = layer?.motion ?? motion;
    furtherCameras = layer?.furtherCameras ?? furtherCameras;
  }
  return checkCombination({
    rig: checkRig(rig),
    method: oneOf("method", method, METHODS),
    perspective: oneOf("perspective", perspective, PERSPECTIVES),
    ...(optics && { optics: opticsFromJson(optics, "optics") }),
    inverted: oneOf("inverted", inverted, [true, false]),
    mirrored: oneOf("mirrored", mirrored, [true, false]),
    adjust: oneOf("adjust", adjust, ADJUST_MODES),
    motion: oneOf("motion", motion, MOTIONS),
    ...furtherCameras?.length && {
      furtherCameras: furtherCameras.map(({ optics, ...camera }) => (
        { ...camera, ...optics && { optics: opticsFromJson(optics, "optics") } }
      )),
    },
  });
}

/** What is said of one set of markers does not hold for another. */
export function overlayRig<R extends Partial<Rig>>(rig: R, changes: MeasureOptions["rig"] = {}): R {
  const { name: _, markerHeightsMm: __, learnt: ___, furtherChains: ____, ...shared } = rig;
  const hasOtherIds = changes?.ids && `${changes.ids}` !== `${rig.ids}`;
  const given = Object.entries(changes ?? {}).filter(([key, value]) =>
    value !== undefined && (value !== null || key === "referenceSizeMm")
  );
  const overlaid = Object.fromEntries(given.map(([key, value]) => [key, value ?? undefined]));
  return { ...hasOtherIds ? shared : rig, ...overlaid } as R;
}

function checkCombination(settings: MeasureSettings): MeasureSettings {
  const { rig, method, perspective, adjust, motion, furtherCameras } = settings;
  const refuse = (what: string, needs: string) => {
    throw new UsageError(`${what} needs ${needs}.`);
  };
  const hasHinge = chainsOf(settings).some(({ ids }) => ids.length === 2);
  const inSpace = motion === "spatial" && option("motion", "spatial");
  const ofCameras = furtherCameras && "A further camera";
  const ofMarkers = inSpace || ofCameras || (rig.furtherChains && "A further chain") ||
    (rig.ids.length === 2 && "A hinge");
  if (ofMarkers && method !== "aruco") refuse(ofMarkers, option("method", "aruco"));
  const ofModel = inSpace || ofCameras;
  if (ofModel && perspective !== "auto") refuse(ofModel, option("perspective", "auto"));
  if (inSpace && adjust === "off") refuse(inSpace, `${option("adjust", "whole")} or running`);
  if (ofCameras && adjust !== "whole") refuse(ofCameras, option("adjust", "whole"));
  if (inSpace && hasHinge) refuse(inSpace, "three or more markers in each chain");
  if (method !== "aruco" && (rig.markerHeightsMm?.length ?? 3) !== 3) {
    refuse(option("markerHeightsMm"), "three heights for three spots");
  }
  return settings;
}

/** Settings that were stored as JSON, which `name` names in messages. */
export function settingsFromJson(value: unknown, name: string): MeasureSettings {
  if (typeof value !== "object" || value === null) {
    throw new GoniotagError(`${name}: the settings must be a JSON object.`);
  }
  const stored = value as MeasureOptions;
  const rig = rigFromJson(stored.rig ?? {}, name);
  try {
    return resolveSettings({ ...stored, rig });
  } catch (error) {
    if (error instanceof GoniotagError) throw new GoniotagError(`${name}: ${error.message}`);
    throw error;
  }
}

function oneOf<T>(name: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw new UsageError(`"${name}" must be one of ${choices.join(", ")}.`);
}
