// @ts-nocheck: tests carry no type annotations.
import { withOptions } from "../../scripts/settings/released.ts";
import { parseSettings } from "../../scripts/settings/schema.ts";
import { DEFAULT_SETTINGS } from "../../scripts/settings/settings.ts";

/** The `Settings` that the library's options give, each over those before it. */
export function resolveSettings(...layers) {
  return parseSettings(layers.reduce(withOptions, DEFAULT_SETTINGS));
}
