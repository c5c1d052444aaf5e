/** The one way in which defaults, stored settings, rig files, options and flags override each other. */
import { isTimed } from "../sources/clock.ts";
import { type ChainSettings, namedIds, type Settings } from "./settings.ts";

/** Settings as far as they differ from those below. A `referenceSizeMm` of null removes the size. */
export type Layer = Partial<Omit<Settings, "referenceSizeMm">> & {
  referenceSizeMm?: Settings["referenceSizeMm"] | null;
};

/**
 * `below` with all that the layer says, unchecked. The layer's lists replace those below, but a
 * camera keeps what was said of the one in its place, and a chain what was said of the same markers.
 */
export function mergeSettings(below: Settings, layer: Layer): Settings {
  const merged: Settings = { ...below, ...defined(layer as Partial<Settings>) };
  if (layer.referenceSizeMm === null) delete merged.referenceSizeMm;
  const chainsBelow = new Map(below.chains.map((chain) => [identity(chain), chain]));
  return {
    ...merged,
    chains: merged.chains.map((chain) => {
      const { unusedIds: _, ...earlier } = chainsBelow.get(identity(chain)) ?? chain;
      return defined({ ...earlier, ...defined(chain) });
    }),
    cameras: merged.cameras.map((camera, i) => {
      const { fps, filmedFps, timestamps, ...untimed } = below.cameras[i] ?? {};
      const timing = !isTimed(camera) && { fps, filmedFps, timestamps };
      return defined({ ...untimed, ...timing, ...defined(camera) });
    }),
  };
}

function identity(chain: ChainSettings): string {
  return JSON.stringify(namedIds(chain) ?? chain.target);
}

/** A copy without the keys that are undefined or null. */
export function defined<T extends object>(value: T): T {
  const entries = Object.entries(value).filter(([, field]) => (field ?? null) !== null);
  return Object.fromEntries(entries) as T;
}
