/** The core's goniometer, with the types that are generated from it. */
import { CoreGoniometer, type Learning, type Rig } from "../../core-wasm/pkg/core.js";
import { getDictionary } from "./dictionary.ts";

export type { CoreGoniometer };
export type {
  Cause,
  ChainFindings,
  ChainReading,
  Findings,
  Gap,
  Learnt,
  Notice,
  Reading,
  RigFindings,
  RoleGap,
  SurveyFailure,
  SyncFailure,
} from "../../core-wasm/pkg/core.js";

/** The caller frees it. */
export function createCoreGoniometer(
  rig: Rig,
  learning: Learning,
  { dictionary, inverted, mirrored }: { dictionary: string; inverted: boolean; mirrored: boolean },
): CoreGoniometer {
  const { bits, codes, minDistance } = getDictionary(dictionary);
  return new CoreGoniometer(rig, learning, bits, codes, minDistance, inverted, mirrored);
}
