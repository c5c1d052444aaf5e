import { GoniotagError, UsageError } from "../errors.ts";
import { opticsFromJson } from "../optics/optics-from-json.ts";
import { checkRig, rigFromJson } from "./rig.ts";
import {
  DEFAULT_SETTINGS,
  type MeasureOptions,
  type MeasureSettings,
  METHODS,
  PERSPECTIVES,
} from "./settings.ts";

/** The defaults under each layer in turn, checked. What is undefined in a layer changes nothing. */
export function resolveSettings(...layers: (MeasureOptions | null | undefined)[]): MeasureSettings {
  let { rig, method, perspective, optics, inverted, mirrored } = DEFAULT_SETTINGS;
  for (const layer of layers) {
    const size = layer?.rig?.referenceSizeMm;
    rig = {
      dictionary: layer?.rig?.dictionary ?? rig.dictionary,
      ids: layer?.rig?.ids ?? rig.ids,
      referenceIds: layer?.rig?.referenceIds ?? rig.referenceIds,
      referenceSizeMm: size === null ? undefined : size ?? rig.referenceSizeMm,
    };
    method = layer?.method ?? method;
    perspective = layer?.perspective ?? perspective;
    optics = layer?.optics ?? optics;
    inverted = layer?.inverted ?? inverted;
    mirrored = layer?.mirrored ?? mirrored;
  }
  return {
    rig: checkRig(rig),
    method: oneOf("method", method, METHODS),
    perspective: oneOf("perspective", perspective, PERSPECTIVES),
    ...(optics && { optics: opticsFromJson(optics, "optics") }),
    inverted: oneOf("inverted", inverted, [true, false]),
    mirrored: oneOf("mirrored", mirrored, [true, false]),
  };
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
